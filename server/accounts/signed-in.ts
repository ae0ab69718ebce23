import { PasskeyError } from '../../shared/errors';
import type { User } from '../../shared/messages';
import { type Call, emit } from '../core/call';
import type { SessionUser } from '../core/session';
import { checkUserId } from './names';
import { readSessionsEnd } from './revocation';

/** How far ahead the clock of the server that stamped a session may run. */
const CLOCK_SKEW_MS = 5000;

export async function findCurrentUser(call: Call): Promise<SessionUser | null> {
  const user = await call.session.currentUser(call.ctx);
  if (!user) return null;
  call.subject.userId = checkUserId(user.id);
  return user;
}

export async function requireUser(call: Call): Promise<SessionUser> {
  const user = await findCurrentUser(call);
  if (!user) throw notSignedIn();
  return user;
}

export function notSignedIn(): PasskeyError {
  return new PasskeyError('not_signed_in', 'sign in first');
}

/** Requires a recent sign-in. An old session may be a stolen one, and must not be able to change passkeys. */
export async function requireRecentUser(call: Call): Promise<SessionUser> {
  const user = await requireUser(call);
  if (!isRecent(call, user) || (await wasEnded(call, user))) throw signInAgain();
  return user;
}

/** The user whom `requireRecentUser` would give, or null. */
export async function findRecentUser(call: Call): Promise<SessionUser | null> {
  const user = await call.session.currentUser(call.ctx);
  return user && isRecent(call, user) && !(await wasEnded(call, user)) ? user : null;
}

/** When the user signed in. Returns undefined if the app does not say, and NaN if it gives an invalid time. */
export function signedInAt({ authenticatedAt }: SessionUser): number | undefined {
  return authenticatedAt === undefined || authenticatedAt === null
    ? undefined
    : new Date(authenticatedAt).getTime();
}

function isRecent({ settings }: Call, user: SessionUser): boolean {
  const ageMs = Date.now() - (signedInAt(user) ?? Date.now());
  // Written so that NaN counts as old.
  return ageMs >= -CLOCK_SKEW_MS && ageMs <= settings.recentSignInMs;
}

/**
 * Whether this session of the app's began before the latest `endSessions`. We cannot delete such a session,
 * but we stop it from changing passkeys.
 */
export async function wasEnded(call: Call, user: SessionUser): Promise<boolean> {
  const since = signedInAt(user);
  if (call.session.cookieSessions || since === undefined) return false;
  return since < ((await readSessionsEnd(call, user.id))?.at ?? 0);
}

export function signInAgain(): PasskeyError {
  return new PasskeyError('reauthentication_required', 'sign in again to change your passkeys or sessions');
}

/** Picks the three public fields, since the app's user object may hold anything. */
export async function me(call: Call): Promise<User | null> {
  const user = await findCurrentUser(call);
  return user && { id: user.id, username: user.username, displayName: user.displayName || user.username };
}

export async function logOut(call: Call): Promise<void> {
  if (!call.session.onLogout)
    throw new TypeError('logout needs session.onLogout; add it, or use your own sign-out');
  const user = await findCurrentUser(call);
  await call.session.onLogout({ ctx: call.ctx });
  if (user) emit(call, { type: 'logged_out', userId: user.id });
}
