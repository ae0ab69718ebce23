import type { TRPCClientError } from '@trpc/client';
import { type BrowserErrorCode, SERVER_ERROR_STATUS, type ServerErrorCode } from '../../shared/error-codes';
import { PasskeyError } from '../../shared/errors';

/** Our code and explanation for each name of a DOMException that WebAuthn throws. */
const BROWSER_ERRORS: Record<string, [BrowserErrorCode, string]> = {
  // For privacy, browsers give one error for all three causes.
  NotAllowedError: ['cancelled', 'the prompt was dismissed, timed out or found no passkey'],
  AbortError: ['cancelled', 'the browser closed the prompt'],
  InvalidStateError: ['already_registered', 'this authenticator already has a passkey for the account'],
  NotSupportedError: ['unsupported', 'no authenticator supports what the server asks for'],
  ConstraintError: ['unsupported', 'the authenticator cannot store a passkey or verify its user'],
  SecurityError: ['wrong_domain', "this page's domain does not fit the server's rp.id"],
};

export function fromAuthenticatorError(cause: unknown): PasskeyError {
  if (cause instanceof PasskeyError) return cause;
  const [code, explanation] = BROWSER_ERRORS[(cause as Error | undefined)?.name ?? ''] ?? [
    'browser_error',
    String(cause),
  ];
  return new PasskeyError(code, explanation, { cause });
}

/** Reads the code from the front of the message, where it survives any error formatter. */
export function fromServerError(cause: unknown): PasskeyError {
  const failure = Object(cause) as Partial<TRPCClientError<never>>;
  const { message = '' } = failure;
  const [, code = '', explanation = ''] = /^(\w+): (.*)/s.exec(message) ?? [];
  if (Object.hasOwn(SERVER_ERROR_STATUS, code))
    return new PasskeyError(code as ServerErrorCode, explanation, { cause });
  // A proxy's error page is not JSON, so it shows as a SyntaxError. It still means that a server was reached.
  const wasAnswered = failure.shape || failure.meta?.response || failure.cause?.name === 'SyntaxError';
  return wasAnswered
    ? new PasskeyError('server_error', message, { cause })
    : new PasskeyError('network_error', 'the server could not be reached', { cause });
}

export function abortedError({ reason }: AbortSignal): PasskeyError {
  return new PasskeyError('aborted', 'the call was aborted or replaced', { cause: reason });
}

export function hasCode(error: unknown, ...codes: PasskeyError['code'][]): boolean {
  return error instanceof PasskeyError && codes.includes(error.code);
}
