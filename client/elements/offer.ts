// <passkey-offer>
import { html, nothing, type TemplateResult } from 'lit-html';
import { getCapabilities } from '../authenticator/capabilities';
import type { PasskeyResult } from '../ceremonies/types';
import { onAbort, sleep } from '../core/abort';
import { hasCode } from '../core/errors';
import { upgradeToPasskey } from '../upgrade';
import { Activity, report } from './activity';
import { cameCrossDevice, isSnoozed, snooze } from './offer-memory';
import type { Screen, Stage } from './stage';
import type { TextName } from './texts/texts';
import { followUser } from './user';
import { button, explainer, header } from './view/parts';

/** How long the silent upgrade may take before the offer is shown. It goes on behind the offer. */
const UPGRADE_WAIT_MS = 1500;

export const offerScreen: Screen = (stage) => {
  let offer: Offer | undefined;
  followUser(stage, ({ user }) => {
    if (user?.id === offer?.userId) return;
    offer?.withdraw();
    offer = user ? new Offer(stage, user.id) : undefined;
    stage.draw();
  });
  onAbort(stage.gone, () => offer?.withdraw());
  // The user may take <passkey-manager> on the same page instead.
  document.addEventListener('passkey-change', ({ detail }) => detail.type === 'added' && offer?.withdraw(), {
    signal: stage.gone,
  });
  return () => offer?.view();
};

/** The offer to one user. It decides once, so that it does not come back while they are on the page. */
class Offer {
  readonly #end = new AbortController();
  private readonly activity: Activity;
  /** Set once the offer is due. */
  private reason: 'password' | 'cross-device' | undefined;
  private outcome: TextName | undefined;
  private readonly stage: Stage;

  constructor(
    stage: Stage,
    readonly userId: string,
  ) {
    this.stage = stage;
    this.activity = new Activity(stage);
    this.#consider().catch((error: unknown) => {
      // The user has asked for nothing, so a failure shows nothing. An old sign-in just means that it is too late.
      if (!hasCode(error, 'aborted', 'reauthentication_required')) report(stage, error);
    });
  }

  async #consider(): Promise<void> {
    if (isSnoozed(this.userId) || !(await getCapabilities()).platformAuthenticator) return;
    const reason = await this.#findReason();
    const upgrade =
      reason === 'password' &&
      upgradeToPasskey(this.stage.client, { signal: this.#end.signal }).then(
        (result) => result && this.#added(result),
      );
    await Promise.race([upgrade, sleep(UPGRADE_WAIT_MS)]);
    this.reason = reason;
    this.stage.draw();
    // A failure behind the offer is reported too.
    await upgrade;
  }

  async #findReason(): Promise<Offer['reason']> {
    const via = this.stage.attribute('via');
    if (via === 'password' || via === 'cross-device') return via;
    if (cameCrossDevice(this.userId)) return 'cross-device';
    // A user without a passkey must have come in another way.
    const passkeys = await this.stage.client.credentials.list({ signal: this.#end.signal });
    return passkeys.length === 0 ? 'password' : undefined;
  }

  async #create(): Promise<undefined> {
    const attachment = this.reason === 'cross-device' ? 'platform' : undefined;
    try {
      this.#added(await this.stage.client.register({ attachment }));
    } catch (error) {
      if (!hasCode(error, 'already_registered', 'passkey_stored')) throw error;
      this.#close('offerNotNeeded');
    }
  }

  #added({ credential }: PasskeyResult): void {
    this.#close('passkeyAdded');
    this.stage.fire('passkey-change', { type: 'added', credentialId: credential.id });
  }

  #close(outcome: TextName): void {
    snooze(this.userId);
    this.outcome = outcome;
    this.withdraw();
  }

  withdraw(): void {
    this.#end.abort();
    this.stage.draw();
  }

  view(): TemplateResult {
    const { outcome, reason, stage } = this;
    const tone = outcome === 'offerDeclined' ? 'plain' : 'success';
    return html`${reason && !this.#end.signal.aborted ? this.#offerView() : nothing}
      <div role="status">${
        outcome && html`<p class="pk-notice pk-${tone}" tabindex="-1">${stage.texts[outcome]}</p>`
      }</div>`;
  }

  #offerView(): TemplateResult {
    const { stage, activity } = this;
    const { texts } = stage;
    const isCrossDevice = this.reason === 'cross-device';
    return html`<div class="pk-card">
      ${header(stage, texts.offerTitle, isCrossDevice ? texts.offerCrossDevice : texts.offerPassword)}
      ${explainer(texts)}
      <div class="pk-actions">
        ${button(activity, texts.create, () => activity.run(() => this.#create(), 'followPrompt'), { look: 'primary' })}
        ${button(activity, texts.notNow, () => this.#close('offerDeclined'))}
      </div>
      ${activity.view()}
    </div>`;
  }
}
