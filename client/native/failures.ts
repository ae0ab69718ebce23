import type { BrowserErrorCode } from '../../shared/error-codes';
import { PasskeyError } from '../../shared/errors';

interface Failure {
  /** Never a code of the server's. Those can make the client have a passkey deleted. */
  code: BrowserErrorCode;
  explanation: string;
  /** What the two modules call it, on iOS and on Android. */
  names: string[];
}

const WRONG_DOMAIN: Failure = {
  code: 'wrong_domain',
  explanation: "the app is not associated with the server's rp.id; check the files under /.well-known/",
  names: ['SecurityError', 'ERR_NOT_CONFIGURED'],
};

const FAILURES: Failure[] = [
  WRONG_DOMAIN,
  {
    code: 'cancelled',
    explanation: 'the prompt was dismissed, interrupted or timed out',
    names: [
      'UserCancelled',
      'ERR_USER_CANCELLED',
      'Interrupted',
      'TimedOut',
      'NotAllowedError',
      'AbortError',
      'TimeoutError',
    ],
  },
  { code: 'no_passkey', explanation: 'this device has no passkey that fits', names: ['NoCredentials'] },
  {
    code: 'already_registered',
    explanation: 'this device already has a passkey for the account',
    names: ['CredentialAlreadyExists', 'InvalidStateError'],
  },
  {
    code: 'unsupported',
    explanation: 'this device cannot do what the server asks for',
    names: ['NotSupported', 'ERR_NOT_SUPPORTED', 'NotSupportedError', 'ConstraintError'],
  },
  {
    code: 'unsupported',
    explanation: 'this device has no password manager that is set up for passkeys',
    names: ['NotConfigured', 'NoCreateOption', 'CreateCredentialNoCreateOptionException'],
  },
  {
    code: 'unsupported',
    explanation: 'react-native-passkeys needs Face ID or Touch ID to be set up',
    names: ['ERR_BIOMETRIC'],
  },
];

/** A missing association mostly comes as a general failure, and only the system's own text tells it apart. */
const NOT_ASSOCIATED = /not associated with domain|webcredentials association|cannot be validated/;

/** `name` is the module's own word for the failure. One module rejects with plain objects, not with errors. */
export function fromNativeFailure(name: unknown, cause: unknown): PasskeyError {
  const message = String(Object(cause).message ?? cause);
  const failure =
    FAILURES.find(({ names }) => names.includes(name as string)) ??
    (NOT_ASSOCIATED.test(message) ? WRONG_DOMAIN : undefined);
  return new PasskeyError(failure?.code ?? 'browser_error', failure?.explanation ?? message, { cause });
}
