// Names a browser and its system for the user's list of sessions. Only a name from these tables is stored, so no
// text of the sender's is kept, and nothing that could tell one device from others of its kind.
import type { ListedSession } from '../../shared/messages';

type Table = [name: string, pattern: RegExp][];

/** Browsers claim to be others too, so the first match counts. */
const BROWSERS: Table = [
  ['Edge', /\bEdg(e|A|iOS)?\//],
  ['Opera', /\bOP(R|T|X|iOS)\//],
  ['Samsung Internet', /\bSamsungBrowser\//],
  ['Firefox', /\b(Firefox|FxiOS)\//],
  ['Chrome', /(Chrome|Chromium|CriOS)\//],
  ['Safari', /\bSafari\//],
];
const SYSTEMS: Table = [
  ['iPad', /\biPad\b/],
  ['iPhone', /\biPhone\b/],
  ['Android', /\bAndroid\b/],
  ['ChromeOS', /\bCrOS\b/],
  ['Windows', /\bWindows\b/],
  ['Mac', /\bMacintosh\b/],
  ['Linux', /\bLinux\b/],
];

export type Device = Pick<ListedSession, 'browser' | 'system'>;

export function describeDevice(userAgent = ''): Device {
  const nameIn = (table: Table): string | null =>
    table.find(([, pattern]) => pattern.test(userAgent))?.[0] ?? null;
  return { browser: nameIn(BROWSERS), system: nameIn(SYSTEMS) };
}
