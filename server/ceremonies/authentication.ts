import { PasskeyError } from '../../shared/errors';
import {
  type AuthenticationStart,
  type AuthenticationStarted,
  authenticationStartSchema,
  type Finished,
  finishSchema,
  type RemovedPasskey,
} from '../../shared/messages';
import type { RequestOptionsJSON } from '../../shared/options';
import { validate } from '../../shared/validate';
import { parseUsername } from '../accounts/names';
import { markSessionsEnded } from '../accounts/revocation';
import { findRemoved, toSignals } from '../accounts/signals';
import { checkTicket, readTicket, spendTicket, ticketRequired } from '../accounts/tickets';
import { noteUnverifiedLogin } from '../accounts/user-verification';
import { type Call, emit } from '../core/call';
import { aboutCeremony, type LoginWay } from '../core/events';
import { refusal } from '../core/outcomes';
import { checkRateLimit } from '../core/rate-limit';
import { findClaim, type ProvenAssertion, proveAssertion, tagCredentials } from './assertion';
import { type AuthenticationChallenge, issueChallenge, refuseIfResent, takeChallenge } from './challenges';
import { decoyAccount } from './decoys';
import { logIn } from './log-in';
import { appIdExtension, mayHoldU2fKey, toAllowed, usableCredentials } from './offers';

interface Offer extends Pick<AuthenticationChallenge, 'named' | 'ticketKey'> {
  via: LoginWay;
  options: RequestOptionsJSON;
}

export async function startAuthentication(call: Call, input: unknown): Promise<AuthenticationStarted> {
  await call.session.checkCanLogIn?.(call.ctx);
  await checkRateLimit(call);
  const request = validate(authenticationStartSchema, input ?? {}, 'invalid_input', 'input');
  const { options, ...allowed } = await chooseOffer(call, request);
  const { challenge, rpId, timeout } = options;
  const requireUserVerification = options.userVerification === 'required';
  const challengeId = await issueChallenge(
    call,
    { kind: 'authentication', challenge, rpId, requireUserVerification, ...allowed },
    timeout,
  );
  const userId = allowed.named?.userId;
  emit(call, { type: 'login_started', via: allowed.via, ...(userId && { userId }) });
  return { challengeId, options };
}

export async function finishAuthentication(call: Call, input: unknown): Promise<Finished> {
  await call.session.checkCanLogIn?.(call.ctx);
  await refuseIfResent(call, input);
  await checkRateLimit(call);
  const { challengeId, credential: response } = validate(finishSchema, input, 'invalid_input', 'input');
  // The passkey is read while the challenge is taken. A failure here is reported only if the challenge is good.
  const claim = findClaim(call, response);
  claim.catch(() => undefined);
  const policy = await takeChallenge(call, challengeId, 'authentication');
  await checkTicketOf(call, policy);
  const proven = await proveAssertion(call, policy, await claim);
  const { user, credential, verified, userHandle } = proven;
  const [result, removed] = await openSession(call, policy, proven, response);
  if (removed.some(({ credentialId }) => credentialId === credential.id))
    await refuseRemovedMeanwhile(call, user.id);
  const { via = policy.named ? 'username' : 'picker' } = policy;
  emit(call, { type: 'logged_in', via, ...aboutCeremony(credential, verified) });
  return Object.assign(result, toSignals(call, removed, user, [credential.userHandle ?? userHandle]));
}

/** The ticket is checked before the answer, since it lets that confirm a key's PIN. Only a good answer spends it. */
async function checkTicketOf(call: Call, { ticketKey }: AuthenticationChallenge): Promise<void> {
  if (ticketKey !== undefined) await checkTicket(call, ticketKey);
  // The challenge may be from a server that did not demand tickets yet.
  else if (call.settings.requireLoginTicket) throw ticketRequired();
}

/** Logs the user in, and reads which passkeys they have removed. */
async function openSession(
  call: Call,
  { ticketKey }: AuthenticationChallenge,
  { user, credential, verified: { userVerified } }: ProvenAssertion,
  response: unknown,
): Promise<[Finished, RemovedPasskey[]]> {
  const byTicket = ticketKey !== undefined;
  const recheck = byTicket ? await spendTicket(call, ticketKey) : undefined;
  const grounds = { userVerified, byTicket, recheck, response };
  // A cookie session ends with its passkey, whenever that is removed, so the two need no order.
  if (call.session.cookieSessions)
    return Promise.all([logIn(call, user, credential, grounds), findRemoved(call, user.id)]);
  if (!byTicket && !userVerified) await noteUnverifiedLogin(call, user.id);
  return [await logIn(call, user, credential, grounds), await findRemoved(call, user.id)];
}

/**
 * Refuses a login whose passkey was removed while it ran. A cookie session ends with its passkey. The app's
 * own session may have begun after `endSessions`, so the mark of that call is written again.
 */
async function refuseRemovedMeanwhile(call: Call, userId: string): Promise<never> {
  if (!call.session.cookieSessions) await markSessionsEnded(call, userId);
  throw refusal('credential_not_found');
}

async function chooseOffer(
  call: Call,
  { username, ticket, conditional }: AuthenticationStart,
): Promise<Offer> {
  if (typeof ticket === 'string') {
    if (typeof username === 'string')
      throw new PasskeyError('invalid_input', 'give only one of username and ticket');
    return offerByTicket(call, ticket);
  }
  if (call.settings.requireLoginTicket) throw ticketRequired();
  if (typeof username === 'string') return offerPasskeysOf(call, username);
  const extensions = appIdExtension(call, 'appid', false);
  const options = call.settings.buildRequestOptions(call.rp.id, { extensions });
  return { via: conditional ? 'autofill' : 'picker', options, named: null };
}

async function offerByTicket(call: Call, ticket: string): Promise<Offer> {
  const { key, account, expiresAt, userVerification } = await readTicket(call, ticket);
  const { rpId, credentials } = usableCredentials(call, account);
  return {
    via: 'ticket',
    options: call.settings.buildRequestOptions(rpId, {
      allowCredentials: toAllowed(credentials),
      extensions: appIdExtension(call, 'appid', mayHoldU2fKey(account.user.handle, credentials)),
      userVerification,
      timeoutMs: Math.max(1, Math.min(call.settings.challengeTtlMs, expiresAt - Date.now())),
    }),
    named: { userId: account.user.id, credentialTags: await tagCredentials(credentials) },
    ticketKey: key,
  };
}

async function offerPasskeysOf(call: Call, username: string): Promise<Offer> {
  const { usernameKey } = parseUsername(username);
  const account = await call.registrar.getAccount({ usernameKey });
  // Decoys are made for real accounts too, so that the time of the answer does not show which names exist.
  const decoys = await decoyAccount(call.settings.secret, usernameKey);
  const { rpId, credentials } = usableCredentials(call, account);
  const isReal = account !== null && credentials.length > 0;
  const hasU2fKey = isReal ? mayHoldU2fKey(account.user.handle, credentials) : decoys.hasU2fKey;
  return {
    via: 'username',
    options: call.settings.buildRequestOptions(rpId, {
      allowCredentials: isReal ? toAllowed(credentials) : decoys.credentials,
      extensions: appIdExtension(call, 'appid', hasU2fKey),
    }),
    // Allow the passkeys that did not fit in `allowCredentials` too, since a client may ask for one by its
    // ID.
    named: {
      userId: isReal ? account.user.id : null,
      credentialTags: await tagCredentials(isReal ? credentials : decoys.credentials),
    },
  };
}
