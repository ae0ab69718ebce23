// The time of a large import, and the longest that it keeps other requests waiting.
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { availableEngines, connect, createDatabase } from './database';
import { makePasskeys, random } from './keys';
import { check, printTable, progress } from './measure';
import { createOurs, NO_SESSION } from './our-stack';
import { scaled } from './settings';

const ROWS = scaled(100_000);
const keys = makePasskeys('ES256', 1000).map(({ cose }) => cose);

/** In seconds, and the longest gap between two turns of the event loop in milliseconds. */
async function timeWithStalls(work: () => Promise<void>): Promise<[total: number, longestStall: number]> {
  const start = performance.now();
  let lastTurn = start;
  let longest = 0;
  function noteTurn(): void {
    longest = Math.max(longest, performance.now() - lastTurn);
    lastTurn = performance.now();
  }
  const timer = setInterval(noteTurn, 1);
  await work();
  clearInterval(timer);
  noteTurn();
  return [(lastTurn - start) / 1000, longest];
}

const table = [];
for (const engine of availableEngines()) {
  for (const userCount of [ROWS, 1]) {
    progress(`${engine}: ${userCount === 1 ? 'one user' : 'a user for each passkey'}`);
    const { url, drop } = await createDatabase(engine);
    const { driver, close } = connect(url);
    const passkeys = createOurs({ storage: await sqlStorage(driver), session: NO_SESSION });
    const rows = Array.from({ length: ROWS }, (_, index) => ({
      user: { id: `id-${index % userCount}`, username: `user-${index % userCount}` },
      id: random(32),
      publicKey: keys[index % keys.length] as Uint8Array,
    }));
    const run = (outcome: 'imported' | 'skipped'): Promise<[number, number]> =>
      timeWithStalls(async () => check((await passkeys.importCredentials(rows))[outcome] === ROWS, outcome));
    table.push([engine, userCount, ...(await run('imported')), ...(await run('skipped'))]);
    await close().then(drop);
  }
}
printTable(
  `Importing ${ROWS.toLocaleString('en')} passkeys`,
  ['Database', 'Users', 'Seconds', 'Longest stall, ms', 'Seconds again', 'Longest stall again, ms'],
  table,
);
