import type { Finished } from '../../shared/messages';
import { toPasskey, toUser } from '../accounts/views';
import type { Call } from '../core/call';
import type { Proof } from '../core/session';
import type { StoredCredential, StoredUser } from '../storage/types';

/** What the user has shown in order to be logged in. */
interface Grounds extends Pick<Proof, 'recheck'> {
  userVerified: boolean;
  byToken?: boolean;
  byTicket?: boolean;
}

/** Starts a session for a user who has passed a ceremony, and builds the result for the client. */
export async function logIn(
  call: Call,
  stored: StoredUser,
  credential: StoredCredential,
  { userVerified, byToken, byTicket, recheck }: Grounds,
): Promise<Finished> {
  const result: Finished = { user: toUser(stored), credential: toPasskey(credential) };
  const respondWith = (session: Record<string, unknown>): void => {
    result.session = session;
  };
  const proof: Proof = {
    user: stored,
    verified: userVerified || byToken === true || byTicket === true,
    recheck,
  };
  await call.session.onLogin({
    user: toUser(stored),
    credential: toPasskey(credential),
    userVerified,
    ...(byTicket && { byTicket }),
    ctx: call.ctx,
    respondWith,
    proof,
  });
  return result;
}
