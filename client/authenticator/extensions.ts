import { type Bytes, fromBase64Url, toBase64Url } from '../../shared/base64url';
import type { ExtensionInputs } from '../../shared/extensions';

/** Bytes, or text, which is encoded as UTF-8. */
export type Binary = string | Uint8Array | ArrayBuffer;

/** What to evaluate the passkey's pseudo-random function on: one input, or two for rotating a key. */
export type PrfInput = Binary | { first: Binary; second?: Binary };

type Pair = Exclude<PrfInput, Binary>;

export interface ExtensionRequests {
  prf?: true | PrfInput;
  largeBlob?: { support?: 'required' | 'preferred'; read?: boolean; write?: Binary };
}

/** What the extensions gave. The bytes stay on the device: none of them is sent to the server. */
export interface ExtensionOutputs {
  prf?: { enabled?: boolean; first?: Bytes; second?: Bytes };
  largeBlob?: { supported?: boolean; written?: boolean; blob?: Bytes };
}

/** Lays the caller's requests over the server's extension inputs, in their JSON form. */
export function mergeExtensions(
  json: ExtensionInputs | undefined,
  { prf, largeBlob }: ExtensionRequests,
): ExtensionInputs {
  const inputs = { ...json };
  if (prf === true) inputs.prf ??= {};
  else if (prf !== undefined) {
    const { first, second }: Pair = isPair(prf) ? prf : { first: prf };
    inputs.prf = { eval: { first: encode(first), ...(second !== undefined && { second: encode(second) }) } };
  }
  if (largeBlob) {
    const { write, ...others } = largeBlob;
    inputs.largeBlob = write === undefined ? others : { ...others, write: encode(write) };
  }
  return inputs;
}

/** Turns the base64url in extension inputs into the bytes that the browser takes. */
export function decodeExtensions(json: ExtensionInputs): object {
  const { prf, largeBlob } = json;
  const inputs: Record<string, unknown> = { ...json };
  if (prf) inputs.prf = mapStrings(prf, fromBase64Url);
  if (largeBlob?.write !== undefined)
    inputs.largeBlob = { ...largeBlob, write: fromBase64Url(largeBlob.write) };
  return inputs;
}

/** Separates what the server may see from PRF output and large blobs, which only the caller may see. */
export function splitExtensionResults(
  all: AuthenticationExtensionsClientOutputs,
): [forServer: object, forCaller: ExtensionOutputs] {
  const { prf, largeBlob, ...others } = all;
  const forServer: Record<string, unknown> = others;
  const forCaller: ExtensionOutputs = {};
  if (prf) {
    const { enabled, results } = prf;
    forCaller.prf = { enabled, first: toBytes(results?.first), second: toBytes(results?.second) };
    forServer.prf = { enabled };
  }
  if (largeBlob) {
    const { supported, written, blob } = largeBlob;
    forCaller.largeBlob = { supported, written, blob: toBytes(blob) };
    forServer.largeBlob = { supported, written };
  }
  return [forServer, forCaller];
}

/** Browsers give an ArrayBuffer. Password managers and apps' authenticators give views, arrays or base64url too. */
export function toBytes(value: BufferSource | string | number[] | null | undefined): Bytes | undefined {
  if (!value) return undefined;
  return typeof value === 'string' ? fromBase64Url(value) : viewOf(value);
}

function isPair(prf: PrfInput): prf is Pair {
  return 'first' in Object(prf);
}

function encode(value: Binary): string {
  // Not `instanceof`, which fails for bytes from another frame. Unchecked, a number would become that many zeros.
  if (typeof value !== 'string' && value?.byteLength === undefined)
    throw new TypeError('prf and largeBlob.write take a string or bytes');
  return toBase64Url(typeof value === 'string' ? new TextEncoder().encode(value) : viewOf(value));
}

function viewOf(value: ArrayBufferView | ArrayBuffer | number[]): Bytes {
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer as ArrayBuffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

function mapStrings(value: unknown, convert: (text: string) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? convert(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapStrings(item, convert)]));
}
