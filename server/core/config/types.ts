import type { ExtensionInputs } from '../../../shared/extensions';
import type { Attachment, Conveyance, Hints, Requirement } from '../../../shared/options';
import type { AttestationPolicy } from '../../../src/attestation/policy';
import type { PemOrDer } from '../../../src/x509/pem';
import type { PasskeyStorage } from '../../storage/types';
import type { PasskeyEvent } from '../events';
import type { AppSession, CookieSession, MaybePromise } from '../session';

/** The site that passkeys belong to, and the apps that may use them. */
export interface RelyingParty {
  /** A domain such as "example.org". Passkeys are bound to it for good. */
  id: string;
  name: string;
  /**
   * Where ceremonies may come from: https origins, http://localhost, extensions, app shells, and wildcards
   * such as `https://*.preview.example.org`. On other domains, browsers may ignore all but the first five
   * site names.
   */
  origins: readonly string[];
  /** Pages that may frame yours. Without any, a ceremony in a cross-origin frame is refused. */
  topOrigins?: readonly string[];
  /** `fingerprints` are the SHA-256 of the signing certificates, as keytool prints them. */
  androidApps?: readonly { packageName: string; fingerprints: readonly string[] }[];
  /** Each as "TEAMID.bundle.id". */
  appleApps?: readonly string[];
  /** The pages where a user adds and manages passkeys, for password managers to link to. */
  enrollUrl?: string;
  manageUrl?: string;
  /** The AppID of imported keys that were registered through the U2F API. */
  appId?: string;
}

/**
 * Vets a sign-up and creates the app's user, once the passkey has verified. Return nothing or throw to refuse.
 * `undo` runs if the account then cannot be stored.
 */
export type SignUpHandler<Context> = (request: {
  username: string;
  /** The normalised name, by which names are compared. Vet this one. */
  usernameKey: string;
  displayName: string;
  ctx: Context;
}) => MaybePromise<{ id: string; undo?: () => unknown } | false | null | undefined>;

/** Which authenticators may register, and what they are asked for. */
export interface AttestationConfig extends Omit<AttestationPolicy, 'revocationLists'> {
  /** CRLs, or a function that gives the current ones at each registration. */
  revocationLists?: readonly PemOrDer[] | (() => MaybePromise<readonly PemOrDer[]>);
  /** Default 'direct' with anchors or metadata, and 'none' without. */
  conveyance?: Conveyance;
  /** The statement formats to ask for, the most wanted first. */
  formats?: readonly string[];
}

/** A limit on ceremony calls, counted in the ephemeral store. */
export interface RateLimit<Context> {
  /** Who is calling: usually an IP address. Calls without a key share one count. */
  key: (ctx: Context) => MaybePromise<string | null | undefined>;
  /** Calls per window; a login is two. Default 60. */
  max?: number;
  /** The length of a window. Default 60,000. */
  windowMs?: number;
}

/** The configuration of `createPasskeys`; see docs/configuration.md. */
export interface PasskeysConfig<Context> {
  rp: RelyingParty;
  /** 32 random characters or more, the same on every server. */
  secret: string;
  storage: PasskeyStorage;
  /** How long one call of the storage may take before it counts as failed. Default 10,000. */
  storageTimeoutMs?: number;
  /** Whether anyone may make an account with a passkey. */
  signUp: 'open' | 'closed' | SignUpHandler<Context>;
  /** The app's own sign-in, or `cookieSession()`. */
  session: AppSession<Context> | CookieSession<Context>;
  /** Whether to ask for a PIN or biometrics. Only 'required' refuses a response without. Default 'preferred'. */
  userVerification?: Requirement;
  /** How long a ceremony may take. Default 600,000. */
  challengeTtlMs?: number;
  /** COSE numbers, the most wanted first. Default ES256, EdDSA, RS256. */
  algorithms?: readonly number[];
  /** Default 'required'. Keys that cannot store a passkey, such as U2F keys, need 'preferred'. */
  residentKey?: Requirement;
  attachment?: Attachment;
  hints?: Hints;
  extensions?: { registration?: ExtensionInputs; authentication?: ExtensionInputs };
  attestation?: AttestationConfig;
  /** Accept a login whose signature counter has not risen. It is reported either way. Default false. */
  allowCounterRegression?: boolean;
  /** How many passkeys a user may register. Default 20. */
  maxPasskeysPerUser?: number;
  /** Refuse to remove a user's last passkey. Turn it off if the app has other sign-ins. Default true. */
  keepLastPasskey?: boolean;
  /** Refuse every login that has no ticket from `createLoginTicket`. Default false. */
  requireLoginTicket?: boolean;
  /** How old a sign-in may be for adding or removing a passkey, or ending other sessions. Default 600,000. */
  recentSignInMs?: number;
  /** Tell password managers of removed passkeys and new names. Default true. */
  signals?: boolean;
  rateLimit?: RateLimit<Context>;
  /**
   * Receives events for audit logs. It is not awaited, and an error in it does not fail the call. `ctx` is
   * undefined in server calls.
   */
  onEvent?: (event: PasskeyEvent, ctx: Context | undefined) => unknown;
}

/** What `createPasskeys` takes: a `PasskeysConfig` whose `rp` and `storage` may be functions. */
export interface PasskeysOptions<Context> extends Omit<PasskeysConfig<Context>, 'rp' | 'storage'> {
  /** A function gives the tenant of each request, or nothing for a host that is not yours. */
  rp: RelyingParty | ((ctx: Context) => MaybePromise<RelyingParty | null | undefined>);
  /** A function runs at first use, and again if it failed. */
  storage: PasskeyStorage | (() => MaybePromise<PasskeyStorage>);
}
