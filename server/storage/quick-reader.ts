// What a built-in storage offers to lookups.ts. It is registered as bulk operations are, and for the same reason.
import { type BulkOffers, createOffers } from './bulk';
import type {
  CredentialData,
  CredentialsRegistrar,
  EphemeralStore,
  StoredCredential,
  StoredUser,
} from './types';

export type OwnedPasskey = Omit<CredentialData, 'credentialIds'>;

/** As much of a passkey as decides whether its sessions hold. */
export interface BackingPasskey {
  credential: Pick<StoredCredential, 'rpId' | 'userHandle' | 'createdAt'>;
  user: StoredUser;
}

/** A stored session, and the passkey that its `backing.credentialId` names. */
export interface ValueWithPasskey {
  value: unknown;
  passkey: BackingPasskey | null;
}

/** For a registrar and an ephemeral store in one database. */
export interface QuickReader {
  findPasskey(credentialId: string): Promise<OwnedPasskey | null>;
  findHeld(credentialIds: string[]): Promise<string[]>;
  readSessions(keys: [string, string]): Promise<(ValueWithPasskey | null)[]>;
}

/** One reader is offered for both halves. A session is read with its passkey only if both still lead to it. */
export const passkeyReaders: BulkOffers<CredentialsRegistrar, QuickReader> = createOffers([
  'getCredentialData',
]);
export const joinedReaders: BulkOffers<EphemeralStore, QuickReader> = createOffers(['get']);
