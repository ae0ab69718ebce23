// Records which passkeys and users were removed. A password manager is told to forget a stored passkey only
// because of such a record, and never because the storage lacks the passkey.
import type { RemovedPasskey } from '../../shared/messages';
import { emit, reportFailure, type ServerCall } from '../core/call';
import { compoundKey, LASTING_MS } from '../core/keys';
import { withLock } from '../core/lock';
import { homeSite, homeSites, isHomeSite, type Site, siteKey } from '../core/site';
import type { CredentialsRegistrar, StoredCredential } from '../storage/types';

/**
 * How many of a user's latest removals are sent to their other devices. An older one is forgotten when
 * someone tries to log in with it.
 */
const MAX_NOTICES = 50;

/** What we keep of a passkey from before its removal. */
type Removed = Pick<StoredCredential, 'id' | 'rpId' | 'userHandle'>;
type Deletion = { passkeys: Removed[] };
type Notice = RemovedPasskey & { site: Site | undefined };

// Anyone can register a credential ID that is free, so a key for a passkey also names its owner, by ID or by
// handle.
const importKey = (credentialId: string, userId: string): Promise<string> =>
  compoundKey('removed', credentialId, userId);
const pickKey = (credentialId: string, userHandle: string | null): Promise<string> =>
  compoundKey('forget', credentialId, userHandle);
const noticesKey = (userId: string): Promise<string> => compoundKey('removal-notices', userId);
const deletionKey = (call: ServerCall, userId: string): Promise<string> =>
  siteKey('deleted', homeSite(call), userId);

/**
 * Removes a passkey, records the removal and emits its event. `held` is the passkey as the caller has just
 * read it, or undefined if the account lacked it.
 */
export async function removePasskey(
  call: ServerCall,
  removal: { userId: string; credentialId: string; keepLast: boolean },
  held: StoredCredential | undefined,
): ReturnType<CredentialsRegistrar['removeCredential']> {
  const { userId, credentialId } = removal;
  if (held) await barFromImport(call, userId, held);
  const passkey = held ?? ((await call.durable.get(await importKey(credentialId, userId))) as Removed | null);
  const outcome = await call.registrar.removeCredential(removal);
  // An earlier attempt may have removed the passkey and failed before announcing that. If so, finish its
  // work.
  const isUnfinished =
    outcome === 'credential_not_found' && !held && passkey && !(await isAnnounced(call, passkey));
  if (outcome !== 'ok' && !isUnfinished) return outcome;
  emit(call, { type: 'passkey_removed', userId, credentialId });
  if (passkey) await announce(call, userId, [passkey]);
  return outcome;
}

/** Deletes a user and records the deletion. `held` is their passkeys as the caller has just read them. */
export async function removeUser(
  call: ServerCall,
  userId: string,
  held: StoredCredential[] | undefined,
): ReturnType<CredentialsRegistrar['deleteUser']> {
  const key = await deletionKey(call, userId);
  // An earlier attempt may have deleted the user and failed before announcing that. Its record lists the
  // passkeys.
  const passkeys = held?.map(toRemoved) ?? ((await call.durable.get(key)) as Deletion | null)?.passkeys ?? [];
  await call.durable.set(key, { passkeys } satisfies Deletion, LASTING_MS);
  for (const passkey of held ?? []) await barFromImport(call, userId, passkey);
  const outcome = await call.registrar.deleteUser(userId);
  if (outcome === 'ok' || outcome === 'user_not_found') await announce(call, userId, passkeys);
  return outcome;
}

function toRemoved({ id, rpId, userHandle }: Removed): Removed {
  return { id, rpId, userHandle };
}

/**
 * Call this before the removal, so that a failure between the two cannot let an import bring the passkey
 * back.
 */
async function barFromImport(call: ServerCall, userId: string, passkey: Removed): Promise<void> {
  await call.durable.set(await importKey(passkey.id, userId), toRemoved(passkey), LASTING_MS);
}

async function isAnnounced({ durable }: ServerCall, { id, userHandle }: Removed): Promise<boolean> {
  return Boolean(await durable.get(await pickKey(id, userHandle)));
}

/**
 * Records that password managers should forget these passkeys. If this fails the removal still stands: the
 * passkeys stay in the password manager, and are refused at login.
 */
async function announce(call: ServerCall, userId: string, passkeys: Removed[]): Promise<void> {
  try {
    for (const { id, userHandle } of passkeys)
      await call.durable.set(await pickKey(id, userHandle), {}, LASTING_MS);
    if (passkeys.length > 0) await addNotices(call, userId, passkeys);
  } catch (error) {
    reportFailure(call, error);
  }
}

async function addNotices(call: ServerCall, userId: string, passkeys: Removed[]): Promise<void> {
  const added = passkeys.map(({ id, rpId }): Notice => ({ rpId, credentialId: id, site: homeSite(call) }));
  const ids = new Set(passkeys.map(({ id }) => id));
  await withLock(call, await compoundKey('removal-lock', userId), async () => {
    const others = (await readNotices(call, userId)).filter(({ credentialId }) => !ids.has(credentialId));
    const notices = [...others, ...added].slice(-MAX_NOTICES);
    await call.durable.set(await noticesKey(userId), { notices }, LASTING_MS);
  });
}

async function readNotices({ durable }: ServerCall, userId: string): Promise<Notice[]> {
  return ((await durable.get(await noticesKey(userId))) as { notices: Notice[] } | null)?.notices ?? [];
}

/** The user's latest removed passkeys. One that is stored again, as after a restore, works and so is left out. */
export async function listRemovedPasskeys(call: ServerCall, userId: string): Promise<RemovedPasskey[]> {
  const notices = (await readNotices(call, userId)).filter(({ site }) => isHomeSite(call, site));
  const held = await call.lookups.findHeld(notices.map(({ credentialId }) => credentialId));
  const gone = notices.filter(({ credentialId }) => !held.includes(credentialId));
  return gone.map(({ rpId, credentialId }) => ({ rpId, credentialId }));
}

/** Whether the passkey that an authenticator has just used was removed. An imported one may have had no handle. */
export async function wasPickedPasskeyRemoved(
  { durable }: ServerCall,
  credentialId: string,
  userHandle: string | undefined,
): Promise<boolean> {
  if (userHandle !== undefined && (await durable.get(await pickKey(credentialId, userHandle)))) return true;
  return Boolean(await durable.get(await pickKey(credentialId, null)));
}

/** Whether this user's passkey was ever removed, so that an import must not bring it back. */
export async function wasPasskeyRemoved(
  call: ServerCall,
  userId: string,
  credentialId: string,
): Promise<boolean> {
  return Boolean(await call.durable.get(await importKey(credentialId, userId)));
}

export async function wasUserDeleted(call: ServerCall, userId: string): Promise<boolean> {
  // The record names the origin that was first then, which need not be first now.
  for (const site of homeSites(call))
    if (await call.durable.get(await siteKey('deleted', site, userId))) return true;
  return false;
}
