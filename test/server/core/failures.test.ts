import { TRPCError } from '@trpc/server';
import { describe, expect, it, vi } from 'vitest';
import { memoryStorage, PasskeyError } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { CONFIG, createApp, newName, outcomeOf, refuses } from '../app';

const LEAK = 'password authentication failed for db.internal';

/** Memory storage that calls `before` with the name of each method. What `before` returns is the answer. */
function watched(before) {
  const wrap = (store) =>
    Object.fromEntries(
      Object.entries(store).map(([name, method]) => [
        name,
        async (...args) => before(name) ?? method(...args),
      ]),
    );
  const { registrar, ephemeral } = memoryStorage();
  return { registrar: wrap(registrar), ephemeral: wrap(ephemeral) };
}

describe('a storage failure', () => {
  /** Runs `act` with the first storage call failing, then the second, until it succeeds. */
  async function failEachCall(act, check) {
    let untilFailure = 0;
    const storage = watched(() => {
      if (--untilFailure === 0) throw new Error(LEAK);
    });
    const app = createApp({ storage });
    const ada = await app.signUp('ada');
    for (let position = 1; ; position++) {
      untilFailure = position;
      const error = await act(app, ada).then(
        () => undefined,
        (error) => error,
      );
      if (!error) return position - 1;
      expect(error).toMatchObject({
        code: 'INTERNAL_SERVER_ERROR',
        message: expect.stringMatching(/^storage_failure: /),
      });
      expect(error.message).not.toContain(LEAK);
      expect(app.events.at(-1)).toMatchObject({ type: 'failed', code: 'storage_failure', detail: LEAK });
      expect(app.logins).toHaveLength(1);
      await check?.(app);
    }
  }

  it('at any point of a sign-up is a 500 that leaks nothing and leaves no account', async () => {
    const noAccount = async ({ passkeys }) =>
      expect(await passkeys.findUser({ username: 'grace' })).toBeNull();
    expect(await failEachCall(({ signUp }) => signUp('grace'), noAccount)).toBe(5);
  });

  it('at any of the four round trips that decide a login without a name lets nobody in', async () => {
    expect(await failEachCall(({ anyone }, { device }) => device.login(anyone))).toBe(4);
  });

  it('does not pass for a name without passkeys', async () => {
    expect(await failEachCall(({ anyone }, { device }) => device.login(anyone, { username: 'ada' }))).toBe(5);
  });
});

describe('a registrar', () => {
  it.each([
    ['vetoed', () => 'vetoed'],
    ['vetoed', () => true],
    ['vetoed', () => 'constructor'],
    ['authenticator_not_allowed', () => Promise.reject(new PasskeyError('authenticator_not_allowed', 'no'))],
  ])('can refuse both ceremonies with %s (%#)', async (code, answer) => {
    let isVetoing = false;
    const storage = watched((name) =>
      isVetoing && name.startsWith('registerCredential') ? answer() : undefined,
    );
    const { signUp, anyone, logins } = createApp({ storage });
    const { device } = await signUp();
    isVetoing = true;
    await refuses(signUp(), code);
    await refuses(device.login(anyone), code);
    expect(logins).toHaveLength(1);
  });
});

describe("the app's hooks", () => {
  const failing = (error) => ({ session: { ...CONFIG.session, onLogin: () => Promise.reject(error) } });

  it('keep their own errors from the caller', async () => {
    const { signUp, events } = createApp(failing(new Error(LEAK)));
    await expect(signUp()).rejects.toMatchObject({
      code: 'INTERNAL_SERVER_ERROR',
      message: 'internal_error: the server failed',
    });
    expect(events.at(-1)).toMatchObject({ type: 'failed', detail: LEAK });
  });

  it("may refuse in tRPC's terms", async () => {
    const banned = new TRPCError({ code: 'FORBIDDEN', message: 'Banned' });
    const { signUp, events } = createApp(failing(banned));
    await expect(signUp()).rejects.toBe(banned);
    expect(events.at(-1)).toMatchObject({ type: 'refused', code: 'vetoed', detail: 'Banned' });
  });

  it('can hand the client a token', async () => {
    const onLogin = ({ user, respondWith }) => respondWith({ token: `for ${user.username}` });
    const { anyone } = createApp({ session: { ...CONFIG.session, onLogin } });
    expect((await createTestAuthenticator().register(anyone, { username: 'ada' })).session).toEqual({
      token: 'for ada',
    });
  });

  it('fail nothing by a broken onEvent', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { signUp } = createApp({ onEvent: () => Promise.reject(new Error('disk full')) });
    expect(await outcomeOf(signUp())).toBe('ok');
    expect(logged).toHaveBeenCalledTimes(2);
    logged.mockRestore();
  });

  it("show the client only three fields of the app's user", async () => {
    const self = createApp().as({ id: '1', username: 'ada', passwordHash: 'x' });
    expect(await self.me()).toEqual({ id: '1', username: 'ada', displayName: 'ada' });
  });

  it('cannot sign anyone in by a user without an ID', async () => {
    const { as, events } = createApp();
    for (const user of [{ username: 'ada' }, { id: 7, username: 'ada' }, Promise.resolve({ id: '' })])
      await refuses(as(user).credentials.list(), 'internal_error');
    expect(events.at(-1).detail).toMatch(/id must be a string/);
  });
});

describe('a refusal', () => {
  it('tells the operator, not the caller, which origin came and which would do', async () => {
    const { signUp, events } = createApp();
    const error = await signUp(newName(), { origin: 'https://www.example.org' }).catch((error) => error);
    expect(error.message).not.toContain('example.org');
    expect(events).toMatchObject([
      { type: 'refused', operation: 'registration.finish', code: 'origin_mismatch' },
    ]);
    expect(events[0].detail).toMatch(/https:\/\/www\.example\.org.*origins.*https:\/\/example\.org/);
  });

  it.each([7, 'text', [], { username: 7, challengeId: 7, id: 7 }, { username: ['ada'], id: '*' }])(
    'of the input %j is coded, and stores nothing',
    async (input) => {
      const writes = [];
      const storage = watched((name) => void (/^(get|take)/.test(name) || writes.push(name)));
      const { registration, authentication, credentials, stepUp } = createApp({ storage }).as({
        id: '1',
        username: 'ada',
      });
      const procedures = [
        registration.start,
        registration.finish,
        authentication.start,
        authentication.finish,
      ];
      for (const procedure of [...procedures, credentials.rename, credentials.remove, stepUp.start])
        await expect(procedure(input)).rejects.toMatchObject({
          code: 'BAD_REQUEST',
          cause: { code: 'invalid_input' },
        });
      expect(writes).toEqual([]);
    },
  );
});
