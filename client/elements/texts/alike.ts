// Many codes differ only for the developer. Each shares the sentence of a code that asks the same of the user.
import {
  type PasskeyErrorCode,
  SERVER_ERROR_STATUS,
  type ServerErrorCode,
} from '../../../shared/error-codes';
import type { en } from './english';

/** A code that has a sentence of its own. */
export type LeadingCode = keyof typeof en.errors;

const ALIKE: [LeadingCode, ...PasskeyErrorCode[]][] = [
  ['cancelled', 'aborted'],
  ['already_registered', 'credential_exists'],
  [
    'wrong_domain',
    'origin_mismatch',
    'cross_origin_refused',
    'top_origin_mismatch',
    'rp_id_mismatch',
    'cross_site_request',
    'unknown_host',
  ],
  ['challenge_expired', 'challenge_unknown', 'step_up_mismatch', 'user_mismatch'],
  ['authenticator_not_allowed', 'algorithm_not_allowed', 'untrusted_attestation', 'certificate_revoked'],
  ['username_taken', 'user_exists'],
  ['sign_up_refused', 'sign_up_closed'],
  ['invalid_ticket', 'ticket_required'],
  ['not_signed_in', 'user_not_found'],
  ['reauthentication_required', 'step_up_required'],
  ['vetoed', 'sessions_unavailable'],
];

/** Any other refusal says that something is wrong with the passkey's answer. */
export function leadingCode(code: PasskeyErrorCode): LeadingCode {
  const otherwise = SERVER_ERROR_STATUS[code as ServerErrorCode] < 500 ? 'invalid_signature' : 'server_error';
  return ALIKE.find((group) => group.includes(code))?.[0] ?? otherwise;
}
