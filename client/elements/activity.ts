// One part of a screen does one thing at a time, and says how it went.
import { html, nothing, type TemplateResult } from 'lit-html';
import { keyed } from 'lit-html/directives/keyed.js';
import { PasskeyError } from '../../shared/errors';
import { hasCode } from '../core/errors';
import type { Stage } from './stage';
import { errorText, type TextName } from './texts/texts';

type Notice = { tone: 'plain' | 'success'; text: TextName } | { tone: 'plain' | 'error'; error: unknown };

/** It resolves to the text that reports its success, if there is one. */
export type Work = () => Promise<TextName | undefined>;

export class Activity {
  isBusy = false;
  private notice: Notice | undefined;

  constructor(readonly stage: Stage) {}

  /** The failure that is being shown. */
  get error(): unknown {
    return this.notice && 'error' in this.notice ? this.notice.error : undefined;
  }

  /** Runs `work`, unless other work is running. `waiting` is shown meanwhile. */
  async run(work: Work, waiting?: TextName): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    this.say(waiting);
    try {
      const text = await work();
      this.notice = text && { tone: 'success', text };
    } catch (error) {
      this.fail(error);
    }
    this.isBusy = false;
    this.stage.draw();
  }

  /** Without a text, it clears what was said. */
  say(text?: TextName): void {
    this.notice = text && { tone: 'plain', text };
    this.stage.draw();
  }

  fail(error: unknown): void {
    // Closing a prompt is the user's choice, and a passkey that was stored is good news. Neither is an alarm.
    const isCalm = hasCode(error, 'cancelled', 'aborted', 'passkey_stored');
    this.notice = { tone: isCalm ? 'plain' : 'error', error };
    this.stage.draw();
    report(this.stage, error);
  }

  /** Both regions are always there, since a screen reader announces only changes to a region that it knows. */
  view(): TemplateResult {
    const { notice, stage } = this;
    const text =
      notice && ('text' in notice ? stage.texts[notice.text] : errorText(notice.error, stage.texts));
    // A new paragraph for each notice, so that the same sentence is announced again.
    const line = notice ? keyed(notice, html`<p class="pk-notice pk-${notice.tone}">${text}</p>`) : nothing;
    const isError = notice?.tone === 'error';
    return html`<div role="status">${isError ? nothing : line}</div>
      <div role="alert">${isError ? line : nothing}</div>`;
  }
}

/** Tells the app the code and cause, which the user's sentence leaves out. */
export function report(stage: Stage, error: unknown): void {
  if (error instanceof PasskeyError) stage.fire('passkey-error', error);
  else console.error(error);
}
