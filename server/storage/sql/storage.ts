import { checkCount, checkOptionNames } from '../../../shared/checks';
import { STORAGE_TIMEOUT_MS } from '../guard';
import { joinedReaders, passkeyReaders } from '../quick-reader';
import { MAX_TIMEOUT_MS } from '../timeout';
import type { PasskeyStorage } from '../types';
import { connect, DEFAULT_PREFIX } from './database';
import type { Driver } from './driver';
import { sqlEphemeral } from './ephemeral';
import { checkFitness } from './fitness';
import { sqlQuickReader } from './lookups';
import { checkSchema, migrate } from './migrate';
import { sqlRegistrar } from './registrar';
import { withWatchdog } from './watchdog';

/** Options of `sqlStorage`. */
export interface SqlStorageOptions {
  /** Default "passkey_". */
  tablePrefix?: string;
  /** With false, the tables must be up to date already; see `migrationSql`. Default true. */
  migrate?: boolean;
  /** How long start-up waits for each answer of the database. A migration may take longer. Default 10,000. */
  startupTimeoutMs?: number;
}

/** Makes a storage from a driver. `caller` is the public function that an error about an option names. */
export async function driverStorage(
  driver: Driver,
  options: SqlStorageOptions = {},
  caller = 'sqlStorage',
): Promise<PasskeyStorage> {
  checkOptionNames(caller, options, ['tablePrefix', 'migrate', 'startupTimeoutMs']);
  const timeoutMs = checkCount(
    'startupTimeoutMs',
    options.startupTimeoutMs ?? STORAGE_TIMEOUT_MS,
    MAX_TIMEOUT_MS,
  );
  const database = connect(driver, options.tablePrefix ?? DEFAULT_PREFIX);
  await withWatchdog(database, timeoutMs, async (watched) => {
    await (options.migrate === false ? checkSchema : migrate)(watched);
    await checkFitness(driver, watched);
  });
  const reader = sqlQuickReader(database);
  const registrar = passkeyReaders.offer(sqlRegistrar(database), reader);
  const ephemeral = joinedReaders.offer(sqlEphemeral(database), reader);
  // `durable` is set as well, so that an app which replaces `ephemeral` with Redis keeps the lasting records
  // in SQL.
  return { registrar, ephemeral, durable: ephemeral };
}
