import { expect, it } from 'vitest';
import { cookieSession } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { describeOnStorages, refuses } from '../app';
import { serve, signUp } from '../cookie-app';

const ENDINGS = [
  ['endSessions', ({ passkeys, user }) => passkeys.endSessions(user.id)],
  ['sessions.endOthers', ({ api }) => api.sessions.endOthers.mutate()],
];

describeOnStorages('a cookie session by ticket', (start) => {
  /** Ada is signed in. `before(method, kind, work)` runs `work` ahead of the next such call to the store. */
  async function open(config = {}) {
    const { ephemeral, ...storage } = start().storage;
    const waiting = new Map();
    const held =
      (method) =>
      async (key, ...rest) => {
        const name = `${method} ${key.split(':')[0]}`;
        const work = waiting.get(name);
        waiting.delete(name);
        await work?.();
        return ephemeral[method](key, ...rest);
      };
    const app = start({
      storage: { ...storage, ephemeral: { ...ephemeral, set: held('set'), take: held('take') } },
      session: cookieSession(),
      storageTimeoutMs: 50_000,
      ...config,
    });
    const browser = serve(app);
    const ada = await signUp(browser);
    const newTicket = () => app.passkeys.createLoginTicket(ada.user.id);
    const before = (method, kind, work) => waiting.set(`${method} ${kind}`, work);
    return { ...app, ...ada, browser, newTicket, before };
  }

  it('counts as verified though its key has no PIN, but passes no step-up with that key', async () => {
    const { api, browser, newTicket } = await open();
    const key = createTestAuthenticator({ userVerified: false });
    await key.register(api);
    const laptop = browser().api;
    await key.login(laptop, { ticket: await newTicket() });
    await refuses(laptop.sessions.endOthers.mutate(), 'ok');
    await refuses(laptop.registration.start.mutate({}), 'ok');
    await refuses(key.stepUp(laptop, laptop.pay.mutate, {}), 'user_not_verified');
    await key.login(laptop);
    await refuses(laptop.sessions.endOthers.mutate(), 'reauthentication_required');
  });

  it('is not needed for a sign-up or an enrolment under requireLoginTicket', async () => {
    const { api, user, browser, passkeys } = await open({ requireLoginTicket: true });
    const laptop = browser().api;
    await createTestAuthenticator().register(laptop, { token: await passkeys.createEnrollmentToken(user) });
    expect([await api.me.query(), await laptop.me.query()]).toEqual([user, user]);
  });

  it.each(ENDINGS)('needs a ticket that is newer than %s', async (_, end) => {
    const app = await open();
    const { device, browser, newTicket } = app;
    const ticket = await newTicket();
    await end(app);
    const fresh = await newTicket();
    await refuses(device.login(browser().api, { ticket }), 'invalid_ticket');
    await refuses(device.login(browser().api, { ticket: fresh }), 'ok');
  });

  it.each(ENDINGS)('is not opened while %s is under way', async (_, end) => {
    const app = await open();
    const { device, browser, newTicket, before } = app;
    const ticket = await newTicket();
    await device.login(browser().api);
    let outcome: unknown;
    before('take', 'session', async () => {
      outcome = await device.login(browser().api, { ticket }).catch(({ message }) => message);
    });
    await end(app);
    expect(outcome).toMatch(/^invalid_ticket: /);
  });

  it.each(ENDINGS)('is not opened if %s runs just after the ticket was spent', async (_, end) => {
    const app = await open();
    const { device, browser, newTicket, before } = app;
    const thief = browser();
    before('set', 'session', () => end(app));
    await refuses(device.login(thief.api, { ticket: await newTicket() }), 'invalid_ticket');
    expect(thief.jar).toEqual({});
    await device.login(app.api);
    expect(await app.api.sessions.list.query()).toHaveLength(1);
  });
});
