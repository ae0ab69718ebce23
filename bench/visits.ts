// The requests that each library's client makes, with a check of every answer.
import type { Send } from './browser';
import { assert, type BenchPasskey } from './keys';
import { check } from './measure';

export interface Visits {
  /** A login without a name. Returns the session's Cookie header. */
  logIn(send: Send, passkey: BenchPasskey): Promise<string>;
  checkSession(send: Send, passkey: BenchPasskey, cookie: string): Promise<void>;
}

export const OUR_VISITS: Visits = {
  async logIn(send, passkey) {
    const started = await send('/passkeys.authentication.start', { body: {} });
    const { challengeId, options } = JSON.parse(started.text).result.data;
    const body = { challengeId, credential: assert(passkey, options.challenge) };
    const { text, cookie } = await send('/passkeys.authentication.finish', { body });
    const { user, session } = JSON.parse(text).result.data;
    check(user.username === passkey.id && cookie.includes('passkey-session='), text);
    if (session?.confirmCookie) await OUR_VISITS.checkSession(send, passkey, cookie);
    return cookie;
  },
  async checkSession(send, passkey, cookie) {
    const { text } = await send('/passkeys.me', { cookie });
    check(JSON.parse(text).result.data?.username === passkey.id, text);
  },
};

/** There is no session, so the cookie is the answer that is expected. */
export const TRPC_ALONE_VISITS: Visits = { ...OUR_VISITS, logIn: async (_send, passkey) => passkey.id };

export const BETTER_AUTH_VISITS: Visits = {
  async logIn(send, passkey) {
    const started = await send('/api/auth/passkey/generate-authenticate-options');
    const { text, cookie } = await send('/api/auth/passkey/verify-authentication', {
      body: { response: assert(passkey, JSON.parse(started.text).challenge) },
      cookie: started.cookie,
    });
    check(JSON.parse(text).session.userId === passkey.id && cookie.includes('session_token='), text);
    return cookie;
  },
  async checkSession(send, passkey, cookie) {
    const { text } = await send('/api/auth/get-session', { cookie });
    check(JSON.parse(text)?.user.id === passkey.id, text);
  },
};

export const CACHED_BETTER_AUTH_VISITS: Visits = {
  ...BETTER_AUTH_VISITS,
  async logIn(send, passkey) {
    const cookie = await BETTER_AUTH_VISITS.logIn(send, passkey);
    check(cookie.includes('session_data='), 'the cookie cache is off');
    return cookie;
  },
};
