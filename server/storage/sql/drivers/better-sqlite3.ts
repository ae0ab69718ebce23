import type { Driver, Result, Row, Statement } from '../driver';
import { groupCommit } from './group-commit';

/** A `Database` of `better-sqlite3`, or of `libsql`, which copies its interface. */
export interface BetterSqlite3Database {
  prepare(sql: string): {
    all(values: unknown[]): unknown[];
    run(values: unknown[]): { changes: number };
  };
  transaction(work: () => unknown): { immediate(): unknown };
}

/** Lists of any length make ever new statements, so only so many are kept. */
const MAX_KEPT = 100;

export function betterSqlite3Driver(db: BetterSqlite3Database): Driver {
  const kept = new Map<string, ReturnType<typeof db.prepare>>();

  function run({ sql, values, returnsRows }: Statement): Result {
    const prepared = kept.get(sql) ?? db.prepare(sql);
    // It is kept only after it has run well, because libSQL does not reset a statement that met a lock.
    kept.delete(sql);
    const result = returnsRows
      ? { rows: prepared.all(values) as Row[], affected: 0 }
      : { rows: [], affected: Number(prepared.run(values).changes) };
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(sql, prepared);
    return result;
  }

  // Synchronous from start to end, so none of the app's statements can fall into our transaction.
  const batch = (statements: Statement[]): Result[] =>
    db.transaction(() => statements.map(run)).immediate() as Result[];
  // Once libSQL has met a lock, a lone write seems to succeed and is not committed. A COMMIT does fail then.
  const isLibsql = 'sync' in db;
  const write = groupCommit(isLibsql ? (statement) => batch([statement])[0] as Result : run, batch);

  return {
    name: 'better-sqlite3',
    dialect: 'sqlite',
    run: async (statement) => (statement.sql.startsWith('select') ? run(statement) : write(statement)),
    batch: async (statements) => batch(statements),
  };
}
