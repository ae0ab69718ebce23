// Logins that begin and never end.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { memoryStorage, type PasskeyStorage } from '@trpc-passkeys/server';
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { sql } from 'kysely';
import { availableEngines, connect, createDatabase } from './database';
import { check, printTable, progress, timeAll } from './measure';
import { createOurs, NO_SESSION } from './our-stack';
import { scaled } from './settings';

const QUARTER = Array.from({ length: scaled(60_000) });
const SHORT_TTL_MS = 2000;

async function flood(
  name: string,
  storage: PasskeyStorage,
  countRows?: () => Promise<number>,
): Promise<string[]> {
  // In memory none expires during the run, so that the cap alone must hold. In SQL only expiry can.
  const challengeTtlMs = countRows ? SHORT_TTL_MS : undefined;
  const { authentication } = createOurs({ storage, session: NO_SESSION, challengeTtlMs });
  async function abandon(): Promise<void> {
    check((await authentication.start({}, {})).challengeId.length > 0, 'no challenge');
    // A server's event loop turns between requests, and that is when native drivers free their statements.
    await setImmediate();
  }
  async function report(): Promise<string> {
    globalThis.gc?.();
    const heap = `${(process.memoryUsage().heapUsed / 2 ** 20).toFixed(1)} MiB`;
    return countRows ? `${heap}, ${(await countRows()).toLocaleString('en')} rows` : heap;
  }

  const row = [name];
  for (let quarter = 0; quarter < 4; quarter++) {
    progress(`${name}: quarter ${quarter + 1} of 4`);
    await timeAll(QUARTER, 16, abandon);
    row.push(await report());
  }
  await setTimeout(SHORT_TTL_MS);
  await timeAll(QUARTER.slice(0, 200), 1, abandon);
  return [...row, await report()];
}

const rows = [];
for (const engine of availableEngines()) {
  const { url, drop } = await createDatabase(engine);
  const { db, driver, close } = connect(url);
  const count = sql<{ count: number }>`select count(*) as count from passkey_ephemeral`;
  rows.push(
    await flood(engine, await sqlStorage(driver), async () =>
      Number((await count.execute(db)).rows[0]?.count),
    ),
  );
  await close().then(drop);
}
rows.push(await flood('Memory', memoryStorage()));
printTable(
  'Abandoned challenges',
  [
    'Storage',
    ...[1, 2, 3, 4].map((quarters) => (quarters * QUARTER.length).toLocaleString('en')),
    'Pause, then 200',
  ],
  rows,
);
