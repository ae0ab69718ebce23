// A request remembers its session only within one epoch, and each of the operations below begins a new one when it
// starts and when it ends. The count is the process's, since a call such as `deleteUser` is not told its request.
import type { ProcedurePath } from '../../shared/contract';

type ServerCallName = 'requireStepUp' | 'renameUser' | 'deleteUser' | 'revokePasskey' | 'endSessions';

const NEW_EPOCH: ReadonlySet<string> = new Set<ProcedurePath | ServerCallName>([
  // These end a session or rename its user, and what follows must see that.
  'logout',
  'credentials.remove',
  'sessions.end',
  'sessions.endOthers',
  'renameUser',
  'deleteUser',
  'revokePasskey',
  'endSessions',
  // These must not act on an earlier answer. A thief could hold a request's body back while the account is cured.
  'registration.start',
  'registration.finish',
  'credentials.rename',
  'requireStepUp',
]);

let epoch = 0;

export function sessionEpoch(): number {
  return epoch;
}

export function noteOperation(operation: string): void {
  if (NEW_EPOCH.has(operation)) epoch++;
}
