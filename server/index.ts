export { fromBase64Url, toBase64Url } from '../shared/base64url';
export type { PasskeyErrorCode } from '../shared/error-codes';
export { PasskeyError } from '../shared/errors';
export type { ExtensionInputs, ExtensionResults } from '../shared/extensions';
export type {
  AuthenticationFinish,
  AuthenticationStart,
  AuthenticationStarted,
  Finished,
  ListedSession,
  Passkey,
  RegistrationFinish,
  RegistrationStart,
  RegistrationStarted,
  User,
} from '../shared/messages';
export type { CreationOptionsJSON, RequestOptionsJSON } from '../shared/options';
export type { AuthenticationResponseJSON, ClientData, RegistrationResponseJSON } from '../shared/responses';
export type { TrustAnchor } from '../src/attestation/anchors';
export type { Attestation } from '../src/attestation/assess';
export type { AttestationPolicy, MetadataSource } from '../src/attestation/policy';
export {
  parseAttestationObject,
  parseAuthenticationResponse,
  parseAuthenticatorData,
  parseCoseKey,
  parseRegistrationResponse,
} from '../src/inspect';
export { type CoseKey, encodeCoseKey } from '../src/keys/cose-key';
export { type CreationRequest, creationOptionsBuilder } from '../src/options/creation';
export { type AssertionRequest, requestOptionsBuilder } from '../src/options/request';
export type { AttestationObject } from '../src/parse/attestation-object';
export type { AuthenticatorData } from '../src/parse/authenticator-data';
export { parseClientData } from '../src/parse/client-data';
export type { ParsedAuthentication, ParsedRegistration } from '../src/parse/response';
export {
  type ExpectedAuthentication,
  type VerifiedAuthentication,
  verifyAuthentication,
} from '../src/verify/authentication';
export {
  type CredentialRecord,
  type ExpectedRegistration,
  type VerifiedRegistration,
  verifyRegistration,
} from '../src/verify/registration';
export type { ExportedPasskey } from './accounts/export';
export type { ImportReport } from './accounts/import/index';
export type { ImportedCredential, ImportRow } from './accounts/import/row';
export type { UserWithPasskeys } from './accounts/users';
export type { PasskeysConfig, PasskeysOptions } from './core/config/types';
export type { PasskeyEvent } from './core/events';
export type { AppSession, CookieSession, Login, SessionUser } from './core/session';
export { createPasskeys } from './create-passkeys';
export type { Passkeys } from './passkeys';
export { cookieSession } from './session/cookie-session';
export { memoryStorage } from './storage/memory';
export type {
  Account,
  AssertionOutcome,
  AttestationOutcome,
  CredentialAssertion,
  CredentialAttestation,
  CredentialData,
  CredentialsRegistrar,
  EphemeralStore,
  PasskeyStorage,
  StoredCredential,
  StoredUser,
} from './storage/types';
export type { PasskeysRouter } from './trpc/router';
export { toTrpcError } from './trpc/to-trpc-error';
