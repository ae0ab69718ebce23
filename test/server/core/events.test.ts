import { expect, it, onTestFinished, vi } from 'vitest';
import { createTestAuthenticator } from '../../../server/testing';
import { CONFIG, createApp, refuses } from '../app';

it('tells how each login began, at its start and at its end', async () => {
  const { signUp, anyone, passkeys, starts, events } = createApp();
  const { device, user, username } = await signUp();
  const ticket = await passkeys.createLoginTicket(user.id);
  for (const input of [{}, { conditional: true }, { username }, { ticket }])
    await device.login(anyone, input);
  await anyone.authentication.start({ username: 'nobody' });
  expect(starts.slice(1)).toEqual([
    { type: 'login_started', via: 'picker' },
    { type: 'login_started', via: 'autofill' },
    { type: 'login_started', via: 'username', userId: user.id },
    { type: 'login_started', via: 'ticket', userId: user.id },
    { type: 'login_started', via: 'username' },
  ]);
  const logins = events.filter(({ type }) => type === 'logged_in');
  expect(logins.map(({ via }) => via)).toEqual(['picker', 'autofill', 'username', 'ticket']);
});

it('tells of the start of each registration and step-up', async () => {
  const { signUp, anyone, passkeys, starts } = createApp();
  const { device, user, self } = await signUp();
  await self.registration.start({});
  await self.registration.start({ conditional: true });
  await anyone.registration.start({ token: await passkeys.createEnrollmentToken(user) });
  await device.stepUp(self, self.pay, { cents: 5 });
  expect(starts).toEqual([
    { type: 'registration_started', via: 'sign_up' },
    ...['session', 'upgrade', 'token'].map((via) => ({ type: 'registration_started', via, userId: user.id })),
    { type: 'step_up_started', path: 'pay', userId: user.id },
  ]);
});

it('tells of no start that was refused', async () => {
  const { anyone, starts, events } = createApp({ signUp: 'closed', requireLoginTicket: true });
  await refuses(anyone.registration.start({ username: 'ada' }), 'sign_up_closed');
  await refuses(anyone.authentication.start({}), 'ticket_required');
  expect([starts, events.map(({ type }) => type)]).toEqual([[], ['refused', 'refused']]);
});

it("gives an event the time since its own call began, the app's hooks included", async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const told = [];
  const { anyone } = createApp({
    session: { ...CONFIG.session, onLogin: () => vi.advanceTimersByTime(40) },
    onEvent: ({ type, durationMs }) => told.push([type, durationMs]),
  });
  const device = createTestAuthenticator();
  await device.register(anyone, { username: 'ada' });
  await device.login(anyone);
  expect(told.slice(2)).toEqual([
    ['login_started', 0],
    ['logged_in', 40],
  ]);
});
