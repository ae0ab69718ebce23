import { PasskeyError } from '../../../shared/errors';
import {
  type RegistrationStart,
  type RegistrationStarted,
  registrationStartSchema,
} from '../../../shared/messages';
import { validate } from '../../../shared/validate';
import { findOrDraftAccount } from '../../accounts/app-accounts';
import { checkTokenFits, readToken } from '../../accounts/enrollment';
import { parseLabel, parseUserNames } from '../../accounts/names';
import { readSessionsEnd } from '../../accounts/revocation';
import { requireRecentUser } from '../../accounts/signed-in';
import { requireVerifiedSignIn } from '../../accounts/user-verification';
import { type Call, emit } from '../../core/call';
import { refusal } from '../../core/outcomes';
import { checkRateLimit } from '../../core/rate-limit';
import type { StoredCredential } from '../../storage/types';
import { issueChallenge, type Registrant, type RegistrationChallenge } from '../challenges';
import { appIdExtension, mayHoldU2fKey, toExcluded } from '../offers';
import { draftUser } from './sign-up';

export async function startRegistration(call: Call, input: unknown): Promise<RegistrationStarted> {
  await checkRateLimit(call);
  const request = validate(registrationStartSchema, input ?? {}, 'invalid_input', 'input');
  const passkeyName = parseLabel("the passkey's name", request.passkeyName) ?? null;
  const { registrant, credentials } = await identify(call, request);
  if (credentials.length >= call.settings.maxPasskeysPerUser) throw refusal('credential_limit');

  const { handle } = registrant.user;
  const options = call.settings.buildCreationOptions(call.rp, {
    user: registrant.user,
    excludeCredentials: toExcluded(credentials, handle),
    extensions: appIdExtension(call, 'appidExclude', mayHoldU2fKey(handle, credentials)),
  });
  const challenge: RegistrationChallenge = {
    kind: 'registration',
    challenge: options.challenge,
    rpId: options.rp.id,
    requireUserVerification: options.authenticatorSelection.userVerification === 'required',
    algorithms: options.pubKeyCredParams.map(({ alg }) => alg),
    registrant,
    passkeyName,
  };
  const challengeId = await issueChallenge(call, challenge, options.timeout);
  const { via } = registrant;
  emit(call, { type: 'registration_started', via, ...(via !== 'sign_up' && { userId: registrant.user.id }) });
  return { challengeId, options };
}

/** Decides whose account this is, and finds the passkeys that it has. */
async function identify(
  call: Call,
  { username, displayName, token, conditional }: RegistrationStart,
): Promise<{ registrant: Registrant; credentials: StoredCredential[] }> {
  const hasName = typeof username === 'string';
  const hasToken = typeof token === 'string';
  if ([hasName, hasToken, conditional].filter(Boolean).length > 1) {
    throw new PasskeyError('invalid_input', 'give only one of username, token and conditional');
  }
  if (hasName || hasToken) await call.session.checkCanLogIn?.(call.ctx);

  if (typeof username === 'string') {
    const user = await draftUser(
      call,
      parseUserNames({ username, displayName: parseLabel('the display name', displayName) }),
    );
    return { registrant: { via: 'sign_up', user }, credentials: [] };
  }
  if (typeof token === 'string') {
    const { tokenKey, ...record } = await readToken(call, token);
    const { user, existed, credentials } = await findOrDraftAccount(call, record.user);
    checkTokenFits(record, user);
    return { registrant: { via: 'token', user, existed, tokenKey }, credentials };
  }
  const current = await requireRecentUser(call);
  const sessionsEnd = (await readSessionsEnd(call, current.id))?.id;
  const { existed, ...account } = await findOrDraftAccount(call, current);
  await requireVerifiedSignIn(call, current, account);
  return {
    registrant: { via: conditional ? 'upgrade' : 'session', user: account.user, existed, sessionsEnd },
    credentials: account.credentials,
  };
}
