import { PasskeyError } from '../../shared/errors';
import { withTimeLimit } from './timeout';

/** Runs one call of the storage under its time limit. A failure becomes `storage_failure`, with it as `cause`. */
export function guardCall<Result>(
  label: string,
  timeoutMs: number,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  return withTimeLimit(label, timeoutMs, work).catch((cause: unknown) => {
    // A registrar may refuse by throwing a `PasskeyError` of its own.
    if (cause instanceof PasskeyError) throw cause;
    throw new PasskeyError('storage_failure', 'the storage failed; try again later', { cause });
  });
}
