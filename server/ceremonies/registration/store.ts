// Stores a verified passkey, and keeps track of whether a failure may have left it stored.
import { PasskeyError } from '../../../shared/errors';
import type { VerifiedRegistration } from '../../../src/verify/registration';
import { isAccountClash } from '../../accounts/app-accounts';
import { spendToken } from '../../accounts/enrollment';
import { signInAgain } from '../../accounts/signed-in';
import { noteNewPasskey } from '../../accounts/user-verification';
import { type Call, statusOf } from '../../core/call';
import { checkOutcome } from '../../core/outcomes';
import type { SessionUser } from '../../core/session';
import { isStorageTimeout } from '../../storage/guard';
import type { Account, AttestationOutcome, CredentialAttestation, StoredUser } from '../../storage/types';
import type { RegistrationChallenge } from '../challenges';
import { findAccountAgain, wasCutOff } from './registrant';
import { signUp } from './sign-up';

export interface Progress {
  /** False only while it is certain that this passkey is not stored, and never will be. */
  mayBeStored: boolean;
}

/** A registration that has passed every check. */
interface Accepted {
  challenge: RegistrationChallenge;
  verified: VerifiedRegistration;
  /** Undefined at a sign-up, and with a token. */
  caller: SessionUser | undefined;
}

export async function storePasskey(
  call: Call,
  accepted: Accepted,
  progress: Progress,
): Promise<CredentialAttestation> {
  const {
    challenge: { registrant },
    verified,
    caller,
  } = accepted;
  const save = async ({ user, credentials }: Account, newUser: boolean): Promise<CredentialAttestation> => {
    const request = toRequest(call, accepted, user, newUser);
    const isUpgrade = registrant.via === 'upgrade';
    if (caller)
      await noteNewPasskey(call, caller, { credential: request.credential, others: credentials, isUpgrade });
    return write(call, request, progress);
  };
  const create = (user: StoredUser): Promise<CredentialAttestation> => save({ user, credentials: [] }, true);
  // A sign-up has no right to an account that exists, so it only ever creates one.
  if (registrant.via === 'sign_up') return signUp(call, registrant.user, create);

  const add = async (): Promise<CredentialAttestation> => {
    const account = await findAccountAgain(call, registrant);
    if (account) return save(account, false);
    return create(registrant.user).catch(async (error: unknown) => {
      // Another request may just have created the same user. Unlike an import, this passkey needs the same handle.
      const created =
        isRefusal(error) && isAccountClash(error.code) && (await findAccountAgain(call, registrant));
      if (!created) throw error;
      return save(created, false);
    });
  };
  if (registrant.via === 'token') {
    const storedNothing = async (error: unknown): Promise<boolean> =>
      !progress.mayBeStored || (!isStorageTimeout(error) && (await isMissing(call, verified.credential.id)));
    return spendToken(call, registrant.tokenKey, add, storedNothing);
  }
  const stored = await add();
  if (await wasCutOff(call, registrant)) await withdraw(call, stored, progress);
  return stored;
}

function toRequest(
  { settings }: Call,
  { challenge: { passkeyName }, verified: { credential, attestation } }: Accepted,
  user: StoredUser,
  newUser: boolean,
): CredentialAttestation {
  return {
    credential: {
      ...credential,
      userId: user.id,
      userHandle: user.handle,
      name: passkeyName,
      createdAt: Date.now(),
      lastUsedAt: null,
    },
    user,
    newUser,
    attestation,
    maxCredentials: settings.maxPasskeysPerUser,
  };
}

async function write(
  call: Call,
  request: CredentialAttestation,
  progress: Progress,
): Promise<CredentialAttestation> {
  call.subject = { userId: request.user.id, credentialId: request.credential.id };
  progress.mayBeStored = true;
  const outcome = await call.registrar.registerCredentialAttestation(request).catch((error: unknown) => {
    // A registrar that refuses by throwing a `PasskeyError` has stored nothing. After any other error it may
    // have.
    if (isRefusal(error) && error.code !== 'credential_exists') progress.mayBeStored = false;
    throw error;
  });
  if (REFUSALS.includes(outcome)) progress.mayBeStored = false;
  checkOutcome(outcome);
  return request;
}

/**
 * The outcomes that prove that the passkey is not stored. Any other, such as the `undefined` of a registrar
 * that forgot to return, proves nothing.
 */
const REFUSALS: AttestationOutcome[] = [
  'vetoed',
  'user_exists',
  'username_taken',
  'user_not_found',
  'credential_limit',
];

/**
 * Removes a new passkey again, because `endSessions` ran while it was being stored. The operator may have
 * listed the passkeys to revoke before this one appeared, and it would then let a thief back in.
 */
async function withdraw(
  call: Call,
  { user, credential }: CredentialAttestation,
  progress: Progress,
): Promise<never> {
  const removal = { userId: user.id, credentialId: credential.id, keepLast: false };
  if ((await call.registrar.removeCredential(removal)) === 'ok') progress.mayBeStored = false;
  throw signInAgain();
}

function isMissing({ registrar }: Call, credentialId: string): Promise<boolean> {
  return registrar.getCredentialData(credentialId).then(
    (data) => !data,
    () => false,
  );
}

function isRefusal(error: unknown): error is PasskeyError {
  return error instanceof PasskeyError && statusOf(error.code) < 500;
}
