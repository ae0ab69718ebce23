// The records that decide whether a user's earlier tokens and sessions still count.
import { randomBase64Url } from '../../src/bytes';
import type { ServerCall } from '../core/call';
import { compoundKey, LASTING_MS } from '../core/keys';
import { withLock } from '../core/lock';
import { allSiteKeys, homeSite, type Site, siteKey } from '../core/site';
import type { EphemeralStore, PasskeyStorage } from '../storage/types';
import { ensureGrant } from './grants';

type Stores = Pick<Required<PasskeyStorage>, 'ephemeral' | 'durable'>;

export const MAX_TOKEN_TTL_MS = 30 * 86_400_000;
/** How long a session goes on after it has removed its own passkey. */
const SPARED_MS = 3_600_000;

/**
 * Records one event, such as a revocation. A reader who kept the ID can tell later whether there has been
 * another.
 */
interface Mark {
  id: string;
  at: number;
}

function newMark(): Mark {
  return { id: randomBase64Url(16), at: Date.now() };
}

async function readMark(store: EphemeralStore, key: string): Promise<Mark | null> {
  return (await store.get(key)) as Mark | null;
}

/**
 * Writes a mark for this user at this site, and also under the user's ID alone. The second is for records in
 * format 1, which the first release stored and which name no site.
 */
async function markForSite(
  call: ServerCall,
  store: EphemeralStore,
  kind: string,
  userId: string,
  ttlMs: number,
): Promise<void> {
  const mark = newMark();
  for (const key of await allSiteKeys(call, kind, userId)) await store.set(key, mark, ttlMs);
}

/** Voids every token made for this user ID so far, under any username. */
export async function revokeTokens(call: ServerCall, userId: string): Promise<void> {
  // Records in format 1 need no grant, so only this mark voids them. It outlives the longest token.
  await markForSite(call, call.ephemeral, 'revocation', userId, MAX_TOKEN_TTL_MS);
  for (const key of await allSiteKeys(call, 'token-grant', userId)) await call.ephemeral.take(key);
}

export interface TokenGrant {
  key: string;
  id: string;
}

/** The grant that a new token needs, and that `revokeTokens` deletes. */
export async function ensureTokenGrant(call: ServerCall, userId: string): Promise<TokenGrant> {
  const key = await siteKey('token-grant', homeSite(call), userId);
  return { key, id: await ensureGrant(call, key) };
}

/** The ID of the mark that the latest `revokeTokens` wrote. Leave out `site` for a record in format 1. */
export async function readRevocation(
  { ephemeral }: Stores,
  userId: string,
  site?: Site,
): Promise<string | null> {
  return (await readMark(ephemeral, await siteKey('revocation', site, userId)))?.id ?? null;
}

/** Whether `revokeTokens` has run since `readRevocation` gave `seen`. */
export async function wasRevokedSince(
  stores: Stores,
  userId: string,
  seen: string | null,
  site?: Site,
): Promise<boolean> {
  const latest = await readRevocation(stores, userId, site);
  return latest !== null && latest !== seen;
}

/**
 * Each enrolment token belongs to a round, and only tokens of the user's current round work. Using a token
 * starts a new round. If the store loses this record, the tokens become void and no spent one works again.
 */
export interface TokenRound {
  id: string;
  /** Tokens of format 1 name no round. They count as part of the first. */
  isFirst: boolean;
}

/**
 * The user whom a round belongs to. The username is included, since apps that share a store may share user
 * IDs.
 */
export interface TokenOwner {
  id: string;
  usernameKey: string;
}

const roundKey = ({ id, usernameKey }: TokenOwner): Promise<string> =>
  compoundKey('token-round', id, usernameKey);

export function newTokenRound(isFirst = false): TokenRound {
  return { id: randomBase64Url(16), isFirst };
}

export async function readTokenRound({ ephemeral }: Stores, owner: TokenOwner): Promise<TokenRound | null> {
  return (await ephemeral.get(await roundKey(owner))) as TokenRound | null;
}

/** Call it inside `withTokenLock`. */
export async function writeTokenRound(stores: Stores, owner: TokenOwner, round: TokenRound): Promise<void> {
  await stores.ephemeral.set(await roundKey(owner), round, LASTING_MS);
}

export async function withTokenLock<Result>(
  call: ServerCall,
  owner: TokenOwner,
  work: () => Promise<Result>,
): Promise<Result> {
  return withLock(call, await compoundKey('token-lock', owner.id, owner.usernameKey), work);
}

/** Voids the user's tokens at every site on these tables. */
export function beginTokenRound(call: ServerCall, owner: TokenOwner): Promise<void> {
  return withTokenLock(call, owner, () => writeTokenRound(call, owner, newTokenRound()));
}

export type Holder = { id: string; handle: string };

/**
 * A session normally ends when its passkey is removed. The session that did the removal is "spared" and goes
 * on for a while. A user has one spared session at most, and none if `sessionId` is null.
 */
interface Spared {
  sessionId: string | null;
  /** What `readSparingEnd` gave before the passkey was removed. */
  since: string | null;
  expiresAt: number;
}

const sparedKey = ({ id, handle }: Holder): Promise<string> => compoundKey('spared', id, handle);
const sparingEndKey = ({ id, handle }: Holder): Promise<string> => compoundKey('sparing-ended', id, handle);

/** Spares this session, and ends any that was spared before. */
export async function spareOnly(
  { ephemeral }: Stores,
  user: Holder,
  sessionId: string | null,
  since: string | null,
): Promise<void> {
  const spared: Spared = { sessionId, since, expiresAt: Date.now() + SPARED_MS };
  await ephemeral.set(await sparedKey(user), spared, SPARED_MS);
}

/**
 * Ends the spared session. It also leaves a mark, which ends a session that is removing its passkey right now
 * and is about to be spared.
 */
export async function endSparing(stores: Stores, user: Holder): Promise<void> {
  await stores.ephemeral.set(await sparingEndKey(user), newMark(), 2 * SPARED_MS);
  await spareOnly(stores, user, null, null);
}

export async function readSparingEnd({ ephemeral }: Stores, user: Holder): Promise<string | null> {
  return (await readMark(ephemeral, await sparingEndKey(user)))?.id ?? null;
}

/** The ID of the spared session. It is null if sparing was ended, and undefined if nothing was removed lately. */
export async function findSpared(stores: Stores, user: Holder): Promise<string | null | undefined> {
  const spared = (await stores.ephemeral.get(await sparedKey(user))) as Spared | null;
  if (!spared || spared.expiresAt <= Date.now()) return undefined;
  const end = await readSparingEnd(stores, user);
  return end === null || end === spared.since ? spared.sessionId : null;
}

/**
 * Records that `endSessions` ran. The mark stops what we cannot find and delete: the app's own sessions,
 * sessions in format 1, and open registrations.
 */
export function markSessionsEnded(call: ServerCall, userId: string): Promise<void> {
  return markForSite(call, call.durable, 'sessions-ended', userId, LASTING_MS);
}

/** The latest `endSessions` of this user at this site. */
export async function readSessionsEnd(call: ServerCall, userId: string): Promise<Mark | null> {
  return readMark(call.durable, await siteKey('sessions-ended', homeSite(call), userId));
}

/** When the user's sessions of format 1 were last ended, or 0. */
export async function format1SessionsEndedAt({ durable }: Stores, userId: string): Promise<number> {
  return (await readMark(durable, await siteKey('sessions-ended', undefined, userId)))?.at ?? 0;
}
