// The pieces that the screens share. lit-html writes every value as text, never as HTML.
import { html, nothing, type TemplateResult } from 'lit-html';
import { keyed } from 'lit-html/directives/keyed.js';
import { announceSession } from '../../core/session-changes';
import type { Stage } from '../stage';
import { type AllTexts, errorText } from '../texts/texts';
import { type IconName, icon } from './icons';

interface ButtonOptions {
  look?: 'primary' | 'danger' | 'link';
  icon?: IconName;
  /** For screen readers, where the text alone does not say what the button acts on. */
  label?: string;
  part?: string;
}

interface FieldOptions {
  label: string;
  name: string;
  hint?: string;
  value?: string;
  autocomplete?: string;
  inputMode?: string;
  isInvalid?: boolean;
}

interface CalloutOptions {
  part: string;
  title: unknown;
  text: string;
  actions: unknown;
  cancel(): void;
}

const PLACEHOLDER = /\{\w+\}/;

/** Puts a value in the text's placeholder, such as `{date}`. */
export function fill(text: string, value: string): string {
  return text.replace(PLACEHOLDER, () => value);
}

/** The same for a name that a user chose. It is isolated, so that its direction does not reorder the sentence. */
export function withName(text: string, name: string): unknown[] {
  return text.split(PLACEHOLDER).map((piece, index) => (index ? html`<bdi>${name}</bdi>${piece}` : piece));
}

export function heading(stage: Stage, title: string): TemplateResult {
  const level = stage.attribute('heading-level') ?? nothing;
  return html`<h2 class="pk-title" aria-level=${level} tabindex="-1" data-part="title">${title}</h2>`;
}

export function header(
  stage: Stage,
  title: string,
  intro: unknown,
  name: IconName = 'passkey',
): TemplateResult {
  return html`<div class="pk-header">
    <span class="pk-tile">${icon(name)}</span>
    <div>${heading(stage, title)}<p class="pk-muted">${intro}</p></div>
  </div>`;
}

/** A busy button is not `disabled`, since it would lose the focus. */
export function button(
  activity: { isBusy: boolean },
  text: string,
  action: 'submit' | (() => unknown),
  options: ButtonOptions = {},
): TemplateResult {
  const isSubmit = action === 'submit';
  return html`<button
    class="pk-button pk-${options.look ?? 'normal'}"
    type=${isSubmit ? 'submit' : 'button'}
    aria-label=${options.label ?? nothing}
    aria-disabled=${activity.isBusy || nothing}
    data-part=${options.part ?? nothing}
    @click=${() => isSubmit || activity.isBusy || action()}
  >${options.icon && icon(options.icon)}${text}</button>`;
}

export function link(href: string | undefined, text: string): TemplateResult | undefined {
  return href ? html`<a class="pk-button pk-link" href=${href}>${text}</a>` : undefined;
}

export function field({ id }: Stage, options: FieldOptions): TemplateResult {
  const { label, name, hint, value, autocomplete = 'off', inputMode, isInvalid } = options;
  // A value to edit is selected, so that typing replaces it.
  const select = ({ target }: Event): unknown => value && (target as HTMLInputElement).select();
  return html`<div class="pk-field">
    <label for="${id}-field">${label}</label>
    <input
      id="${id}-field"
      name=${name}
      value=${value ?? nothing}
      autocomplete=${autocomplete}
      inputmode=${inputMode ?? nothing}
      autocapitalize=${inputMode ? 'none' : nothing}
      spellcheck="false"
      dir=${inputMode === 'email' ? 'ltr' : nothing}
      aria-invalid=${isInvalid || nothing}
      aria-describedby=${hint ? `${id}-hint` : nothing}
      data-part="field"
      @focus=${select}
    >
    ${hint && html`<p class="pk-muted pk-small" id="${id}-hint">${hint}</p>`}
  </div>`;
}

/** `submit` gets the text of the form's one field. */
export function form(
  controls: unknown,
  submit: (text: string) => unknown,
  cancel?: () => unknown,
): TemplateResult {
  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    // The element may stand inside a form of the app's.
    event.stopPropagation();
    submit((event.target as HTMLFormElement).querySelector('input')?.value ?? '');
  }
  return html`<form class="pk-form" @submit=${onSubmit} @keydown=${onEscape(cancel)}>${controls}</form>`;
}

/** A question that opens in place. It takes the focus as a whole, so that it is read out and no key answers it by accident. */
export function callout(
  activity: { isBusy: boolean; stage: Stage },
  options: CalloutOptions,
): TemplateResult {
  const { part, title, text, actions, cancel } = options;
  const id = `${activity.stage.id}-${part}`;
  return html`<div
    class="pk-callout"
    role="group"
    aria-labelledby="${id}-title"
    aria-describedby="${id}-text"
    tabindex="-1"
    data-part=${part}
    @keydown=${onEscape(() => activity.isBusy || cancel())}
  >
    <strong id="${id}-title">${title}</strong>
    <p id="${id}-text">${text}</p>
    <div class="pk-actions">${actions}${button(activity, activity.stage.texts.cancel, cancel)}</div>
  </div>`;
}

function onEscape(cancel: (() => unknown) | undefined): (event: KeyboardEvent) => void {
  return (event) => {
    if (!cancel || event.key !== 'Escape' || event.isComposing) return;
    // A dialog of the app's around the element would close too.
    event.preventDefault();
    event.stopPropagation();
    cancel();
  };
}

/**
 * An item that moves is drawn anew, so that a button with the focus never comes to act on another item.
 * lit-html's `repeat` would move it, but is too large for our bundle.
 */
export function list<Item extends { id: string }>(
  items: Item[],
  view: (item: Item) => unknown,
): TemplateResult {
  return html`<ul class="pk-list">${items.map((item) => keyed(item.id, view(item)))}</ul>`;
}

/** An item of a list. Each of its `lines` is a list of facts. */
export function row(
  item: { icon: IconName; title: unknown; lines: unknown[][] },
  actions: unknown,
): TemplateResult {
  const line = (facts: unknown[]): TemplateResult =>
    html`<p class="pk-muted pk-small pk-facts">${facts.map((fact) => html`<span>${fact}</span> `)}</p>`;
  return html`<div class="pk-row">
    <span class="pk-tile">${icon(item.icon)}</span>
    <div class="pk-about"><strong>${item.title}</strong>${item.lines.map(line)}</div>
    <div class="pk-actions">${actions}</div>
  </div>`;
}

/** Why something could not be loaded, with a button to try again. That asks who is signed in, and then for the rest. */
export function failure({ texts }: Stage, error: unknown): TemplateResult {
  // A new paragraph for each failure, so that a second one is announced too.
  return html`${keyed(error, html`<p class="pk-notice pk-error" role="alert">${errorText(error, texts)}</p>`)}
    <div class="pk-actions">${button({ isBusy: false }, texts.retry, announceSession)}</div>`;
}

/** Answers the first questions that people have. It stays within reach after they have made a passkey. */
export function explainer(texts: AllTexts, isOpen = false): TemplateResult {
  const answers = html`<dl class="pk-answers">
    <dt>${texts.whatQuestion}</dt><dd>${texts.whatAnswer}</dd>
    <dt>${texts.whereQuestion}</dt><dd>${texts.whereAnswer}</dd>
  </dl>`;
  return isOpen
    ? answers
    : html`<details class="pk-details"><summary>${texts.about}</summary>${answers}</details>`;
}
