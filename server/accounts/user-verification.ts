// Anyone who finds a security key without a PIN can log in with it. These rules keep them from changing the
// account's passkeys or passing a step-up. See "Verified and unverified passkeys" in docs/security.md.
import { PasskeyError } from '../../shared/errors';
import type { VerifiedAuthentication } from '../../src/verify/authentication';
import type { Call } from '../core/call';
import { compoundKey, LASTING_MS } from '../core/keys';
import type { SessionUser } from '../core/session';
import { homeSite, siteKey } from '../core/site';
import type { OwnedPasskey } from '../storage/quick-reader';
import type { Account, StoredCredential } from '../storage/types';
import { findRecentUser, signedInAt } from './signed-in';

/** How much later than a login the app's `authenticatedAt` for that login may be. */
const STAMP_DELAY_MS = 60_000;

function hasVerifiedPasskey(credentials: readonly StoredCredential[]): boolean {
  return credentials.some(({ uvInitialized }) => uvInitialized);
}

/** Tenants share the account, so a verified passkey at one of them protects it at all. */
async function atAllTenants(
  call: Call,
  { id }: SessionUser,
  shown: StoredCredential[],
): Promise<StoredCredential[]> {
  return call.poolRegistrar ? ((await call.poolRegistrar.getAccount({ id }))?.credentials ?? []) : shown;
}

export function isImported({ credential, user }: OwnedPasskey): boolean {
  return credential.userHandle !== user.handle;
}

/**
 * Whether an assertion's UV flag shows that the account's owner was there. Anyone who holds a key without
 * a PIN can give it one, so its first UV flag needs another factor (WebAuthn §4, `uvInitialized`).
 */
export async function countsAsVerified(
  call: Call,
  data: OwnedPasskey,
  assertion: VerifiedAuthentication,
  byTicket: boolean,
): Promise<boolean> {
  if (!assertion.userVerified) return false;
  if (data.credential.uvInitialized || byTicket) return true;
  // Believe an imported passkey that syncs. Few libraries store `uvInitialized`, and the provider's own lock
  // has always protected such a passkey.
  if (isImported(data) && assertion.backupEligible) return true;
  if (await call.durable.get(await vouchedKey(data.credential))) return true;
  const credentials = (await (call.poolRegistrar ?? call.registrar).getAccount({ id: data.user.id }))
    ?.credentials;
  if (!credentials) return false;
  // An account without a verified passkey has no better proof to ask for, so the flag is believed.
  if (!hasVerifiedPasskey(credentials)) return true;
  const user = await findRecentUser(call);
  return user?.id === data.user.id && (await wasSignInVerified(call, user, credentials));
}

/** On an account with a verified passkey, only a verified sign-in may change passkeys. */
export async function requireVerifiedSignIn(
  call: Call,
  user: SessionUser,
  account: Account | null,
): Promise<void> {
  const credentials = await atAllTenants(call, user, account?.credentials ?? []);
  if (!hasVerifiedPasskey(credentials)) return;
  if ((await wasSignInVerified(call, user, credentials)) || (await addedFirstVerified(call, user))) return;
  throw new PasskeyError(
    'reauthentication_required',
    'sign in with a passkey that asks for a PIN or biometrics to change your passkeys or sessions',
  );
}

/**
 * Records what the rules above need to know about a signed-in user's new passkey. Call it just before the
 * passkey is stored.
 */
export async function noteNewPasskey(
  call: Call,
  user: SessionUser,
  {
    credential,
    others: shown,
    isUpgrade,
  }: { credential: StoredCredential; others: StoredCredential[]; isUpgrade: boolean },
): Promise<void> {
  const others = await atAllTenants(call, user, shown);
  // An automatic upgrade makes a passkey without user verification. The sign-in just before it vouches for
  // the passkey.
  if (isUpgrade && !credential.uvInitialized && (await wasSignInVerified(call, user, others)))
    await call.durable.set(await vouchedKey(credential), {}, LASTING_MS);
  if (credential.uvInitialized && others.length > 0 && !hasVerifiedPasskey(others))
    await call.ephemeral.set(await firstVerifiedKey(call, user), {}, call.settings.recentSignInMs);
}

/** Whether this session added the account's first verified passkey. If so, it may go on changing passkeys. */
async function addedFirstVerified(call: Call, user: SessionUser): Promise<boolean> {
  return (
    signedInAt(user) !== undefined && Boolean(await call.ephemeral.get(await firstVerifiedKey(call, user)))
  );
}

const vouchedKey = ({ id, publicKey }: StoredCredential): Promise<string> =>
  compoundKey('vouched', id, publicKey);
const firstVerifiedKey = (call: Call, user: SessionUser): Promise<string> =>
  siteKey('first-verified', homeSite(call), `${signedInAt(user)} ${user.id}`);

/** Notes the time of a login without verification, for apps whose sessions do not say how they began. */
export async function noteUnverifiedLogin(call: Call, userId: string): Promise<void> {
  await call.durable.set(await noteKey(call, userId), { at: Date.now() }, LASTING_MS);
}

const noteKey = (call: Call, userId: string): Promise<string> =>
  siteKey('unverified-login', homeSite(call), userId);

async function wasSignInVerified(
  call: Call,
  user: SessionUser,
  credentials: readonly StoredCredential[],
): Promise<boolean> {
  const stated = user.userVerified ?? (await cookieSaysVerified(call));
  if (stated !== undefined) return Boolean(stated);

  // The app does not say how the session began, so compare its time with those of the user's logins.
  const note = (await call.durable.get(await noteKey(call, user.id))) as { at: number } | null;
  const unverifiedAt = latest([
    note?.at ?? 0,
    ...credentials.filter((each) => !each.uvInitialized).map(({ lastUsedAt }) => lastUsedAt ?? 0),
  ]);
  const sessionAt = signedInAt(user);
  if (unverifiedAt === 0 || (sessionAt !== undefined && sessionAt > unverifiedAt + STAMP_DELAY_MS))
    return true;
  return credentials
    .filter(({ uvInitialized }) => uvInitialized)
    .map(({ createdAt, lastUsedAt }) => lastUsedAt ?? createdAt)
    .some((verifiedAt) => verifiedAt > unverifiedAt && verifiedAt <= (sessionAt ?? Infinity));
}

/** Undefined if no cookie session can tell: the app keeps its own, or this one is in format 1. */
async function cookieSaysVerified({ session, ctx }: Call): Promise<boolean | undefined> {
  const own = await session.cookieSessions?.findOwn(ctx);
  return own === null ? false : own?.verified;
}

function latest(times: number[]): number {
  return times.reduce((a, b) => Math.max(a, b));
}
