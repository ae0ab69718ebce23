// A session's token is the public ID of its slot, followed by a secret. Only the token's hash is stored.
import type { ListedSession, Passkey } from '../../shared/messages';
import { randomBase64Url } from '../../src/bytes';
import { findSpared, spareOnly } from '../accounts/revocation';
import { hashText } from '../core/keys';
import type { Proof, Removal, SessionHost } from '../core/session';
import type { ValueWithPasskey } from '../storage/quick-reader';
import type { StoredUser } from '../storage/types';
import { findBackedUser, type SessionRecord } from './backing';
import { claimSlot, type FoundSession, readSlots, SLOT_ID_LENGTH, sessionKey, unlessExpired } from './slots';
import type { Device } from './user-agent';

const SECRET_BYTES = 20;

/** It has a `passkey` if the storage read that too. */
type Entry = Partial<ValueWithPasskey>;

export interface LiveSession extends FoundSession {
  user: StoredUser;
}

export interface SessionStore {
  /** Returns the new session's token. */
  open(proof: Proof, credential: Passkey, device: Device): Promise<string>;
  find(token: string): Promise<LiveSession | null>;
  close(token: string): Promise<void>;
  /** The live sessions of this session's user at this site: the given one, and then the newest first. */
  list(current: LiveSession): Promise<ListedSession[]>;
  /** Ends the user's other sessions at this site, or only the one with this ID. Returns how many it found. */
  closeOthers(current: LiveSession, id?: string): Promise<number>;
  /**
   * Call this after a session has removed a passkey. The session is spared if the passkey was its own, and
   * any other spared session ends.
   */
  afterRemoval(token: string, removal: Omit<Removal<unknown>, 'ctx'>): Promise<void>;
}

export function sessionStore(storage: SessionHost, ttlMs: number): SessionStore {
  const { ephemeral } = storage;

  async function read(token: string): Promise<(FoundSession & Pick<Entry, 'passkey'>) | undefined> {
    if (!/^[\w-]{43}$/.test(token)) return undefined;
    const id = await hashText(token);
    const inSlot = sessionKey(token.slice(0, SLOT_ID_LENGTH));
    // Format 1 keeps a session under the hash of its token.
    const keys: [string, string] = [inSlot, sessionKey(id)];
    const joined = await storage.lookups.readSessions(keys);
    for (const [index, key] of keys.entries()) {
      const entry: Entry | null | undefined = joined ? joined[index] : { value: await ephemeral.get(key) };
      const record = unlessExpired(entry?.value);
      if (record && (key !== inSlot || record.id === id)) return { key, id, record, passkey: entry?.passkey };
    }
    return undefined;
  }

  /** A tenant sees and ends only its own sessions, as with passkeys. */
  async function readOthers(current: LiveSession): Promise<FoundSession[]> {
    const all = await readSlots(ephemeral, current.user);
    return all.filter(({ id, record }) => id !== current.id && record.site === storage.site);
  }

  return {
    async open({ user, verified, recheck }, { id: credentialId, createdAt }, device) {
      const slot = await claimSlot(ephemeral, user, verified);
      const token = slot + randomBase64Url(SECRET_BYTES);
      const now = Date.now();
      const record: SessionRecord = {
        id: await hashText(token),
        site: storage.site,
        userId: user.id,
        verified,
        authenticatedAt: now,
        expiresAt: now + ttlMs,
        backing: { credentialId, createdAt },
        device,
      };
      await ephemeral.set(sessionKey(slot), record, ttlMs);
      // Whoever ended the user's sessions just now may have passed this slot while it was still empty.
      await recheck?.().catch(async (error: unknown) => {
        await ephemeral.take(sessionKey(slot));
        throw error;
      });
      return token;
    },

    async find(token) {
      const found = await read(token);
      const user = found && (await findBackedUser(storage, found.id, found.record, found.passkey));
      return user ? { ...found, user } : null;
    },

    async close(token) {
      const found = await read(token);
      if (found) await ephemeral.take(found.key);
    },

    async list(current) {
      const others = await readOthers(current);
      const owners = await Promise.all(others.map(({ id, record }) => findBackedUser(storage, id, record)));
      const live = others
        .filter((_, index) => owners[index])
        .sort((a, b) => b.record.authenticatedAt - a.record.authenticatedAt);
      return [current, ...live].map((session) => toListed(session, session === current));
    },

    async closeOthers(current, id) {
      const chosen = (await readOthers(current)).filter((other) => id === undefined || other.id === id);
      await Promise.all(chosen.map(({ key }) => ephemeral.take(key)));
      return chosen.length;
    },

    async afterRemoval(token, { credentialId, user, sparingEnd }) {
      const found = await read(token);
      if (found && credentialIdOf(found.record) === credentialId)
        return spareOnly(storage, user, found.id, sparingEnd);
      const spared = await findSpared(storage, user);
      if (found && spared === found.id) return;
      // A session that was spared in format 1 stays spared, unless something has ended it since.
      const wasSpared = found && spared === undefined && 'handle' in found.record.backing;
      await spareOnly(storage, user, wasSpared ? found.id : null, sparingEnd);
    },
  };
}

/** The ID that is shown is the hash of the token, from which nobody can make the token. */
function toListed({ id, record }: FoundSession, current: boolean): ListedSession {
  const { authenticatedAt: createdAt, expiresAt, device = { browser: null, system: null } } = record;
  return { id, current, createdAt, expiresAt, credentialId: credentialIdOf(record), ...device };
}

function credentialIdOf({ backing }: SessionRecord): string | null {
  return 'credentialId' in backing ? backing.credentialId : null;
}
