import type { Attestation } from '../../../src/attestation/assess';
import { toUtf8 } from '../../../src/bytes';
import type { Account, StoredCredential, StoredUser } from '../types';
import type { Row } from './database';

/** The columns to select from the users table, under the alias `u`. */
export const USER_COLUMNS = 'u.id as owner_id, u.username, u.username_key, u.display_name, u.handle';
/**
 * The columns to select from the credentials table, under the alias `c`. The query must also select an
 * `owner_id`. The attestation is left out: it is stored for audits, and we never read it.
 */
export const CREDENTIAL_COLUMNS = `c.id, c.user_handle, c.rp_id, c.public_key, c.algorithm, c.sign_count, c.aaguid,
  c.transports, c.backup_eligible, c.backed_up, c.uv_initialized, c.name, c.created_at, c.last_used_at`;

export function toAccount(rows: Row[]): Account | null {
  const [first] = rows;
  if (!first) return null;
  return { user: toUser(first), credentials: rows.filter(({ id }) => id !== null).map(toCredential) };
}

export function userRow({ id, username, usernameKey, displayName, handle }: StoredUser): Row {
  return { id, username, username_key: usernameKey, display_name: displayName, handle };
}

export function credentialRow(credential: StoredCredential, attestation: Attestation | null): Row {
  return {
    id: credential.id,
    user_id: credential.userId,
    user_handle: credential.userHandle,
    rp_id: credential.rpId,
    public_key: credential.publicKey,
    algorithm: credential.algorithm,
    sign_count: credential.signCount,
    aaguid: credential.aaguid,
    transports: JSON.stringify(credential.transports),
    backup_eligible: Number(credential.backupEligible),
    backed_up: Number(credential.backedUp),
    uv_initialized: Number(credential.uvInitialized),
    name: credential.name,
    attestation: attestation && JSON.stringify(attestation),
    created_at: credential.createdAt,
    last_used_at: credential.lastUsedAt,
  };
}

export function toUser(row: Row): StoredUser {
  return {
    id: text(row.owner_id),
    username: text(row.username),
    usernameKey: text(row.username_key),
    displayName: text(row.display_name),
    handle: text(row.handle),
  };
}

/** Drivers give a bigint column as a number, a string or a BigInt; Number() takes all three. */
export function toCredential(row: Row): StoredCredential {
  return {
    id: text(row.id),
    userId: text(row.owner_id),
    userHandle: row.user_handle === null ? null : text(row.user_handle),
    rpId: text(row.rp_id),
    publicKey: text(row.public_key),
    algorithm: Number(row.algorithm),
    signCount: Number(row.sign_count),
    aaguid: text(row.aaguid),
    transports: JSON.parse(text(row.transports)),
    backupEligible: Number(row.backup_eligible) === 1,
    backedUp: Number(row.backed_up) === 1,
    uvInitialized: Number(row.uv_initialized) === 1,
    name: row.name === null ? null : text(row.name),
    createdAt: Number(row.created_at),
    lastUsedAt: row.last_used_at === null ? null : Number(row.last_used_at),
  };
}

/** The value in a row of the ephemeral table, unless it has expired. */
export function liveValue(row: Row | undefined): unknown {
  return row && Number(row.expires_at) > Date.now() ? JSON.parse(text(row.value)) : null;
}

/** MySQL holds our text as bytes. */
export function text(value: unknown): string {
  return value instanceof Uint8Array ? toUtf8(value) : String(value);
}
