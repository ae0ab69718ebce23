import type { Driver, Result } from '../driver';
import { type PgPool, type PgResult, withConnection } from './pg-connection';
import { preparingSender } from './pg-prepared';

export type { PgPool };

/** No statement changes the session, so a pooler in transaction mode may stand between. */
export function pgDriver(pool: PgPool): Driver {
  const send = preparingSender(pool);
  return {
    name: 'pg',
    dialect: 'postgres',
    run: (statement) => send(statement).then(toResult),
    transaction: (work) =>
      withConnection(pool, async (connection) => {
        await connection.query('begin isolation level read committed');
        const value = await work(({ sql, values }) => connection.query(sql, values).then(toResult));
        await connection.query('commit');
        return value;
      }),
  };
}

function toResult({ rows, rowCount }: PgResult): Result {
  return { rows, affected: rowCount ?? 0 };
}
