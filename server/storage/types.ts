import type { Attestation } from '../../src/attestation/assess';
import type { CredentialRecord } from '../../src/verify/registration';

/** A user as the registrar holds one. */
export interface StoredUser {
  /** Up to 255 characters, compared exactly. */
  id: string;
  /** As it was typed. */
  username: string;
  /** The normalised name: unique, up to 256 characters, compared exactly. */
  usernameKey: string;
  displayName: string;
  /** The handle for the user's new passkeys. */
  handle: string;
}

/** A passkey as the registrar holds one. Times are milliseconds since 1970. */
export interface StoredCredential extends CredentialRecord {
  userId: string;
  /** The user handle that the passkey was made with. Null if it was imported without one. */
  userHandle: string | null;
  name: string | null;
  createdAt: number;
  lastUsedAt: number | null;
}

/** A user with all their passkeys. */
export interface Account {
  user: StoredUser;
  credentials: StoredCredential[];
}

/** A passkey with its owner. */
export interface CredentialData {
  credential: StoredCredential;
  user: StoredUser;
  /** The IDs of all the owner's passkeys. */
  credentialIds: string[];
}

/** A new passkey to store. */
export interface CredentialAttestation {
  credential: StoredCredential;
  user: StoredUser;
  /** True: store the user too, who must not exist yet. False: the user must exist, and is left as they are. */
  newUser: boolean;
  /** Null for an imported passkey. */
  attestation: Attestation | null;
  /** Refuse if the user already has this many. */
  maxCredentials: number;
}

/** A verified login to store. */
export interface CredentialAssertion {
  userId: string;
  credentialId: string;
  signCount: number;
  /** Store the rest even if the counter fails to rise. The counter still never moves back. */
  allowCounterRegression: boolean;
  backupEligible: boolean;
  backedUp: boolean;
  /** If true, sets `uvInitialized`, which nothing clears. */
  userVerified: boolean;
  usedAt: number;
}

/** What `registerCredentialAttestation` answers. Anything but 'ok' means that nothing was stored. */
export type AttestationOutcome =
  | 'ok'
  | 'vetoed'
  | 'user_exists'
  | 'username_taken'
  | 'user_not_found'
  | 'credential_exists'
  | 'credential_limit';

/** What `registerCredentialAssertion` answers. Anything but 'ok' means that nothing was stored. */
export type AssertionOutcome = 'ok' | 'vetoed' | 'credential_not_found' | 'counter_regressed';

/**
 * Holds users and passkeys; see docs/storage.md. Each method is atomic. It throws if it cannot reach its
 * storage, and returns null only if it is certain that the record does not exist.
 */
export interface CredentialsRegistrar {
  registerCredentialAttestation(attestation: CredentialAttestation): Promise<AttestationOutcome>;
  /** The counter has regressed if the stored one is above zero and the new one is not above it. */
  registerCredentialAssertion(assertion: CredentialAssertion): Promise<AssertionOutcome>;
  getCredentialData(credentialId: string): Promise<CredentialData | null>;
  getAccount(by: { id: string } | { usernameKey: string }): Promise<Account | null>;
  renameCredential(change: {
    userId: string;
    credentialId: string;
    name: string;
  }): Promise<'ok' | 'credential_not_found'>;
  removeCredential(change: {
    userId: string;
    credentialId: string;
    keepLast: boolean;
  }): Promise<'ok' | 'credential_not_found' | 'last_credential'>;
  renameUser(user: Omit<StoredUser, 'handle'>): Promise<'ok' | 'user_not_found' | 'username_taken'>;
  /** Deletes the user's passkeys too. */
  deleteUser(userId: string): Promise<'ok' | 'user_not_found'>;
}

/**
 * Holds what expires: challenges, sessions, tokens and rate counters. Keys are ASCII of the form `kind:…`, up
 * to 128 characters, compared exactly. Values are plain JSON objects. An expired entry counts as missing.
 */
export interface EphemeralStore {
  /** Replaces what the key held. */
  set(key: string, value: object, ttlMs: number): Promise<void>;
  get(key: string): Promise<unknown>;
  /** Deletes a value or counter. Of many callers at once, one gets the value and the others null. */
  take(key: string): Promise<unknown>;
  /** Adds one, atomically. A new counter lives for `ttlMs`; counting does not prolong it. */
  increment(key: string, ttlMs: number): Promise<{ count: number; expiresAt: number }>;
}

/** Where a server keeps everything. */
export interface PasskeyStorage {
  registrar: CredentialsRegistrar;
  ephemeral: EphemeralStore;
  /** Holds the few records that should last for years, such as which passkeys were removed. Default: `ephemeral`. */
  durable?: EphemeralStore;
}
