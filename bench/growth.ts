// The time of a login, without HTTP, in a small and in a large database.
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { sql } from 'kysely';
import { availableEngines, connect, createDatabase, type Engine } from './database';
import { assert, type BenchPasskey, makePasskeys, random } from './keys';
import { check, inRotation, median, printTable, progress, timeAll } from './measure';
import { createOurs, NO_SESSION, seedOurs, toMember } from './our-stack';

const ROUNDS = 9;
const PER_ROUND = 250;
const PER_INSERT = 50_000;

interface Site {
  logIn(passkey: BenchPasskey): Promise<void>;
  close(): Promise<void>;
}

/** The passkeys that will log in lie evenly among rows that never do. */
async function populate(engine: Engine, size: number, real: BenchPasskey[]): Promise<Site> {
  const { url, drop } = await createDatabase(engine);
  const { db, driver, close } = connect(url);
  const passkeys = createOurs({ storage: await sqlStorage(driver), session: NO_SESSION });
  for (let from = 0; from < size; from += PER_INSERT) {
    progress(`${engine}: ${from.toLocaleString('en')} of ${size.toLocaleString('en')} passkeys`);
    const members = Array.from({ length: PER_INSERT }, (_, index) => {
      const passkey = real[((from + index) * real.length) / size];
      if (!passkey) return { id: random(32), handle: random(64), publicKey: random(77) };
      return toMember(passkey);
    });
    await seedOurs(db, members);
  }
  await sql.raw(engine === 'SQLite' ? 'pragma wal_checkpoint(truncate)' : 'vacuum analyze').execute(db);
  return {
    async logIn(passkey) {
      const { challengeId, options } = await passkeys.authentication.start({}, {});
      const { user } = await passkeys.authentication.finish(
        { challengeId, credential: assert(passkey, options.challenge) },
        {},
      );
      check(user.username === passkey.id, 'another user logged in');
    },
    close: () => close().then(drop),
  };
}

const rows = [];
for (const engine of availableEngines()) {
  const real = makePasskeys('ES256', (ROUNDS + 1) * PER_ROUND);
  const sites = [await populate(engine, 100_000, real), await populate(engine, 1_000_000, real)];
  const shuffled = real.toSorted((a, b) => (a.handle < b.handle ? -1 : 1));
  const samples = await inRotation(engine, sites, ROUNDS, ({ logIn }, round) =>
    timeAll(shuffled.slice(round * PER_ROUND, (round + 1) * PER_ROUND), 1, logIn),
  );
  for (const site of sites) await site.close();
  const [small = 0, large = 0] = samples.map((times) => (median(times) * 1000) / PER_ROUND);
  rows.push([engine, small, large, large / small]);
}
printTable('Growth, µs a login', ['Database', '100,000 passkeys', '1,000,000 passkeys', 'Ratio'], rows);
