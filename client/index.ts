export type { PasskeyErrorCode } from '../shared/error-codes';
export { PasskeyError } from '../shared/errors';
export type { ListedSession, Passkey, User } from '../shared/messages';
export { type Capabilities, getCapabilities } from './authenticator/capabilities';
export type { PasskeyAuthenticator } from './authenticator/types';
export { derivePrfKey } from './ceremonies/prf-key';
export type {
  CallOptions,
  LoginOptions,
  PasskeyClient,
  PasskeyResult,
  RegisterOptions,
} from './ceremonies/types';
export { createPasskeyClient, type PasskeyClientOptions } from './create-client';
export { endOtherSessions, endSession, listSessions } from './sessions';
export { stepUp } from './step-up';
export { stepUpLink } from './step-up-link';
export { upgradeToPasskey } from './upgrade';
