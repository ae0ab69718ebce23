// Bulk operations of the built-in stores, for imports and lists of sessions. They are kept in a WeakMap and not
// as methods of the store. Otherwise an app that spreads a store and replaces one method would keep the bulk
// methods, which would bypass its replacement.
import type { CredentialsRegistrar, EphemeralStore, StoredCredential, StoredUser } from './types';

/** Given as `maxCredentials`, this tells the registrar that it need not count the user's passkeys. */
export const NO_CREDENTIAL_LIMIT: number = Number.MAX_SAFE_INTEGER;

/** Some of a registrar's rows. */
export interface RegistrarRows {
  users: StoredUser[];
  credentials: StoredCredential[];
}

/**
 * The cost of a call depends on the size of its arguments, and not on how many passkeys a user has. The lists
 * given to `findRows` are never empty.
 */
export interface BulkRegistrar {
  /** The users with any of these IDs or names, and the credentials with any of these IDs. */
  findRows(keys: {
    userIds: string[];
    usernameKeys: string[];
    credentialIds: string[];
  }): Promise<RegistrarRows>;
  /** Stores all the rows. If one exists already or a passkey has no owner, it stores none and returns false. */
  addRows(rows: RegistrarRows): Promise<boolean>;
}

export interface BulkReader {
  /** The values, in the order of their keys. */
  getMany(keys: string[]): Promise<unknown[]>;
}

export interface BulkOffers<Store, Bulk> {
  /** Registers the bulk operations of a store, and returns the store. */
  offer(store: Store, bulk: Bulk): Store;
  /**
   * The bulk operations of a store. Undefined if it has none, or the app replaced a method that they stand in
   * for.
   */
  find(store: Store): Bulk | undefined;
}

export const bulkRegistrars: BulkOffers<CredentialsRegistrar, BulkRegistrar> = createOffers([
  'registerCredentialAttestation',
  'getAccount',
  'getCredentialData',
]);
export const bulkReaders: BulkOffers<EphemeralStore, BulkReader> = createOffers(['get']);

export function createOffers<Store, Bulk>(
  methods: [keyof Store, ...(keyof Store)[]],
): BulkOffers<Store, Bulk> {
  const byMethod = new WeakMap<object, Bulk>();
  return {
    offer(store, bulk) {
      for (const name of methods) byMethod.set(store[name] as object, bulk);
      return store;
    },
    find(store) {
      const [bulk, ...others] = methods.map((name) => byMethod.get(store[name] as object));
      return others.every((other) => other === bulk) ? bulk : undefined;
    },
  };
}
