// Puts passkeys and sessions into people's words.
import type { ListedSession, Passkey } from '../../../shared/messages';
import type { AllTexts } from '../texts/texts';
import type { IconName } from './icons';
import { fill, withName } from './parts';

interface Description {
  icon: IconName;
  /** Each line is a list of facts. */
  lines: unknown[][];
}

/** A phone may list USB too, but it also lists itself. */
export function isOnSecurityKey({ backupEligible, transports }: Passkey): boolean {
  const has = (...names: string[]): boolean => names.some((name) => transports.includes(name));
  return !backupEligible && has('usb', 'nfc', 'ble', 'smart-card') && !has('internal', 'hybrid');
}

/** Passkeys that would look the same are numbered, so that the user can tell which one they remove. */
export function labelOf(passkey: Passkey, all: Passkey[], texts: AllTexts): string {
  const plain = (each: Passkey): string =>
    each.name ?? each.provider ?? (isOnSecurityKey(each) ? texts.securityKey : texts.passkey);
  const label = plain(passkey);
  const place = all.filter((each) => plain(each) === label).indexOf(passkey);
  return place > 0 ? `${label} (${place + 1})` : label;
}

export function describePasskey(passkey: Passkey, texts: AllTexts): Description {
  const { name, provider, backedUp, createdAt, lastUsedAt } = passkey;
  const home = isOnSecurityKey(passkey) ? 'onSecurityKey' : backedUp ? 'onYourDevices' : 'onOneDevice';
  const used = lastUsedAt === null ? texts.neverUsed : fill(texts.lastUsed, formatTime(lastUsedAt, texts));
  return {
    icon: ({ onSecurityKey: 'securityKey', onYourDevices: 'devices', onOneDevice: 'passkey' } as const)[home],
    lines: [
      name && provider ? [provider, texts[home]] : [texts[home]],
      [fill(texts.created, formatTime(createdAt, texts)), used],
    ],
  };
}

export function describeSession(
  { browser, system, createdAt, credentialId }: ListedSession,
  passkeys: Passkey[],
  texts: AllTexts,
): Description & { title: string; when: string } {
  const passkey = passkeys.find(({ id }) => id === credentialId);
  const when = fill(texts.signedInAt, formatTime(createdAt, texts, 'short'));
  const title =
    browser && system
      ? texts.browserOnSystem.replace('{browser}', browser).replace('{system}', system)
      : (browser ?? system ?? texts.unknownBrowser);
  return {
    icon: system === 'iPhone' || system === 'Android' ? 'phone' : 'computer',
    title,
    when,
    lines: [
      [when],
      [passkey ? withName(texts.withPasskey, labelOf(passkey, passkeys, texts)) : texts.withRemovedPasskey],
    ],
  };
}

/** In the language of the texts, and in the user's own regional form of it if they have one. */
function formatTime(time: number, { lang }: AllTexts, timeStyle?: 'short'): string {
  const locale = navigator.languages.find((each) => each.startsWith(`${lang}-`)) ?? lang;
  return new Date(time).toLocaleString(locale, { dateStyle: 'medium', timeStyle });
}
