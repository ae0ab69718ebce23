import { expect, it } from 'vitest';
import { createTestAuthenticator } from '../../../server/testing';
import { answerRegistration, createApp, describeOnStorages, newName, refuses, tally, travel } from '../app';

const enrol = (router, token, knobs = {}) => createTestAuthenticator(knobs).register(router, { token });

describeOnStorages('an enrolment token', (start) => {
  it('adds a passkey to an existing account, and logs in, once', async () => {
    const { anyone, passkeys, signUp, logins } = start();
    const { user, self } = await signUp();
    const token = await passkeys.createEnrollmentToken(user);
    expect((await enrol(anyone, token)).user).toEqual(user);
    expect(logins[1].user).toEqual(user);
    await refuses(enrol(anyone, token), 'invalid_token');
    expect(await self.credentials.list()).toHaveLength(2);
  });

  it('makes the account of an invitee while sign-up is closed, whoever is signed in', async () => {
    const { user: other } = await start().signUp();
    const { as, passkeys } = start({ signUp: 'closed' });
    const invitee = { id: newName(), username: `${newName()}@example.org`, displayName: 'Grace' };
    expect((await enrol(as(other), await passkeys.createEnrollmentToken(invitee))).user).toEqual(invitee);
  });

  it('is not spent by a cancelled prompt, a bad answer or a refused passkey', async () => {
    const { anyone, passkeys, signUp } = start();
    const [{ user }, other] = [await signUp(), await signUp()];
    const token = await passkeys.createEnrollmentToken(user);
    await anyone.registration.start({ token });
    await refuses(enrol(anyone, token, { userPresent: false }), 'user_not_present');
    await refuses(enrol(anyone, token, { credentialId: other.credential.id }), 'credential_exists');
    expect((await enrol(anyone, token)).user).toEqual(user);
  });

  it('serves one of many ceremonies that began with it', async () => {
    const { anyone, passkeys } = start();
    const token = await passkeys.createEnrollmentToken({ id: newName(), username: newName() });
    const answers = await Promise.all(
      [1, 2, 3, 4].map(() => answerRegistration(createTestAuthenticator(), anyone, { token })),
    );
    expect(await tally(answers.map((answer) => anyone.registration.finish(answer)))).toEqual({
      ok: 1,
      invalid_token: 3,
    });
  });

  it('expires, even in the middle of a ceremony', async () => {
    const { anyone, passkeys } = start();
    const invitee = { id: newName(), username: newName() };
    const token = await passkeys.createEnrollmentToken(invitee, { ttlMs: 60_000 });
    const answer = await answerRegistration(createTestAuthenticator(), anyone, { token });
    travel(60_000);
    await refuses(anyone.registration.start({ token }), 'invalid_token');
    await refuses(anyone.registration.finish(answer), 'invalid_token');
    expect(await passkeys.findUser({ id: invitee.id })).toBeNull();
  });

  it('is refused if it is from another site, or is no token', async () => {
    const { anyone } = start();
    const foreign = await createApp().passkeys.createEnrollmentToken({ id: newName(), username: newName() });
    const { challengeId } = await anyone.authentication.start({});
    for (const token of [foreign, challengeId, ''])
      await refuses(anyone.registration.start({ token }), 'invalid_token');
  });

  it.each([
    ['renamed', (passkeys, { id }) => passkeys.renameUser(id, { username: newName() })],
    ['deleted', (passkeys, { id }) => passkeys.deleteUser(id)],
  ])('is void once its user is %s, while a newer one works', async (_, change) => {
    const { anyone, passkeys, signUp } = start();
    const { user } = await signUp();
    const token = await passkeys.createEnrollmentToken(user);
    const answer = await answerRegistration(createTestAuthenticator(), anyone, { token });
    await change(passkeys, user);
    await refuses(anyone.registration.finish(answer), 'invalid_token');
    await refuses(anyone.registration.start({ token }), 'invalid_token');
    const current = (await passkeys.findUser({ id: user.id })) ?? user;
    expect((await enrol(anyone, await passkeys.createEnrollmentToken(current))).user.id).toBe(user.id);
  });

  it('does not open the account of someone else with the same name', async () => {
    const { anyone, passkeys, signUp } = start();
    const username = newName();
    const token = await passkeys.createEnrollmentToken({ id: newName(), username });
    const answer = await answerRegistration(createTestAuthenticator(), anyone, { token });
    const { self } = await signUp(username);
    await refuses(anyone.registration.finish(answer), 'username_taken');
    expect(await self.credentials.list()).toHaveLength(1);
  });

  it('stays spent, and so do the others of its user, if the store loses the record of their round', async () => {
    const { storage } = start();
    const rounds = new Set();
    const ephemeral = {
      ...storage.ephemeral,
      set(key, ...rest) {
        if (key.startsWith('token-round:')) rounds.add(key);
        return storage.ephemeral.set(key, ...rest);
      },
      // The spent token's own record stays, so that only its round can refuse it.
      take: (key) =>
        key.startsWith('token:') ? Promise.reject(new Error('down')) : storage.ephemeral.take(key),
    };
    const { anyone, passkeys, signUp } = start({ storage: { ...storage, ephemeral } });
    const { user } = await signUp();
    const tokens = [await passkeys.createEnrollmentToken(user), await passkeys.createEnrollmentToken(user)];
    await enrol(anyone, tokens[0]);
    expect(rounds.size).toBe(1);
    for (const key of rounds) await ephemeral.take(key);
    for (const token of tokens) await refuses(enrol(anyone, token), 'invalid_token');
    const fresh = await passkeys.createEnrollmentToken(user);
    for (const token of tokens) await refuses(enrol(anyone, token), 'invalid_token');
    await refuses(enrol(anyone, fresh), 'ok');
  });

  it('is stored and reported only as a hash', async () => {
    const { storage } = start();
    const written = [];
    const set = (...args) => written.push(args) && storage.ephemeral.set(...args);
    const { anyone, passkeys, events } = start({
      storage: { ...storage, ephemeral: { ...storage.ephemeral, set } },
    });
    const token = await passkeys.createEnrollmentToken({ id: newName(), username: newName() });
    await enrol(anyone, token);
    expect(written.map(([key]) => key.split(':')[0])).toContain('token');
    expect(JSON.stringify([written, events])).not.toContain(token);
  });
});
