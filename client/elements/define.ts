import { checkOptionNames } from '../../shared/checks';
import type { PasskeyClient } from '../ceremonies/types';
import { partiesOf } from '../create-client';
import { elementClass, type Setup, updateElements } from './element';
import { managerScreen } from './manager/screen';
import { offerScreen } from './offer';
import { signInScreen } from './sign-in';
import type { Screen } from './stage';
import type { AttributeName } from './tags';
import { completeTexts, type Texts } from './texts/texts';

/** Options of `defineElements`. */
interface ElementOptions {
  /** A language from `@trpc-passkeys/client/languages`, or any texts of your own. The rest stay English. */
  texts?: Texts;
}

const ELEMENTS: [tag: string, screen: Screen, attributes: AttributeName[]][] = [
  [
    'passkey-sign-in',
    signInScreen,
    ['sign-up', 'sign-up-href', 'recovery-href', 'token', 'ticket', 'email', 'hide-username'],
  ],
  ['passkey-manager', managerScreen, ['hide-sessions', 'sign-in-href']],
  ['passkey-offer', offerScreen, ['via']],
];

/**
 * Defines `<passkey-sign-in>`, `<passkey-manager>` and `<passkey-offer>`. Call it again to change the client or
 * the texts. On a server it does nothing.
 */
export function defineElements(client: PasskeyClient, options: ElementOptions = {}): void {
  partiesOf(client);
  checkOptionNames('defineElements', options, ['texts']);
  const setup: Setup = { client, texts: completeTexts(options.texts) };
  if (!globalThis.document || !globalThis.customElements) return;
  updateElements(setup);
  for (const [tag, screen, attributes] of ELEMENTS) {
    if (!customElements.get(tag)) customElements.define(tag, elementClass(screen, attributes));
  }
}
