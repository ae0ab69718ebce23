import type { Nested, Nothing, ProcedureInput, ProcedureOutput, ProcedurePath } from '../shared/contract';
import type { EnrollmentTokenOptions } from './accounts/enrollment';
import type { ExportedPasskey } from './accounts/export';
import type { ImportOptions, ImportReport } from './accounts/import/index';
import type { ImportRow } from './accounts/import/row';
import type { LoginTicketOptions } from './accounts/tickets';
import type { UserWithPasskeys } from './accounts/users';
import type { StepUpOptions } from './ceremonies/step-up';
import type { AppUser, SessionUser } from './core/session';
import type { UserMiddleware } from './trpc/require-user';
import type { BaseProcedure, PasskeysRouter } from './trpc/router';
import type { StepUpMiddleware } from './trpc/step-up';

/** Written as methods, because TypeScript lets a method stand in for one that takes a wider context. */
interface Signatures<Path extends ProcedurePath, Context> {
  withInput(input: ProcedureInput<Path>, ctx: Context): Promise<ProcedureOutput<Path>>;
  withoutInput(ctx: Context): Promise<ProcedureOutput<Path>>;
}

/** The router's procedures as plain methods, for servers without tRPC. Each validates its input. */
export type PlainMethods<Context> = {
  [Path in ProcedurePath]: ProcedureInput<Path> extends Nothing
    ? Signatures<Path, Context>['withoutInput']
    : Signatures<Path, Context>['withInput'];
};

/** What `createPasskeys` returns. */
export interface Passkeys<Context> extends Nested<PlainMethods<Context>> {
  /** The procedures to mount, built on the app's own base procedure. */
  router(procedure: BaseProcedure): PasskeysRouter;
  /** Middleware that puts the signed-in user in `ctx.user`, and refuses everyone else with `not_signed_in`. */
  requireUser(): UserMiddleware<Context>;
  /** Middleware that demands a fresh, user-verified passkey for this very call. Put it before `.input()`. */
  requireStepUp(options?: StepUpOptions): StepUpMiddleware<Context>;
  /** The signed-in user, for the app's own procedures. Under `nextSession()`, it needs no context. */
  currentUser(ctx?: Context): Promise<SessionUser | null>;

  /** A single-use token with which `register({ token })` adds a passkey to this user. It lasts an hour by default. */
  createEnrollmentToken(user: AppUser, options?: EnrollmentTokenOptions<Context>): Promise<string>;
  /**
   * Call it after checking the user's password. `login({ ticket })` then takes one of their passkeys, once and
   * within five minutes. Throws `credential_not_found` if they have none.
   */
  createLoginTicket(userId: string, options?: LoginTicketOptions<Context>): Promise<string>;
  /** Finds a user with their passkeys. Resolves to null if they never had a passkey. */
  findUser(by: { id: string } | { username: string }): Promise<UserWithPasskeys | null>;
  /**
   * Renames a user. A new username voids their enrolment tokens. Resolves to false if they never had a
   * passkey.
   */
  renameUser(userId: string, to: { username: string; displayName?: string }): Promise<boolean>;
  /** Deletes the user's passkeys, and voids their tokens and cookie sessions. False if they never had a passkey. */
  deleteUser(userId: string): Promise<boolean>;
  /** Removes a passkey, the last one too, and ends the cookie sessions that it opened. */
  revokePasskey(userId: string, credentialId: string): Promise<void>;
  /** Ends all the user's cookie sessions. The app's own sessions from before can no longer change passkeys. */
  endSessions(userId: string): Promise<void>;
  /** Imports passkeys from another library; see docs/moving-in.md. */
  importCredentials(
    rows: Iterable<ImportRow> | AsyncIterable<ImportRow>,
    options?: ImportOptions,
  ): Promise<ImportReport>;
  /** The user's passkeys, as rows that `importCredentials` takes. Empty if they have none. */
  exportUser(userId: string): Promise<ExportedPasskey[]>;

  /** The JSON documents to serve, by path, such as "/.well-known/webauthn". Empty if `rp` is a function. */
  wellKnown: ReadonlyMap<string, object>;
  /** The same for the tenant of a request. Empty for an unknown host. */
  wellKnownFor(ctx: Context): Promise<ReadonlyMap<string, object>>;
}
