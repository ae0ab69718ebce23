// Changes need a recent sign-in. If the last one is too old, the user signs in again here, and the change goes on.
import { html, nothing, type TemplateResult } from 'lit-html';
import { hasCode } from '../../core/errors';
import { Activity, type Work } from '../activity';
import type { TextName } from '../texts/texts';
import { announceLogin, canUsePasskeys } from '../user';
import { button, callout, link } from '../view/parts';
import type { Account } from './account';

/** The changes of one section. `home` names the section. */
export class Changes extends Activity {
  /** The change that waits for a new sign-in, and the part from which it was asked for. */
  private held: { work: Work; from: string } | undefined;
  readonly #account: Account;
  readonly #home: string;

  constructor(account: Account, home: string) {
    super(account.stage);
    this.#account = account;
    this.#home = home;
  }

  get isHeld(): boolean {
    return this.held !== undefined;
  }

  make(from: string, work: Work, waiting?: TextName): Promise<void> {
    return this.#attempt(async () => {
      this.held = undefined;
      try {
        return await work();
      } catch (error) {
        if (!hasCode(error, 'reauthentication_required')) throw error;
        this.held = { work, from };
        this.stage.focus(`${this.#home}-again`);
        return undefined;
      }
    }, waiting);
  }

  /** Drops a held change, since the user has turned to something else. */
  reset(): void {
    this.held = undefined;
    this.say();
  }

  #attempt(work: Work, waiting?: TextName): Promise<void> {
    return this.run(async () => {
      try {
        return await work();
      } catch (error) {
        await this.#account.catchUp(error);
        throw error;
      }
    }, waiting);
  }

  async #signInAndGoOn({ work, from }: NonNullable<Changes['held']>): ReturnType<Work> {
    const { client } = this.stage;
    const { id, username } = this.#account.user;
    const result = await client.login({ username });
    announceLogin(this.stage, result);
    // The name may have passed to someone else, whose account this change is not meant for.
    if (result.user.id !== id) return undefined;
    this.held = undefined;
    this.stage.focus(from);
    return work();
  }

  override view(): TemplateResult {
    return html`${this.held ? this.#signInAgain(this.held) : nothing}${super.view()}`;
  }

  #signInAgain(held: NonNullable<Changes['held']>): TemplateResult {
    const { stage } = this;
    const { texts } = stage;
    const hasPasskey = canUsePasskeys(stage) && !!this.#account.passkeys?.length;
    const signIn = (): unknown => this.#attempt(() => this.#signInAndGoOn(held), 'followPrompt');
    const cancel = (): void => {
      this.reset();
      stage.focus(held.from);
    };
    return callout(this, {
      part: `${this.#home}-again`,
      title: texts.confirmTitle,
      text: hasPasskey ? texts.confirmIntro : texts.confirmWithoutPasskey,
      actions: [
        hasPasskey ? button(this, texts.usePasskey, signIn, { look: 'primary' }) : nothing,
        link(stage.attribute('sign-in-href'), texts.otherWay),
      ],
      cancel,
    });
  }
}
