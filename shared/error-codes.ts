/** Every code that the server gives, with its HTTP status. docs/errors.md says what each means. */
export const SERVER_ERROR_STATUS = {
  invalid_input: 400,
  invalid_username: 400,
  invalid_name: 400,
  input_too_large: 413,

  malformed_response: 400,
  malformed_client_data: 400,
  malformed_cbor: 400,
  malformed_authenticator_data: 400,
  malformed_attestation_object: 400,
  invalid_public_key: 400,

  type_mismatch: 400,
  challenge_mismatch: 400,
  origin_mismatch: 400,
  cross_origin_refused: 400,
  top_origin_mismatch: 400,
  rp_id_mismatch: 400,
  user_not_present: 400,
  user_not_verified: 400,
  invalid_backup_flags: 400,
  unsupported_algorithm: 400,
  algorithm_not_allowed: 400,
  credential_id_mismatch: 400,
  invalid_signature: 401,
  user_handle_mismatch: 401,
  counter_regressed: 401,

  unsupported_format: 400,
  invalid_attestation: 400,
  invalid_certificate: 400,
  untrusted_attestation: 403,
  certificate_revoked: 403,
  authenticator_not_allowed: 403,

  challenge_expired: 408,
  challenge_unknown: 400,
  wrong_ceremony: 400,
  sign_up_closed: 403,
  sign_up_refused: 403,
  username_taken: 409,
  user_exists: 409,
  user_not_found: 404,
  user_mismatch: 403,
  not_signed_in: 401,
  reauthentication_required: 401,
  credential_exists: 409,
  credential_unknown: 401,
  passkey_unrecognized: 401,
  passkey_stored: 409,
  passkey_too_new: 403,
  credential_not_found: 404,
  credential_limit: 409,
  last_credential: 409,
  invalid_token: 401,
  invalid_ticket: 401,
  ticket_required: 401,
  session_not_found: 404,
  sessions_unavailable: 404,
  step_up_required: 401,
  step_up_mismatch: 403,
  vetoed: 403,
  cross_site_request: 403,
  unknown_host: 403,
  rate_limited: 429,

  storage_failure: 500,
  cookie_unavailable: 500,
  invalid_metadata: 500,
  metadata_unavailable: 500,
  internal_error: 500,
} as const;

export type ServerErrorCode = keyof typeof SERVER_ERROR_STATUS;

export type BrowserErrorCode =
  | 'cancelled'
  | 'aborted'
  | 'already_registered'
  | 'unsupported'
  | 'no_passkey'
  | 'wrong_domain'
  | 'prf_unavailable'
  | 'browser_error'
  | 'network_error'
  | 'server_error';

/** The stable code of a `PasskeyError`. Later releases may add codes. */
export type PasskeyErrorCode = ServerErrorCode | BrowserErrorCode;
