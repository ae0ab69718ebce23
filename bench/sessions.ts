// Session checks over HTTP: a request with a cookie, answered with its user.
import { runContest } from './contest';
import { type BenchPasskey, makePasskeys } from './keys';
import { timeAll } from './measure';
import type { Stack } from './server';
import { scaled } from './settings';

const MOST_USERS = 400;
const ALL: Stack[] = ['betterAuth', 'betterAuthCached', 'ours', 'oursKysely', 'oursWithoutTrpc', 'trpcAlone'];
const BUSY = { perRound: scaled(1200), inFlight: 16 };

await runContest({
  name: 'sessions',
  title: 'Session checks over HTTP',
  unit: 'Checks/s',
  heats: [
    { setup: 'sqlite', stacks: ALL, ...BUSY },
    { setup: 'postgres', stacks: ALL, ...BUSY },
    { setup: 'delayed', stacks: ['betterAuth', 'ours'], perRound: scaled(45), inFlight: 3 },
  ],
  // There are more users than requests in flight, so no two of those are for the same session.
  users: ({ perRound, inFlight }) =>
    makePasskeys('ES256', Math.max(2 * inFlight, Math.min(perRound, MOST_USERS))),
  async prepare(visits, send, users) {
    const cookies = new Map<BenchPasskey, string>();
    await timeAll(users, 16, async (user) => cookies.set(user, await visits.logIn(send, user)));
    return (index) => {
      const user = users[index % users.length] as BenchPasskey;
      return visits.checkSession(send, user, cookies.get(user) as string);
    };
  },
});
