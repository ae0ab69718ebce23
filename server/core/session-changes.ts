// Counts the operations of this process that may have ended a session or renamed its user. A request reads its
// session again after any of them, since a server call such as `deleteUser` is not told which request it is in.
import type { ProcedurePath } from '../../shared/contract';

type ServerCallName = 'renameUser' | 'deleteUser' | 'revokePasskey' | 'endSessions';

const CHANGING: ReadonlySet<string> = new Set<ProcedurePath | ServerCallName>([
  'logout',
  'credentials.remove',
  'sessions.end',
  'sessions.endOthers',
  'renameUser',
  'deleteUser',
  'revokePasskey',
  'endSessions',
]);

let count = 0;

export function sessionChanges(): number {
  return count;
}

/** Call it when an operation begins, so that it acts on a fresh session, and when it ends, even by failing. */
export function noteOperation(operation: string): void {
  if (CHANGING.has(operation)) count++;
}
