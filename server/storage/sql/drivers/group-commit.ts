// A commit costs SQLite more than one of our statements. So the writes of requests that are served in the same turn
// of the event loop share one transaction. No write is acknowledged before that has committed.
import type { Result, Statement } from '../driver';

interface Waiting {
  statement: Statement;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Both functions are synchronous. `together` runs its statements as one transaction, or none of them. */
export function groupCommit(
  alone: (statement: Statement) => Result,
  together: (statements: Statement[]) => Result[],
): (statement: Statement) => Promise<Result> {
  const queue: Waiting[] = [];

  function flush(): void {
    const group = queue.splice(0);
    const results = group.length > 1 ? tryTogether(group) : undefined;
    for (const [index, { statement, resolve, reject }] of group.entries()) {
      try {
        resolve(results?.[index] ?? alone(statement));
      } catch (error) {
        reject(error);
      }
    }
  }

  function tryTogether(group: Waiting[]): Result[] | undefined {
    try {
      return together(group.map(({ statement }) => statement));
    } catch {
      // All were rolled back. Each now runs alone, so that one caller's failure is not another's.
      return undefined;
    }
  }

  return (statement) =>
    new Promise((resolve, reject) => {
      queue.push({ statement, resolve, reject });
      if (!canWait()) flush();
      else if (queue.length === 1) setImmediate(flush);
    });
}

/** The fake timers of Jest and Vitest, which have a `clock`, would leave an app's test waiting for ever. */
function canWait(): boolean {
  return typeof setImmediate === 'function' && !('clock' in setImmediate);
}
