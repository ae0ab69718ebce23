// What the app does to accounts from its own server code. None of it is on the router.
import type { Passkey, User } from '../../shared/messages';
import { emit, type ServerCall } from '../core/call';
import { checkOutcome, refusal } from '../core/outcomes';
import { checkUserId, parseUserNames, parseUsername } from './names';
import { removePasskey, removeUser } from './removals';
import { beginTokenRound, endSparing, markSessionsEnded, revokeTokens } from './revocation';
import { voidTickets } from './tickets';
import { toPasskeys, toUser } from './views';

/** A user with their passkeys, oldest first. */
export interface UserWithPasskeys extends User {
  passkeys: Passkey[];
}

export async function findUser(
  { registrar }: ServerCall,
  by: { id: string } | { username: string },
): Promise<UserWithPasskeys | null> {
  const account = await registrar.getAccount(
    'id' in by ? { id: checkUserId(by.id) } : { usernameKey: parseUsername(by.username).usernameKey },
  );
  return account ? { ...toUser(account.user), passkeys: toPasskeys(account) } : null;
}

export async function renameUser(
  call: ServerCall,
  userId: string,
  to: { username: string; displayName?: string },
): Promise<boolean> {
  const wanted = parseUserNames(to);
  const current = (await call.registrar.getAccount({ id: checkUserId(userId) }))?.user;
  // A link mailed to the old address must not open the account any more.
  if (current?.usernameKey !== wanted.usernameKey) {
    if (await call.registrar.getAccount({ usernameKey: wanted.usernameKey })) throw refusal('username_taken');
    await revokeTokens(call, userId);
  }
  if (!current) return false;
  // A display name that was the same as the username changes with it.
  const keepsDisplayName = to.displayName === undefined && current.displayName !== current.username;
  const displayName = keepsDisplayName ? current.displayName : wanted.displayName;
  checkOutcome(await call.registrar.renameUser({ id: userId, ...wanted, displayName }));
  // Revoke again, in case a token was made for the old name while the rename was under way.
  if (current.usernameKey !== wanted.usernameKey) await revokeTokens(call, userId);
  emit(call, { type: 'user_renamed', userId });
  return true;
}

export async function deleteUser(call: ServerCall, userId: string): Promise<boolean> {
  // Revoke the tokens first, or one of them could create the account again.
  await revokeTokens(call, checkUserId(userId));
  const account = await call.registrar.getAccount({ id: userId });
  if (account) {
    await beginTokenRound(call, account.user);
    // End the spared session and the tickets, because a user who is invited again can get the same handle and
    // would revive them.
    await endSparing(call, account.user);
    await voidTickets(call, account.user);
  }
  const outcome = await removeUser(call, userId, account?.credentials);
  if (outcome === 'user_not_found') return false;
  checkOutcome(outcome);
  emit(call, { type: 'user_deleted', userId });
  return true;
}

export async function revokePasskey(call: ServerCall, userId: string, credentialId: string): Promise<void> {
  const account = await call.registrar.getAccount({ id: checkUserId(userId) });
  const held = account?.credentials.find(({ id }) => id === credentialId);
  const outcome = await removePasskey(call, { userId, credentialId, keepLast: false }, held);
  // End the spared session even if the passkey is gone already. A thief's session may have removed its own
  // passkey in order to survive this call.
  if (account) await endSparing(call, account.user);
  checkOutcome(outcome);
}

export async function endSessions(call: ServerCall, userId: string): Promise<void> {
  const account = await call.registrar.getAccount({ id: checkUserId(userId) });
  if (account) {
    await voidTickets(call, account.user);
    await call.session.cookieSessions?.endAll(account.user);
  }
  // Write the mark last, so that it is newer than every registration that those sessions could have begun.
  await markSessionsEnded(call, userId);
  emit(call, { type: 'sessions_ended', userId });
}
