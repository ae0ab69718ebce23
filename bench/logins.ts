// Whole logins without a name over HTTP: every request that the library's client makes, up to a session cookie.
import { type Heat, runContest, tasksInAll } from './contest';
import { type BenchPasskey, makePasskeys } from './keys';
import type { Stack } from './server';
import { IS_SECOND_NODE, scaled } from './settings';

const BOTH: Stack[] = ['betterAuth', 'ours'];
const ALL: Stack[] = [...BOTH, 'oursKysely', 'oursWithoutTrpc'];
const BUSY = { perRound: scaled(700), inFlight: 16 };

const HEATS: Heat[] = [
  { setup: 'sqlite', stacks: ALL, ...BUSY },
  { setup: 'postgres', stacks: ALL, ...BUSY },
  { setup: 'two', stacks: BOTH, ...BUSY },
  // Few enough that nobody waits for one of the pool's connections, so the time is that of the round trips.
  { setup: 'delayed', stacks: BOTH, perRound: scaled(24), inFlight: 3 },
];

await runContest({
  name: 'logins',
  title: 'Logins over HTTP',
  unit: 'Logins/s',
  heats: IS_SECOND_NODE ? [{ setup: 'postgres', stacks: BOTH, ...BUSY }] : HEATS,
  // Nobody logs in twice.
  users: ({ perRound }) => makePasskeys('ES256', tasksInAll(perRound)),
  prepare: async (visits, send, users) => (index) => visits.logIn(send, users[index] as BenchPasskey),
});
