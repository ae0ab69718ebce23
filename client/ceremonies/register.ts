import type { PasskeyErrorCode } from '../../shared/error-codes';
import { PasskeyError } from '../../shared/errors';
import type { RegistrationFinish, RegistrationOutcome } from '../../shared/messages';
import type { Api } from '../api/api';
import { browserAuthenticator } from '../authenticator/browser';
import { createCredential } from '../authenticator/prompt';
import { forget } from '../authenticator/signals';
import type { PasskeyAuthenticator } from '../authenticator/types';
import { abortable, sleep } from '../core/abort';
import { hasCode } from '../core/errors';
import { toResult } from './result';
import type { Parties, PasskeyResult, RegisterOptions } from './types';

/** These prove that the passkey was not stored. Even a request sent twice cannot get one after it succeeded. */
const NOT_STORED: PasskeyErrorCode[] = [
  'username_taken',
  'sign_up_refused',
  'credential_limit',
  'invalid_token',
  'untrusted_attestation',
  'certificate_revoked',
  'authenticator_not_allowed',
];

/** The pause before each call of `registration.settle`. The server may still be storing the passkey. */
const SETTLE_PAUSES_MS = [0, 300, 1000];

/** For each authenticator, the request that brings its newest passkey to the server. */
const finishes = new WeakMap<PasskeyAuthenticator, Promise<unknown>>();

/** One registration. A newer ceremony aborts it through `turn`, until the answer is sent to the server. */
export async function runRegistration(
  { api, authenticator = browserAuthenticator }: Parties,
  request: RegisterOptions,
  turn: AbortSignal,
  conditional?: true,
): Promise<PasskeyResult> {
  const { username, displayName, token, passkeyName, signal } = request;
  // The server can exclude only a passkey that it has stored. The authenticator would overwrite any other.
  await abortable(Promise.allSettled([finishes.get(authenticator)]), turn);
  const { challengeId, options } = await api.mutate(
    'registration.start',
    { username, displayName, token, passkeyName, conditional },
    turn,
  );
  const { credential, outputs } = await createCredential(authenticator, options, request, {
    signal: turn,
    ...(conditional && { mediation: 'conditional' }),
  });
  const answer = { challengeId, credential };
  const finish = api.mutate('registration.finish', answer, signal).catch(async (cause: unknown) => {
    if (hasCode(cause, 'aborted', 'passkey_stored', 'credential_exists')) throw cause;
    const status = hasCode(cause, ...NOT_STORED) ? 'refused' : await settle(api, answer, signal);
    // A refused passkey is deleted, or the password manager would keep offering one that cannot log in.
    if (status === 'refused' && !hasCode(cause, 'network_error'))
      forget({ rpId: options.rp.id, credentialId: credential.id });
    throw status === 'stored' && isLostAnswer(cause)
      ? new PasskeyError('passkey_stored', 'the passkey is stored; log in with it', { cause })
      : cause;
  });
  finishes.set(authenticator, finish);
  return toResult(api, await finish, outputs, signal);
}

/**
 * Asks the server whether the passkey was stored. Most errors leave that open: the browser may have sent the
 * request twice, and the first may have succeeded.
 */
async function settle(
  api: Api,
  answer: RegistrationFinish,
  signal: AbortSignal | undefined,
): Promise<RegistrationOutcome['status']> {
  try {
    for (const pauseMs of SETTLE_PAUSES_MS) {
      await sleep(pauseMs);
      const { status } = await api.mutate('registration.settle', answer, signal);
      if (status !== 'unknown') return status;
    }
  } catch {
    // The first failure is the one to report.
  }
  return 'unknown';
}

/** Whether the error may hide a success whose answer was lost. An error that the app itself threw does not. */
function isLostAnswer(error: unknown): boolean {
  if (hasCode(error, 'server_error')) return !Object((error as Error).cause).shape;
  return hasCode(
    error,
    'network_error',
    'challenge_unknown',
    'challenge_expired',
    'rate_limited',
    'storage_failure',
  );
}
