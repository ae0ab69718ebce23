import type { HttpContext } from '../session/http';

interface NextCookie {
  name: string;
  value: string;
  path: string;
  expires: Date;
  maxAge: number;
  httpOnly: boolean;
  secure: boolean;
  sameSite: string;
}

interface CookieJar {
  getAll(): { name: string; value: string }[];
  set(cookie: NextCookie): unknown;
}

/** What we use of `next/headers`. */
interface NextHeaders {
  headers(): Promise<Headers>;
  cookies(): Promise<CookieJar>;
}

/** Next gives the same jar throughout a request. With the same context for it, the session is read only once. */
const contexts = new WeakMap<CookieJar, HttpContext>();

/** The request that Next.js is serving, in a route handler, a server component, a server action or the proxy. */
export async function currentRequest(): Promise<HttpContext> {
  const next = await loadNext();
  const headers = await next.headers();
  const jar = await next.cookies();
  const context = contexts.get(jar) ?? toContext(headers, jar);
  contexts.set(jar, context);
  return context;
}

function toContext(headers: Headers, jar: CookieJar): HttpContext {
  return {
    // After a server action has set a cookie, Next renders the page again. Only the jar has the new value then.
    headers: { get: (name: string) => (name === 'cookie' ? toCookieHeader(jar) : headers.get(name)) },
    resHeaders: { append: (_name, setCookie) => jar.set(toNextCookie(setCookie)) },
  };
}

/** Loaded at first use, so that a script or a test can import the app's router without Next.js. */
function loadNext(): Promise<NextHeaders> {
  // @ts-expect-error Next.js is the app's package, and is not installed here. Node needs the extension.
  return import('next/headers.js').catch((cause: unknown) => {
    throw new TypeError('nextSession needs Next.js 15 or later; elsewhere, use cookieSession()', { cause });
  });
}

function toCookieHeader(jar: CookieJar): string {
  // Next has decoded the values. Left so, a ";" in one of them could pass for the start of our cookie.
  const pairs = jar.getAll().map(({ name, value }) => `${name}=${encodeURIComponent(value)}`);
  return pairs.join('; ');
}

/** Takes apart a `Set-Cookie` header that `cookieSession` wrote, since Next accepts a cookie only in parts. */
function toNextCookie(setCookie: string): NextCookie {
  const [[name = '', value = ''] = [], ...rest] = setCookie.split('; ').map((part) => part.split('='));
  const attributes = new Map(rest.map(([key, setting]) => [key, setting]));
  const maxAge = Number(attributes.get('Max-Age'));
  return {
    name,
    value,
    path: '/',
    maxAge,
    // Next drops a Max-Age of 0 when it copies cookies to the response.
    expires: new Date(maxAge === 0 ? 0 : Date.now() + maxAge * 1000),
    httpOnly: true,
    secure: attributes.has('Secure'),
    sameSite: String(attributes.get('SameSite')).toLowerCase(),
  };
}
