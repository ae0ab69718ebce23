import type { Row } from '../driver';

/** A `Pool` of `pg`. */
export interface PgPool {
  readonly totalCount: number;
  connect(): Promise<unknown>;
}

export interface PgResult {
  rows: Row[];
  rowCount: number | null;
}

export interface Queryable {
  query(sql: string, values?: unknown[]): Promise<PgResult>;
  query(named: { name: string; text: string; values: unknown[] }): Promise<PgResult>;
}

interface Connection extends Queryable {
  /** The ID that the server, or a pooler, gave when the connection began. */
  processID?: number;
  on(event: 'error', listener: () => void): unknown;
  off(event: 'error', listener: () => void): unknown;
  release(destroy: boolean): void;
}

/** Lends one of the pool's connections to `work`. */
export async function withConnection<Value>(
  pool: PgPool,
  work: (connection: Connection) => Promise<Value>,
): Promise<Value> {
  const connection = (await pool.connect()) as Connection;
  // pg ends the process if a connection in use breaks and nobody listens. The statement fails as well.
  const ignore = (): void => {};
  connection.on('error', ignore);
  let isDone = false;
  try {
    const value = await work(connection);
    isDone = true;
    return value;
  } finally {
    // Closing the connection rolls back, and keeps an open transaction out of the app's pool.
    connection.release(!isDone);
    connection.off('error', ignore);
  }
}
