import { checkFunction } from '../../shared/checks';
import type { AppSession, CookieSession, Session } from '../core/session';
import type { GuardedStorage } from '../storage/guard';
import { usesLinkWithoutCookies } from './http';

/** Turns either kind of `session` option into the interface that the library calls. */
export function attachSession(
  session: AppSession<unknown> | CookieSession<unknown>,
  storage: GuardedStorage,
  rp: { id: string; origins: readonly string[] },
  site: string = rp.id,
): Session<unknown> {
  if (typeof session !== 'object' || session === null) {
    throw new TypeError('session must be cookieSession(), or { currentUser, onLogin } for your own sign-in');
  }
  if ('attach' in session) return session.attach({ ...storage, rpId: rp.id, site }, rp.origins);
  checkFunction('session.currentUser', session.currentUser);
  checkFunction('session.onLogin', session.onLogin);
  // Only the documented hooks are passed on: the app's object may have other methods with our names.
  return {
    currentUser: (ctx) => session.currentUser(ctx),
    async onLogin({ proof: _, ...login }) {
      // A cookie that the app sets on such a link is lost without a word, so the client must ask whether it has a
      // session. An app that calls `respondWith` replaces this: its session travels in the answer.
      if (usesLinkWithoutCookies(login.ctx)) login.respondWith({ confirmCookie: true });
      await session.onLogin(login);
    },
    onLogout: session.onLogout && ((logout) => session.onLogout?.(logout)),
  };
}
