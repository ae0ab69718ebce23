// The signed-in user's sessions, under `cookieSession()`.
import type { ListedSession } from '../shared/messages';
import type { CallOptions, PasskeyClient } from './ceremonies/types';
import { announceSession } from './core/session-changes';
import { partiesOf } from './create-client';

/** The user's sessions: the current one, and then the newest first. */
export async function listSessions(
  client: PasskeyClient,
  { signal }: CallOptions = {},
): Promise<ListedSession[]> {
  return partiesOf(client).api.query('sessions.list', undefined, signal);
}

/** Ends one session. Any but the current one needs a recent sign-in. */
export async function endSession(
  client: PasskeyClient,
  { id, signal }: { id: string } & CallOptions,
): Promise<void> {
  await partiesOf(client).api.mutate('sessions.end', { id }, signal);
  // It may have been the current one.
  announceSession();
}

/** Ends all sessions but the current one. It needs a recent sign-in. */
export async function endOtherSessions(client: PasskeyClient, { signal }: CallOptions = {}): Promise<void> {
  await partiesOf(client).api.mutate('sessions.endOthers', undefined, signal);
}
