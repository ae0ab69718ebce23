import { PasskeyError } from '../../shared/errors';

type HeaderRecord = Record<string, string | string[] | undefined>;

type RequestHeaders = { get(name: string): string | null } | HeaderRecord;

/**
 * What tRPC's adapters give to `createContext`: `res` on Node, Express and Fastify, `resHeaders` under fetch.
 * To read the session, the request's `headers` alone are enough.
 */
export type HttpContext = (
  | { req: { method?: string | undefined; headers: RequestHeaders } }
  | { headers: RequestHeaders }
) & {
  res?: unknown;
  resHeaders?: { append(name: string, value: string): void } | undefined;
};

interface NodeResponse {
  headersSent?: boolean;
  writableEnded?: boolean;
  /** Fastify's word for the same. */
  sent?: boolean;
  appendHeader?(name: string, value: string): unknown;
  /** The method of Fastify's reply. It adds a cookie without replacing earlier ones. */
  header?(name: string, value: string): unknown;
}

/** One request and its response, whichever adapter they came from. */
export interface Exchange {
  /** Undefined in a context of headers alone. */
  method: string | undefined;
  /** The same object for all calls of one HTTP request. Undefined once it is answered, or if it stays open. */
  request: object | undefined;
  header(name: string): string | undefined;
  cookie(name: string): string | undefined;
  /** Undefined if the response can take no cookie. */
  setCookie: ((cookie: string) => void) | undefined;
}

export function toExchange(http: HttpContext | undefined): Exchange {
  const { req, headers } = Object(http) as {
    req?: { method?: string; headers?: RequestHeaders };
    headers?: RequestHeaders;
  };
  const request = req?.headers ? req : { method: undefined, headers };
  if (!http || !request.headers) throw missingHttpContext();
  const header = headerReader(request.headers);
  return {
    method: request.method,
    request: isShortLived(header, http) ? (req?.headers ? req : headers) : undefined,
    header,
    cookie: (name) => findCookie(header('cookie') ?? '', name),
    setCookie: findCookieSetter(http),
  };
}

/** A WebSocket or a subscription keeps its context for hours. */
function isShortLived(header: Exchange['header'], { res }: HttpContext): boolean {
  const response = res as NodeResponse | undefined;
  if (response?.writableEnded || response?.sent) return false;
  return (
    !header('upgrade') && !header('sec-websocket-version') && !header('accept')?.includes('text/event-stream')
  );
}

function headerReader(headers: RequestHeaders): Exchange['header'] {
  return (name) => {
    const value = typeof headers.get === 'function' ? headers.get(name) : (headers as HeaderRecord)[name];
    return Array.isArray(value) ? value.join('; ') : (value ?? undefined);
  };
}

/** The link of this request, if it is one whose response headers are sent before any procedure runs. */
export function linkWithoutCookies(header: Exchange['header']): string | undefined {
  if (header('upgrade')?.toLowerCase() === 'websocket') return 'wsLink';
  const isStreamed = (header('trpc-accept') ?? header('accept') ?? '').includes('application/jsonl');
  return isStreamed ? 'httpBatchStreamLink' : undefined;
}

/** The same for an app's own context, which may keep the request or its headers under any name. */
export function usesLinkWithoutCookies(ctx: unknown): boolean {
  // By descriptor, so that no getter of the app's is run.
  const members = Object.values(Object.getOwnPropertyDescriptors(Object(ctx))).map(({ value }) => value);
  return [ctx, ...members].some((member) => {
    const headers = member instanceof Headers ? member : findHeaders(member);
    return headers !== undefined && linkWithoutCookies(headerReader(headers)) !== undefined;
  });
}

function findHeaders(holder: unknown): RequestHeaders | undefined {
  // Asked with `in`, since a proxy such as an ORM's or tRPC's answers every read.
  if (typeof holder !== 'object' || holder === null || !('headers' in holder)) return undefined;
  const { headers } = holder;
  return typeof headers === 'object' && headers !== null ? (headers as RequestHeaders) : undefined;
}

function findCookie(header: string, name: string): string | undefined {
  const pairs = header.split(';').map((pair) => pair.trim());
  return pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
}

function findCookieSetter({ res, resHeaders }: HttpContext): Exchange['setCookie'] {
  if (resHeaders) return (cookie) => resHeaders.append('set-cookie', cookie);
  const response = res as NodeResponse | undefined;
  const append = response?.appendHeader ?? response?.header;
  if (!append || response?.headersSent) return undefined;
  return (cookie) => append.call(response, 'set-cookie', cookie);
}

export function missingHttpContext(): PasskeyError {
  return new PasskeyError(
    'cookie_unavailable',
    'cookieSession needs the HTTP request and its unsent response: return { req, res } from createContext, ' +
      'or { req, resHeaders } under the fetch adapter, or use nextSession() in Next.js',
  );
}
