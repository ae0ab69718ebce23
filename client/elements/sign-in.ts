// <passkey-sign-in>
import { html, nothing, type TemplateResult } from 'lit-html';
import type { User } from '../../shared/messages';
import type { PasskeyResult } from '../ceremonies/types';
import { onAbort } from '../core/abort';
import { hasCode } from '../core/errors';
import { watchSession } from '../core/session-changes';
import { Activity, report } from './activity';
import type { Screen, Stage } from './stage';
import type { TextName } from './texts/texts';
import { announceLogin, canUsePasskeys } from './user';
import { button, field, form, header, link, withName } from './view/parts';

/** The title, the introduction and the main button of each step. */
const STEPS = {
  login: ['signInTitle', 'signInIntro', 'signIn'],
  signUp: ['signUpTitle', 'signUpIntro', 'create'],
  enrol: ['enrolTitle', 'enrolIntro', 'create'],
  secondFactor: ['confirmTitle', 'secondFactorIntro', 'usePasskey'],
} satisfies Record<string, [TextName, TextName, TextName]>;
type Step = keyof typeof STEPS;

export const signInScreen: Screen = (stage) => {
  const signIn = new SignIn(stage);
  return () => signIn.view();
};

class SignIn {
  private readonly activity: Activity;
  private step: Step = 'login';
  private user: User | undefined;
  #autofill: AbortController | undefined;
  private readonly stage: Stage;

  constructor(stage: Stage) {
    this.stage = stage;
    this.activity = new Activity(stage);
    onAbort(stage.gone, () => this.#autofill?.abort());
    onAbort(
      stage.gone,
      watchSession((change) => {
        if (this.user && change !== undefined && change !== this.user.id) this.#begin('login');
      }),
    );
    this.#begin(stage.attribute('token') ? 'enrol' : stage.attribute('ticket') ? 'secondFactor' : 'login');
    // The user has just sent the app's password form, and this is their next step.
    if (this.step === 'secondFactor') queueMicrotask(() => stage.focus('submit'));
  }

  #begin(step: Step): void {
    this.step = step;
    this.user = undefined;
    this.activity.say();
    this.#autofill?.abort();
    if (step === 'login' && !this.stage.gone.aborted) this.#offerAutofill();
  }

  #offerAutofill(): void {
    this.#autofill = new AbortController();
    const onError = (error: unknown): void => this.activity.fail(error);
    this.stage.client.login({ autofill: true, signal: this.#autofill.signal, onError }).then(
      (result) => this.#finish(result),
      // The user has asked for nothing yet, and the button still works.
      (error: unknown) => hasCode(error, 'aborted', 'unsupported', 'cancelled') || report(this.stage, error),
    );
  }

  async #submit(username: string): Promise<undefined> {
    try {
      this.#finish(await this.#ask(username.trim()));
    } catch (error) {
      // The passkey exists, so all that is left is to sign in with it.
      if (hasCode(error, 'passkey_stored')) this.#goTo('login');
      if (isAboutName(error)) this.stage.focus('field');
      throw error;
    }
  }

  #ask(username: string): Promise<PasskeyResult> {
    const { client, attribute } = this.stage;
    if (this.step === 'signUp') return client.register({ username });
    if (this.step === 'enrol') return client.register({ token: attribute('token') });
    if (this.step === 'secondFactor') return client.login({ ticket: attribute('ticket') });
    return client.login({ username: username || undefined });
  }

  #finish(result: PasskeyResult): void {
    this.#autofill?.abort();
    this.user = result.user;
    this.activity.say();
    this.stage.focus('title');
    announceLogin(this.stage, result);
  }

  #goTo(step: Step): void {
    this.#begin(step);
    this.stage.focus('title');
  }

  view(): TemplateResult {
    const { stage, user } = this;
    const { texts } = stage;
    if (user)
      return html`<div class="pk-done">
        ${header(stage, texts.signedInTitle, withName(texts.signedInIntro, user.displayName), 'check')}
      </div>`;
    if (!canUsePasskeys(stage))
      return html`${header(stage, texts.unsupportedTitle, texts.errors.unsupported)}${this.#footer([])}`;
    const [title, intro, action] = STEPS[this.step];
    const controls = html`${this.#nameField()}
      ${button(this.activity, texts[action], 'submit', { look: 'primary', icon: 'passkey', part: 'submit' })}`;
    const submit = (username: string): unknown =>
      this.activity.run(() => this.#submit(username), 'followPrompt');
    return html`${header(stage, texts[title], texts[intro])}${form(controls, submit)}${this.activity.view()}
      ${this.#footer([this.#otherStep()])}`;
  }

  #nameField(): TemplateResult | undefined {
    const { stage, step } = this;
    const isLogin = step === 'login';
    if (isLogin ? stage.has('hide-username') : step !== 'signUp') return undefined;
    const isEmail = stage.has('email');
    return field(stage, {
      label: isEmail ? stage.texts.email : stage.texts.username,
      hint: isLogin ? stage.texts.usernameHint : undefined,
      name: 'username',
      autocomplete: isLogin ? 'username webauthn' : 'username',
      inputMode: isEmail ? 'email' : 'text',
      isInvalid: isAboutName(this.activity.error),
    });
  }

  #otherStep(): TemplateResult | undefined {
    const { stage, step, activity } = this;
    const { texts } = stage;
    if (step === 'secondFactor') return undefined;
    if (step !== 'login')
      return button(activity, texts.toSignIn, () => this.#goTo('login'), { look: 'link' });
    return stage.has('sign-up')
      ? button(activity, texts.toSignUp, () => this.#goTo('signUp'), { look: 'link' })
      : undefined;
  }

  /** The app's other ways in follow this. The style sheet shows the rule only if there are some. */
  #footer(own: unknown[]): TemplateResult {
    const { texts, attribute } = this.stage;
    const links = [
      ...own,
      this.step === 'login' && link(attribute('sign-up-href'), texts.toSignUp),
      this.step !== 'signUp' && link(attribute('recovery-href'), texts.toRecovery),
    ].filter(Boolean);
    return html`${links.length > 0 ? html`<div class="pk-links">${links}</div>` : nothing}
      ${own.length > 0 ? html`<div class="pk-or">${texts.or}</div>` : nothing}`;
  }
}

function isAboutName(error: unknown): boolean {
  return hasCode(error, 'invalid_username', 'username_taken');
}
