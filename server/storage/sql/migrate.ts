import { PasskeyError } from '../../../shared/errors';
import { type Database, DEFAULT_PREFIX, type Executor } from './database';
import type { SqlDialect } from './driver';
import { isConstraintViolation } from './failures';
import { text } from './rows';
import { migrationStatements, SCHEMA_VERSION } from './schema';
import { marksFor } from './statements';
import { isRefusal } from './transactions';
import { MIGRATION_LIMIT_MS } from './watchdog';

const LOCK_RETRY_MS = 50;
/** "passkeys" in ASCII, as the key of PostgreSQL's advisory lock. */
const POSTGRES_LOCK = 0x706173736b657973n;

const FIND_TABLES: Record<SqlDialect, string> = {
  sqlite: "select name from sqlite_master where type = 'table' and name in",
  // Not to_regclass(), whose cache may not yet show a table that was made while we waited for the lock.
  postgres: `select tablename::text as name from pg_catalog.pg_tables
    where schemaname = any (current_schemas(false)) and tablename in`,
  mysql: `select table_name as name from information_schema.tables
    where table_schema = database() and table_name in`,
};

interface Schema {
  version: number;
  /** Those of our table names that are in use. */
  present: string[];
}

/** Brings the tables up to date. Of servers that start at once, one does the work while the others wait. */
export async function migrate(database: Database): Promise<void> {
  // Looking first means that a usual start takes no lock and needs no right to create tables.
  const schema = await readSchema(database, database);
  if (schema.version === SCHEMA_VERSION) return checkComplete(database, schema);
  if (database.dialect === 'sqlite') return migrateAtOnce(database, schema);
  try {
    await migrateUnderLock(database);
  } catch (error) {
    if (database.dialect !== 'postgres' || !isRefusal(error)) throw error;
    await migrateAtOnce(database, schema);
  }
}

export async function checkSchema(database: Database): Promise<void> {
  checkComplete(database, await readSchema(database, database));
}

function checkComplete({ dialect, tables }: Database, { version, present }: Schema): void {
  const missing = Object.values(tables).filter((table) => !present.includes(table));
  if (version === SCHEMA_VERSION && missing.length === 0) return;
  const fault =
    missing.length > 0
      ? `These passkey tables are missing: ${missing.join(', ')}.`
      : `The passkey tables are at schema version ${version}, and this release needs ${SCHEMA_VERSION}.`;
  const prefix = tables.users.slice(0, -'users'.length);
  const flags = `--dialect ${dialect}${prefix === DEFAULT_PREFIX ? '' : ` --table-prefix ${prefix}`}`;
  throw startUpError(
    `${fault} Run \`npx trpc-passkeys schema <drizzle|prisma|sql> ${flags}\`, ` +
      'and apply what it prints with your migration tool.',
  );
}

/** The guard hides every other kind of error, and the developer has to see these. */
function startUpError(message: string): PasskeyError {
  return new PasskeyError('storage_failure', message);
}

async function findTables({ dialect, tables }: Database, executor: Executor): Promise<string[]> {
  const names = Object.values(tables);
  const found = await executor.run(`${FIND_TABLES[dialect]} (${marksFor(names)})`, ...names);
  return names.filter((table) => found.rows.some(({ name }) => text(name) === table));
}

async function readSchema(database: Database, executor: Executor): Promise<Schema> {
  const { tables } = database;
  const isAll = (found: string[]): boolean => found.length === Object.keys(tables).length;
  const seenFirst = await findTables(database, executor);
  if (!seenFirst.includes(tables.migrations)) return { version: 0, present: seenFirst };
  const { rows } = await executor.run(`select max(version) as version from ${tables.migrations}`);
  // Another server may have finished migrating since we looked, so a table counts as missing only if it is
  // still missing after the version was read.
  const present = isAll(seenFirst) ? seenFirst : await findTables(database, executor);
  // The app's own migration tool makes the four tables of version 1, and records nothing in ours.
  const version = Number(rows[0]?.version ?? (isAll(present) ? 1 : 0));
  if (version > SCHEMA_VERSION) {
    throw startUpError(
      `The passkey tables are at schema version ${version}, newer than the ${SCHEMA_VERSION} that this release knows. ` +
        'Upgrade @trpc-passkeys/server.',
    );
  }
  return { version, present };
}

/**
 * The statements that are still to run. We create the migrations table first, so if that is missing, any table
 * with one of our names is the app's, and we refuse to take it over.
 */
function pendingStatements({ dialect, tables }: Database, { version, present }: Schema): string[] {
  if (present.length > 0 && !present.includes(tables.migrations)) {
    throw startUpError(
      `The table ${present[0]} exists, and sqlStorage did not make it. Choose another tablePrefix.`,
    );
  }
  return migrationStatements(dialect, tables, version);
}

/**
 * Migrates in one batch or statement. If another server was faster, recording the version breaks the primary
 * key, which undoes our whole attempt.
 */
async function migrateAtOnce(database: Database, schema: Schema): Promise<void> {
  const statements = pendingStatements(database, schema);
  try {
    if (database.dialect === 'sqlite') {
      await database.batch(statements.map((statement) => [statement]));
    } else {
      const lock = `perform pg_advisory_xact_lock(${POSTGRES_LOCK})`;
      await database.run(`do $$ begin ${[lock, ...statements].join(';\n')}; end $$`);
    }
  } catch (error) {
    if (!isConstraintViolation(error)) throw error;
    await checkSchema(database);
  }
}

/** On MySQL, each DDL statement commits by itself, and the transaction only keeps us on one connection. */
function migrateUnderLock(database: Database): Promise<void> {
  return database.transaction(async (transaction) => {
    async function work(): Promise<void> {
      const statements = pendingStatements(database, await readSchema(database, transaction));
      for (const statement of statements) await transaction.run(statement);
    }
    if (database.dialect === 'mysql') return withNamedLock(transaction, work);
    await takeLock(transaction, `pg_try_advisory_xact_lock(${POSTGRES_LOCK})`);
    await work();
  });
}

/** Polls for the lock, because the watchdog would take a statement that waited for it for a silent database. */
async function takeLock(connection: Executor, attempt: string): Promise<void> {
  const deadline = Date.now() + MIGRATION_LIMIT_MS;
  while (Date.now() < deadline) {
    const { rows } = await connection.run(`select case when ${attempt} then 1 else 0 end as locked`);
    if (Number(rows[0]?.locked) === 1) return;
    await new Promise((resolve) => setTimeout(resolve, LOCK_RETRY_MS));
  }
  throw new Error(
    `Another server has been migrating the passkey tables for over ${MIGRATION_LIMIT_MS / 60_000} minutes`,
  );
}

async function withNamedLock(connection: Executor, work: () => Promise<void>): Promise<void> {
  await takeLock(connection, "get_lock('trpc_passkeys', 0)");
  try {
    await work();
  } finally {
    // If this fails, the connection is broken and has lost its lock already.
    await connection.run("select release_lock('trpc_passkeys')").catch(() => undefined);
  }
}
