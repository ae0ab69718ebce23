import { PasskeyError } from '../../shared/errors';
import {
  type AuthenticationStart,
  type AuthenticationStarted,
  authenticationStartSchema,
  type Finished,
  finishSchema,
} from '../../shared/messages';
import type { RequestOptionsJSON } from '../../shared/options';
import { validate } from '../../shared/validate';
import { parseUsername } from '../accounts/names';
import { markSessionsEnded } from '../accounts/revocation';
import { findRemoved, toSignals } from '../accounts/signals';
import { checkTicket, readTicket, spendTicket, ticketRequired } from '../accounts/tickets';
import { noteUnverifiedLogin } from '../accounts/user-verification';
import { type Call, emit } from '../core/call';
import { aboutCeremony } from '../core/events';
import { refusal } from '../core/outcomes';
import { checkRateLimit } from '../core/rate-limit';
import { proveAssertion, tagCredentials } from './assertion';
import { type AuthenticationChallenge, issueChallenge, refuseIfResent, takeChallenge } from './challenges';
import { decoyAccount } from './decoys';
import { logIn } from './log-in';
import { appIdExtension, mayHoldU2fKey, toAllowed, usableCredentials } from './offers';

interface Offer extends Pick<AuthenticationChallenge, 'named' | 'ticketKey'> {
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
  return { challengeId, options };
}

export async function finishAuthentication(call: Call, input: unknown): Promise<Finished> {
  await call.session.checkCanLogIn?.(call.ctx);
  await refuseIfResent(call, input);
  await checkRateLimit(call);
  const { challengeId, credential: response } = validate(finishSchema, input, 'invalid_input', 'input');
  const policy = await takeChallenge(call, challengeId, 'authentication');
  const { ticketKey } = policy;
  const byTicket = ticketKey !== undefined;
  // The challenge may be from a server that did not demand tickets yet.
  if (!byTicket && call.settings.requireLoginTicket) throw ticketRequired();
  // Checked before the answer, since a ticket lets that confirm a key's PIN. It is spent only by a good answer.
  if (byTicket) await checkTicket(call, ticketKey);
  const { user, credential, verified, userHandle } = await proveAssertion(call, policy, response);
  const { userVerified } = verified;
  const recheck = byTicket ? await spendTicket(call, ticketKey) : undefined;
  if (!byTicket && !userVerified && !call.session.cookieSessions) await noteUnverifiedLogin(call, user.id);
  const result = await logIn(call, user, credential, { userVerified, byTicket, recheck });
  const removed = await findRemoved(call, user.id);
  if (removed.some(({ credentialId }) => credentialId === credential.id))
    await refuseRemovedMeanwhile(call, user.id);
  emit(call, { type: 'logged_in', ...aboutCeremony(credential, verified), ...(byTicket && { byTicket }) });
  return Object.assign(result, toSignals(call, removed, user, [credential.userHandle ?? userHandle]));
}

/**
 * Refuses a login whose passkey was removed while it ran. A cookie session ends with its passkey. The app's
 * own session may have begun after `endSessions`, so the mark of that call is written again.
 */
async function refuseRemovedMeanwhile(call: Call, userId: string): Promise<never> {
  if (!call.session.cookieSessions) await markSessionsEnded(call, userId);
  throw refusal('credential_not_found');
}

async function chooseOffer(call: Call, { username, ticket }: AuthenticationStart): Promise<Offer> {
  if (typeof ticket === 'string') {
    if (typeof username === 'string')
      throw new PasskeyError('invalid_input', 'give only one of username and ticket');
    return offerByTicket(call, ticket);
  }
  if (call.settings.requireLoginTicket) throw ticketRequired();
  if (typeof username === 'string') return offerPasskeysOf(call, username);
  const extensions = appIdExtension(call, 'appid', false);
  return { options: call.settings.buildRequestOptions(call.rp.id, { extensions }), named: null };
}

async function offerByTicket(call: Call, ticket: string): Promise<Offer> {
  const { key, account, expiresAt, userVerification } = await readTicket(call, ticket);
  const { rpId, credentials } = usableCredentials(call, account);
  return {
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
