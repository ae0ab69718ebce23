import type { PasskeyError } from '../../shared/errors';
import type { Finished, Passkey, User } from '../../shared/messages';
import type { Attachment, Hints } from '../../shared/options';
import type { Api } from '../api/api';
import type { Binary, ExtensionOutputs, PrfInput } from '../authenticator/extensions';
import type { PasskeyAuthenticator } from '../authenticator/types';

/** The two sides that a ceremony runs between. */
export interface Parties {
  api: Api;
  /** The app's own authenticator, or undefined for the browser. */
  authenticator?: PasskeyAuthenticator;
}

/** What every call takes. */
export interface CallOptions {
  /** Rejects the call with `aborted`. */
  signal?: AbortSignal;
}

export interface PromptOptions extends CallOptions {
  /** Which kind of authenticator the browser should offer first. */
  hints?: Hints;
}

/** Give `username` to sign up, `token` to enrol, or neither to add a passkey to the current user. */
export interface RegisterOptions extends PromptOptions {
  username?: string;
  displayName?: string;
  token?: string;
  /** A label for the new passkey. */
  passkeyName?: string;
  attachment?: Attachment;
  /** `true` enables PRF for the passkey. An input also asks for output now, which not every authenticator gives. */
  prf?: true | PrfInput;
  largeBlob?: { support: 'required' | 'preferred' };
}

/** Without `username` or `ticket`, the user picks any of their passkeys. */
export interface LoginOptions extends PromptOptions {
  username?: string;
  /** From the server's `createLoginTicket`, for a passkey as the second factor after a password. */
  ticket?: string;
  /** Offers passkeys in the field with `autocomplete="username webauthn"`, and settles when one is picked. */
  autofill?: boolean;
  /** With `autofill`, this is called when a picked passkey is refused, and autofill goes on instead of rejecting. */
  onError?: (error: PasskeyError) => void;
  /**
   * Prompts only if this device has a passkey, and otherwise rejects with `no_passkey`. Needs a click.
   * If the server answers so late that the click no longer counts, the ordinary prompt opens.
   */
  immediate?: boolean;
  /** Asks for this one passkey. PRF output and large blobs differ from passkey to passkey. */
  credentialId?: string;
  prf?: PrfInput;
  /** Writing needs `credentialId`. */
  largeBlob?: { read: true } | { write: Binary };
}

/** What `register` and `login` resolve to. */
export interface PasskeyResult extends Omit<Finished, 'sync' | 'signals'>, ExtensionOutputs {
  /** Set if the browser says that the passkey was on another device, such as a phone or a security key. */
  crossDevice?: true;
}

/** The functions do not use `this`, so they can be destructured. Each failure is a `PasskeyError`. */
export interface PasskeyClient {
  register(options?: RegisterOptions): Promise<PasskeyResult>;
  login(options?: LoginOptions): Promise<PasskeyResult>;
  logout(options?: CallOptions): Promise<void>;
  /** The signed-in user, or null. */
  me(options?: CallOptions): Promise<User | null>;
  /** The signed-in user's passkeys. */
  credentials: {
    list(options?: CallOptions): Promise<Passkey[]>;
    rename(options: { id: string; name: string } & CallOptions): Promise<void>;
    remove(options: { id: string } & CallOptions): Promise<void>;
  };
}
