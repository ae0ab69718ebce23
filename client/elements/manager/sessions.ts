import { html, type TemplateResult } from 'lit-html';
import type { ListedSession } from '../../../shared/messages';
import { endOtherSessions, endSession } from '../../sessions';
import type { Stage } from '../stage';
import { describeSession } from '../view/describe';
import { button, fill, heading, list, row } from '../view/parts';
import type { Account } from './account';
import { Changes } from './changes';

/** Where the user is signed in. */
export class SessionSection {
  private readonly stage: Stage;
  private readonly changes: Changes;
  readonly #account: Account;

  constructor(account: Account) {
    this.#account = account;
    this.stage = account.stage;
    this.changes = new Changes(account, 'sessions');
  }

  #end(id: string): void {
    this.changes.make(`end-${id}`, async () => {
      await endSession(this.stage.client, { id });
      await this.#account.load();
      return 'sessionEnded';
    });
  }

  #endOthers(): void {
    this.changes.make('end-others', async () => {
      await endOtherSessions(this.stage.client);
      await this.#account.load();
      return 'otherSessionsEnded';
    });
  }

  view(): TemplateResult | undefined {
    const { stage, changes } = this;
    const { sessions } = this.#account;
    if (!sessions) return undefined;
    // The button is there even if no other session is listed, since the list lacks those from before an upgrade.
    return html`<div class="pk-card">
      ${heading(stage, stage.texts.sessionsTitle)}
      ${list(sessions, (session) => this.#item(session))}
      <div class="pk-actions">
        ${button(changes, stage.texts.signOutOthers, () => this.#endOthers(), { part: 'end-others' })}
      </div>
      ${changes.view()}
    </div>`;
  }

  #item(session: ListedSession): TemplateResult {
    const { texts } = this.stage;
    const { id, current } = session;
    const about = describeSession(session, this.#account.passkeys ?? [], texts);
    const action = current
      ? html`<span class="pk-badge">${texts.thisBrowser}</span>`
      : button(this.changes, texts.signOut, () => this.#end(id), {
          label: `${fill(texts.signOutLabel, about.title)}, ${about.when}`,
          part: `end-${id}`,
        });
    return html`<li>${row(about, action)}</li>`;
  }
}
