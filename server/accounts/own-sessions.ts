// What signed-in users do with their own cookie sessions.
import { PasskeyError } from '../../shared/errors';
import { type ListedSession, sessionReferenceSchema } from '../../shared/messages';
import { validate } from '../../shared/validate';
import { type Call, emit } from '../core/call';
import type { CookieSessions, OwnSession } from '../core/session';
import { markSessionsEnded } from './revocation';
import { logOut, notSignedIn, requireRecentUser, requireUser, signInAgain } from './signed-in';
import { voidTickets } from './tickets';
import { requireVerifiedSignIn } from './user-verification';

export async function listSessions(call: Call): Promise<ListedSession[]> {
  return (await requireOwnSession(call)).list();
}

export async function endSession(call: Call, input: unknown): Promise<void> {
  const own = await requireOwnSession(call);
  const { id } = validate(sessionReferenceSchema, input, 'invalid_input', 'input');
  if (id === own.id) return logOut(call);
  const userId = await requireRightToEnd(call);
  // Another user's session gets the same answer as one that never was.
  if ((await own.endOthers(id)) === 0)
    throw new PasskeyError('session_not_found', 'you have no such session; it may have ended already');
  emit(call, { type: 'session_ended', userId });
}

export async function endOtherSessions(call: Call): Promise<void> {
  const own = await requireOwnSession(call);
  // The mark below ends every session in format 1, so the caller first needs a newer one.
  if (own.isFormat1) throw signInAgain();
  const userId = await requireRightToEnd(call);
  await voidTickets(call, own.user);
  await own.endOthers();
  // This ends what no list shows: sessions in format 1, and open registrations.
  await markSessionsEnded(call, userId);
  emit(call, { type: 'other_sessions_ended', userId });
}

async function requireOwnSession(call: Call): Promise<OwnSession> {
  const own = await (await requireCookieSessions(call)).findOwn(call.ctx);
  if (!own) throw notSignedIn();
  return own;
}

async function requireCookieSessions(call: Call): Promise<CookieSessions<unknown>> {
  if (call.session.cookieSessions) return call.session.cookieSessions;
  await requireUser(call);
  throw new PasskeyError(
    'sessions_unavailable',
    'only cookieSession() can list and end sessions; this app keeps its own',
  );
}

/** Neither an old stolen session nor a found key without a PIN may keep throwing the owner out. */
async function requireRightToEnd(call: Call): Promise<string> {
  const user = await requireRecentUser(call);
  await requireVerifiedSignIn(call, user, await call.registrar.getAccount({ id: user.id }));
  return user.id;
}
