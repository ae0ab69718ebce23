import type { PasskeyErrorCode } from '../../../shared/error-codes';
import type { en } from './english';

/** A code that has a sentence of its own. */
export type LeadingCode = keyof typeof en.errors;

/** Many codes differ only for the developer. Each shares the sentence of a code that asks the same of the user. */
export const ALIKE: Record<Exclude<PasskeyErrorCode, LeadingCode>, LeadingCode> = {
  aborted: 'cancelled',
  credential_exists: 'already_registered',

  origin_mismatch: 'wrong_domain',
  cross_origin_refused: 'wrong_domain',
  top_origin_mismatch: 'wrong_domain',
  rp_id_mismatch: 'wrong_domain',
  cross_site_request: 'wrong_domain',
  unknown_host: 'wrong_domain',

  invalid_input: 'browser_error',
  input_too_large: 'browser_error',
  malformed_response: 'browser_error',
  malformed_client_data: 'browser_error',
  type_mismatch: 'browser_error',

  storage_failure: 'server_error',
  invalid_metadata: 'server_error',
  metadata_unavailable: 'server_error',
  internal_error: 'server_error',
  sessions_unavailable: 'vetoed',

  challenge_unknown: 'challenge_expired',
  challenge_mismatch: 'challenge_expired',
  wrong_ceremony: 'challenge_expired',
  step_up_mismatch: 'challenge_expired',
  user_mismatch: 'challenge_expired',

  user_not_present: 'invalid_signature',
  credential_id_mismatch: 'invalid_signature',
  user_handle_mismatch: 'invalid_signature',

  malformed_cbor: 'authenticator_not_allowed',
  malformed_authenticator_data: 'authenticator_not_allowed',
  malformed_attestation_object: 'authenticator_not_allowed',
  invalid_public_key: 'authenticator_not_allowed',
  invalid_backup_flags: 'authenticator_not_allowed',
  unsupported_algorithm: 'authenticator_not_allowed',
  algorithm_not_allowed: 'authenticator_not_allowed',
  unsupported_format: 'authenticator_not_allowed',
  invalid_attestation: 'authenticator_not_allowed',
  invalid_certificate: 'authenticator_not_allowed',
  untrusted_attestation: 'authenticator_not_allowed',
  certificate_revoked: 'authenticator_not_allowed',

  user_exists: 'username_taken',
  sign_up_closed: 'sign_up_refused',
  ticket_required: 'invalid_ticket',
  user_not_found: 'not_signed_in',
  step_up_required: 'reauthentication_required',
};
