import type { PasskeyError } from '../../shared/errors';
import type { User } from '../../shared/messages';
import { type SessionChange, watchSession } from '../core/session-changes';
import type { PasskeyClient } from './types';

/** What is known of the signed-in user. */
export interface KnownUser {
  /** Null if nobody is signed in, and while `loading`. */
  user: User | null;
  /** True until the server's first answer, and from a login or logout until the next one. */
  loading: boolean;
  /** Why the latest request failed. `user` then stays what it was. */
  error: PasskeyError | null;
}

/** In the shape that `useSyncExternalStore` takes. */
export interface UserStore {
  subscribe(listener: () => void): () => void;
  read(): KnownUser;
}

export const LOADING: KnownUser = { user: null, loading: true, error: null };

const stores = new WeakMap<PasskeyClient, UserStore>();

/** All components and elements that use a client share its store, and so its requests. */
export function userStoreOf(client: PasskeyClient): UserStore {
  const store = stores.get(client) ?? createUserStore(client);
  stores.set(client, store);
  return store;
}

function createUserStore(client: PasskeyClient): UserStore {
  const listeners = new Set<() => void>();
  let known = LOADING;
  let newest: AbortController | undefined;
  let stopWatching: (() => void) | undefined;

  function show(next: KnownUser): void {
    known = next;
    for (const listener of listeners) listener();
  }

  async function ask(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    const answer = await client.me({ signal }).then(
      // An unchanged user keeps its identity, so that effects which depend on it do not run again.
      (user) => ({
        user: JSON.stringify(user) === JSON.stringify(known.user) ? known.user : user,
        error: null,
      }),
      (error: PasskeyError) => ({ user: known.user, error }),
    );
    if (!signal.aborted) show({ ...answer, loading: false });
  }

  function reload(change?: SessionChange): void {
    newest?.abort();
    newest = new AbortController();
    const { signal } = newest;
    // In a later task, so that the caller of login() can first store a bearer token.
    setTimeout(() => ask(signal));
    if (change !== undefined && change !== (known.user?.id ?? null)) show(LOADING);
  }

  /** The session may have expired while the tab was hidden, and a frozen tab hears no messages. */
  function reloadIfVisible(): void {
    if (document.visibilityState === 'visible') reload();
  }

  function start(): void {
    stopWatching = watchSession(reload);
    globalThis.document?.addEventListener('visibilitychange', reloadIfVisible);
    reload();
  }

  function stopIfUnused(): void {
    if (listeners.size > 0) return;
    stopWatching?.();
    stopWatching = undefined;
    globalThis.document?.removeEventListener('visibilitychange', reloadIfVisible);
    newest?.abort();
    // Changes go unheard from here on, so the next component must not see this user.
    known = LOADING;
  }

  return {
    read: () => known,
    subscribe(listener) {
      listeners.add(listener);
      if (!stopWatching) start();
      return () => {
        listeners.delete(listener);
        // StrictMode and a change of route subscribe again at once, and keep what is known.
        queueMicrotask(stopIfUnused);
      };
    },
  };
}
