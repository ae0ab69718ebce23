import { PasskeyError } from '../../shared/errors';
import { randomBase64Url } from '../../src/bytes';
import type { UserNames } from '../accounts/names';
import type { Call } from '../core/call';
import type { LoginWay } from '../core/events';
import { hashedKey } from '../core/keys';
import { isOwnSite, type Site, siteOf } from '../core/site';
import type { StoredUser } from '../storage/types';

interface Policy {
  challenge: string;
  rpId: string;
  requireUserVerification: boolean;
}

/** Whose account a registration is for, and by what right. */
export type Registrant =
  | { via: 'sign_up'; user: UserNames & { handle: string } }
  | {
      via: 'session' | 'upgrade';
      user: StoredUser;
      existed: boolean;
      /** The ID of the user's latest `endSessions` at the start. A newer one ends this registration too. */
      sessionsEnd?: string;
    }
  | { via: 'token'; user: StoredUser; existed: boolean; tokenKey: string };

export interface RegistrationChallenge extends Policy {
  kind: 'registration';
  registrant: Registrant;
  algorithms: number[];
  passkeyName: string | null;
}

export interface AssertionPolicy extends Policy {
  /** Null if the user picks any passkey. `userId` is null for a name without passkeys. */
  named: { userId: string | null; credentialTags: string[] } | null;
}

export interface AuthenticationChallenge extends AssertionPolicy {
  kind: 'authentication';
  /** Records in format 1 lack it. */
  via?: LoginWay;
  /** Where the ticket is stored, if the login came by one. */
  ticketKey?: string;
}

export interface StepUpChallenge extends AssertionPolicy {
  kind: 'step-up';
  /** The digest of the procedure's path and input. */
  action: string;
  /** Only passkeys made by this time may answer. */
  madeBy?: number;
}

type Challenge = RegistrationChallenge | AuthenticationChallenge | StepUpChallenge;
/** A challenge as it is stored. Records in format 1, which the first release stored, have no `site`. */
type Stored<Kind = Challenge['kind']> = Extract<Challenge, { kind: Kind }> & {
  expiresAt: number;
  site?: Site;
};

/** A challenge ID is its expiry time in base 36, followed by 32 random bytes. */
const CHALLENGE_ID = /^([\da-z]{1,11})_[\w-]{43}$/;
/**
 * How long a registration's challenge is kept after it expires. A late answer that still finds it must be the
 * first answer, so nothing was stored and the client can safely have the new passkey forgotten.
 */
const KEEP_REGISTRATION_MS = 600_000;
const RESEND_WINDOW_MS = 60_000;

/** Stores a challenge with everything that `finish` will rely on, and returns its ID. */
export async function issueChallenge(call: Call, challenge: Challenge, ttlMs: number): Promise<string> {
  const expiresAt = Date.now() + ttlMs;
  const id = `${expiresAt.toString(36)}_${randomBase64Url(32)}`;
  const record: Stored = { expiresAt, site: siteOf(call), ...challenge };
  const keepMs = challenge.kind === 'registration' ? ttlMs + KEEP_REGISTRATION_MS : ttlMs;
  await call.ephemeral.set(await hashedKey('challenge', id), record, keepMs);
  return id;
}

/** Removes a challenge and checks it. It is spent whether or not the answer turns out to be good. */
export async function takeChallenge<Kind extends Challenge['kind']>(
  call: Call,
  id: string,
  kind: Kind,
): Promise<Stored<Kind>> {
  return checkChallenge(call, id, await removeChallenge(call, id), kind);
}

export async function peekChallenge<Kind extends Challenge['kind']>(
  call: Call,
  id: string,
  kind: Kind,
): Promise<Stored<Kind>> {
  return checkChallenge(call, id, await readRecord(id, call.ephemeral.get), kind);
}

/** The first half of `takeChallenge`. Believe the record only after `checkChallenge`. */
export function removeChallenge(call: Call, id: string): Promise<Stored | null> {
  return readRecord(id, call.ephemeral.take);
}

async function readRecord(id: string, read: (key: string) => Promise<unknown>): Promise<Stored | null> {
  return CHALLENGE_ID.test(id) ? ((await read(await hashedKey('challenge', id))) as Stored | null) : null;
}

export async function checkChallenge<Kind extends Challenge['kind']>(
  call: Call,
  id: string,
  record: Stored | null,
  kind: Kind,
): Promise<Stored<Kind>> {
  // The store drops expired records, so the time in the ID stands in for a missing one. A caller can forge
  // that time, but it only decides which of two errors they get.
  if ((record?.expiresAt ?? claimedExpiry(id)) <= Date.now()) {
    await call.ephemeral.set(await hashedKey('late', id), {}, RESEND_WINDOW_MS).catch(() => undefined);
    throw challengeExpired();
  }
  if (!record)
    throw new PasskeyError(
      'challenge_unknown',
      'the challenge was already answered or never issued; start again',
    );
  if (!isFromThisSite(call, record))
    throw new PasskeyError('challenge_unknown', 'the challenge is from another site');
  if (record.kind !== kind)
    throw new PasskeyError('wrong_ceremony', `the challenge was not issued for ${kind}`);
  return record as Stored<Kind>;
}

function isFromThisSite(call: Call, record: Stored): boolean {
  if (record.site) return isOwnSite(call, record.site);
  // A record in format 1 has only its RP ID to go by, and a login by name may use that of imported passkeys.
  return record.rpId === call.rp.id || (record.kind !== 'registration' && record.named !== null);
}

/** Chromium sends a request again, several times, when it gets status 408. Only the first is counted and reported. */
export async function refuseIfResent(call: Call, input: unknown): Promise<void> {
  const { challengeId: id } = Object(input) as { challengeId?: unknown };
  if (typeof id !== 'string' || !(claimedExpiry(id) <= Date.now())) return;
  if (!(await call.ephemeral.get(await hashedKey('late', id)))) return;
  call.isResent = true;
  throw challengeExpired();
}

/** The expiry time that a challenge ID states, or NaN if the text is not a challenge ID. */
function claimedExpiry(id: string): number {
  return Number.parseInt(CHALLENGE_ID.exec(id)?.[1] ?? '', 36);
}

function challengeExpired(): PasskeyError {
  return new PasskeyError('challenge_expired', 'the answer came too late; start again');
}
