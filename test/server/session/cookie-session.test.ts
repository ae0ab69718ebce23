import { httpBatchLink, httpBatchStreamLink } from '@trpc/client';
import { describe, expect, it } from 'vitest';
import { cookieSession } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { answerLogin, CONFIG, createApp, describeOnStorages, refuses, travel } from '../app';
import { serve, signUp } from '../cookie-app';

describeOnStorages('a cookie session', (start) => {
  const open = (options = {}, config = {}) => {
    const app = start({ session: cookieSession(options), ...config });
    return { ...app, browser: serve(app) };
  };

  it("tells the router and the app's procedures who is signed in, until logout", async () => {
    const { browser } = open();
    const { api, jar, user } = await signUp(browser);
    const copy = browser({ jar: { ...jar } }).api;
    expect(await api.me.query()).toEqual(user);
    expect(await copy.whoami.query()).toEqual({ ...user, authenticatedAt: expect.any(Number) });
    await api.logout.mutate();
    expect(jar.line).toMatch(/^__Host-passkey-session=; .*Max-Age=0/);
    expect(await copy.me.query()).toBeNull();
  });

  it('is new at each login, which ends the one before', async () => {
    const { browser } = open();
    const { api, jar, device, user } = await signUp(browser);
    const before = browser({ jar: { ...jar } }).api;
    await device.login(api);
    expect([await before.me.query(), await api.me.query()]).toEqual([null, user]);
  });

  it('grows too old to change passkeys, and then expires', async () => {
    const { api, user } = await signUp(open({ ttlMs: 3_600_000 }).browser);
    travel(600_001);
    await refuses(api.registration.start.mutate({}), 'reauthentication_required');
    expect(await api.me.query()).toEqual(user);
    travel(3_000_000);
    expect(await api.me.query()).toBeNull();
  });

  it('ends when another session removes the passkey that opened it', async () => {
    const { browser } = open();
    const { api, device, credential, user } = await signUp(browser);
    const [spare, lostPhone, laptop] = [createTestAuthenticator(), browser().api, browser().api];
    await spare.register(api);
    await device.login(lostPhone);
    await spare.login(laptop);
    await api.credentials.remove.mutate({ id: credential.id });
    const everyone = () => Promise.all([lostPhone, laptop, api].map(({ me }) => me.query()));
    expect(await everyone()).toEqual([null, user, user]);

    // Registering the same ID again must not wake the ended session.
    travel(1);
    await createTestAuthenticator({ credentialId: credential.id }).register(laptop);
    travel(3_600_000);
    expect(await everyone()).toEqual([null, user, null]);
  });

  it("ends with its user, and does not pass to the next holder of the credential's ID", async () => {
    const { browser, passkeys } = open();
    const { api, user, credential } = await signUp(browser);
    await passkeys.deleteUser(user.id);
    await signUp(browser, { credentialId: credential.id });
    expect(await api.me.query()).toBeNull();
  });
});

describe('the session cookie', () => {
  const open = (options = {}, config = {}) =>
    serve(createApp({ session: cookieSession(options), ...config }));
  const withOrigins = (...origins) => ({ rp: { ...CONFIG.rp, origins } });

  it('is random, HttpOnly, SameSite, Secure and bound to its host', async () => {
    const { jar } = await signUp(open());
    expect(jar.line).toMatch(
      /^__Host-passkey-session=[\w-]{43}; Path=\/; Max-Age=604800; HttpOnly; SameSite=Lax; Secure$/,
    );
  });

  it('goes without Secure only to a page on plain localhost', async () => {
    const local = 'http://localhost:3000';
    const browser = open({ name: 'sid', sameSite: 'strict' }, withOrigins(local, 'https://example.org'));
    const lineFor = async (origin) =>
      (await signUp(() => browser({ headers: { origin } }), { origin })).jar.line;
    expect(await lineFor(local)).toMatch(/^sid=.*SameSite=Strict$/);
    expect(await lineFor('https://example.org')).toMatch(/^__Host-sid=.*Secure$/);
  });

  it('does not count without its prefix, as a subdomain could plant it', async () => {
    const browser = open();
    const { jar } = await signUp(browser);
    expect(await browser({ jar: { cookie: jar.cookie.replace('__Host-', '') } }).api.me.query()).toBeNull();
  });

  it('is stored only as a hash, which is no token', async () => {
    const { storage } = createApp();
    const written = [];
    const set = (...args) => written.push(args) && storage.ephemeral.set(...args);
    const browser = open({}, { storage: { ...storage, ephemeral: { ...storage.ephemeral, set } } });
    const [name, token] = (await signUp(browser)).jar.cookie.split('=');
    expect(JSON.stringify(written)).not.toContain(token);
    const [key] = written.find(([key]) => key.startsWith('session:'));
    for (const guess of [key, key.split(':')[1]])
      expect(await browser({ jar: { cookie: `${name}=${guess}` } }).api.me.query()).toBeNull();
  });

  it.each([
    { origin: 'https://example.com' },
    { origin: 'https://blog.example.org', 'sec-fetch-site': 'same-site' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
  ])("authorises no write with %j, the app's own included", async (headers) => {
    const browser = open();
    const { api, jar, device, user, credential } = await signUp(browser);
    const forged = browser({ jar, headers }).api;
    await refuses(forged.post.mutate(), 'cross_site_request');
    await refuses(forged.logout.mutate(), 'cross_site_request');
    await refuses(forged.credentials.rename.mutate({ id: credential.id, name: 'x' }), 'cross_site_request');
    const { challengeId, options } = await api.authentication.start.mutate({});
    await refuses(
      forged.authentication.finish.mutate({ challengeId, credential: await device.get(options) }),
      'cross_site_request',
    );
    expect(await api.me.query()).toEqual(user);
  });

  it('is set through httpBatchLink', async () => {
    const { api, user } = await signUp(() => open()({ link: httpBatchLink }));
    expect(await api.me.query()).toEqual(user);
  });

  it('refuses a login through httpBatchStreamLink, says what to change, and still reads there', async () => {
    const app = createApp({ session: cookieSession() });
    const browser = serve(app);
    const { api, jar, device, user } = await signUp(browser);
    const streaming = browser({ link: httpBatchStreamLink, jar }).api;
    const advice = /^cookie_unavailable: httpBatchStreamLink .* httpLink or httpBatchLink/;
    await expect(device.login(streaming)).rejects.toThrow(advice);
    await expect(device.register(streaming, { username: 'grace' })).rejects.toThrow(advice);
    const caller = { authentication: { start: api.authentication.start.mutate } };
    await expect(streaming.authentication.finish.mutate(await answerLogin(device, caller))).rejects.toThrow(
      advice,
    );
    expect(await streaming.me.query()).toEqual(user);
  });

  it('says what createContext must return, and takes a context of another shape', async () => {
    const nested = (http) => ({ http });
    const app = (options) => createApp({ session: cookieSession(options) });
    for (const createContext of [nested, ({ req }) => ({ req })])
      await expect(signUp(serve(app(), createContext))).rejects.toThrow(
        /^cookie_unavailable: .*createContext/,
      );
    const { api, user } = await signUp(serve(app({ http: (ctx) => ctx.http }), nested));
    expect(await api.me.query()).toEqual(user);
  });

  it.each([{ name: 'a;b' }, { name: '__Host-a' }, { ttlMs: 0 }, { sameSite: 'Lax' }, { maxAge: 5 }])(
    'refuses the option %j',
    (options) => {
      expect(() => cookieSession(options)).toThrow(TypeError);
    },
  );
});

it('lets no number of logins without a PIN push out a verified session', async () => {
  const browser = serve(createApp({ session: cookieSession() }));
  const { api, user } = await signUp(browser);
  const found = createTestAuthenticator({ userVerified: false });
  await found.register(api);
  for (let count = 0; count < 200; count++) {
    const finder = browser().api;
    await found.login(finder);
    // Freeing a slot now and then shifts which ones the next logins try.
    if (count % 70 === 65) await finder.logout.mutate();
  }
  expect(await api.me.query()).toEqual(user);
  expect(await api.sessions.list.query()).toHaveLength(17);
});
