// Verifies an assertion and records the passkey's use. Login and step-up both use this.
import { PasskeyError } from '../../shared/errors';
import type { KnownCredential } from '../../src/options/common';
import { type ParsedAuthentication, parseAuthenticationResponse } from '../../src/parse/response';
import {
  counterRegressed,
  type ExpectedAuthentication,
  invalidSignature,
  type VerifiedAuthentication,
  verifyAssertion,
} from '../../src/verify/authentication';
import { wasPickedPasskeyRemoved } from '../accounts/removals';
import { countsAsVerified, isImported } from '../accounts/user-verification';
import { type Call, emit } from '../core/call';
import { hashText } from '../core/keys';
import { checkOutcome } from '../core/outcomes';
import type { OwnedPasskey } from '../storage/quick-reader';
import type { StoredCredential } from '../storage/types';
import type { AssertionPolicy, AuthenticationChallenge, StepUpChallenge } from './challenges';
import { DECOY_PUBLIC_KEY, isDecoyId } from './decoys';

export interface ProvenAssertion extends OwnedPasskey {
  /** Its `userVerified` is true only if `countsAsVerified` believes the authenticator's flag. */
  verified: VerifiedAuthentication;
  /** The handle that the authenticator holds, even where we never stored one. */
  userHandle: string | undefined;
}

/** Short hashes of the allowed credential IDs, to store with a challenge. The IDs may each be a kilobyte long. */
export function tagCredentials(credentials: readonly KnownCredential[]): Promise<string[]> {
  return Promise.all(credentials.map(({ id }) => tagOf(id)));
}

async function tagOf(credentialId: string): Promise<string> {
  return (await hashText(credentialId)).slice(0, 20);
}

/** An answer that is not yet verified, and the stored passkey that it names. */
interface Claim {
  assertion: ParsedAuthentication;
  data: OwnedPasskey | null;
}

export async function findClaim(call: Call, response: unknown): Promise<Claim> {
  const assertion = parseAuthenticationResponse(response);
  return { assertion, data: await call.lookups.findPasskey(assertion.id) };
}

export async function proveAssertion(
  call: Call,
  policy: AuthenticationChallenge | StepUpChallenge,
  { assertion, data }: Claim,
): Promise<ProvenAssertion> {
  const wasOffered = !policy.named || policy.named.credentialTags.includes(await tagOf(assertion.id));
  if (!data || !wasOffered || !fitsPolicy(data, policy))
    throw await refuseStranger(call, policy, assertion, Boolean(data));

  const { credential } = data;
  call.subject = { userId: data.user.id, credentialId: credential.id };
  const signed = await verifyAssertion(assertion, {
    credential,
    // For an imported passkey without a stored handle, its ID alone names the owner.
    userHandle: credential.userHandle ?? undefined,
    requireUserHandle: !policy.named,
    // `recordUse` checks the counter instead, so that a regression can be reported as an event.
    allowCounterRegression: true,
    ...expectations(call, policy),
  });
  checkDeviceBound(call, credential, signed);
  if (policy.kind === 'step-up' && credential.createdAt > (policy.madeBy ?? Infinity)) throw passkeyTooNew();
  const byTicket = policy.kind === 'authentication' && policy.ticketKey !== undefined;
  const verified = { ...signed, userVerified: await countsAsVerified(call, data, signed, byTicket) };
  // An imported passkey may log in unverified even where verification is required. Imports seldom say which
  // keys have a PIN, and their users must not be locked out for that.
  const mayStayUnverified =
    !policy.requireUserVerification || (policy.kind !== 'step-up' && isImported(data));
  if (!verified.userVerified && !mayStayUnverified) throw notConfirmed();
  return {
    credential: await recordUse(call, data, verified),
    user: data.user,
    verified,
    userHandle: assertion.userHandle,
  };
}

/**
 * Enforces `deviceBoundOnly` at each use, since a passkey may predate the policy, be imported, or have
 * started to sync.
 */
function checkDeviceBound(
  { settings }: Call,
  stored: StoredCredential,
  signed: VerifiedAuthentication,
): void {
  if (settings.attestation.deviceBoundOnly && (stored.backupEligible || signed.backupEligible))
    throw new PasskeyError(
      'authenticator_not_allowed',
      'this site takes only passkeys that stay on one device',
    );
}

export function passkeyTooNew(): PasskeyError {
  return new PasskeyError('passkey_too_new', 'this action needs a passkey that you have had for longer');
}

function notConfirmed(): PasskeyError {
  return new PasskeyError(
    'user_not_verified',
    'this passkey was added without a PIN; sign in with another passkey, and then use this one to confirm it',
  );
}

function fitsPolicy({ credential, user }: OwnedPasskey, { named, rpId }: AssertionPolicy): boolean {
  return credential.rpId === rpId && (!named || named.userId === user.id);
}

function expectations({ rp }: Call, policy: AssertionPolicy): Omit<ExpectedAuthentication, 'credential'> {
  const { challenge, rpId, requireUserVerification } = policy;
  return {
    challenge,
    rpId,
    requireUserVerification,
    origins: rp.origins,
    topOrigins: rp.topOrigins,
    appId: rp.appId,
  };
}

/**
 * Builds the error for a passkey that is not stored or may not answer this challenge. Real and decoy IDs both
 * get the error of a wrong signature, so that a caller cannot tell them apart.
 */
async function refuseStranger(
  call: Call,
  policy: AssertionPolicy,
  assertion: ParsedAuthentication,
  isHeld: boolean,
): Promise<unknown> {
  const { id } = assertion;
  call.subject.credentialId = id;
  try {
    await verifyAssertion(assertion, {
      ...expectations(call, policy),
      credential: { id, publicKey: DECOY_PUBLIC_KEY, signCount: 0 },
    });
  } catch (error) {
    if (!(error instanceof PasskeyError) || error.code !== 'invalid_signature') return error;
  }
  if (!isHeld && !policy.named && !(await isDecoyId(call.settings.secret, id))) {
    // `credential_unknown` makes the password manager delete the passkey, so it needs a recorded removal. A
    // missing passkey is not enough, because the storage may be old or the wrong one.
    if (call.settings.signals && (await wasPickedPasskeyRemoved(call, id, assertion.userHandle)))
      return new PasskeyError('credential_unknown', 'this passkey was removed from its account');
    return new PasskeyError(
      'passkey_unrecognized',
      'this site does not know the passkey; try another way in',
    );
  }
  const cause = new Error(
    isHeld ? 'The credential is not one that this challenge allows' : 'No such credential is stored',
  );
  return Object.assign(invalidSignature(), { cause });
}

/** Stores the counter and flags, and returns the updated passkey. */
async function recordUse(
  call: Call,
  { credential, user }: OwnedPasskey,
  verified: VerifiedAuthentication,
): Promise<StoredCredential> {
  const { signCount, backupEligible, backedUp, userVerified } = verified;
  const { allowCounterRegression } = call.settings;
  const about = { userId: user.id, credentialId: credential.id };
  const reportRegression = (): void =>
    emit(call, { type: 'counter_regressed', ...about, storedSignCount: credential.signCount, signCount });

  if (verified.counterRegressed) reportRegression();
  if (verified.counterRegressed && !allowCounterRegression) throw counterRegressed();

  const usedAt = Date.now();
  const use = { signCount, allowCounterRegression, backupEligible, backedUp, userVerified, usedAt, ...about };
  const outcome = await call.registrar.registerCredentialAssertion(use);
  if (outcome === 'counter_regressed') {
    // Another login stored this counter, or a higher one, since we read it.
    reportRegression();
    throw counterRegressed();
  }
  checkOutcome(outcome);

  if (backupEligible !== credential.backupEligible)
    emit(call, { type: 'backup_eligibility_changed', ...about, backupEligible });
  if (userVerified && !credential.uvInitialized) emit(call, { type: 'uv_initialized', ...about });
  return { ...credential, backupEligible, backedUp, lastUsedAt: usedAt };
}
