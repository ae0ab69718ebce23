// Adds a passkey to a user of the app. The registrar does not know such a user until their first passkey.
import { toBase64Url } from '../../shared/base64url';
import { keyedHash } from '../../src/crypto/hash';
import type { ServerCall } from '../core/call';
import { refusal } from '../core/outcomes';
import type { AppUser } from '../core/session';
import type { Account } from '../storage/types';
import { checkUserId, parseUserNames } from './names';

/** The stored account, or the one that the user's first passkey will create. */
export async function findOrDraftAccount(
  call: ServerCall,
  appUser: AppUser,
): Promise<Account & { existed: boolean }> {
  const id = checkUserId(appUser.id);
  const account = await call.registrar.getAccount({ id });
  if (account) return { ...account, existed: true };

  const names = parseUserNames(appUser);
  const namesake = await call.registrar.getAccount({ usernameKey: names.usernameKey });
  if (namesake && namesake.user.id !== id) throw refusal('username_taken');
  const handle = await draftHandle(call, { id, ...names });
  return { user: { id, ...names, handle }, credentials: [], existed: false };
}

/**
 * The user handle for a user's first passkey. It is derived from the secret and not random, so that two tabs
 * or servers that start at once get the same one.
 */
export async function draftHandle(
  { settings }: ServerCall,
  { id, usernameKey }: { id: string; usernameKey: string },
): Promise<string> {
  return toBase64Url(await keyedHash(settings.secret, 'user handle', id, usernameKey));
}

/** Whether the refusal of a new user may mean that another request has just created the same one. */
export function isAccountClash(code: string): boolean {
  return code === 'user_exists' || code === 'username_taken';
}
