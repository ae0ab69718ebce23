import { checkCount, checkOptionNames } from '../../shared/checks';
import { PasskeyError } from '../../shared/errors';
import { type AuthenticationStarted, challengeReferenceSchema, finishSchema } from '../../shared/messages';
import { detachProof, PROOF_MEMBER, stepUpRequired } from '../../shared/step-up';
import { validate } from '../../shared/validate';
import { createChallenge } from '../../src/options/common';
import { requireUser } from '../accounts/signed-in';
import { type Call, emit } from '../core/call';
import { aboutCeremony } from '../core/events';
import { checkRateLimit } from '../core/rate-limit';
import type { Account } from '../storage/types';
import { digestAction } from './action-digest';
import { findClaim, passkeyTooNew, proveAssertion, tagCredentials } from './assertion';
import {
  issueChallenge,
  peekChallenge,
  refuseIfResent,
  type StepUpChallenge,
  takeChallenge,
} from './challenges';
import { appIdExtension, mayHoldU2fKey, toAllowed, usableCredentials } from './offers';

const MAX_TTL_MS = 300_000;

/** Options of `requireStepUp`. */
export interface StepUpOptions {
  /** Only a passkey at least this old may confirm, so that a stolen session cannot use one that it has just added. */
  minPasskeyAgeMs?: number;
}

export function checkStepUpOptions(options: StepUpOptions): void {
  checkOptionNames('requireStepUp', options, ['minPasskeyAgeMs']);
  const { minPasskeyAgeMs = 0 } = options;
  if (minPasskeyAgeMs !== 0) checkCount('minPasskeyAgeMs', minPasskeyAgeMs);
}

/**
 * Guards one call of a procedure. Without a proof it issues a challenge for exactly this call and refuses;
 * with a good one it returns the input without the proof.
 */
export async function demandStepUp(
  call: Call,
  path: string,
  rawInput: unknown,
  { minPasskeyAgeMs }: StepUpOptions,
): Promise<unknown> {
  const { id: userId } = await requireUser(call);
  const { input, proof } = detachProof(rawInput);
  const action = await digestAction(path, input);
  const madeBy = minPasskeyAgeMs ? Date.now() - minPasskeyAgeMs : undefined;
  if (proof === undefined) {
    const challengeId = await issueStepUp(call, userId, action, madeBy);
    emit(call, { type: 'step_up_started', path, userId });
    throw stepUpRequired(challengeId);
  }

  await refuseIfResent(call, proof);
  const { challengeId, credential: response } = validate(finishSchema, proof, 'invalid_input', PROOF_MEMBER);
  const challenge = await takeChallenge(call, challengeId, 'step-up');
  if (challenge.named?.userId !== userId || challenge.action !== action) throw mismatch();
  const { credential, verified } = await proveAssertion(
    call,
    { ...challenge, madeBy },
    await findClaim(call, response),
  );
  emit(call, { type: 'stepped_up', path, ...aboutCeremony(credential, verified) });
  return input;
}

/** The options for a challenge that `demandStepUp` issued. */
export async function startStepUp(call: Call, input: unknown): Promise<AuthenticationStarted> {
  const { id } = await requireUser(call);
  const { challengeId } = validate(challengeReferenceSchema, input, 'invalid_input', 'input');
  await refuseIfResent(call, input);
  const { challenge, rpId, named, expiresAt, madeBy } = await peekChallenge(call, challengeId, 'step-up');
  if (named?.userId !== id) throw mismatch();
  const account = await call.registrar.getAccount({ id });
  const { credentials } = usableCredentials(call, withOldPasskeys(account, madeBy));
  const timeoutMs = expiresAt - Date.now();
  const options = call.settings.buildRequestOptions(rpId, {
    allowCredentials: toAllowed(credentials),
    extensions: appIdExtension(call, 'appid', mayHoldU2fKey(account?.user.handle, credentials)),
    userVerification: 'required',
    timeoutMs,
  });
  return { challengeId, options: { ...options, challenge } };
}

async function issueStepUp(
  call: Call,
  userId: string,
  action: string,
  madeBy: number | undefined,
): Promise<string> {
  await checkRateLimit(call);
  const account = await call.registrar.getAccount({ id: userId });
  if (!account?.credentials.length)
    throw new PasskeyError('credential_not_found', 'this action needs a passkey; add one first');
  const { rpId, credentials } = usableCredentials(call, withOldPasskeys(account, madeBy));
  if (credentials.length === 0) throw passkeyTooNew();
  const challenge: StepUpChallenge = {
    kind: 'step-up',
    challenge: createChallenge(),
    rpId,
    requireUserVerification: true,
    named: { userId, credentialTags: await tagCredentials(credentials) },
    action,
    madeBy,
  };
  return issueChallenge(call, challenge, Math.min(call.settings.challengeTtlMs, MAX_TTL_MS));
}

function withOldPasskeys(account: Account | null, madeBy = Infinity): Account | null {
  return (
    account && { ...account, credentials: account.credentials.filter(({ createdAt }) => createdAt <= madeBy) }
  );
}

function mismatch(): PasskeyError {
  return new PasskeyError('step_up_mismatch', 'the confirmation is for another user, procedure or input');
}
