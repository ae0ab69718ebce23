import { checkOptionNames } from '../../shared/checks';
import type { CookieSession, UntypedContext } from '../core/session';
import { type CookieSessionOptions, cookieSession } from '../session/cookie-session';
import { currentRequest } from './request';

/** Options of `nextSession`. */
type NextSessionOptions = Omit<CookieSessionOptions<unknown>, 'http'>;

/**
 * `cookieSession()` for the App Router of Next.js 15 and 16. It takes the request from Next's own `headers()` and
 * `cookies()`, so it needs nothing in the tRPC context.
 */
export function nextSession<Context = UntypedContext>(
  options: NextSessionOptions = {},
): CookieSession<Context> {
  checkOptionNames('nextSession', options, ['name', 'ttlMs', 'sameSite']);
  return cookieSession<Context>({ ...options, http: currentRequest });
}
