import { type PasskeyErrorCode, SERVER_ERROR_STATUS, type ServerErrorCode } from '../../shared/error-codes';
import { PasskeyError } from '../../shared/errors';
import type { GuardedStorage } from '../storage/guard';
import type { CredentialsRegistrar } from '../storage/types';
import type { ResolvedRelyingParty } from './config/relying-party';
import type { Settings } from './config/settings';
import type { EventDetails } from './events';
import { isNextSignal } from './next-signals';
import type { Session } from './session';
import { noteOperation } from './session-epoch';

/** The settings, stores and session that all calls of one `createPasskeys` share. */
export interface Backend extends GuardedStorage {
  settings: Settings;
  session: Session<unknown>;
}

/** What differs from one relying party to the next. An app with a fixed `rp` has only one tenant. */
export interface Tenant extends Pick<Backend, 'registrar' | 'session'> {
  rp: ResolvedRelyingParty;
  /** The registrar with all tenants' passkeys. It is set only where `registrar` hides those of the others. */
  poolRegistrar?: CredentialsRegistrar;
}

/** An operation in progress for one relying party, such as a procedure. */
export interface Call extends ServerCall, Tenant {}

/** An operation in progress that needs no relying party, such as `deleteUser`. */
export interface ServerCall extends Backend {
  /** Such as "authentication.finish". */
  operation: string;
  ctx: unknown;
  /** By `performance.now()`. */
  startedAt: number;
  /** Set if the browser has sent this request again, and its failure is already reported. */
  isResent?: boolean;
  /** The user and passkey that the call concerns, once known. They go into the event if the call fails. */
  subject: { userId?: string; credentialId?: string };
}

/** Runs an operation, and reports its failure to `onEvent`. */
export async function runCall<Result>(
  backend: Backend,
  operation: string,
  ctx: unknown,
  work: (call: ServerCall) => Promise<Result>,
): Promise<Result> {
  const call: ServerCall = { operation, ctx, startedAt: performance.now(), subject: {}, ...backend };
  noteOperation(operation);
  try {
    return await work(call);
  } catch (error) {
    if (isNextSignal(error)) throw error;
    // Do not report `step_up_required`. It is the normal first half of a step-up, and its message holds a
    // challenge ID.
    if (!call.isResent && codeOf(error) !== 'step_up_required') reportFailure(call, error);
    throw error;
  } finally {
    noteOperation(operation);
  }
}

export function reportFailure(call: ServerCall, error: unknown): void {
  const code = codeOf(error);
  const cause = error instanceof PasskeyError ? (error.cause ?? error) : error;
  const detail = cause instanceof Error ? cause.message : String(cause);
  const type = statusOf(code) < 500 ? 'refused' : 'failed';
  emit(call, { type, operation: call.operation, code, detail, cause, ...call.subject });
}

/** The app's hooks may refuse with a TRPCError of their own, which is no failure of the server. */
function codeOf(error: unknown): PasskeyErrorCode {
  if (error instanceof PasskeyError) return error.code;
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  return name === 'TRPCError' && code !== 'INTERNAL_SERVER_ERROR' ? 'vetoed' : 'internal_error';
}

export function statusOf(code: string): (typeof SERVER_ERROR_STATUS)[ServerErrorCode] {
  return SERVER_ERROR_STATUS[code as ServerErrorCode] ?? 400;
}

export function emit({ settings: { onEvent }, ctx, startedAt }: ServerCall, details: EventDetails): void {
  if (!onEvent) return;
  const event = { ...details, durationMs: performance.now() - startedAt };
  // The change is stored by now, so an error in `onEvent` is only logged and does not fail the call.
  (async () => onEvent(event, ctx))().catch((error) => console.error('trpc-passkeys: onEvent failed', error));
}
