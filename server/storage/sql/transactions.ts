import { PasskeyError } from '../../../shared/errors';
import type { Driver, Run } from './driver';
import { isLackOfTransactions } from './failures';
import { turnsOf } from './turns';

/** The cause of the error that refuses a driver. */
class UnfitDriver extends Error {}

export function refuse(
  { name, dialect }: Pick<Driver, 'name' | 'dialect'>,
  fault: string,
  cause?: unknown,
): PasskeyError {
  const cure =
    dialect === 'sqlite'
      ? "Pass sqlStorage the D1 binding, the Durable Object's storage or the libSQL client itself."
      : 'Use another driver, such as a mysql2 pool.';
  const message = `${name} ${fault}, so it cannot store passkeys safely. ${cure}`;
  return new PasskeyError('storage_failure', message, { cause: new UnfitDriver(message, { cause }) });
}

export function isRefusal(error: unknown): boolean {
  return error instanceof PasskeyError && error.cause instanceof UnfitDriver;
}

/** The driver's `run` and `transaction`. The second refuses the driver by name if it has no transactions. */
export function transactionsOf(driver: Driver): Required<Pick<Driver, 'run' | 'transaction'>> {
  async function transaction<Value>(work: (run: Run) => Promise<Value>): Promise<Value> {
    if (!driver.transaction) throw refuse(driver, 'has no transactions');
    let hasBegun = false;
    try {
      return await driver.transaction((run) => {
        hasBegun = true;
        return work(run);
      });
    } catch (error) {
      throw !hasBegun && isLackOfTransactions(error) ? refuse(driver, 'has no transactions', error) : error;
    }
  }

  if (driver.dialect !== 'sqlite' || !driver.transaction)
    return { run: (statement) => driver.run(statement), transaction };

  const turns = turnsOf(driver.source ?? driver);
  return {
    run: (statement) => turns.share(() => driver.run(statement)),
    transaction: (work) => turns.alone(() => transaction(work)),
  };
}
