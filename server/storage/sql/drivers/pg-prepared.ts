// PostgreSQL parses and plans a named statement once for each connection. A pooler such as PgBouncer may hand
// the next statement to another connection, so names are used only where we reach the server itself.
import { randomBase64Url } from '../../../../src/bytes';
import type { Statement } from '../driver';
import { type PgPool, type PgResult, type Queryable, withConnection } from './pg-connection';

/** A statement with more values has a list of any length, and would fill the server with its variants. */
const MAX_VALUES = 10;
const MAX_NAMES = 200;
/** The name is unknown or taken, or the table has changed. In each case the statement did not run. */
const STALE_NAME = /^(26000|42P05|0A000)$/;

const names = new Map<string, string>();

/** Sends statements through the pool, under a name where that is safe. */
export function preparingSender(appPool: PgPool): (statement: Statement) => Promise<PgResult> {
  const pool = appPool as PgPool & Queryable;
  let mayName = false;
  let hasChecked = false;

  return async ({ sql, values }) => {
    const name = mayName && values.length > 0 && values.length <= MAX_VALUES ? nameOf(sql) : undefined;
    if (name) {
      try {
        return await pool.query({ name, text: sql, values });
      } catch (error) {
        if (!STALE_NAME.test(String(Object(error).code))) throw error;
        mayName = false;
      }
    }
    const result = await pool.query(sql, values);
    if (!hasChecked) {
      hasChecked = true;
      mayName = await isDirect(pool).catch(() => false);
    }
    return result;
  };
}

/** The name is random, so that it cannot mean another statement to the app or to another copy of us. */
function nameOf(sql: string): string | undefined {
  if (!names.has(sql) && names.size < MAX_NAMES) names.set(sql, `passkeys_${randomBase64Url(12)}`);
  return names.get(sql);
}

/** A pooler makes up the process ID that it tells a client, since the client has no process of its own. */
function isDirect(pool: PgPool): Promise<boolean> {
  return withConnection(pool, async (connection) => {
    const { rows } = await connection.query('select pg_backend_pid() as pid');
    return Number(rows[0]?.pid) === connection.processID;
  });
}
