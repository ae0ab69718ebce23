import { PasskeyError } from '../../../shared/errors';
import { type Finished, finishSchema } from '../../../shared/messages';
import { validate } from '../../../shared/validate';
import { type VerifiedRegistration, verifyRegistration } from '../../../src/verify/registration';
import { toPasskey, toUser } from '../../accounts/views';
import { type Call, emit, statusOf } from '../../core/call';
import { aboutCeremony } from '../../core/events';
import { refusal } from '../../core/outcomes';
import { checkRateLimit } from '../../core/rate-limit';
import { checkChallenge, type RegistrationChallenge, refuseIfResent, removeChallenge } from '../challenges';
import { isDecoyId } from '../decoys';
import { logIn } from '../log-in';
import { isStored, noteRefusal } from './outcome';
import { checkCaller } from './registrant';
import { type Progress, storePasskey } from './store';

export async function finishRegistration(call: Call, input: unknown): Promise<Finished> {
  await refuseIfResent(call, input);
  await checkRateLimit(call);
  const { challengeId, credential: response } = validate(finishSchema, input, 'invalid_input', 'input');
  const taken = await removeChallenge(call, challengeId);
  if (!taken && (await isStored(call, response)))
    throw new PasskeyError('passkey_stored', 'this passkey is stored already; log in with it');

  // If this request did not get the challenge, another may have it and be storing the passkey now.
  const progress: Progress = { mayBeStored: taken?.kind !== 'registration' };
  try {
    return await register(
      call,
      await checkChallenge(call, challengeId, taken, 'registration'),
      response,
      progress,
    );
  } catch (error) {
    if (!progress.mayBeStored) await noteRefusal(call, challengeId).catch(() => undefined);
    throw error;
  }
}

async function register(
  call: Call,
  challenge: RegistrationChallenge,
  response: unknown,
  progress: Progress,
): Promise<Finished> {
  const { via } = challenge.registrant;
  const caller = await checkCaller(call, challenge.registrant);
  const verified = await verify(call, challenge, response);
  await checkIdFree(call, verified.credential.id, progress);
  const { user, credential } = await storePasskey(call, { challenge, verified, caller }, progress);
  emit(call, {
    type: 'registered',
    via,
    attestation: verified.attestation,
    ...aboutCeremony(credential, verified),
  });
  if (via !== 'sign_up' && via !== 'token') return { user: toUser(user), credential: toPasskey(credential) };
  const proof = { userVerified: verified.userVerified, byToken: via === 'token', response };
  return logIn(call, user, credential, proof).catch(throwAsVeto);
}

/**
 * Turns a refusal from `onLogin` into `vetoed`. The passkey is stored by now, and some other codes would make
 * the client believe that it is not, and have it deleted.
 */
function throwAsVeto(cause: unknown): never {
  if (!(cause instanceof PasskeyError) || statusOf(cause.code) >= 500) throw cause;
  throw new PasskeyError('vetoed', cause.message.slice(`${cause.code}: `.length), { cause });
}

async function verify(
  { settings, rp }: Call,
  challenge: RegistrationChallenge,
  response: unknown,
): Promise<VerifiedRegistration> {
  const { revocationLists, ...policy } = settings.attestation;
  return verifyRegistration(response, {
    ...policy,
    revocationLists: typeof revocationLists === 'function' ? await revocationLists() : revocationLists,
    challenge: challenge.challenge,
    rpId: challenge.rpId,
    algorithms: challenge.algorithms,
    requireUserVerification: challenge.requireUserVerification,
    conditional: challenge.registrant.via === 'upgrade',
    origins: rp.origins,
    topOrigins: rp.topOrigins,
  });
}

/**
 * Refuses an ID that is stored or is a decoy. Both fail at this same step, so that a caller cannot tell them
 * apart.
 */
async function checkIdFree({ settings, lookups }: Call, id: string, progress: Progress): Promise<void> {
  const isHeld = await lookups.findPasskey(id);
  if (!(await isDecoyId(settings.secret, id)) && !isHeld) return;
  // The client must not have this ID forgotten, since that would delete the existing passkey with the same
  // ID.
  progress.mayBeStored = true;
  throw refusal('credential_exists');
}
