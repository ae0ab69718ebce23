import { describe, expect, it } from 'vitest';
import { cookieSession, memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { answerRegistration, createApp, describeOnStorages, newName, refuses, travel } from '../app';
import { serve, signUp } from '../cookie-app';

const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:133.0) Gecko/20100101 Firefox/133.0';

const listedIds = async (api) => (await api.sessions.list.query()).map(({ id }) => id);
const idOf = async (api) => (await listedIds(api))[0];
const areLive = (...apis) => Promise.all(apis.map(async ({ me }) => (await me.query()) !== null));

describeOnStorages("a user's sessions", (start) => {
  /** Ada has signed up. Her passkey has no counter, so that it can log in many times at once. */
  async function open(options = {}, config = {}) {
    const app = start({ session: cookieSession(options), ...config });
    const browser = serve(app);
    const ada = await signUp(browser, { signCount: 0 });
    async function logIn(device = ada.device, headers = {}) {
      const { api } = browser({ headers });
      await device.login(api);
      return api;
    }
    async function addPasskey(knobs = {}) {
      const device = createTestAuthenticator(knobs);
      return { device, ...(await device.register(ada.api)) };
    }
    return { ...app, ...ada, browser, logIn, addPasskey };
  }

  it('are listed with their time, passkey and browser: the current one, and then the newest first', async () => {
    const { api, credential, logIn, addPasskey } = await open({ ttlMs: 3_600_000 });
    const key = await addPasskey();
    travel(1000);
    const createdAt = Date.now();
    await logIn(key.device, { 'user-agent': FIREFOX });
    travel(1000);
    await logIn();
    expect(await api.sessions.list.query()).toEqual([
      expect.objectContaining({ current: true, credentialId: credential.id, browser: null, system: null }),
      expect.objectContaining({ current: false, createdAt: createdAt + 1000 }),
      {
        id: expect.any(String),
        current: false,
        createdAt,
        expiresAt: createdAt + 3_600_000,
        credentialId: key.credential.id,
        browser: 'Firefox',
        system: 'Windows',
      },
    ]);
  });

  it('can be neither listed nor ended by a stranger', async () => {
    const { api, browser, logIn } = await open();
    const laptop = await logIn();
    const [id, eve, nobody] = [await idOf(laptop), (await signUp(browser)).api, browser().api];
    await refuses(nobody.sessions.list.query(), 'not_signed_in');
    await refuses(nobody.sessions.end.mutate({ id }), 'not_signed_in');
    await refuses(nobody.sessions.endOthers.mutate(), 'not_signed_in');
    expect(await eve.sessions.list.query()).toMatchObject([{ current: true }]);
    await refuses(eve.sessions.end.mutate({ id }), 'session_not_found');
    await eve.sessions.endOthers.mutate();
    expect(await areLive(api, laptop, eve)).toEqual([true, true, true]);
  });

  it("cannot be ended by another site's page", async () => {
    const { api, jar, browser, logIn } = await open();
    const laptop = await logIn();
    const forged = browser({ jar, headers: { origin: 'https://blog.example.org' } }).api;
    await refuses(forged.sessions.end.mutate({ id: await idOf(laptop) }), 'cross_site_request');
    await refuses(forged.sessions.endOthers.mutate(), 'cross_site_request');
    expect(await areLive(api, laptop)).toEqual([true, true]);
  });

  it('have IDs that open nothing, as a cookie, a token or a ticket', async () => {
    const { api, jar, browser } = await open();
    const [name, token] = jar.cookie.split('=');
    const id = await idOf(api);
    expect(JSON.stringify(await api.sessions.list.query())).not.toContain(token.slice(16));
    for (const guess of [id, token.slice(0, 16) + id.slice(16)])
      expect(await browser({ jar: { cookie: `${name}=${guess}` } }).api.me.query()).toBeNull();
    await refuses(browser().api.registration.start.mutate({ token: id }), 'invalid_token');
    await refuses(browser().api.authentication.start.mutate({ ticket: id }), 'invalid_ticket');
  });

  it('are ended one by one, and an ID that names none ends none', async () => {
    const { api, user, logIn, events } = await open();
    const [phone, laptop] = [await logIn(), await logIn()];
    const id = await idOf(phone);
    for (const other of ['', id.slice(0, 16), '__proto__', 'A'.repeat(100_000)])
      await refuses(api.sessions.end.mutate({ id: other }), 'session_not_found');
    for (const input of [{}, { id: null }, { id: [id] }])
      await refuses(api.sessions.end.mutate(input), 'invalid_input');
    await api.sessions.end.mutate({ id });
    expect(events.at(-1)).toEqual({ type: 'session_ended', userId: user.id });
    expect(await areLive(api, phone, laptop)).toEqual([true, false, true]);
    expect(await listedIds(api)).toEqual([await idOf(api), await idOf(laptop)]);
    await refuses(api.sessions.end.mutate({ id }), 'session_not_found');
  });

  it('are all ended but the current one, with the registrations that they began', async () => {
    const { api, user, logIn, addPasskey, events } = await open();
    const [phone, laptop] = [await logIn(), await logIn()];
    const caller = { registration: { start: phone.registration.start.mutate } };
    const begun = await answerRegistration(createTestAuthenticator(), caller, {});
    await api.sessions.endOthers.mutate();
    expect(events.at(-1)).toEqual({ type: 'other_sessions_ended', userId: user.id });
    expect(await areLive(api, phone, laptop)).toEqual([true, false, false]);
    expect(await listedIds(api)).toHaveLength(1);
    await refuses((await logIn()).registration.finish.mutate(begun), 'reauthentication_required');
    await refuses(addPasskey(), 'ok');
  });

  it.each([
    ['is old', ({ logIn }) => logIn().finally(() => travel(600_001))],
    [
      'had no PIN',
      async ({ logIn, addPasskey }) => logIn((await addPasskey({ userVerified: false })).device),
    ],
  ])('are listed for a session whose sign-in %s, but it can end only itself', async (_, signIn) => {
    const app = await open();
    const weak = await signIn(app);
    const [own, id] = await listedIds(weak);
    await refuses(weak.sessions.end.mutate({ id }), 'reauthentication_required');
    await refuses(weak.sessions.endOthers.mutate(), 'reauthentication_required');
    await weak.sessions.end.mutate({ id: own });
    expect(await areLive(app.api, weak)).toEqual([true, false]);
  });

  it('include the current one, whose end is a logout', async () => {
    const { api, jar, user, browser, events } = await open();
    const copy = browser({ jar: { ...jar } }).api;
    await api.sessions.end.mutate({ id: await idOf(api) });
    expect(jar.line).toMatch(/^__Host-passkey-session=; .*Max-Age=0/);
    expect(events.at(-1)).toEqual({ type: 'logged_out', userId: user.id });
    await refuses(copy.sessions.list.query(), 'not_signed_in');
  });

  it('leave out those that logged out, expired or lost their passkey', async () => {
    const { api, user, passkeys, logIn, addPasskey } = await open({ ttlMs: 60_000 });
    const key = await addPasskey();
    travel(30_000);
    const [current, leaving] = [await logIn(), await logIn(), await logIn(key.device)];
    expect(await listedIds(api)).toHaveLength(4);
    await leaving.logout.mutate();
    await passkeys.revokePasskey(user.id, key.credential.id);
    travel(30_000);
    expect(await current.sessions.list.query()).toMatchObject([{ current: true }]);
  });

  it('include, when all others are ended, one that a restore of its passkey would wake', async () => {
    const { api, user, passkeys, storage, logIn, addPasskey } = await open();
    const key = await addPasskey();
    const thief = await logIn(key.device);
    const backup = await storage.registrar.getCredentialData(key.credential.id);
    await passkeys.revokePasskey(user.id, key.credential.id);
    await api.sessions.endOthers.mutate();
    const restore = { credential: backup.credential, user: backup.user, newUser: false, maxCredentials: 20 };
    expect(await storage.registrar.registerCredentialAttestation(restore)).toBe('ok');
    expect(await areLive(thief)).toEqual([false]);
  });

  it.each([
    ['end', (api, id) => api.sessions.end.mutate({ id })],
    ['endOthers', (api) => api.sessions.endOthers.mutate()],
  ])('include one that removed its own passkey and was spared, until %s', async (_, end) => {
    const { api, logIn, addPasskey } = await open();
    const key = await addPasskey();
    const spared = await logIn(key.device);
    await spared.credentials.remove.mutate({ id: key.credential.id });
    const id = await idOf(spared);
    expect(await listedIds(api)).toContain(id);
    await end(api, id);
    expect(await areLive(api, spared)).toEqual([true, false]);
  });

  it('are all live and listed after 64 logins at once, and are never more', async () => {
    const { api, logIn } = await open();
    const logInMany = (length) => Promise.all(Array.from({ length }, () => logIn()));
    const all = [api, ...(await logInMany(63))];
    expect(await areLive(...all)).not.toContain(false);
    expect(new Set(await listedIds(api)).size).toBe(64);

    all.push(...(await logInMany(20)), await logIn());
    expect((await areLive(...all)).filter(Boolean)).toHaveLength(64);
    expect(new Set(await listedIds(all.at(-1))).size).toBe(64);
    await all.at(-1).sessions.endOthers.mutate();
    expect((await areLive(...all)).filter(Boolean)).toHaveLength(1);
  });

  it('are all listed, and all ended, after the store has lost the count of logins', async () => {
    const { ephemeral, ...storage } = start().storage;
    const keys = new Set();
    const increment = (key, ttlMs) => keys.add(key) && ephemeral.increment(key, ttlMs);
    const { api, logIn } = await open(
      {},
      { storage: { ...storage, ephemeral: { ...ephemeral, increment } } },
    );
    const earlier = [api, await logIn(), await logIn(), await logIn()];
    await ephemeral.take([...keys].find((key) => key.startsWith('session-count:')));
    const last = await logIn();
    // The count began again, so this login took the place of the first.
    expect(await areLive(...earlier)).toEqual([false, true, true, true]);
    expect(new Set(await listedIds(last))).toEqual(
      new Set(await Promise.all([last, ...earlier.slice(1)].map(idOf))),
    );
    await last.sessions.endOthers.mutate();
    expect(await areLive(...earlier)).not.toContain(true);
  });

  it.each([
    ['their own RP IDs', (host) => host],
    ['one RP ID', () => 'x.test'],
  ])('are listed and ended only at their own tenant, among tenants with %s', async (_, rpIdOf) => {
    const rp = ({ req }) => {
      const host = req.headers.get('x-host');
      return { id: rpIdOf(host), name: host, origins: [`https://${host}`] };
    };
    const app = start({ rp, session: cookieSession() });
    const user = { id: newName(), username: newName() };
    async function enrolAt(host) {
      const headers = { 'x-host': host };
      const ctx = { req: { headers: new Headers(headers) } };
      const token = await app.passkeys.createEnrollmentToken(user, { ctx });
      const { api } = serve(app)({ headers });
      await createTestAuthenticator({ origin: `https://${host}` }).register(api, { token });
      return api;
    }
    const [a, b, otherB] = [await enrolAt('a.x.test'), await enrolAt('b.x.test'), await enrolAt('b.x.test')];
    expect(await listedIds(b)).toEqual([await idOf(b), await idOf(otherB)]);
    await refuses(b.sessions.end.mutate({ id: await idOf(a) }), 'session_not_found');
    await b.sessions.endOthers.mutate();
    expect(await areLive(a, b, otherB)).toEqual([true, true, false]);
  });
});

describe("the app's own sessions", () => {
  it('can be neither listed nor ended, which only a signed-in user is told', async () => {
    const { anyone, signUp } = createApp();
    const { self } = await signUp();
    for (const [{ sessions }, code] of [
      [self, 'sessions_unavailable'],
      [anyone, 'not_signed_in'],
    ]) {
      await refuses(sessions.list(), code);
      await refuses(sessions.end({ id: 'a' }), code);
      await refuses(sessions.endOthers(), code);
    }
  });
});

describe('ending the other sessions', () => {
  it('reports a store that fails, and no success', async () => {
    const { registrar, ephemeral } = memoryStorage();
    const take = (key) =>
      key.startsWith('session:') ? Promise.reject(new Error('down')) : ephemeral.take(key);
    const app = createApp({
      storage: { registrar, ephemeral: { ...ephemeral, take } },
      session: cookieSession(),
    });
    const { api, device } = await signUp(serve(app));
    await device.login(serve(app)().api);
    await refuses(api.sessions.endOthers.mutate(), 'storage_failure');
    expect(app.events.map(({ type }) => type)).not.toContain('other_sessions_ended');
  });
});
