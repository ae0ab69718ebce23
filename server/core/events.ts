import type { PasskeyErrorCode } from '../../shared/error-codes';
import type { ExtensionResults } from '../../shared/extensions';
import type { Attestation } from '../../src/attestation/assess';
import type { AuthenticatorExtensions } from '../../src/parse/authenticator-data';

interface AboutPasskey {
  userId: string;
  credentialId: string;
}

interface AboutCeremony extends AboutPasskey {
  userVerified: boolean;
  origin: string;
  clientExtensions: ExtensionResults;
  authenticatorExtensions: AuthenticatorExtensions;
}

interface AboutFailure extends Partial<AboutPasskey> {
  /** Such as "authentication.finish". */
  operation: string;
  code: PasskeyErrorCode;
  /** Details for the operator, which the caller is not told. */
  detail: string;
  cause: unknown;
}

/** By what right a passkey is being made. */
type RegistrationWay = 'sign_up' | 'session' | 'upgrade' | 'token';
/** How a login began. With 'picker' and 'autofill', the user may pick any passkey. */
export type LoginWay = 'picker' | 'autofill' | 'username' | 'ticket';

/** What `onEvent` is told. No event holds a challenge, token, ticket or session. Later releases may add types. */
export type PasskeyEvent = EventDetails & {
  /** The milliseconds from the start of the server's call to this event. */
  durationMs: number;
};

export type EventDetails =
  | { type: 'registration_started'; via: RegistrationWay; userId?: string }
  | { type: 'login_started'; via: LoginWay; userId?: string }
  | { type: 'step_up_started'; path: string; userId: string }
  | ({
      type: 'registered';
      via: RegistrationWay;
      attestation: Attestation;
    } & AboutCeremony)
  | ({ type: 'logged_in'; via: LoginWay } & AboutCeremony)
  | ({ type: 'stepped_up'; path: string } & AboutCeremony)
  | ({ type: 'counter_regressed'; storedSignCount: number; signCount: number } & AboutPasskey)
  | ({ type: 'backup_eligibility_changed'; backupEligible: boolean } & AboutPasskey)
  | ({ type: 'uv_initialized' | 'passkey_renamed' | 'passkey_removed' | 'passkey_imported' } & AboutPasskey)
  | {
      type:
        | 'logged_out'
        | 'session_ended'
        | 'other_sessions_ended'
        | 'sessions_ended'
        | 'login_ticket_created'
        | 'user_renamed'
        | 'user_deleted'
        | 'enrollment_token_created';
      userId: string;
    }
  | ({ type: 'refused' | 'failed' } & AboutFailure);

/** The part of an event that every completed ceremony has. */
export function aboutCeremony(
  { userId, id: credentialId }: { userId: string; id: string },
  {
    userVerified,
    origin,
    clientExtensions,
    authenticatorExtensions,
  }: Omit<AboutCeremony, keyof AboutPasskey>,
): AboutCeremony {
  return { userId, credentialId, userVerified, origin, clientExtensions, authenticatorExtensions };
}
