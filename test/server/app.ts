import { initTRPC } from '@trpc/server';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { createPasskeys, memoryStorage } from '../../server/index';
import { createTestAuthenticator } from '../../server/testing';
import { describeWith } from '../support/needs';
import { STORAGES } from '../support/storages';
import { checkingOutputs } from './trpc/checked-outputs';

export const CONFIG = {
  rp: { id: 'example.org', name: 'Example', origins: ['https://example.org'] },
  secret: 'a secret of thirty-two characters',
  signUp: 'open',
  session: { currentUser: (ctx) => ctx.user, onLogin: () => {} },
};

/** An app with its own sign-in, called without HTTP. `as(user)` is the router for that signed-in user. */
export function createApp(config = {}) {
  // The events of starts are kept apart, since most tests look only at how things ended.
  const [events, starts, logins, actions] = [[], [], [], []];
  const { storage = memoryStorage() } = config;
  const passkeys = createPasskeys({
    ...CONFIG,
    storage,
    session: { ...CONFIG.session, onLogin: (login) => logins.push(login) },
    onEvent: ({ durationMs, ...event }) => {
      // A soft assertion fails the test, although the library only logs what `onEvent` throws.
      if (!(durationMs >= 0))
        expect.soft(durationMs, `the duration of ${event.type}`).toBeGreaterThanOrEqual(0);
      (event.type.endsWith('_started') ? starts : events).push(event);
    },
    ...config,
  });
  const t = initTRPC.create();
  const guarded = t.procedure
    .use(passkeys.requireStepUp())
    .input((raw) => raw)
    .mutation(({ path, input }) => void actions.push({ path, input }));
  const router = t.router({ ...passkeys.router(checkingOutputs(t.procedure)), pay: guarded, close: guarded });
  const as = (user, ctx = {}) => router.createCaller({ user, ...ctx });
  const anyone = as(null);

  /** A new user with a device of their own. */
  async function signUp(username = newName(), knobs = {}) {
    const device = createTestAuthenticator(knobs);
    const { user, credential } = await device.register(anyone, { username });
    return { device, user, credential, username, self: as(user) };
  }

  return { passkeys, storage, events, starts, logins, actions, as, anyone, signUp };
}

let names = 0;
export const newName = () => `user-${++names}`;

/** The input of `registration.finish`, not yet sent. */
export async function answerRegistration(device, router, input, knobs = {}) {
  const { challengeId, options } = await router.registration.start(input);
  return { challengeId, credential: await device.create(options, knobs) };
}

/** The input of `authentication.finish`, not yet sent. */
export async function answerLogin(device, router, input = {}, knobs = {}) {
  const { challengeId, options } = await router.authentication.start(input);
  return { challengeId, credential: await device.get(options, knobs) };
}

/** 'ok', or the code at the front of the message. */
export const outcomeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'ok',
    (error) => /^(\w+): /.exec(error.message)?.[1] ?? String(error),
  );

export async function refuses(call: Promise<unknown>, code: string) {
  expect(await outcomeOf(call)).toBe(code);
}

/** How many of the calls ended in each way. */
export async function tally(calls: Promise<unknown>[]) {
  const counts = {};
  for (const outcome of await Promise.all(calls.map(outcomeOf))) counts[outcome] = (counts[outcome] ?? 0) + 1;
  return counts;
}

/** Moves the process's clock on until the test ends. Redis keeps its own, so the backend must not rely on the store. */
export function travel(ms: number) {
  vi.setSystemTime(Date.now() + ms);
  onTestFinished(() => void vi.useRealTimers());
}

/** Runs a suite on every storage. Its `start` makes an app on that storage. */
export function describeOnStorages(name: string, suite) {
  for (const { name: storageName, missing, open } of STORAGES) {
    describeWith(missing, `${name} on ${storageName}`, () => {
      let opened: Awaited<ReturnType<typeof open>>;
      beforeAll(async () => {
        opened = await open();
      });
      afterAll(() => opened.close());
      suite((config = {}) => createApp({ storage: opened.storage, ...config }));
    });
  }
}
