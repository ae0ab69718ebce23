// What the screens know of the user and their browser.
import { hasWebAuthn } from '../authenticator/capabilities';
import type { PasskeyResult } from '../ceremonies/types';
import { type KnownUser, userStoreOf } from '../ceremonies/user-store';
import { onAbort } from '../core/abort';
import { announceSession } from '../core/session-changes';
import { partiesOf } from '../create-client';
import { noteLogin } from './offer-memory';
import type { Stage } from './stage';
import { isOnSecurityKey } from './view/describe';

export function canUsePasskeys({ client }: Stage): boolean {
  return !!partiesOf(client).authenticator || hasWebAuthn();
}

/** Calls `listener` each time the server has been asked who is signed in. */
export function followUser({ client, gone }: Stage, listener: (known: KnownUser) => void): void {
  const store = userStoreOf(client);
  // What another part of the page learnt earlier may be from before the app's own login, which nobody announces.
  if (!store.read().loading) announceSession();
  onAbort(
    gone,
    store.subscribe(() => listener(store.read())),
  );
}

export function announceLogin(stage: Stage, result: PasskeyResult): void {
  // Whoever uses a security key has chosen it, and is not asked to replace it.
  noteLogin(result.user.id, !!result.crossDevice && !isOnSecurityKey(result.credential));
  stage.fire('passkey-login', result);
}
