import type { PasskeyErrorCode } from './error-codes';

const BRAND = Symbol.for('trpc-passkeys.PasskeyError');

/** Every refusal. The message is `code: explanation` and safe to show; details for the operator are in `cause`. */
export class PasskeyError extends Error {
  override readonly name = 'PasskeyError';
  readonly code: PasskeyErrorCode;
  /** With `rate_limited`: how long to wait. */
  declare readonly retryAfterMs?: number;

  constructor(code: PasskeyErrorCode, explanation: string, options?: { cause?: unknown }) {
    super(`${code}: ${explanation}`, options);
    this.code = code;
    // The app owns tRPC's error shape, so the message is all that surely reaches the client.
    const seconds = code === 'rate_limited' && /retry in (\d+) s/.exec(explanation)?.[1];
    if (seconds) this.retryAfterMs = Number(seconds) * 1000;
  }

  /** Each package, format and realm has its own copy of this class; `instanceof` holds across them. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return BRAND in Object(value);
  }
}

// On the prototype, because older Babel helpers ask `this instanceof PasskeyError` before the constructor's first line.
Object.defineProperty(PasskeyError.prototype, BRAND, { value: true });
