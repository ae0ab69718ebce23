import { Buffer } from 'node:buffer';
import { constants, createHmac, hash, type VerifyJsonWebKeyInput, verify } from 'node:crypto';
import { promisify } from 'node:util';
import { toJwk } from '../keys/public-key';
import type { RuntimeCrypto } from './runtime';

const HASH_NAMES = {
  'SHA-1': 'sha1',
  'SHA-256': 'sha256',
  'SHA-384': 'sha384',
  'SHA-512': 'sha512',
} as const;

const verifyInThreadPool = promisify(verify);
let checksUnderWay = 0;

function encodeBase64Url({ buffer, byteOffset, length }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, length).toString('base64url');
}

export const runtime: RuntimeCrypto = {
  decodeBase64Url(text) {
    const { buffer, byteOffset, length } = Buffer.from(text, 'base64url');
    return new Uint8Array(buffer, byteOffset, length);
  },
  digest: (name, data) => hash(HASH_NAMES[name], data, 'buffer'),
  hmacSha512: (key, data) => createHmac('sha512', key).update(data).digest(),
  supports: () => true,

  async verify(scheme, key, data, signature) {
    const hashName = scheme.hash ? HASH_NAMES[scheme.hash] : null;
    // OpenSSL imports a JWK faster than it decodes the same key from DER.
    const input: VerifyJsonWebKeyInput = { key: toJwk(key, encodeBase64Url), format: 'jwk' };
    if (scheme.pss) {
      input.padding = constants.RSA_PKCS1_PSS_PADDING;
      input.saltLength = constants.RSA_PSS_SALTLEN_DIGEST;
    }
    checksUnderWay++;
    try {
      // Yield once, so that other waiting checks can start. The thread pool is faster only when several are
      // under way.
      await undefined;
      // An RSA check takes less time than handing it to the thread pool.
      const isOffloaded = checksUnderWay > 1 && key.type !== 'RSA';
      return await (isOffloaded ? verifyInThreadPool : verify)(hashName, data, input, signature);
    } finally {
      checksUnderWay--;
    }
  },
};
