// <passkey-manager>
import { html, type TemplateResult } from 'lit-html';
import type { User } from '../../../shared/messages';
import { type KnownUser, LOADING } from '../../ceremonies/user-store';
import type { Screen, Stage } from '../stage';
import { followUser } from '../user';
import { failure, heading, link } from '../view/parts';
import { Account } from './account';
import { PasskeySection } from './passkeys';
import { SessionSection } from './sessions';

export const managerScreen: Screen = (stage) => {
  let known = LOADING;
  let shown: ReturnType<typeof showAccount> | undefined;

  followUser(stage, (now) => {
    known = now;
    // Nothing of one user's, such as an open confirmation, may be left for the next.
    if (now.user?.id !== shown?.account.user.id) shown = now.user ? showAccount(stage, now.user) : undefined;
    if (shown && now.user) {
      shown.account.user = now.user;
      shown.account.load();
    }
    stage.draw();
  });

  return () => (shown?.account.passkeys ? shown.view() : placeholder(stage, known, shown?.account.error));
};

function showAccount(stage: Stage, user: User): { account: Account; view(): unknown } {
  const account = new Account(stage, user);
  const sections = [new PasskeySection(account), new SessionSection(account)];
  return { account, view: () => sections.map((section) => section.view()) };
}

/** What stands in for the lists while they load, if that failed, or if nobody is signed in. */
function placeholder(stage: Stage, known: KnownUser, loadError: unknown): TemplateResult {
  const { texts } = stage;
  const error = loadError ?? known.error;
  const isSignedOut = !(known.loading || known.user || error);
  const text = isSignedOut ? texts.errors.not_signed_in : texts.loading;
  return html`<div class="pk-card">
    ${heading(stage, texts.passkeysTitle)}
    ${error ? failure(stage, error) : html`<p class="pk-muted" role="status">${text}</p>`}
    ${link(isSignedOut ? stage.attribute('sign-in-href') : undefined, texts.signInTitle)}
  </div>`;
}
