import { toBase64Url } from '../../shared/base64url';
import { concatBytes, equalBytes } from '../bytes';

/** Each curve's COSE identifier, key type, coordinate size in bytes and X.509 identifier. */
export const CURVES = {
  'P-256': { cose: 1, type: 'EC2', size: 32, oid: '1.2.840.10045.3.1.7' },
  'P-384': { cose: 2, type: 'EC2', size: 48, oid: '1.3.132.0.34' },
  'P-521': { cose: 3, type: 'EC2', size: 66, oid: '1.3.132.0.35' },
  Ed25519: { cose: 6, type: 'OKP', size: 32, oid: '1.3.101.112' },
  Ed448: { cose: 7, type: 'OKP', size: 57, oid: '1.3.101.113' },
  secp256k1: { cose: 8, type: 'EC2', size: 32, oid: '1.3.132.0.10' },
} as const;

/** Each FIPS 204 parameter set's key size in bytes and X.509 identifier. */
export const ML_DSA_SETS = {
  'ML-DSA-44': { size: 1312, oid: '2.16.840.1.101.3.4.3.17' },
  'ML-DSA-65': { size: 1952, oid: '2.16.840.1.101.3.4.3.18' },
  'ML-DSA-87': { size: 2592, oid: '2.16.840.1.101.3.4.3.19' },
} as const;

export type Curve = keyof typeof CURVES;
export type MlDsaSet = keyof typeof ML_DSA_SETS;

export type Ec2Key = { type: 'EC2'; curve: Curve; x: Uint8Array; y: Uint8Array };
export type OkpKey = { type: 'OKP'; curve: Curve; x: Uint8Array };
/** `n` and `e` have no leading zeros. */
export type RsaKey = { type: 'RSA'; n: Uint8Array; e: Uint8Array };
export type AkpKey = { type: 'AKP'; parameterSet: MlDsaSet; pub: Uint8Array };

/** A public key, whether it came from COSE, a certificate or a TPM. */
export type PublicKey = Ec2Key | OkpKey | RsaKey | AkpKey;

/** The name of the row of a table that passes a test. */
export function findName<Name extends string, Row>(
  table: Record<Name, Row>,
  test: (row: Row) => boolean,
): Name | undefined {
  for (const name in table) if (test(table[name])) return name;
  return undefined;
}

/** The curve or parameter set of a key, or "RSA". */
export function familyOf(key: PublicKey): Curve | MlDsaSet | 'RSA' {
  if (key.type === 'RSA') return 'RSA';
  return key.type === 'AKP' ? key.parameterSet : key.curve;
}

/** The point (uncompressed, for EC2), the modulus or the ML-DSA key. */
export function keyMaterial(key: PublicKey): Uint8Array {
  if (key.type === 'EC2') return concatBytes(Uint8Array.of(4), key.x, key.y);
  if (key.type === 'OKP') return key.x;
  return key.type === 'RSA' ? key.n : key.pub;
}

export function equalKeys(a: PublicKey, b: PublicKey): boolean {
  if (a.type === 'RSA' && b.type === 'RSA' && !equalBytes(a.e, b.e)) return false;
  return familyOf(a) === familyOf(b) && equalBytes(keyMaterial(a), keyMaterial(b));
}

/** A runtime that has a base64url encoder of its own passes it as `encode`. */
export function toJwk(key: Ec2Key | OkpKey | RsaKey, encode = toBase64Url): Record<string, string> {
  if (key.type === 'RSA') return { kty: 'RSA', n: encode(key.n), e: encode(key.e) };
  if (key.type === 'OKP') return { kty: 'OKP', crv: key.curve, x: encode(key.x) };
  return { kty: 'EC', crv: key.curve, x: encode(key.x), y: encode(key.y) };
}
