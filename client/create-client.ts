import { PasskeyError } from '../shared/errors';
import { createApi, type HttpOptions, hasUrl, type PasskeysProxy } from './api/api';
import { requireWebAuthn } from './authenticator/capabilities';
import { hasSignals, passOnSignals } from './authenticator/signals';
import type { PasskeyAuthenticator } from './authenticator/types';
import { runAutofill } from './ceremonies/autofill';
import { takeTurn } from './ceremonies/coordinator';
import { runLogin } from './ceremonies/login';
import { runRegistration } from './ceremonies/register';
import type { Parties, PasskeyClient } from './ceremonies/types';
import { announceSession } from './core/session-changes';

interface AuthenticatorOption {
  /** Makes and uses passkeys in place of the browser, as in a native app or a test. */
  authenticator?: PasskeyAuthenticator;
}

/** Options of `createPasskeyClient`, for apps without a tRPC client at hand. */
export interface PasskeyClientOptions extends HttpOptions, AuthenticatorOption {}

/** A registered symbol, so that the ESM and the CommonJS build take each other's clients. */
const PARTIES = Symbol.for('trpc-passkeys.parties');

/** A client for the router at a URL, or on the app's own tRPC client. It touches no browser API until called. */
export function createPasskeyClient(
  source: PasskeyClientOptions | PasskeysProxy,
  options?: AuthenticatorOption,
): PasskeyClient {
  const api = createApi(source);
  const authenticator = readAuthenticator(source, options);
  const parties = { api, authenticator };
  let namesSeen: string | undefined;

  /** In the background, tells password managers of passkeys removed and names changed on other devices. */
  function sync(): void {
    if (hasSignals())
      api
        .mutate('credentials.signals', undefined)
        .then(passOnSignals)
        .catch(() => undefined);
  }

  const client: PasskeyClient = {
    async register(options = {}) {
      if (!authenticator) requireWebAuthn();
      return takeTurn(authenticator, options.signal, (turn) =>
        runRegistration(parties, options, turn.signal),
      );
    },

    async login(options = {}) {
      const { autofill, immediate, username, ticket, credentialId } = options;
      if (
        (autofill && immediate) ||
        ((autofill || immediate) && (username ?? ticket ?? credentialId) !== undefined)
      ) {
        throw new TypeError(
          'autofill and immediate each take no username, ticket, credentialId or other mode',
        );
      }
      if (!authenticator) requireWebAuthn();
      else if (autofill || immediate)
        throw new PasskeyError('unsupported', 'only the browser has autofill and immediate mode');
      return autofill
        ? runAutofill(api, options)
        : takeTurn(authenticator, options.signal, (turn) => runLogin(parties, options, turn.signal));
    },

    async logout({ signal } = {}) {
      await api.mutate('logout', undefined, signal);
      announceSession(null);
    },

    async me({ signal } = {}) {
      const user = await api.query('me', undefined, signal);
      const names = JSON.stringify(user);
      if (user && names !== namesSeen) sync();
      namesSeen = names;
      return user;
    },

    credentials: {
      async list({ signal } = {}) {
        const passkeys = await api.query('credentials.list', undefined, signal);
        sync();
        return passkeys;
      },
      async rename({ id, name, signal }) {
        await api.mutate('credentials.rename', { id, name }, signal);
      },
      async remove({ id, signal }) {
        passOnSignals(await api.mutate('credentials.remove', { id }, signal));
      },
    },
  };
  return Object.defineProperty(client, PARTIES, { value: parties });
}

/** Gives functions such as `stepUp` the client's insides. They are not methods, so that bundlers can drop them. */
export function partiesOf(client: PasskeyClient): Parties {
  const parties: Parties | undefined = Object(client)[PARTIES];
  if (!parties) throw new TypeError('The first argument must be the result of createPasskeyClient()');
  return parties;
}

function readAuthenticator(
  source: PasskeyClientOptions | PasskeysProxy,
  options: AuthenticatorOption | undefined,
): PasskeyAuthenticator | undefined {
  const { authenticator = hasUrl(source) ? source.authenticator : undefined } = options ?? {};
  const isPassedBare = isAuthenticator(options);
  if (isPassedBare || (authenticator !== undefined && !isAuthenticator(authenticator)))
    throw new TypeError('Pass { authenticator }, an object with the functions create and get');
  return authenticator;
}

function isAuthenticator(value: unknown): boolean {
  const { create, get } = Object(value);
  return typeof create === 'function' && typeof get === 'function';
}
