import type { ListedSession, Passkey, User } from '../../shared/messages';
import type { GuardedStorage } from '../storage/guard';
import type { StoredUser } from '../storage/types';

export type MaybePromise<Value> = Value | PromiseLike<Value>;

// biome-ignore lint/suspicious/noExplicitAny: `(ctx) => ctx.user` must compile where the app names no context type.
export type UntypedContext = any;

/** A user of the app. `id` never changes and is never given to another. */
export interface AppUser {
  id: string;
  username: string;
  displayName?: string | null | undefined;
}

/** The signed-in user. */
export interface SessionUser extends AppUser {
  /** When they last proved who they are: a Date, or milliseconds since 1970. */
  authenticatedAt?: Date | number | null | undefined;
  /** What `onLogin` was told when this session began. Leave it out after another kind of sign-in. */
  userVerified?: boolean | null | undefined;
}

/** What `onLogin` is told. */
export interface Login<Context> {
  user: User;
  credential: Passkey;
  userVerified: boolean;
  /** Set if the login came by a ticket from `createLoginTicket`, and so has both factors. */
  byTicket?: true;
  ctx: Context;
  /** Sends JSON to the client as `session` in its result: a bearer token, for example. */
  respondWith(session: Record<string, unknown>): void;
}

/** The app's own sign-in. */
export interface AppSession<Context> {
  currentUser(ctx: Context): MaybePromise<SessionUser | null | undefined>;
  /** Starts a session, after sign-up, login and enrolment by token. */
  onLogin(login: Login<Context>): unknown;
  /** Ends the session. Needed only by the router's `logout`. */
  onLogout?(logout: { ctx: Context }): unknown;
}

/** What the cookie session needs to know of a login, beyond what the app is told. */
export interface Proof {
  user: StoredUser;
  /** Whether the user was verified by a PIN, biometrics, an enrolment token or a ticket. */
  verified: boolean;
  /** Whether the page may be in a frame of another origin, where a browser may drop the cookie. */
  mayBeFramed: boolean;
  /** Throws if the right to log in has ended meanwhile. Call it between storing the session and giving it out. */
  recheck?: () => Promise<void>;
}

/** A passkey that its user has removed. */
export interface Removal<Context> {
  user: StoredUser;
  credentialId: string;
  /**
   * What `readSparingEnd` gave before the removal. The session that removes its own passkey goes on for a
   * while, unless there is a revocation after this one.
   */
  sparingEnd: string | null;
  ctx: Context;
}

/** The session as the library calls it: the app's hooks, and further ones that only the cookie session has. */
export interface Session<Context> extends Omit<AppSession<Context>, 'onLogin'> {
  onLogin(login: Login<Context> & { proof: Proof }): unknown;
  /** Throws if a login in this request could not get its session. */
  checkCanLogIn?(ctx: Context): MaybePromise<void>;
  onPasskeyRemoved?(removal: Removal<Context>): Promise<void>;
  /** Undefined if the app keeps its sessions itself. */
  cookieSessions?: CookieSessions<Context>;
}

/** What we can do with the sessions that we keep. */
export interface CookieSessions<Context> {
  findOwn(ctx: Context): Promise<OwnSession | null>;
  endAll(user: StoredUser): Promise<void>;
}

/** The cookie session of a request. */
export interface OwnSession {
  id: string;
  user: StoredUser;
  /** Whether the first release stored it. Such a session has no `verified`. */
  isFormat1: boolean;
  verified: boolean | undefined;
  list(): Promise<ListedSession[]>;
  /** Ends the user's other sessions, or only the one with this ID. Returns how many it found. */
  endOthers(id?: string): Promise<number>;
}

/** Where the cookie session keeps its records, and for which site. */
export interface SessionHost extends GuardedStorage {
  rpId: string;
  /** What a session is bound to: the RP ID, and for a tenant its origin too. */
  site: string;
}

/** The result of `cookieSession()`, for the `session` option. */
export interface CookieSession<Context> {
  /** Only `createPasskeys` calls this. */
  readonly attach: (host: SessionHost, origins: readonly string[]) => Session<Context>;
}
