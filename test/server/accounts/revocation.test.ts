import { describe, expect, it, vi } from 'vitest';
import { cookieSession, memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { answerRegistration, createApp, describeOnStorages, newName, refuses, tally, travel } from '../app';
import { serve, signUp } from '../cookie-app';

const enrol = (router, token) => createTestAuthenticator().register(router, { token });

/** A session that has added a passkey, and removed the one that opened it. */
async function spareSession(browser) {
  const session = await signUp(browser);
  const device = createTestAuthenticator();
  const { credential: added } = await device.register(session.api);
  await session.api.credentials.remove.mutate({ id: session.credential.id });
  expect(await session.api.me.query()).toEqual(session.user);
  return { ...session, device, added };
}

describeOnStorages('a session that outlived its passkey', (start) => {
  const open = () => {
    const app = start({ session: cookieSession() });
    return { ...app, browser: serve(app) };
  };

  it('ends when the operator revokes a passkey, and stays out after the recovery', async () => {
    const { browser, passkeys } = open();
    const { api, user, added } = await spareSession(browser);
    await passkeys.revokePasskey(user.id, added.id);
    await enrol(browser().api, await passkeys.createEnrollmentToken(user));
    await refuses(api.registration.start.mutate({}), 'not_signed_in');
  });

  it('ends when the operator revokes the passkey that it had removed itself', async () => {
    const { browser, passkeys } = open();
    const { api, user, credential } = await spareSession(browser);
    await refuses(passkeys.revokePasskey(user.id, credential.id), 'credential_not_found');
    expect(await api.me.query()).toBeNull();
  });

  it('ends when another session removes a passkey, but not when it does so itself', async () => {
    const { browser } = open();
    const { api, user, device } = await spareSession(browser);
    const add = async () => (await createTestAuthenticator().register(api)).credential;
    const [second, third] = [await add(), await add()];
    await api.credentials.remove.mutate({ id: second.id });
    expect(await api.me.query()).toEqual(user);
    const owner = browser().api;
    await device.login(owner);
    await owner.credentials.remove.mutate({ id: third.id });
    expect([await api.me.query(), await owner.me.query()]).toEqual([null, user]);
  });

  it('does not come back when its user is deleted and invited again', async () => {
    const { browser, passkeys } = open();
    const user = { id: newName(), username: newName() };
    const { api } = browser();
    const { credential } = await enrol(api, await passkeys.createEnrollmentToken(user));
    await createTestAuthenticator().register(api);
    await api.credentials.remove.mutate({ id: credential.id });
    await passkeys.deleteUser(user.id);
    await enrol(browser().api, await passkeys.createEnrollmentToken(user));
    expect(await api.me.query()).toBeNull();
  });
});

describeOnStorages('endSessions', (start) => {
  it("ends all of one user's cookie sessions, however many began at once, and no later one", async () => {
    const app = start({ session: cookieSession() });
    const browser = serve(app);
    const [{ api, user, device }, other] = [await spareSession(browser), await signUp(browser)];
    const sessions = Array.from({ length: 10 }, () => browser().api);
    await Promise.all(sessions.map((each) => device.login(each, {}, { signCount: 0 })));
    const everyone = () => Promise.all([api, ...sessions].map(({ me }) => me.query()));
    expect(await everyone()).not.toContain(null);

    await app.passkeys.endSessions(user.id);
    expect(new Set(await everyone())).toEqual(new Set([null]));
    expect(app.events.at(-1)).toEqual({ type: 'sessions_ended', userId: user.id });
    expect(await other.api.me.query()).toEqual(other.user);
    await device.login(api);
    expect(await api.me.query()).toEqual(user);
  });

  it("stops the app's own earlier sessions from changing passkeys, in mid-ceremony too", async () => {
    const { as, passkeys, signUp } = start({ keepLastPasskey: false });
    const { user, credential, self: undated } = await signUp();
    const thief = as({ ...user, authenticatedAt: Date.now() });
    const answer = await answerRegistration(createTestAuthenticator(), undated, {});
    travel(1);
    await passkeys.endSessions(user.id);
    await refuses(thief.registration.start({}), 'reauthentication_required');
    await refuses(thief.credentials.remove({ id: credential.id }), 'reauthentication_required');
    await refuses(undated.registration.finish(answer), 'reauthentication_required');
    await createTestAuthenticator().register(as({ ...user, authenticatedAt: Date.now() }));
    expect(await undated.credentials.list()).toHaveLength(2);
  });
});

describe('cookie sessions', () => {
  it('withdraw a passkey that was being stored when they were ended', async () => {
    const storage = memoryStorage();
    const { registerCredentialAttestation: write } = storage.registrar;
    const app = createApp({ storage, session: cookieSession() });
    const { api, user } = await signUp(serve(app));
    storage.registrar.registerCredentialAttestation = (request) =>
      app.passkeys.endSessions(user.id).then(() => write(request));
    await refuses(createTestAuthenticator().register(api), 'reauthentication_required');
    expect((await app.passkeys.findUser(user)).passkeys).toHaveLength(1);
  });

  it('keep a passkey that was being stored when its session merely went away', async () => {
    const storage = memoryStorage();
    const { registerCredentialAttestation: write } = storage.registrar;
    const app = createApp({ storage, session: cookieSession() });
    const { api, user } = await signUp(serve(app));
    storage.registrar.registerCredentialAttestation = (request) =>
      api.logout.mutate().then(() => write(request));
    await createTestAuthenticator().register(api);
    expect((await app.passkeys.findUser(user)).passkeys).toHaveLength(2);
  });

  it('do not finish a registration from before endSessions, though the user has signed in again', async () => {
    const app = createApp({ session: cookieSession() });
    const { api, user, device } = await signUp(serve(app));
    const { challengeId, options } = await api.registration.start.mutate({});
    await app.passkeys.endSessions(user.id);
    await device.login(api);
    const credential = await createTestAuthenticator().create(options);
    await refuses(api.registration.finish.mutate({ challengeId, credential }), 'reauthentication_required');
  });

  it('are not spared by a removal that was under way during a revocation', async () => {
    const storage = memoryStorage();
    const { removeCredential: remove } = storage.registrar;
    const app = createApp({ storage, session: cookieSession() });
    const { api, user, credential } = await signUp(serve(app));
    const { credential: added } = await createTestAuthenticator().register(api);
    storage.registrar.removeCredential = async (removal) => {
      const outcome = await remove(removal);
      if (removal.credentialId === credential.id) await app.passkeys.revokePasskey(user.id, added.id);
      return outcome;
    };
    await api.credentials.remove.mutate({ id: credential.id });
    expect(await api.me.query()).toBeNull();
  });

  it('are bounded for each user, and many short ones do not push out a lasting one', async () => {
    const browser = serve(createApp({ session: cookieSession() }));
    const { api: phone, device, user } = await signUp(browser);
    const desk = browser().api;
    for (let count = 0; count < 130; count++) await device.login(desk);
    expect(await phone.me.query()).toEqual(user);

    const many = Array.from({ length: 80 }, () => browser().api);
    for (const each of many) await device.login(each);
    const live = (await Promise.all(many.map(({ me }) => me.query()))).filter(Boolean);
    expect(live.length).toBeLessThanOrEqual(64);
    expect(await many.at(-1).me.query()).toEqual(user);
  });

  it('and tokens that were ended stay so, whichever single record the store loses', async () => {
    const { registrar, ephemeral } = memoryStorage();
    const keys = new Set();
    let lost: string;
    const set = (key, ...rest) => keys.add(key) && ephemeral.set(key, ...rest);
    const get = async (key) => (key === lost ? null : ephemeral.get(key));
    const app = createApp({
      storage: { registrar, ephemeral: { ...ephemeral, set, get } },
      session: cookieSession(),
    });
    const browser = serve(app);
    const [spared, ended] = [await spareSession(browser), await signUp(browser)];
    await app.passkeys.revokePasskey(spared.user.id, spared.added.id);
    await app.passkeys.endSessions(ended.user.id);
    const token = await app.passkeys.createEnrollmentToken(ended.user);
    await enrol(browser().api, await app.passkeys.createEnrollmentToken(ended.user));
    for (lost of [...keys]) {
      expect([await spared.api.me.query(), await ended.api.me.query()]).toEqual([null, null]);
      await refuses(browser().api.registration.start.mutate({ token }), 'invalid_token');
    }
  });
});

describe('an invitation that was withdrawn before its user had an account', () => {
  const corrected = { id: 'invitee', username: 'right@example.org' };

  it.each([
    ['deleteUser', (passkeys) => passkeys.deleteUser(corrected.id)],
    ['renameUser', (passkeys) => passkeys.renameUser(corrected.id, corrected)],
    ['replaceOthers', (passkeys) => passkeys.createEnrollmentToken(corrected, { replaceOthers: true })],
  ])('by %s stays void when the store loses all that was written since', async (_, withdraw) => {
    const { anyone, passkeys, storage } = createApp();
    const token = await passkeys.createEnrollmentToken({ ...corrected, username: 'wrong@example.org' });
    const set = vi.spyOn(storage.ephemeral, 'set');
    await withdraw(passkeys);
    for (const [key] of set.mock.calls) await storage.ephemeral.take(key);
    await refuses(enrol(anyone, token), 'invalid_token');

    const fresh = await passkeys.createEnrollmentToken(corrected);
    await refuses(enrol(anyone, token), 'invalid_token');
    expect((await enrol(anyone, fresh)).user).toMatchObject(corrected);
  });
});

describeOnStorages("a user's other tokens", (start) => {
  it('are void once one is used, while later ones work', async () => {
    const { anyone, passkeys, signUp } = start();
    const { user } = await signUp();
    const [first, second] = await Promise.all([1, 2].map(() => passkeys.createEnrollmentToken(user)));
    await anyone.registration.start({ token: first });
    await enrol(anyone, second);
    await refuses(enrol(anyone, first), 'invalid_token');
    await enrol(anyone, await passkeys.createEnrollmentToken(user));
  });

  it('lose to one that is used at the same moment', async () => {
    const { anyone, passkeys } = start();
    const invitee = { id: newName(), username: newName() };
    const answers = [];
    for (let count = 0; count < 4; count++) {
      const token = await passkeys.createEnrollmentToken(invitee);
      answers.push(await answerRegistration(createTestAuthenticator(), anyone, { token }));
    }
    expect(await tally(answers.map((answer) => anyone.registration.finish(answer)))).toEqual({
      ok: 1,
      invalid_token: 3,
    });
  });

  it('still work after a use that the registrar refused', async () => {
    const { anyone, passkeys, signUp } = start({ maxPasskeysPerUser: 2 });
    const { user, self, credential } = await signUp();
    const [first, second] = [
      await passkeys.createEnrollmentToken(user),
      await passkeys.createEnrollmentToken(user),
    ];
    const answer = await answerRegistration(createTestAuthenticator(), anyone, { token: first });
    await createTestAuthenticator().register(self);
    await refuses(anyone.registration.finish(answer), 'credential_limit');
    await passkeys.revokePasskey(user.id, credential.id);
    await anyone.registration.start({ token: first });
    await enrol(anyone, second);
  });

  it('are void at once with replaceOthers', async () => {
    const { anyone, passkeys, signUp } = start();
    const { user } = await signUp();
    const stolen = await passkeys.createEnrollmentToken(user);
    const fresh = await passkeys.createEnrollmentToken(user, { replaceOthers: true });
    await refuses(enrol(anyone, stolen), 'invalid_token');
    await enrol(anyone, fresh);
  });
});

it("keeps the app's session of a login that was under way during the cure from changing passkeys", async () => {
  let beforeSession = async () => {};
  let session: object;
  const onLogin = async ({ user }) => {
    await beforeSession();
    travel(1);
    session = { ...user, authenticatedAt: Date.now() };
    travel(1);
  };
  const { signUp, passkeys, anyone, as } = createApp({
    session: { currentUser: (ctx) => ctx.user, onLogin },
  });
  const { user, credential, device } = await signUp();
  beforeSession = () =>
    passkeys.revokePasskey(user.id, credential.id).then(() => passkeys.endSessions(user.id));
  await refuses(device.login(anyone), 'credential_not_found');
  await refuses(as(session).registration.start({}), 'reauthentication_required');
});
