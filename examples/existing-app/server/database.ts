import { readFileSync } from 'node:fs';
import { BetterSQLiteSession } from 'drizzle-orm/better-sqlite3/session';
import { BaseSQLiteDatabase, SQLiteSyncDialect } from 'drizzle-orm/sqlite-core';
import Sqlite from 'libsql';

export type Database = BaseSQLiteDatabase<'sync', Sqlite.RunResult> & { $client: Sqlite.Database };

/** libSQL has the interface of better-sqlite3 and ships its binary, so the example starts without a compiler. */
export function openDatabase(path: string): Database {
  const sqlite = new Sqlite(path);
  // After libSQL has met another program's lock, it can lose writes without an error. So we keep the file locked.
  sqlite.exec('pragma locking_mode = exclusive; begin exclusive; commit');
  sqlite.exec('pragma foreign_keys = on');
  sqlite.exec(readFileSync(new URL('schema.sql', import.meta.url), 'utf8'));
  // A database from an earlier version of this example lacks the column.
  if (
    sqlite.prepare("select 1 from pragma_table_info('sessions') where name = 'userVerified'").all().length ===
    0
  ) {
    sqlite.exec('alter table sessions add column userVerified integer');
  }
  return drizzle(sqlite);
}

/** With better-sqlite3 itself, import this function from 'drizzle-orm/better-sqlite3', which loads that package. */
function drizzle(sqlite: Sqlite.Database): Database {
  const dialect = new SQLiteSyncDialect();
  const session = new BetterSQLiteSession<Record<string, never>, Record<string, never>>(
    sqlite as never,
    dialect,
    undefined,
  );
  return Object.assign(new BaseSQLiteDatabase('sync', dialect, session, undefined), { $client: sqlite });
}
