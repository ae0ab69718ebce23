import type { ListedSession, Passkey, User } from '../../../shared/messages';
import { hasCode } from '../../core/errors';
import { announceSession } from '../../core/session-changes';
import { listSessions } from '../../sessions';
import { report } from '../activity';
import type { Stage } from '../stage';

/** One user's passkeys and sessions, as the server last gave them. */
export class Account {
  passkeys: Passkey[] | undefined;
  /** Undefined if the app keeps its own sessions, or hides them. */
  sessions: ListedSession[] | undefined;
  /** Why the latest load failed. The lists then stay as they were. */
  error: unknown;
  #hasSessions: boolean;
  #newest: Promise<void> | undefined;

  constructor(
    readonly stage: Stage,
    public user: User,
  ) {
    this.#hasSessions = !stage.has('hide-sessions');
  }

  /** It never rejects, and resolves once the lists are at least as new as this call. */
  load(): Promise<void> {
    const loading: Promise<void> = this.#read().then(
      (lists) => this.#apply(loading, { ...lists, error: undefined }),
      (error: unknown) => {
        if (!this.stage.gone.aborted) report(this.stage, error);
        return this.#apply(loading, { error });
      },
    );
    this.#newest = loading;
    return loading;
  }

  async #apply(from: Promise<void>, answer: Partial<Account>): Promise<void> {
    // An older answer may arrive after a newer one.
    if (from !== this.#newest) return this.#newest;
    Object.assign(this, answer);
    this.stage.draw();
  }

  async #read(): Promise<Pick<Account, 'passkeys' | 'sessions'>> {
    const [passkeys, sessions] = await Promise.all([
      this.stage.client.credentials.list(),
      this.#readSessions(),
    ]);
    return { passkeys, sessions };
  }

  async #readSessions(): Promise<ListedSession[] | undefined> {
    try {
      return this.#hasSessions ? await listSessions(this.stage.client) : undefined;
    } catch (error) {
      if (!hasCode(error, 'sessions_unavailable')) throw error;
      this.#hasSessions = false;
      return undefined;
    }
  }

  /** Brings the screen up to date after a refusal which shows that it is behind. */
  async catchUp(error: unknown): Promise<void> {
    if (hasCode(error, 'not_signed_in')) announceSession();
    if (hasCode(error, 'credential_not_found', 'session_not_found', 'passkey_stored')) await this.load();
  }
}
