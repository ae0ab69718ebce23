// Our statements go straight to the client under Drizzle. So its cache, its casing and its replicas cannot
// touch them, one file serves 0.45 and 1.0, and Drizzle is never imported.
import { checkOptionNames } from '../../../shared/checks';
import type { Driver } from '../sql/driver';
import { driverFor, type SqlDatabase } from '../sql/drivers';
import { driverStorage, type SqlStorageOptions } from '../sql/storage';
import type { PasskeyStorage } from '../types';
import { isNeonHttp, neonHttpDriver } from './neon-http';
import { isPostgresJs, postgresJsDriver } from './postgres-js';

/** What `drizzle()` or `withReplicas()` returns, in Drizzle 0.45 or 1.0. */
type DrizzleDatabase = { $client: unknown } | { $primary: { $client: unknown } };

/** Options of `drizzleStorage`. */
interface DrizzleStorageOptions extends SqlStorageOptions {
  /** With true, we create and update the tables. Default false: they are in your Drizzle schema. */
  migrate?: boolean;
}

/** Storage in the app's Drizzle database. `npx trpc-passkeys schema drizzle` prints the tables. */
export async function drizzleStorage(
  db: DrizzleDatabase,
  options: DrizzleStorageOptions = {},
): Promise<PasskeyStorage> {
  checkOptionNames('drizzleStorage', options, ['tablePrefix', 'migrate', 'startupTimeoutMs']);
  return driverStorage(drizzleDriver(db), { ...options, migrate: options.migrate ?? false });
}

function drizzleDriver(db: DrizzleDatabase): Driver {
  const primary = Object(Object(db).$primary ?? db);
  const client: unknown = primary.$client;
  if (!client)
    throw new TypeError('drizzleStorage needs what drizzle() returned, not a transaction or a client');
  if (isPostgresJs(client)) return postgresJsDriver(client);
  if (isNeonHttp(client)) return neonHttpDriver(client);
  try {
    return driverFor(client as SqlDatabase);
  } catch (cause) {
    // Unlike the name of a class, this survives minifying.
    const kind = primary.constructor[Symbol.for('drizzle:entityKind')];
    throw new TypeError(
      `drizzleStorage cannot use the client of this ${kind}. It needs a pool (not a single connection) of pg, ` +
        "Neon or mysql2, or postgres.js, Neon's HTTP client, better-sqlite3, libSQL, D1 or a Durable Object.",
      { cause },
    );
  }
}
