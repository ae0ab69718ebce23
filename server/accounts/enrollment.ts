import { checkCount, checkOptionNames } from '../../shared/checks';
import { PasskeyError } from '../../shared/errors';
import { randomBase64Url } from '../../src/bytes';
import { type Call, emit } from '../core/call';
import { hashedKey } from '../core/keys';
import type { AppUser } from '../core/session';
import { homeSite, isOwnSite, type Site, siteOf } from '../core/site';
import type { StoredUser } from '../storage/types';
import { readGrant } from './grants';
import { checkUserId, parseUserNames } from './names';
import {
  ensureTokenGrant,
  MAX_TOKEN_TTL_MS,
  newTokenRound,
  readRevocation,
  readTokenRound,
  revokeTokens,
  type TokenGrant,
  type TokenOwner,
  type TokenRound,
  wasRevokedSince,
  withTokenLock,
  writeTokenRound,
} from './revocation';

const DEFAULT_TTL_MS = 3_600_000;

/** Options of `createEnrollmentToken`. */
export interface EnrollmentTokenOptions<Context = unknown> {
  /** How long the token works. The default is an hour, and the most is 30 days. */
  ttlMs?: number;
  /** Voids the user's earlier tokens, which a thief may hold. Default false. */
  replaceOthers?: boolean;
  /** If `rp` is a function: the context of the tenant at which the token will work. */
  ctx?: Context;
}

/** What is stored for a token. Records in format 1, which the first release stored, lack the optional members. */
export interface TokenRecord {
  user: AppUser;
  rpId: string;
  site?: Site;
  /** The handle of the account that it is for, if there was one. */
  handle?: string;
  expiresAt: number;
  /** The user's latest revocation when the token was made. A newer one voids it. */
  revocation: string | null;
  grant?: TokenGrant;
  round?: string;
}

export async function createEnrollmentToken(
  call: Call,
  appUser: AppUser,
  options: EnrollmentTokenOptions = {},
): Promise<string> {
  checkOptionNames('createEnrollmentToken', options, ['ttlMs', 'replaceOthers', 'ctx']);
  const ttlMs = checkCount('ttlMs', options.ttlMs ?? DEFAULT_TTL_MS, MAX_TOKEN_TTL_MS);
  const id = checkUserId(appUser.id);
  const { username, usernameKey, displayName } = parseUserNames(appUser);
  if (options.replaceOthers) await revokeTokens(call, id);
  const record: TokenRecord = {
    user: { id, username, displayName },
    rpId: call.rp.id,
    site: siteOf(call),
    revocation: await readRevocation(call, id, homeSite(call)),
    grant: await ensureTokenGrant(call, id),
    handle: (await call.registrar.getAccount({ id }))?.user.handle,
    round: await joinRound(call, { id, usernameKey }, Boolean(options.replaceOthers)),
    expiresAt: Date.now() + ttlMs,
  };
  const token = randomBase64Url(32);
  await call.ephemeral.set(await hashedKey('token', token), record, ttlMs);
  emit(call, { type: 'enrollment_token_created', userId: id });
  return token;
}

function joinRound(call: Call, owner: TokenOwner, beginNew: boolean): Promise<string> {
  return withTokenLock(call, owner, async () => {
    const current = beginNew ? null : await readTokenRound(call, owner);
    if (current) return current.id;
    const round = newTokenRound(!beginNew);
    await writeTokenRound(call, owner, round);
    return round.id;
  });
}

/** Reads and checks a token without spending it, since the user may still cancel the prompt. */
export async function readToken(call: Call, token: string): Promise<TokenRecord & { tokenKey: string }> {
  const tokenKey = await hashedKey('token', token);
  const record = checkRecord(call, await call.ephemeral.get(tokenKey));
  await checkNotVoided(call, record);
  return { ...record, tokenKey };
}

/**
 * Runs `store`, and voids this token and the user's others. If `store` fails and it is certain that nothing
 * was stored, all of them work again.
 */
export async function spendToken<Result>(
  call: Call,
  tokenKey: string,
  store: () => Promise<Result>,
  storedNothing: (error: unknown) => Promise<boolean>,
): Promise<Result> {
  // The token is read and not taken, because starting a new round below voids it along with the others.
  const record = checkRecord(call, await call.ephemeral.get(tokenKey));
  const owner = ownerOf(record);
  return withTokenLock(call, owner, async () => {
    const round = await checkNotVoided(call, record);
    await writeTokenRound(call, owner, newTokenRound());
    try {
      const result = await store();
      // Delete the token too, because a server that still runs the first release does not check rounds.
      await call.ephemeral.take(tokenKey).catch(() => undefined);
      return result;
    } catch (error) {
      // If this fails too, the tokens stay void, which is the safe side.
      if (await storedNothing(error))
        await writeTokenRound(call, owner, round ?? newTokenRound(true)).catch(() => undefined);
      throw error;
    }
  });
}

function ownerOf({ user }: TokenRecord): TokenOwner {
  return { id: user.id, usernameKey: parseUserNames(user).usernameKey };
}

function checkRecord(call: Call, stored: unknown): TokenRecord {
  const record = stored as TokenRecord | null;
  if (!record || !(record.expiresAt > Date.now())) throw invalidToken();
  if (record.rpId !== call.rp.id || (record.site && !isOwnSite(call, record.site)))
    throw invalidToken('The token was made under another RP ID, or for an origin that rp.origins lacks');
  call.subject.userId = record.user.id;
  return record;
}

/** Refuses a token that was revoked or is from an earlier round. Returns the user's current round. */
async function checkNotVoided(call: Call, record: TokenRecord): Promise<TokenRound | null> {
  const site = homeSite(call) && record.site;
  const isRevoked = await wasRevokedSince(call, record.user.id, record.revocation, site);
  const hasGrant = !record.grant || (await readGrant(call, record.grant.key)) === record.grant.id;
  const round = await readTokenRound(call, ownerOf(record));
  const isOfThisRound = record.round === undefined ? (round?.isFirst ?? true) : record.round === round?.id;
  if (isRevoked || !hasGrant || !isOfThisRound) throw invalidToken();
  return round;
}

/**
 * Refuses a token whose username or handle is not the account's. A link that was mailed to a former address,
 * or made for a user of another database, must not open the account.
 */
export function checkTokenFits(token: Pick<TokenRecord, 'user' | 'handle'>, account: StoredUser): void {
  if (parseUserNames(token.user).usernameKey !== account.usernameKey)
    throw invalidToken("The token's username is not the account's; see renameUser");
  if (token.handle !== undefined && token.handle !== account.handle)
    throw invalidToken('The token was made for an account that this storage does not hold');
}

function invalidToken(detail?: string): PasskeyError {
  return new PasskeyError(
    'invalid_token',
    'the link was already used, has expired or is not from this site',
    detail === undefined ? undefined : { cause: new Error(detail) },
  );
}
