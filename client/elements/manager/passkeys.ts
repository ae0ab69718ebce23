import { html, nothing, type TemplateResult } from 'lit-html';
import type { Passkey } from '../../../shared/messages';
import { hasCode } from '../../core/errors';
import { snooze } from '../offer-memory';
import type { Stage } from '../stage';
import type { EventDetails } from '../tags';
import { canUsePasskeys } from '../user';
import { describePasskey, labelOf } from '../view/describe';
import {
  button,
  callout,
  explainer,
  failure,
  field,
  fill,
  form,
  header,
  heading,
  list,
  row,
  withName,
} from '../view/parts';
import type { Account } from './account';
import { Changes } from './changes';

/** An invitation if the user has no passkey, and otherwise a card for each. */
export class PasskeySection {
  private readonly stage: Stage;
  private readonly changes: Changes;
  /** The card that is being renamed or removed. */
  private open: { id: string; action: 'rename' | 'remove' } | undefined;
  private readonly account: Account;

  constructor(account: Account) {
    this.account = account;
    this.stage = account.stage;
    this.changes = new Changes(account, 'passkeys');
  }

  #add(): void {
    const work = async (): Promise<'passkeyAdded'> => {
      this.changes.say('followPrompt');
      const { credential } = await this.stage.client.register();
      await this.#changed('added', credential.id);
      return 'passkeyAdded';
    };
    this.open = undefined;
    this.changes.make('add', work);
  }

  #rename(id: string, name: string): void {
    this.changes.make('field', async () => {
      // A name that is refused is mended there.
      this.stage.focus('field');
      await this.stage.client.credentials.rename({ id, name });
      await this.#changed('renamed', id);
      this.stage.focus(`rename-${id}`);
      return 'passkeyRenamed';
    });
  }

  #remove(id: string): void {
    this.changes.make(`remove-${id}`, async () => {
      this.open = undefined;
      this.stage.focus(`remove-${id}`);
      await this.stage.client.credentials.remove({ id });
      // Otherwise <passkey-offer> could silently make a new one in its place.
      snooze(this.account.user.id);
      await this.#changed('removed', id);
      return 'passkeyRemoved';
    });
  }

  async #changed(type: EventDetails['passkey-change']['type'], credentialId: string): Promise<void> {
    await this.account.load();
    this.open = undefined;
    this.stage.fire('passkey-change', { type, credentialId });
  }

  #begin(id: string, action: 'rename' | 'remove'): void {
    this.open = { id, action };
    this.changes.reset();
    this.stage.focus(action === 'rename' ? 'field' : 'confirm');
  }

  #cancel(): void {
    const { open } = this;
    this.open = undefined;
    this.changes.reset();
    this.stage.focus(`${open?.action}-${open?.id}`);
  }

  view(): TemplateResult {
    const { stage, changes, account } = this;
    const { texts } = stage;
    const { passkeys = [], error } = account;
    const isEmpty = passkeys.length === 0;
    const cards = list(passkeys, (passkey) => this.#card(passkey, labelOf(passkey, passkeys, texts)));
    const content = isEmpty
      ? html`${header(stage, texts.inviteTitle, texts.inviteIntro)}${explainer(texts, true)}`
      : html`${heading(stage, texts.passkeysTitle)}${cards}`;
    const isMain = !changes.isHeld && (isEmpty || !this.open);
    const add = canUsePasskeys(stage)
      ? button(changes, texts.create, () => this.#add(), {
          look: isMain ? 'primary' : undefined,
          icon: 'passkey',
          part: 'add',
        })
      : html`<p class="pk-muted">${texts.errors.unsupported}</p>`;
    return html`<div class="pk-card">
      ${content}
      <div class="pk-actions">${add}</div>
      ${changes.view()}
      ${error ? failure(stage, error) : nothing}
      ${isEmpty ? nothing : explainer(texts)}
    </div>`;
  }

  #card(passkey: Passkey, label: string): TemplateResult {
    const { stage, changes } = this;
    const { texts } = stage;
    const { id } = passkey;
    const action = this.open?.id === id ? this.open.action : undefined;
    const begin = (next: 'rename' | 'remove'): TemplateResult =>
      button(changes, texts[next], () => this.#begin(id, next), {
        label: fill(texts[`${next}Label`], label),
        part: `${next}-${id}`,
      });
    return html`<li>
      ${row({ title: html`<bdi>${label}</bdi>`, ...describePasskey(passkey, texts) }, action ? nothing : [begin('rename'), begin('remove')])}
      ${action === 'rename' ? this.#renameForm(id, label) : nothing}
      ${action === 'remove' ? this.#confirmRemoval(id, label) : nothing}
    </li>`;
  }

  #renameForm(id: string, label: string): TemplateResult {
    const { stage, changes } = this;
    const { texts } = stage;
    const cancel = (): void => this.#cancel();
    const isInvalid = hasCode(changes.error, 'invalid_name');
    const controls = html`${field(stage, { label: texts.passkeyName, name: 'passkey-name', value: label, isInvalid })}
      <div class="pk-actions">
        ${button(changes, texts.save, 'submit', { look: 'primary' })}${button(changes, texts.cancel, cancel)}
      </div>`;
    return form(
      controls,
      (name) => this.#rename(id, name),
      () => changes.isBusy || cancel(),
    );
  }

  #confirmRemoval(id: string, label: string): TemplateResult {
    const { texts } = this.stage;
    return callout(this.changes, {
      part: 'confirm',
      title: withName(texts.removeTitle, label),
      text: texts.removeWarning,
      actions: button(this.changes, texts.removeConfirm, () => this.#remove(id), { look: 'danger' }),
      cancel: () => this.#cancel(),
    });
  }
}
