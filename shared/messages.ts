import * as z from 'zod/mini';
import { creationOptionsSchema, requestOptionsSchema } from './options';
import { authenticationResponseSchema, credentialIdSchema, registrationResponseSchema } from './responses';

const optionalText = z.nullish(z.string());

export const registrationStartSchema = z.object({
  /** Signs up under this name. Without it and `token`, the current user adds a passkey. */
  username: optionalText,
  displayName: optionalText,
  /** An enrolment token, which names the account. */
  token: optionalText,
  /** A label for the new passkey. */
  passkeyName: optionalText,
  /** An automatic upgrade, in which the authenticator does not test presence. */
  conditional: z.nullish(z.boolean()),
});
export const authenticationStartSchema = z.object({
  username: optionalText,
  /** From `createLoginTicket`. It names the user, so give no `username` with it. */
  ticket: optionalText,
  /** The login is offered in autofill. It only tells the events apart, since each page view begins one. */
  conditional: z.nullish(z.boolean()),
});
export const challengeReferenceSchema = z.object({ challengeId: z.string() });
export const registrationFinishSchema = z.extend(challengeReferenceSchema, {
  credential: registrationResponseSchema,
});
export const authenticationFinishSchema = z.extend(challengeReferenceSchema, {
  credential: authenticationResponseSchema,
});
/**
 * The outer check of either `finish` input. `credential` is parsed only after the challenge is taken, so that
 * a malformed one spends the challenge too.
 */
export const finishSchema = z.extend(challengeReferenceSchema, { credential: z.optional(z.unknown()) });
export const removeSchema = z.object({ id: credentialIdSchema });
export const renameSchema = z.extend(removeSchema, { name: z.string() });

export const userSchema = z.object({ id: z.string(), username: z.string(), displayName: z.string() });

export const passkeySchema = z.object({
  id: z.string(),
  /** The label that the user gave it. */
  name: z.nullable(z.string()),
  /**
   * The provider, such as "1Password". It is the authenticator's own claim, so show it but base no policy on
   * it.
   */
  provider: z.nullable(z.string()),
  aaguid: z.string(),
  transports: z.array(z.string()),
  backupEligible: z.boolean(),
  backedUp: z.boolean(),
  /** Milliseconds since 1970. */
  createdAt: z.number(),
  lastUsedAt: z.nullable(z.number()),
});

export const sessionReferenceSchema = z.object({ id: z.string() });

export const listedSessionSchema = z.object({
  /** For `sessions.end`. It is not the session's token, and opens nothing. */
  id: z.string(),
  current: z.boolean(),
  /** When its login was, in milliseconds since 1970. */
  createdAt: z.number(),
  expiresAt: z.number(),
  /** The passkey that opened it. */
  credentialId: z.nullable(z.string()),
  /** Such as "Firefox" and "Windows". They are the browser's own claim. */
  browser: z.nullable(z.string()),
  system: z.nullable(z.string()),
});

export const removedPasskeySchema = z.object({ rpId: z.string(), credentialId: z.string() });

/** What the client tells password managers through the Signal API. */
export const syncSchema = z.object({
  /** Passkeys whose removal this server has recorded. */
  removed: z.array(removedPasskeySchema),
  names: z.optional(
    z.object({
      rpId: z.string(),
      userHandles: z.array(z.string()),
      name: z.string(),
      displayName: z.string(),
    }),
  ),
});

/**
 * The server never sends this: the first release's client would delete every passkey that the list lacks.
 * It stays here so that code which reads `signals` still compiles.
 */
export const signalsSchema = z
  .object({
    rpId: z.string(),
    userHandles: z.array(z.string()),
    credentialIds: z.array(z.string()),
    name: z.string(),
    displayName: z.string(),
  })
  .check(z.meta({ deprecated: true, description: 'Never sent.' }));

export const registrationStartedSchema = z.object({
  challengeId: z.string(),
  options: creationOptionsSchema,
});
export const authenticationStartedSchema = z.object({
  challengeId: z.string(),
  options: requestOptionsSchema,
});
export const finishedSchema = z.object({
  user: userSchema,
  credential: passkeySchema,
  /** What the app's `onLogin` passed to `respondWith`. */
  session: z.optional(z.record(z.string(), z.unknown())),
  sync: z.optional(syncSchema),
  signals: z.optional(signalsSchema),
});
export const signalledSchema = z.object({ sync: z.optional(syncSchema), signals: z.optional(signalsSchema) });
export const registrationOutcomeSchema = z.object({
  /** Only 'refused' means that the passkey is not stored and never will be. */
  status: z.enum(['stored', 'refused', 'unknown']),
});

/** A user, as the client sees one. */
export type User = z.output<typeof userSchema>;
/** A passkey, as its owner sees it. */
export type Passkey = z.output<typeof passkeySchema>;
/** A cookie session, as its user sees it. */
export type ListedSession = z.output<typeof listedSessionSchema>;
export type RemovedPasskey = z.output<typeof removedPasskeySchema>;
export type RegistrationOutcome = z.output<typeof registrationOutcomeSchema>;
/** The input of `registration.start`. */
export type RegistrationStart = z.input<typeof registrationStartSchema>;
/** The input of `authentication.start`. */
export type AuthenticationStart = z.input<typeof authenticationStartSchema>;
/** The input of `registration.finish`. */
export type RegistrationFinish = z.input<typeof registrationFinishSchema>;
/** The input of `authentication.finish`. */
export type AuthenticationFinish = z.input<typeof authenticationFinishSchema>;
/** What `registration.start` gives. */
export type RegistrationStarted = z.output<typeof registrationStartedSchema>;
/** What `authentication.start` gives. */
export type AuthenticationStarted = z.output<typeof authenticationStartedSchema>;
/** What the `finish` of both ceremonies gives. */
export type Finished = z.output<typeof finishedSchema>;
export type Signalled = z.output<typeof signalledSchema>;
