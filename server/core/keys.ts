import { toBase64Url } from '../../shared/base64url';
import { sha256 } from '../../src/crypto/hash';

/** For records that should never expire. A store needs some lifetime, so they get ten years. */
export const LASTING_MS = 3650 * 86_400_000;

export async function hashText(text: string): Promise<string> {
  return toBase64Url(await sha256(text));
}

/** A key for the ephemeral store. The value is hashed, so that reading the store reveals no usable token. */
export async function hashedKey(kind: string, value: string): Promise<string> {
  return `${kind}:${await hashText(value)}`;
}

/** A key made from several values. */
export function compoundKey(kind: string, ...values: (string | number | null)[]): Promise<string> {
  return hashedKey(kind, JSON.stringify(values));
}
