// A session is valid only while the passkey that opened it is stored. The exception is the "spared" session,
// which removed that passkey itself; see accounts/revocation.ts.
import { findSpared, format1SessionsEndedAt, wasRevokedSince } from '../accounts/revocation';
import type { SessionHost } from '../core/session';
import type { BackingPasskey } from '../storage/quick-reader';
import type { StoredUser } from '../storage/types';
import type { Device } from './user-agent';

/** A stored session. Records in format 1, which the first release stored, lack the optional members. */
export interface SessionRecord {
  /** The hash of the token. */
  id?: string;
  site?: string;
  userId: string;
  /** Whether it began with a PIN, biometrics, an enrolment token or a ticket. */
  verified?: boolean;
  authenticatedAt: number;
  expiresAt: number;
  /** The passkey that opened the session. The second form marks a spared session in format 1. */
  backing: { credentialId: string; createdAt: number } | { handle: string; revocation: string | null };
  device?: Device;
}

/** `passkey` is the one that the record names, if that was read along with it. */
export async function findBackedUser(
  storage: SessionHost,
  sessionId: string,
  record: SessionRecord,
  passkey?: BackingPasskey | null,
): Promise<StoredUser | undefined> {
  const { userId, backing } = record;
  const isFormat1 = record.site === undefined;
  if (
    isFormat1
      ? record.authenticatedAt <= (await format1SessionsEndedAt(storage, userId))
      : record.site !== storage.site
  )
    return undefined;
  if ('handle' in backing) return findUserSparedInFormat1(storage, sessionId, userId, backing);

  const data = passkey === undefined ? await storage.lookups.findPasskey(backing.credentialId) : passkey;
  // Compare the owner and the creation time too, since anyone can register a removed passkey's ID again.
  if (data?.user.id === userId && data.credential.createdAt === backing.createdAt) {
    // A session in format 1 has no RP ID, so check its passkey's. Only an imported passkey may have another
    // one.
    const isForeign =
      isFormat1 && data.credential.rpId !== storage.rpId && data.credential.userHandle === data.user.handle;
    return isForeign ? undefined : data.user;
  }
  const user = (await storage.registrar.getAccount({ id: userId }))?.user;
  return user && (await findSpared(storage, user)) === sessionId ? user : undefined;
}

async function findUserSparedInFormat1(
  storage: SessionHost,
  sessionId: string,
  userId: string,
  backing: { handle: string; revocation: string | null },
): Promise<StoredUser | undefined> {
  // Check for a revocation, since a user who is deleted and invited again can get the same handle.
  if (await wasRevokedSince(storage, userId, backing.revocation)) return undefined;
  const account = await storage.registrar.getAccount({ id: userId });
  if (account?.user.handle !== backing.handle) return undefined;
  const { user, credentials } = account;
  if (credentials.length > 0 && credentials.every((each) => each.rpId !== storage.rpId)) return undefined;
  const spared = await findSpared(storage, user);
  return spared === undefined || spared === sessionId ? user : undefined;
}
