import { PasskeyError } from './errors';

/** Bytes that WebCrypto and `navigator.credentials` accept as they are. */
export type Bytes = Uint8Array<ArrayBuffer>;

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const VALUES = new Uint8Array(128);
for (let value = 0; value < 64; value++) VALUES[ALPHABET.charCodeAt(value)] = value;

/** Encodes bytes as base64url without padding. */
export function toBase64Url(bytes: Uint8Array): string {
  const characters: number[] = [];
  let pending = 0;
  let bits = 0;
  for (const byte of bytes) {
    pending = (pending << 8) | byte;
    for (bits += 8; bits >= 6; bits -= 6) characters.push(ALPHABET.charCodeAt((pending >> (bits - 6)) & 63));
  }
  if (bits > 0) characters.push(ALPHABET.charCodeAt((pending << (6 - bits)) & 63));
  // In pieces, because engines cap the number of arguments, and React Native has no TextDecoder.
  let text = '';
  while (characters.length) text += String.fromCharCode(...characters.splice(0, 8192));
  return text;
}

/** Decodes base64url or standard base64, padded or not. Anything else is `invalid_input`. */
export function fromBase64Url(text: string): Bytes {
  const canonical = normalizeBase64Url(text);
  if (canonical === undefined) throw new PasskeyError('invalid_input', 'a byte string is not base64url');
  const bytes = new Uint8Array((canonical.length * 3) >> 2);
  let pending = 0;
  let bits = 0;
  for (let from = 0, to = 0; from < canonical.length; from++) {
    pending = (pending << 6) | (VALUES[canonical.charCodeAt(from)] as number);
    bits += 6;
    if (bits >= 8) {
      bits -= 8;
      bytes[to++] = pending >> bits;
    }
  }
  return bytes;
}

/** The one unpadded base64url spelling of the same bytes, or undefined if the text is not base64 at all. */
export function normalizeBase64Url(text: string): string | undefined {
  let canonical = text;
  if (/[^\w-]/.test(text)) {
    if (!/^[\w+/-]*={0,2}$/.test(text) || (text.endsWith('=') && text.length % 4 !== 0)) return undefined;
    canonical = text.replaceAll('=', '').replaceAll('+', '-').replaceAll('/', '_');
  }
  // Unused bits must be zero, or one credential ID would have several spellings.
  const unusedBits = (canonical.length * 6) % 8;
  const last = VALUES[canonical.charCodeAt(canonical.length - 1)] ?? 0;
  return unusedBits === 6 || last % (1 << unusedBits) !== 0 ? undefined : canonical;
}
