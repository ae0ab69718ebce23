// Prisma is described by its shape and never imported, since each app generates its own client.
import { checkOptionNames } from '../../shared/checks';
import type { Driver, Result, Row, SqlDialect, Statement } from './sql/driver';
import { retryingTransaction } from './sql/failures';
import { driverStorage, type SqlStorageOptions } from './sql/storage';
import type { PasskeyStorage } from './types';

/** A client of Prisma 7 that has a driver adapter. */
export interface PrismaDatabase {
  $connect(): unknown;
  $queryRawUnsafe(query: string, ...values: unknown[]): unknown;
}

/** Options of `prismaStorage`. */
interface PrismaStorageOptions extends SqlStorageOptions {
  /** With true, we create and update the tables. Default false: they are in your Prisma schema. */
  migrate?: boolean;
}

interface Queryable {
  $queryRawUnsafe(query: string, ...values: unknown[]): Promise<Row[]>;
  $executeRawUnsafe(query: string, ...values: unknown[]): Promise<number>;
}

interface Adapter {
  provider: SqlDialect;
  adapterName: string;
  options?: { schema?: string };
}

interface Prisma extends Queryable {
  $connect?: unknown;
  /** Prisma has no public way to ask which database a client is for. */
  _engineConfig?: { adapter?: Adapter };
  $transaction(queries: Promise<Row[] | number>[], options: object): Promise<(Row[] | number)[]>;
  $transaction<Value>(work: (transaction: Queryable) => Promise<Value>, options: object): Promise<Value>;
}

/** Prisma's own limits of 2 and 5 seconds would fail a queue of sign-ups, or an import. */
const PATIENCE = { maxWait: 10_000, timeout: 60_000 };

/** Prisma's names for the failures that the core acts on, with their SQLSTATEs. */
const SQL_STATES: Record<string, string> = {
  UniqueConstraintViolation: '23505',
  ForeignKeyConstraintViolation: '23503',
  NullConstraintViolation: '23502',
  TransactionWriteConflict: '40001',
};

/** Storage in the database of the app's Prisma client. `npx trpc-passkeys schema prisma` prints the models. */
export async function prismaStorage(
  prisma: PrismaDatabase,
  options: PrismaStorageOptions = {},
): Promise<PasskeyStorage> {
  checkOptionNames('prismaStorage', options, ['tablePrefix', 'migrate', 'startupTimeoutMs']);
  const adapter = adapterOf(prisma as Prisma);
  const driver = (adapter.provider === 'sqlite' ? sqliteDriver : serverDriver)(prisma as Prisma, adapter);
  if (adapter.provider === 'postgres') await checkSchemaOption(prisma as Prisma, adapter);
  return driverStorage(driver, { ...options, migrate: options.migrate ?? false });
}

function adapterOf(prisma: Prisma): Adapter {
  const adapter = prisma?._engineConfig?.adapter;
  if (!adapter || !['postgres', 'sqlite', 'mysql'].includes(adapter.provider)) {
    throw new TypeError(
      'prismaStorage needs a Prisma 7 client with a driver adapter for PostgreSQL, SQLite or MySQL',
    );
  }
  if (!prisma.$connect)
    throw new TypeError('prismaStorage needs the Prisma client itself, not a transaction');
  if (adapter.adapterName.startsWith('@prisma/adapter-d1')) {
    throw new TypeError(
      `${adapter.adapterName} ignores transactions, so a sign-up could be stored by halves. ` +
        'Pass the D1 binding to sqlStorage, with migrate: false.',
    );
  }
  return adapter;
}

/** Raw statements ignore the adapter's `schema`, so apps that it keeps apart would silently share their users. */
async function checkSchemaOption(prisma: Prisma, { adapterName, options }: Adapter): Promise<void> {
  if (!options?.schema) return;
  const [row] = await prisma.$queryRawUnsafe('select current_schema()::text as name');
  if (row?.name === options.schema) return;
  throw new TypeError(
    `prismaStorage cannot follow the schema option of ${adapterName}: ` +
      `set the connection's search_path to "${options.schema}" too`,
  );
}

function serverDriver(prisma: Prisma, { provider, adapterName }: Adapter): Driver {
  const settings = { ...PATIENCE, isolationLevel: 'ReadCommitted' };
  return {
    name: adapterName,
    dialect: provider,
    run: (statement) => runOn(prisma, statement),
    transaction: (work) =>
      prisma.$transaction((target) => work((statement) => runOn(target, statement)), settings),
  };
}

/**
 * Every write gets a transaction of its own, or a used challenge could come back. With better-sqlite3, a lone
 * statement would join an open transaction of the app's, and be rolled back with it. With libSQL, it would seem
 * to succeed without being committed, on a connection that has met a lock.
 */
function sqliteDriver(prisma: Prisma, { adapterName }: Adapter): Driver {
  async function batch(statements: Statement[]): Promise<Result[]> {
    const queries = statements.map((statement) => prepare(prisma, statement));
    return (await prisma.$transaction(queries, PATIENCE).catch(explain)).map(toResult);
  }

  function run(statement: Statement): Promise<Result> {
    if (statement.sql.startsWith('select')) return runOn(prisma, statement);
    return retryingTransaction(() => prisma.$transaction((target) => runOn(target, statement), PATIENCE));
  }

  return { name: adapterName, dialect: 'sqlite', run, batch };
}

/** Prisma sends the statement only when it is awaited, or given to `$transaction`. */
function prepare(target: Queryable, { sql, values, returnsRows }: Statement): Promise<Row[] | number> {
  return returnsRows ? target.$queryRawUnsafe(sql, ...values) : target.$executeRawUnsafe(sql, ...values);
}

function runOn(target: Queryable, statement: Statement): Promise<Result> {
  return prepare(target, statement).then(toResult, explain);
}

function toResult(answer: Row[] | number): Result {
  return typeof answer === 'number' ? { rows: [], affected: answer } : { rows: answer, affected: 0 };
}

interface PrismaFailure {
  message?: string;
  meta?: {
    driverAdapterError?: { cause?: { kind: string; originalCode?: string; originalMessage?: string } };
  };
}

/** Prisma keeps the database's error in `meta`, and the core looks for it in `cause`. */
function explain(error: PrismaFailure): never {
  const original = error?.meta?.driverAdapterError?.cause;
  if (!original) throw error;
  const sqlState = SQL_STATES[original.kind] ?? original.originalCode;
  const cause = Object.assign(new Error(original.originalMessage ?? original.kind), { sqlState });
  throw new Error(error.message, { cause });
}
