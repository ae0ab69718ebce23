import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Kysely, PostgresDialect, SqliteDialect } from 'kysely';
import pg from 'pg';

export type Row = Record<string, string | number>;
export type Database = Kysely<Record<string, Row>>;
export type Engine = 'SQLite' | 'PostgreSQL';

const { TEST_POSTGRES_URL: postgresUrl } = process.env;

export function availableEngines(): Engine[] {
  const engines: Engine[] = [];
  if (hasSqlite()) engines.push('SQLite');
  else console.log('\nSQLite was skipped: better-sqlite3 was built for another Node.');
  if (postgresUrl) engines.push('PostgreSQL');
  else console.log('\nPostgreSQL was skipped: it needs TEST_POSTGRES_URL (see scripts/databases.sh).');
  return engines;
}

function hasSqlite(): boolean {
  try {
    return !new Sqlite().close().open;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_DLOPEN_FAILED') return false;
    throw error;
  }
}

/** An empty database: its URL or path, and a function that deletes it. */
export async function createDatabase(engine: Engine): Promise<{ url: string; drop(): Promise<void> }> {
  if (engine === 'SQLite') {
    const folder = mkdtempSync(join(tmpdir(), 'bench-'));
    return { url: join(folder, 'bench.sqlite'), drop: async () => rmSync(folder, { recursive: true }) };
  }
  const name = `bench_${randomBytes(6).toString('hex')}`;
  const admin = new pg.Pool({ connectionString: postgresUrl });
  await admin.query(`create database ${name}`);
  const drop = (): Promise<void> => admin.query(`drop database ${name}`).then(() => admin.end());
  return { url: new URL(name, postgresUrl).href, drop };
}

interface Connection {
  driver: pg.Pool | Sqlite.Database;
  db: Database;
  close(): Promise<unknown>;
}

/** The same driver and settings for every contestant. `onStatement` hears of each statement that the driver runs. */
export function connect(url: string, onStatement?: () => void): Connection {
  if (url.startsWith('postgres:')) {
    // A contestant keeps its connections while the others have their turns.
    const pool = new pg.Pool({ connectionString: url, max: 10, idleTimeoutMillis: 0 });
    if (onStatement) pool.on('connect', (client) => watchQueries(client, onStatement));
    return {
      driver: pool,
      db: new Kysely({ dialect: new PostgresDialect({ pool }) }),
      close: () => pool.end(),
    };
  }
  const database = new Sqlite(url, { verbose: onStatement });
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = NORMAL');
  return {
    driver: database,
    db: new Kysely({ dialect: new SqliteDialect({ database }) }),
    close: async () => database.close(),
  };
}

function watchQueries(client: pg.PoolClient, onStatement: () => void): void {
  client.query = new Proxy(client.query, {
    apply(query, self, args) {
      onStatement();
      return Reflect.apply(query, self, args);
    },
  });
}

export async function insertAll(db: Database, table: string, rows: Row[]): Promise<void> {
  await db.transaction().execute(async (transaction) => {
    for (let from = 0; from < rows.length; from += 1000) {
      await transaction
        .insertInto(table)
        .values(rows.slice(from, from + 1000))
        .execute();
    }
  });
}
