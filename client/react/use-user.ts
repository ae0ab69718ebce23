import { useSyncExternalStore } from 'react';
import type { PasskeyClient } from '../ceremonies/types';
import { type KnownUser, LOADING, userStoreOf } from '../ceremonies/user-store';
import { announceSession } from '../core/session-changes';

/** What `useUser` returns. */
export interface UserState extends KnownUser {
  /** Has every tab ask the server again. Call it when the session changed by other means, such as a password. */
  refresh(): void;
}

const refresh = (): void => announceSession();

/** The signed-in user. It follows login, sign-up and logout in every tab. Create the client outside the component. */
export function useUser(client: PasskeyClient): UserState {
  if (typeof client?.me !== 'function')
    throw new TypeError('useUser needs the result of createPasskeyClient()');
  const { subscribe, read } = userStoreOf(client);
  const known = useSyncExternalStore(subscribe, read, () => LOADING);
  // A mistake in the app's code is not a state to show to its users.
  if (known.error instanceof TypeError) throw known.error;
  return { ...known, refresh };
}
