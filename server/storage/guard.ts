import { PasskeyError } from '../../shared/errors';
import { type BulkOffers, type BulkReader, type BulkRegistrar, bulkReaders, bulkRegistrars } from './bulk';
import { guardCall } from './guard-call';
import { createLookups, type Lookups } from './lookups';
import { StorageTimeout, withTimeLimit } from './timeout';
import type { CredentialsRegistrar, EphemeralStore, PasskeyStorage } from './types';

const REGISTRAR_METHODS: (keyof CredentialsRegistrar)[] = [
  'registerCredentialAttestation',
  'registerCredentialAssertion',
  'getCredentialData',
  'getAccount',
  'renameCredential',
  'removeCredential',
  'renameUser',
  'deleteUser',
];
const EPHEMERAL_METHODS: (keyof EphemeralStore)[] = ['set', 'get', 'take', 'increment'];

export const STORAGE_TIMEOUT_MS = 10_000;

/** The storage as the library uses it. */
export interface GuardedStorage extends Required<PasskeyStorage> {
  lookups: Lookups;
}

/** Gives a store. If `storage` is a function, the first call of any of these runs it. */
type Open<Store> = () => Store | Promise<Store>;

/** What each guarded store was made from. */
const sources = new WeakMap<object, { label: string; open: Open<object>; timeoutMs: number }>();

/**
 * Wraps each method with a time limit, and turns a failure into `storage_failure` with the driver's error as
 * `cause`.
 */
export function guardStorage(
  storage: PasskeyStorage | (() => PasskeyStorage | PromiseLike<PasskeyStorage>),
  timeoutMs: number,
): GuardedStorage {
  const open = openerOf(storage, timeoutMs);
  const part =
    <Name extends keyof PasskeyStorage>(name: Name): Open<Required<PasskeyStorage>[Name]> =>
    async () =>
      (await open())[name];
  return {
    registrar: guard('storage.registrar', part('registrar'), REGISTRAR_METHODS, timeoutMs),
    ephemeral: guard('storage.ephemeral', part('ephemeral'), EPHEMERAL_METHODS, timeoutMs),
    durable: guard('storage.durable', part('durable'), EPHEMERAL_METHODS, timeoutMs),
    lookups: createLookups(open, timeoutMs),
  };
}

function openerOf(
  storage: PasskeyStorage | (() => PasskeyStorage | PromiseLike<PasskeyStorage>),
  timeoutMs: number,
): Open<Required<PasskeyStorage>> {
  if (typeof storage !== 'function') {
    const checked = checkStorage(storage);
    return () => checked;
  }
  let opening: Promise<Required<PasskeyStorage>> | undefined;
  return () => {
    opening ??= withTimeLimit('storage()', timeoutMs, async () => storage())
      .then(checkStorage)
      .catch((error: unknown) => {
        // The database may be up by the next call.
        opening = undefined;
        // A mistake in the set-up can no longer stop the start, and callers are only told `storage_failure`.
        if (error instanceof TypeError) console.error('trpc-passkeys: storage() failed', error);
        throw error;
      });
    return opening;
  };
}

function checkStorage(storage: PasskeyStorage): Required<PasskeyStorage> {
  if (storage instanceof Promise)
    throw new TypeError('storage is a promise: write `await sqlStorage(db)`, or `() => sqlStorage(db)`');
  if (!storage?.registrar || !storage.ephemeral) {
    throw new TypeError(
      'storage must be { registrar, ephemeral }, such as memoryStorage() or await sqlStorage(db)',
    );
  }
  const { registrar, ephemeral } = storage;
  const durable = storage.durable ?? ephemeral;
  checkMethods('storage.registrar', registrar, REGISTRAR_METHODS);
  checkMethods('storage.ephemeral', ephemeral, EPHEMERAL_METHODS);
  checkMethods('storage.durable', durable, EPHEMERAL_METHODS);
  return { registrar, ephemeral, durable };
}

function checkMethods<Store>(label: string, store: Store, methods: (keyof Store & string)[]): void {
  const missing = methods.find((name) => typeof store[name] !== 'function');
  if (missing) throw new TypeError(`${label} lacks the method ${missing}`);
}

/** Whether we gave up on a call that may still be running, so that its write may yet land. */
export function isStorageTimeout(error: unknown): boolean {
  return error instanceof PasskeyError && error.cause instanceof StorageTimeout;
}

/** The bulk operations of a guarded registrar, with the same guard. Undefined if the app wrote or wrapped it. */
export function findBulkRegistrar(guarded: CredentialsRegistrar): Promise<BulkRegistrar | undefined> {
  return findBulk(guarded, bulkRegistrars, ['findRows', 'addRows']);
}

export function findBulkReader(guarded: EphemeralStore): Promise<BulkReader | undefined> {
  return findBulk(guarded, bulkReaders, ['getMany']);
}

async function findBulk<Store extends object, Bulk extends object>(
  guarded: Store,
  offers: BulkOffers<Store, Bulk>,
  methods: (keyof Bulk & string)[],
): Promise<Bulk | undefined> {
  const source = sources.get(guarded);
  if (!source) return undefined;
  const { label, open, timeoutMs } = source;
  const bulk = offers.find((await guardCall(label, timeoutMs, open)) as Store);
  return bulk && guard(label, () => bulk, methods, timeoutMs);
}

function guard<Store extends object>(
  label: string,
  open: Open<Store>,
  methods: (keyof Store & string)[],
  timeoutMs: number,
): Store {
  const entries = methods.map((name) => {
    const guarded = (...args: unknown[]): Promise<unknown> =>
      guardCall(`${label}.${name}`, timeoutMs, async () => {
        const store = await open();
        return (store[name] as (...args: unknown[]) => unknown)(...args);
      });
    return [name, guarded];
  });
  const guardedStore: Store = Object.fromEntries(entries);
  sources.set(guardedStore, { label, open, timeoutMs });
  return guardedStore;
}
