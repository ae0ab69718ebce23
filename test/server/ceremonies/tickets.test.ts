import { describe, expect, it } from 'vitest';
import { memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { answerLogin, CONFIG, createApp, describeOnStorages, newName, refuses, tally, travel } from '../app';

const NO_PIN = { userVerified: false };

describeOnStorages('a login ticket', (start) => {
  /** Ada has a passkey, and has just given her password. */
  async function open(config = {}, knobs = {}) {
    const app = start(config);
    const ada = await app.signUp(newName(), knobs);
    const newTicket = (options = {}) => app.passkeys.createLoginTicket(ada.user.id, options);
    return { ...app, ...ada, newTicket, ticket: await newTicket() };
  }

  it('logs its user in once, and onLogin and onEvent are told', async () => {
    const { anyone, device, user, credential, ticket, logins, events } = await open({}, NO_PIN);
    expect(events.at(-1)).toEqual({ type: 'login_ticket_created', userId: user.id });
    const { options } = await anyone.authentication.start({ ticket });
    expect(options.allowCredentials).toMatchObject([{ id: credential.id }]);
    expect((await device.login(anyone, { ticket })).user).toEqual(user);
    expect(logins.at(-1)).toMatchObject({ user, byTicket: true, userVerified: false });
    expect(events.at(-1)).toMatchObject({ type: 'logged_in', via: 'ticket', userVerified: false });
    await refuses(anyone.authentication.start({ ticket }), 'invalid_ticket');
    await device.login(anyone, { ticket: null });
    expect(logins.at(-1)).not.toHaveProperty('byTicket');
    expect(events.at(-1)).toMatchObject({ via: 'picker' });
  });

  it("takes no stranger's passkey, and is not spent by that, a cancelled prompt or a bad answer", async () => {
    const { anyone, signUp, device, user, ticket, logins } = await open();
    const eve = await signUp();
    await refuses(
      eve.device.login(anyone, { ticket }, { credentialId: eve.credential.id }),
      'invalid_signature',
    );
    await anyone.authentication.start({ ticket });
    await refuses(device.login(anyone, { ticket }, { userPresent: false }), 'user_not_present');
    await device.login(anyone, { ticket });
    expect(logins.filter(({ byTicket }) => byTicket)).toMatchObject([{ user }]);
  });

  it("does not vouch for a stranger's login when it is sent with the answer", async () => {
    const { anyone, signUp, ticket, logins } = await open();
    const answer = await answerLogin((await signUp()).device, anyone);
    await anyone.authentication.finish({ ...answer, ticket, ticketKey: ticket, byTicket: true });
    expect(logins.at(-1)).not.toHaveProperty('byTicket');
  });

  it('serves one of many logins that began with it', async () => {
    const { anyone, device, ticket } = await open({}, { signCount: 0 });
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => answerLogin(device, anyone, { ticket })),
    );
    expect(await tally(answers.map((answer) => anyone.authentication.finish(answer)))).toEqual({
      ok: 1,
      invalid_ticket: 7,
    });
  });

  it("voids none of its user's others, though all were made at once", async () => {
    const { anyone, passkeys, signUp } = start();
    const { user, device } = await signUp();
    const tickets = await Promise.all([1, 2, 3, 4].map(() => passkeys.createLoginTicket(user.id)));
    for (const ticket of tickets) await refuses(device.login(anyone, { ticket }), 'ok');
  });

  it('lasts five minutes, which a challenge does not prolong', async () => {
    travel(0);
    const { anyone, device, ticket } = await open();
    travel(299_000);
    const { challengeId, options } = await anyone.authentication.start({ ticket });
    expect(options.timeout).toBe(1000);
    const credential = await device.get(options);
    travel(1000);
    await refuses(anyone.authentication.start({ ticket }), 'invalid_ticket');
    await refuses(anyone.authentication.finish({ challengeId, credential }), 'challenge_expired');
  });

  it.each(['endSessions', 'deleteUser'])(
    'is void after %s, even in the middle of a login',
    async (method) => {
      const { anyone, passkeys, device, user, ticket } = await open();
      const answer = await answerLogin(device, anyone, { ticket });
      await passkeys[method](user.id);
      await refuses(anyone.authentication.finish(answer), 'invalid_ticket');
      await refuses(anyone.authentication.start({ ticket }), 'invalid_ticket');
    },
  );

  it('stays void for a user who is deleted and made again with the same handle', async () => {
    const { anyone, as, passkeys } = start();
    const [user, device] = [{ id: newName(), username: newName() }, createTestAuthenticator()];
    await device.register(as(user));
    const ticket = await passkeys.createLoginTicket(user.id);
    await passkeys.deleteUser(user.id);
    await device.register(as(user));
    const fresh = await passkeys.createLoginTicket(user.id);
    await refuses(device.login(anyone, { ticket }), 'invalid_ticket');
    await refuses(device.login(anyone, { ticket: fresh }), 'ok');
  });

  it('takes no removed passkey, and is neither made nor started for a user without any', async () => {
    const { anyone, passkeys, device, user, credential, ticket, newTicket } = await open();
    const answer = await answerLogin(device, anyone, { ticket });
    await passkeys.revokePasskey(user.id, credential.id);
    await refuses(anyone.authentication.finish(answer), 'invalid_signature');
    await refuses(anyone.authentication.start({ ticket }), 'credential_not_found');
    await refuses(newTicket(), 'credential_not_found');
    await refuses(passkeys.createLoginTicket(newName()), 'credential_not_found');
  });

  it.each([
    ['RP ID', { id: 'example.net', origins: ['https://example.net'] }],
    ['origin', { origins: ['https://admin.example.org'] }],
  ])('is refused, and not spent, at a site with another %s on the same storage', async (_, rp) => {
    const { anyone, device, ticket } = await open();
    await refuses(
      start({ rp: { ...CONFIG.rp, ...rp } }).anyone.authentication.start({ ticket }),
      'invalid_ticket',
    );
    await refuses(device.login(anyone, { ticket }), 'ok');
  });

  it('is refused for the holder of the same user ID in another database', async () => {
    const { storage, user, ticket } = await open();
    const other = start({ storage: { ...storage, registrar: memoryStorage().registrar } });
    await createTestAuthenticator().register(other.as(user));
    await refuses(other.anyone.authentication.start({ ticket }), 'invalid_ticket');
  });

  it("works only at its tenant, and with that tenant's passkeys", async () => {
    const { as, passkeys } = start({
      rp: ({ host }) => ({ id: host, name: host, origins: [`https://${host}`] }),
    });
    const [a, b] = [{ host: 'a.test' }, { host: 'b.test' }];
    const [user, device] = [{ id: newName(), username: newName() }, createTestAuthenticator()];
    await device.register(as(user, a));
    await expect(passkeys.createLoginTicket(user.id)).rejects.toThrow(/createLoginTicket\(.*\{ ctx \}\)/);
    await refuses(passkeys.createLoginTicket(user.id, { ctx: b }), 'credential_not_found');
    const { credential: onB } = await device.register(as(user, b));
    const ticket = await passkeys.createLoginTicket(user.id, { ctx: a });
    await refuses(device.login(as(null, b), { ticket }), 'invalid_ticket');
    await refuses(device.login(as(null, a), { ticket }, { credentialId: onB.id }), 'invalid_signature');
    await refuses(device.login(as(null, a), { ticket }), 'ok');
  });

  it('is no enrolment token, and neither a token nor a challenge is a ticket', async () => {
    const { anyone, passkeys, user, ticket } = await open();
    await refuses(anyone.registration.start({ token: ticket }), 'invalid_token');
    await refuses(anyone.registration.start({ ticket }), 'not_signed_in');
    const { challengeId } = await anyone.authentication.start({ ticket });
    for (const other of [await passkeys.createEnrollmentToken(user), challengeId])
      await refuses(anyone.authentication.start({ ticket: other }), 'invalid_ticket');
  });

  it('is the only way to log in under requireLoginTicket, even for a challenge from before that', async () => {
    const { anyone: before, device, username, ticket } = await open();
    const { anyone, logins } = start({ requireLoginTicket: true });
    for (const input of [{}, { ticket: null }, { username }, { username: 'nobody' }])
      await refuses(anyone.authentication.start(input), 'ticket_required');
    for (const input of [{}, { username }])
      await refuses(
        anyone.authentication.finish(await answerLogin(device, before, input)),
        'ticket_required',
      );
    expect(logins).toEqual([]);
    await refuses(device.login(anyone, { ticket }), 'ok');
  });

  it("needs a PIN under userVerification 'required', unless it was made to need none", async () => {
    const { anyone, device, ticket, newTicket } = await open({ userVerification: 'required' });
    await refuses(device.login(anyone, { ticket }, NO_PIN), 'user_not_verified');
    const lax = { ticket: await newTicket({ userVerification: 'discouraged' }) };
    expect((await anyone.authentication.start(lax)).options.userVerification).toBe('discouraged');
    await refuses(device.login(anyone, lax, NO_PIN), 'ok');
    const strict = { ticket: await newTicket({ userVerification: 'required' }) };
    await refuses(device.login(start().anyone, strict, NO_PIN), 'user_not_verified');
  });

  it("confirms a key's new PIN, which a void ticket does not", async () => {
    const { anyone, self, user, passkeys, ticket, newTicket, logins } = await open();
    const key = createTestAuthenticator();
    await key.register(self, {}, NO_PIN);
    const answer = await answerLogin(key, anyone, { ticket });
    await passkeys.endSessions(user.id);
    await refuses(anyone.authentication.finish(answer), 'invalid_ticket');
    for (const input of [{}, { ticket: await newTicket() }, {}]) await key.login(anyone, input);
    expect(logins.slice(-3).map(({ userVerified }) => userVerified)).toEqual([false, true, true]);
  });

  it('takes an imported U2F key by its AppID', async () => {
    const appId = 'https://example.org/app-id.json';
    const origins = ['https://example.org', 'https://example.net'];
    const { anyone, passkeys } = start({ rp: { ...CONFIG.rp, appId, origins }, requireLoginTicket: true });
    const source = createApp();
    const { device, user } = await source.signUp(newName(), {
      ...NO_PIN,
      algorithm: -7,
      backupEligible: false,
    });
    const [{ id, publicKey }] = await source.passkeys.exportUser(user.id);
    await passkeys.importCredentials([{ user, id, publicKey }]);
    const ticket = await passkeys.createLoginTicket(user.id);
    expect((await anyone.authentication.start({ ticket })).options.extensions).toEqual({ appid: appId });
    const u2f = {
      rpId: appId,
      origin: origins[0],
      userHandle: null,
      clientExtensionResults: { appid: true },
    };
    expect((await device.login(anyone, { ticket }, u2f)).user).toEqual(user);
  });

  it('is stored only as a hash, and is in no event', async () => {
    const { ephemeral, ...storage } = start().storage;
    const written = [];
    const set = (...args) => written.push(args) && ephemeral.set(...args);
    const { anyone, device, ticket, events } = await open({
      storage: { ...storage, ephemeral: { ...ephemeral, set } },
    });
    await device.login(anyone, { ticket });
    await refuses(device.login(anyone, { ticket }), 'invalid_ticket');
    const [key] = written.find(([key]) => key.startsWith('ticket:'));
    expect(JSON.stringify([written, events])).not.toContain(ticket);
    expect(JSON.stringify(events)).not.toContain(key.split(':')[1]);
  });
});

describe('a ticket that was spent or voided', () => {
  it('stays so, whichever single record the store loses', async () => {
    const { registrar, ephemeral } = memoryStorage();
    const keys = new Set();
    let lost: string;
    const set = (key, ...rest) => keys.add(key) && ephemeral.set(key, ...rest);
    const get = async (key) => (key === lost ? null : ephemeral.get(key));
    const { anyone, passkeys, signUp } = createApp({
      storage: { registrar, ephemeral: { ...ephemeral, set, get } },
    });
    const { user, device } = await signUp();
    const voided = await passkeys.createLoginTicket(user.id);
    await passkeys.endSessions(user.id);
    const spent = await passkeys.createLoginTicket(user.id);
    await device.login(anyone, { ticket: spent });
    for (lost of [...keys])
      for (const ticket of [voided, spent])
        await refuses(anyone.authentication.start({ ticket }), 'invalid_ticket');
  });
});

describe('bad input about a ticket', () => {
  it('gets its code at authentication.start', async () => {
    const { anyone, passkeys, signUp } = createApp();
    const { user, username } = await signUp();
    const ticket = await passkeys.createLoginTicket(user.id);
    for (const input of [{ ticket: 7 }, { ticket: [ticket] }, { ticket: true }, { ticket, username }])
      await refuses(anyone.authentication.start(input), 'invalid_input');
    for (const other of ['', ` ${ticket}`, '\0\ud800', 'A'.repeat(100_000)])
      await refuses(anyone.authentication.start({ ticket: other }), 'invalid_ticket');
  });

  it.each([
    [7, {}, /id must be a string/],
    [{ id: '1' }, {}, /id must be a string/],
    ['1', { ttlMs: 1 }, /has no option "ttlMs"/],
    ['1', { userVerification: 'none' }, /userVerification must be one of/],
  ])('is a TypeError at createLoginTicket(%j, %j)', async (userId, options, message) => {
    const made = createApp().passkeys.createLoginTicket(userId, options);
    await expect(made).rejects.toThrow(message);
    await expect(made).rejects.toThrow(TypeError);
  });
});
