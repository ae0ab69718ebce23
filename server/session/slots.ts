// Each user has a fixed number of slots, and a session lives in one of them. So all of a user's sessions can be
// found without an index, which logins at the same moment could write over.
import { compoundKey, hashText, LASTING_MS } from '../core/keys';
import { findBulkReader } from '../storage/guard';
import type { EphemeralStore, StoredUser } from '../storage/types';
import type { SessionRecord } from './backing';

/** Unverified sessions have slots of their own, so that a found key without a PIN cannot push the owner out. */
const VERIFIED = { counter: 'session-count', first: 0, size: 64 };
const UNVERIFIED = { counter: 'unverified-count', first: VERIFIED.size, size: 16 };
const SLOTS = VERIFIED.size + UNVERIFIED.size;
/** How many slots a login tries before it ends a live session to make room. */
const PROBES = 4;
/** Enough to save most of the round trips, and too few to take up a usual pool of ten. */
const TAKEN_AT_ONCE = 5;
export const SLOT_ID_LENGTH = 16;

/** A session as it was read. Its `id` is the hash of its token. */
export interface FoundSession {
  key: string;
  id: string;
  record: SessionRecord;
}

/** `id` is that of a slot, or in format 1 the hash of a token. */
export function sessionKey(id: string): string {
  return `session:${id}`;
}

async function readRecord(ephemeral: EphemeralStore, key: string): Promise<SessionRecord | undefined> {
  return unlessExpired(await ephemeral.get(key));
}

export function unlessExpired(stored: unknown): SessionRecord | undefined {
  const record = stored as SessionRecord | null;
  return record && record.expiresAt > Date.now() ? record : undefined;
}

/** The counter hands out slots in turn, so logins at the same moment get different ones. */
export async function claimSlot(
  ephemeral: EphemeralStore,
  user: StoredUser,
  verified: boolean,
): Promise<string> {
  const { counter: kind, first, size } = verified ? VERIFIED : UNVERIFIED;
  const counter = await compoundKey(kind, user.id, user.handle);
  for (let probe = 1; ; probe++) {
    const { count } = await ephemeral.increment(counter, LASTING_MS);
    const id = await slotId(user, first + (count % size));
    if (count <= size || probe === PROBES || !(await readRecord(ephemeral, sessionKey(id)))) return id;
  }
}

/** What the user's slots hold, at every site. All are read, since the store may have lost the counter. */
export async function readSlots(ephemeral: EphemeralStore, user: StoredUser): Promise<FoundSession[]> {
  const keys = await slotKeys(user);
  // Our SQL stores answer with one query, so that a list does not take up the app's whole pool.
  const bulk = await findBulkReader(ephemeral);
  const stored = await (bulk?.getMany(keys) ?? Promise.all(keys.map((key) => ephemeral.get(key))));
  return keys.flatMap((key, slot) => {
    const record = unlessExpired(stored[slot]);
    return record?.id ? [{ key, id: record.id, record }] : [];
  });
}

export async function emptySlots(ephemeral: EphemeralStore, user: StoredUser): Promise<void> {
  const keys = await slotKeys(user);
  for (let from = 0; from < SLOTS; from += TAKEN_AT_ONCE)
    await Promise.all(keys.slice(from, from + TAKEN_AT_ONCE).map((key) => ephemeral.take(key)));
}

function slotKeys(user: StoredUser): Promise<string[]> {
  return Promise.all(Array.from({ length: SLOTS }, async (_, slot) => sessionKey(await slotId(user, slot))));
}

/** The ID depends on the user's handle too, since apps that share a store may share user IDs. */
async function slotId({ id, handle }: StoredUser, slot: number): Promise<string> {
  return (await hashText(JSON.stringify([id, handle, slot]))).slice(0, SLOT_ID_LENGTH);
}
