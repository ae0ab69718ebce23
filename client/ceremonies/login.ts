import { PasskeyError } from '../../shared/errors';
import type { AuthenticationStarted } from '../../shared/messages';
import type { AuthenticationResponseJSON } from '../../shared/responses';
import type { Api } from '../api/api';
import { requireImmediateMode } from '../authenticator/capabilities';
import { type Answer, getAssertion } from '../authenticator/prompt';
import { forget, passOnSignals } from '../authenticator/signals';
import { hasCode } from '../core/errors';
import { toResult } from './result';
import type { LoginOptions, Parties, PasskeyResult } from './types';

/** One login with a prompt. A newer ceremony aborts it through `turn`, until the answer is sent to the server. */
export async function runLogin(
  { api, authenticator }: Parties,
  request: LoginOptions,
  turn: AbortSignal,
): Promise<PasskeyResult> {
  const { username, ticket, immediate, signal } = request;
  if (immediate) await requireImmediateMode();
  const started = await api.mutate('authentication.start', { username, ticket }, turn);
  const call = { signal: turn, ...(immediate && { uiMode: 'immediate' as const }) };
  const answer = await getAssertion(authenticator, started.options, request, call).catch((cause: unknown) => {
    throw immediate && hasCode(cause, 'cancelled')
      ? new PasskeyError('no_passkey', 'this device has no passkey for the site, or none was picked', {
          cause,
        })
      : cause;
  });
  return finishLogin(api, started, answer, signal);
}

export async function finishLogin(
  api: Api,
  { challengeId, options: { rpId } }: AuthenticationStarted,
  { credential, outputs }: Answer<AuthenticationResponseJSON>,
  signal: AbortSignal | undefined,
): Promise<PasskeyResult> {
  const finished = await api
    .mutate('authentication.finish', { challengeId, credential }, signal)
    .catch((error: unknown) => {
      // The server gives this code only for a passkey whose removal it has recorded.
      if (hasCode(error, 'credential_unknown')) forget({ rpId, credentialId: credential.id });
      throw error;
    });
  return toResult(api, passOnSignals(finished), outputs, signal);
}
