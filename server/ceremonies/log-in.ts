import { fromBase64Url } from '../../shared/base64url';
import type { Finished } from '../../shared/messages';
import { parseClientData } from '../../src/parse/client-data';
import { toPasskey, toUser } from '../accounts/views';
import type { Call } from '../core/call';
import type { Proof } from '../core/session';
import type { StoredCredential, StoredUser } from '../storage/types';

/** What the user has shown in order to be logged in. */
interface Grounds extends Pick<Proof, 'recheck'> {
  userVerified: boolean;
  byToken?: boolean;
  byTicket?: boolean;
  /** The authenticator's answer, which has been verified. */
  response: unknown;
}

/** Starts a session for a user who has passed a ceremony, and builds the result for the client. */
export async function logIn(
  call: Call,
  stored: StoredUser,
  credential: StoredCredential,
  { userVerified, byToken, byTicket, recheck, response }: Grounds,
): Promise<Finished> {
  const result: Finished = { user: toUser(stored), credential: toPasskey(credential) };
  const respondWith = (session: Record<string, unknown>): void => {
    result.session = session;
  };
  const proof: Proof = {
    user: stored,
    verified: userVerified || byToken === true || byTicket === true,
    mayBeFramed: mayBeFramed(call, response),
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

/** Without `topOrigins`, a framed ceremony was refused. Some browsers say nothing of frames, so only a no counts. */
function mayBeFramed({ rp }: Call, response: unknown): boolean {
  if (!rp.topOrigins?.length) return false;
  const { clientDataJSON } = (response as { response: { clientDataJSON: string } }).response;
  return parseClientData(fromBase64Url(clientDataJSON)).crossOrigin !== false;
}
