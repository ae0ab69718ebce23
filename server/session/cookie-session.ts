import { checkChoice, checkCount, checkOptionNames } from '../../shared/checks';
import { PasskeyError } from '../../shared/errors';
import { isOriginListed } from '../../src/verify/origins';
import { toUser } from '../accounts/views';
import type { CookieSession, MaybePromise, OwnSession, Proof, UntypedContext } from '../core/session';
import { checkSameSite } from './cross-site';
import { type Exchange, type HttpContext, linkWithoutCookies, missingHttpContext, toExchange } from './http';
import { requestMemory } from './request-memory';
import { type LiveSession, type SessionStore, sessionStore } from './session-store';
import { emptySlots } from './slots';
import { describeDevice } from './user-agent';

/** Options of `cookieSession`. */
export interface CookieSessionOptions<Context> {
  /** The cookie's name. On https it gets the prefix `__Host-`. Default "passkey-session". */
  name?: string;
  /** How long a session lasts after its login. Default 7 days. */
  ttlMs?: number;
  /** Default 'lax'. 'none' is for pages on another site than the API, and needs https. */
  sameSite?: 'lax' | 'strict' | 'none';
  /** Finds the request and response, if the context does not have them as `req` and `res` or `resHeaders`. */
  http?: (ctx: Context) => MaybePromise<HttpContext>;
}

const SAME_SITE = { lax: 'Lax', strict: 'Strict', none: 'None' } as const;

/** Sessions in an HttpOnly cookie, for apps with no sign-in of their own. */
export function cookieSession<Context = UntypedContext>(
  options: CookieSessionOptions<Context> = {},
): CookieSession<Context> {
  checkOptionNames('cookieSession', options, ['name', 'ttlMs', 'sameSite', 'http']);
  const { name = 'passkey-session', sameSite = 'lax', http = (ctx: Context) => ctx as HttpContext } = options;
  const ttlMs = checkCount('cookieSession ttlMs', options.ttlMs ?? 7 * 86_400_000);
  checkChoice('cookieSession sameSite', sameSite, Object.keys(SAME_SITE));
  if (!/^[a-z\d][\w.-]*$/i.test(name)) {
    throw new TypeError(
      'cookieSession name must start with a letter or digit, and have only those, "_", "." and "-"',
    );
  }

  return {
    attach(host, origins) {
      const { rpId } = host;
      const sessions = sessionStore(host, ttlMs);
      const memory = requestMemory(sessions.find);
      const hasPlainHttp = origins.some((origin) => origin.startsWith('http:'));
      const hasHttps = origins.some((origin) => origin.startsWith('https:'));
      if (sameSite === 'none' && hasPlainHttp && !hasHttps)
        throw new TypeError("cookieSession sameSite 'none' needs an https origin");

      async function begin(ctx: Context): Promise<Exchange> {
        const exchange = toExchange(await http(ctx));
        checkSameSite(exchange, origins, rpId);
        return exchange;
      }

      /**
       * Whether the page is on https. This goes by `rp.origins` and not the socket, so it holds behind a TLS
       * proxy.
       */
      function isSecure({ header }: Exchange): boolean {
        if (!hasPlainHttp || !hasHttps) return !hasPlainHttp;
        const origin = header('origin') ?? '';
        const page = origin.startsWith('http') ? origin : `http://${header('host')}`;
        return !(page.startsWith('http:') && isOriginListed(page, origins, rpId));
      }

      // No other subdomain can plant a cookie with this prefix.
      const nameFor = (exchange: Exchange): string => (isSecure(exchange) ? `__Host-${name}` : name);
      const tokenOf = (exchange: Exchange): string | undefined => exchange.cookie(nameFor(exchange));

      function serialize(exchange: Exchange, token: string, maxAgeMs: number): string {
        const attributes = `Path=/; Max-Age=${Math.ceil(maxAgeMs / 1000)}; HttpOnly; SameSite=${SAME_SITE[sameSite]}`;
        return `${nameFor(exchange)}=${token}; ${attributes}${isSecure(exchange) ? '; Secure' : ''}`;
      }

      async function find(ctx: Context): Promise<LiveSession | null> {
        const exchange = await begin(ctx);
        const token = tokenOf(exchange);
        const session = token ? await memory.recall(exchange, token) : null;
        return session && session.record.expiresAt > Date.now() ? session : null;
      }

      return {
        async currentUser(ctx) {
          const session = await find(ctx);
          return session && { ...toUser(session.user), authenticatedAt: session.record.authenticatedAt };
        },

        cookieSessions: {
          async findOwn(ctx) {
            const session = await find(ctx);
            return session && toOwnSession(sessions, session);
          },
          endAll: (user) => emptySlots(host.ephemeral, user),
        },

        checkCanLogIn: async (ctx) => void requireCookieSetter(await begin(ctx)),

        async onLogin({ credential, ctx, respondWith, proof }) {
          const exchange = await begin(ctx);
          const setCookie = requireCookieSetter(exchange);
          const previous = tokenOf(exchange);
          if (previous) await sessions.close(previous).finally(() => memory.forget(exchange));
          const token = await sessions.open(proof, credential, describeDevice(exchange.header('user-agent')));
          setCookie(serialize(exchange, token, ttlMs));
          if (mayDropCookie(exchange, proof)) respondWith({ confirmCookie: true });
        },

        async onLogout({ ctx }) {
          const exchange = await begin(ctx);
          const token = tokenOf(exchange);
          if (token) await sessions.close(token);
          exchange.setCookie?.(serialize(exchange, '', 0));
        },

        async onPasskeyRemoved({ ctx, ...removal }) {
          const token = tokenOf(await begin(ctx));
          if (token) await sessions.afterRemoval(token, removal);
        },
      };
    },
  };
}

/**
 * Across origins or in a frame, a browser may drop the cookie without a word, so the client must check that it has
 * one. A request without Sec-Fetch-Site is not from a browser.
 */
function mayDropCookie({ header }: Exchange, { mayBeFramed }: Proof): boolean {
  const site = header('sec-fetch-site');
  return site !== undefined && (site !== 'same-origin' || mayBeFramed);
}

function toOwnSession(sessions: SessionStore, session: LiveSession): OwnSession {
  return {
    id: session.id,
    user: session.user,
    isFormat1: session.record.site === undefined,
    verified: session.record.verified,
    list: () => sessions.list(session),
    endOthers: (id) => sessions.closeOthers(session, id),
  };
}

function requireCookieSetter({ setCookie, header }: Exchange): (cookie: string) => void {
  const link = linkWithoutCookies(header);
  if (link) {
    throw new PasskeyError(
      'cookie_unavailable',
      `${link} sends the headers before a cookie can be set: send the passkey procedures through ` +
        'httpLink or httpBatchLink, with splitLink or createPasskeyClient({ url })',
    );
  }
  if (!setCookie) throw missingHttpContext();
  return setCookie;
}
