// What one request may remember of its session, and that the next request believes none of it.
import { httpBatchLink } from '@trpc/client';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cookieSession, memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { answerLogin, CONFIG, createApp, describeOnStorages, refuses, travel } from '../app';
import { serve, signUp } from '../cookie-app';

const requestWith = ({ cookie }, headers = {}) => ({
  req: new Request('https://example.org/trpc', { headers: { cookie, ...headers } }),
  resHeaders: new Headers(),
});

/** A server with its own copy of the library, as another process has. */
async function otherServer(storage) {
  vi.resetModules();
  const { createPasskeys, cookieSession } = await import('../../../server/index');
  return createPasskeys({ ...CONFIG, storage, session: cookieSession() });
}

/** Each way to end the session in `jar`. `laptop` is the user's other browser, with another passkey. */
const ENDINGS = {
  logout: ({ passkeys, jar }) => passkeys.logout(requestWith(jar)),
  'a new login': ({ device, passkeys, jar }) => device.login(serve({ passkeys })({ jar: { ...jar } }).api),
  'sessions.end': async ({ passkeys, jar, laptop }) => {
    const [{ id }] = await passkeys.sessions.list(requestWith(jar));
    await passkeys.sessions.end({ id }, requestWith(laptop));
  },
  'sessions.endOthers': ({ passkeys, laptop }) => passkeys.sessions.endOthers(requestWith(laptop)),
  'credentials.remove': ({ passkeys, credential: { id }, laptop }) =>
    passkeys.credentials.remove({ id }, requestWith(laptop)),
  revokePasskey: ({ passkeys, user, credential }) => passkeys.revokePasskey(user.id, credential.id),
  endSessions: ({ passkeys, user }) => passkeys.endSessions(user.id),
  deleteUser: ({ passkeys, user }) => passkeys.deleteUser(user.id),
};

async function withTwoBrowsers(app) {
  const browser = serve(app);
  const ada = await signUp(browser);
  const [spare, laptop] = [createTestAuthenticator(), browser()];
  await spare.register(ada.api);
  await spare.login(laptop.api);
  return { ...app, ...ada, laptop: laptop.jar };
}

describeOnStorages('a session that has ended', (start) => {
  it.each(Object.keys(ENDINGS))('by %s on another server is refused in the next request', async (way) => {
    const app = await withTwoBrowsers(start({ session: cookieSession() }));
    const passkeys = await otherServer(app.storage);
    // With the clock stopped, no answer could grow too old.
    travel(0);
    expect(await app.api.me.query()).toEqual(app.user);
    await ENDINGS[way]({ ...app, passkeys });
    expect(await app.api.me.query()).toBeNull();
    await refuses(app.api.credentials.list.query(), 'not_signed_in');
  });
});

describe('a request', () => {
  async function open(options = {}) {
    const storage = memoryStorage();
    const app = await withTwoBrowsers(createApp({ storage, session: cookieSession(options) }));
    const spies = [vi.spyOn(storage.ephemeral, 'get'), vi.spyOn(storage.registrar, 'getCredentialData')];
    onTestFinished(() => vi.restoreAllMocks());
    travel(0);
    return { ...app, get: spies[0], reads: () => spies.flatMap(({ mock }) => mock.calls).length };
  }

  it('reads the storage twice for a batch of ten, and the next request does so again', async () => {
    const app = await open();
    const { api } = serve(app)({ jar: app.jar, link: httpBatchLink });
    for (const total of [2, 4]) {
      const users = await Promise.all(Array.from({ length: 10 }, () => api.whoami.query()));
      expect(users.map(({ id }) => id)).toEqual(Array(10).fill(app.user.id));
      expect(app.reads()).toBe(total);
    }
  });

  it('is known by its headers too, and gives each caller a user of their own', async () => {
    const { passkeys, jar, user, reads } = await open();
    const { headers } = requestWith(jar).req;
    (await passkeys.currentUser({ headers })).id = 'changed';
    expect(await passkeys.currentUser({ headers })).toMatchObject(user);
    expect(reads()).toBe(2);
  });

  it.each(Object.keys(ENDINGS).filter((way) => way !== 'a new login'))(
    'sees %s in its own process',
    async (way) => {
      const app = await open();
      const ctx = requestWith(app.jar);
      expect(await app.passkeys.me(ctx)).toEqual(app.user);
      await ENDINGS[way](app);
      expect(await app.passkeys.me(ctx)).toBeNull();
    },
  );

  it('does not keep the session that its own login has replaced', async () => {
    const { passkeys, device, jar, user } = await open();
    const ctx = requestWith(jar);
    const starter = { authentication: { start: (input) => passkeys.authentication.start(input, ctx) } };
    expect(await passkeys.me(ctx)).toEqual(user);
    await passkeys.authentication.finish(await answerLogin(device, starter), ctx);
    expect(await passkeys.me(ctx)).toBeNull();
  });

  it('sees a new name', async () => {
    const { passkeys, jar, user } = await open();
    const ctx = requestWith(jar);
    await passkeys.me(ctx);
    await passkeys.renameUser(user.id, { username: 'renamed' });
    expect(await passkeys.me(ctx)).toMatchObject({ username: 'renamed' });
  });

  it('follows a cookie that changes under it', async () => {
    const app = await open();
    const eve = await signUp(serve(app));
    const headers = { cookie: app.jar.cookie };
    await app.passkeys.me({ headers });
    headers.cookie = eve.jar.cookie;
    expect(await app.passkeys.me({ headers })).toEqual(eve.user);
  });

  it.each([
    ['is a WebSocket', (jar) => requestWith(jar, { upgrade: 'websocket' }), 0],
    ['is a subscription', (jar) => requestWith(jar, { accept: 'text/event-stream' }), 0],
    ['has been answered', (jar) => ({ req: requestWith(jar).req, res: { writableEnded: true } }), 0],
    ['has lasted a second', (jar) => requestWith(jar), 1000],
    ['has seen the clock go back', (jar) => requestWith(jar), -1],
  ])("sees another server's revocation if it %s", async (_, contextFor, waitMs) => {
    const { passkeys, storage, jar, user } = await open();
    const ctx = contextFor(jar);
    if (ctx.req.headers.has('upgrade')) ctx.req.headers.set('origin', 'https://example.org');
    expect(await passkeys.me(ctx)).toEqual(user);
    await (await otherServer(storage)).endSessions(user.id);
    travel(waitMs);
    expect(await passkeys.me(ctx)).toBeNull();
  });

  it.each([
    ['registration.start', ({ passkeys }, ctx) => passkeys.registration.start({}, ctx)],
    ['registration.finish', ({ passkeys, answer }, ctx) => passkeys.registration.finish(answer, ctx)],
    [
      'credentials.rename',
      ({ passkeys, credential: { id } }, ctx) => passkeys.credentials.rename({ id, name: 'Mine' }, ctx),
    ],
    [
      'requireStepUp',
      ({ passkeys }, ctx) => passkeys.requireStepUp()({ ctx, path: 'pay', getRawInput: async () => 1 }),
    ],
  ])('does not run %s on a session that another server has ended since it was read', async (_, change) => {
    const app = await open();
    const { challengeId, options } = await app.api.registration.start.mutate({});
    const answer = { challengeId, credential: await createTestAuthenticator().create(options) };
    const ctx = requestWith(app.jar);
    expect(await app.passkeys.me(ctx)).toEqual(app.user);
    await (await otherServer(app.storage)).logout(requestWith(app.jar));
    await refuses(change({ ...app, answer }, ctx), 'not_signed_in');
  });

  it('does not keep a session past its expiry', async () => {
    const { passkeys, jar, user } = await open({ ttlMs: 60_000 });
    const [{ expiresAt }] = await passkeys.sessions.list(requestWith(jar));
    const ctx = requestWith(jar);
    travel(expiresAt - Date.now() - 1);
    expect(await passkeys.me(ctx)).toEqual(user);
    travel(1);
    expect(await passkeys.me(ctx)).toBeNull();
  });

  it('asks the storage again after a failure', async () => {
    const { passkeys, jar, user, get } = await open();
    const ctx = requestWith(jar);
    get.mockRejectedValueOnce(new Error('down'));
    await refuses(passkeys.me(ctx), 'storage_failure');
    expect(await passkeys.me(ctx)).toEqual(user);
  });
});
