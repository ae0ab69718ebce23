import { bulkReaders } from '../bulk';
import type { EphemeralStore } from '../types';
import type { Database, Row } from './database';
import { liveValue, text } from './rows';
import { selectIn } from './statements';
import { createSweeper } from './sweeper';

const MAX_TAKE_ATTEMPTS = 8;

export function sqlEphemeral(database: Database): EphemeralStore {
  const table = database.tables.ephemeral;
  const isMysql = database.dialect === 'mysql';
  const sweep = createSweeper(database);

  const into = `into ${table} (id, value, hits, expires_at) values (?, ?, ?, ?)`;
  const upsert = `insert ${into} ${isMysql ? 'on duplicate key update' : 'on conflict (id) do update set'}`;
  const select = `select value, hits, expires_at from ${table} where id = ?`;
  // MySQL assigns from left to right, so `hits` must be set while `expires_at` still has its old value.
  const count = `${upsert}
    hits = case when ${table}.expires_at > ? then ${table}.hits + 1 else 1 end,
    expires_at = case when ${table}.expires_at > ? then ${table}.expires_at else ? end`;

  async function takeRow(key: string): Promise<Row | undefined> {
    const remove = `delete from ${table} where id = ?`;
    if (!isMysql) return (await database.run(`${remove} returning value, expires_at`, key)).rows[0];
    // MySQL has no RETURNING. Each caller reads the row and deletes it if it is unchanged, and only the one
    // whose delete succeeds gets the value.
    for (let attempt = 0; attempt < MAX_TAKE_ATTEMPTS; attempt++) {
      const [row] = (await database.run(select, key)).rows;
      if (!row) return undefined;
      const unchanged = [text(row.value), Number(row.expires_at)];
      const { affected } = await database.run(
        `${remove} and value = ? and expires_at = ?`,
        key,
        ...unchanged,
      );
      if (affected === 1) return row;
    }
    throw new Error('The value kept changing while it was being taken');
  }

  async function countRow(key: string, values: unknown[]): Promise<Row | undefined> {
    if (!isMysql) return (await database.run(`${count} returning hits, expires_at`, ...values)).rows[0];
    const [, counter] = await database.batch([
      [count, ...values],
      [select, key],
    ]);
    return counter?.rows[0];
  }

  async function getMany(keys: string[]): Promise<unknown[]> {
    const rows = await selectIn(database, `select id, value, expires_at from ${table} where id in`, keys);
    const byKey = new Map(rows.map((row) => [text(row.id), row]));
    return keys.map((key) => liveValue(byKey.get(key)));
  }

  const store: EphemeralStore = {
    async set(key, value, ttlMs) {
      await sweep(ttlMs);
      const fields = [JSON.stringify(value), 0, Date.now() + ttlMs];
      // Some drivers have SQLite compile each statement anew, and the short one compiles faster.
      if (database.dialect === 'sqlite') await database.run(`replace ${into}`, key, ...fields);
      else await database.run(`${upsert} value = ?, hits = ?, expires_at = ?`, key, ...fields, ...fields);
    },
    get: async (key) => liveValue((await database.run(select, key)).rows[0]),
    take: async (key) => liveValue(await takeRow(key)),
    async increment(key, ttlMs) {
      await sweep(ttlMs);
      const now = Date.now();
      const row = await countRow(key, [key, 'null', 1, now + ttlMs, now, now, now + ttlMs]);
      if (!row) throw new Error('The database returned no counter');
      return { count: Number(row.hits), expiresAt: Number(row.expires_at) };
    },
  };
  return bulkReaders.offer(store, { getMany });
}
