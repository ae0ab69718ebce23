import { describe, expect, it } from 'vitest';
import { describeDevice } from '../../../server/session/user-agent';

const BLINK = 'AppleWebKit/537.36 (KHTML, like Gecko)';
const WEBKIT = 'AppleWebKit/605.1.15 (KHTML, like Gecko)';
const WINDOWS = `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${BLINK} Chrome/131.0.0.0 Safari/537.36`;
const ANDROID = `Mozilla/5.0 (Linux; Android 10; K) ${BLINK}`;
const IPHONE = `Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) ${WEBKIT}`;

describe('the description of a device', () => {
  it.each([
    ['Chrome', 'Windows', WINDOWS],
    ['Edge', 'Windows', `${WINDOWS} Edg/131.0.2903.86`],
    ['Edge', 'Windows', `${WINDOWS} Edge/18.19045`],
    ['Opera', 'Windows', `${WINDOWS} OPR/116.0.0.0`],
    [
      'Firefox',
      'Windows',
      'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:133.0) Gecko/20100101 Firefox/133.0',
    ],
    ['Firefox', 'Linux', 'Mozilla/5.0 (X11; Ubuntu; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0'],
    ['Chrome', 'Linux', `Mozilla/5.0 (X11; Linux x86_64) ${BLINK} HeadlessChrome/131.0.0.0 Safari/537.36`],
    [
      'Chrome',
      'ChromeOS',
      `Mozilla/5.0 (X11; CrOS x86_64 14541.0.0) ${BLINK} Chrome/131.0.0.0 Safari/537.36`,
    ],
    [
      'Safari',
      'Mac',
      `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) ${WEBKIT} Version/18.1 Safari/605.1.15`,
    ],
    ['Chrome', 'Android', `${ANDROID} Chrome/131.0.0.0 Mobile Safari/537.36`],
    ['Edge', 'Android', `${ANDROID} Chrome/131.0.0.0 Mobile Safari/537.36 EdgA/131.0.2903.87`],
    ['Samsung Internet', 'Android', `${ANDROID} SamsungBrowser/27.0 Chrome/125.0.0.0 Mobile Safari/537.36`],
    ['Firefox', 'Android', 'Mozilla/5.0 (Android 15; Mobile; rv:133.0) Gecko/133.0 Firefox/133.0'],
    ['Safari', 'iPhone', `${IPHONE} Version/18.1 Mobile/15E148 Safari/604.1`],
    ['Chrome', 'iPhone', `${IPHONE} CriOS/131.0.6778.134 Mobile/15E148 Safari/604.1`],
    ['Firefox', 'iPhone', `${IPHONE} FxiOS/133.0 Mobile/15E148 Safari/605.1.15`],
    ['Edge', 'iPhone', `${IPHONE} Version/18.0 EdgiOS/131.2903.92 Mobile/15E148 Safari/605.1.15`],
    ['Opera', 'iPhone', `${IPHONE} Version/18.1 Mobile/15E148 Safari/604.1 OPT/5.2.0`],
    [null, 'iPhone', `${IPHONE} Mobile/15E148`],
    ['Safari', 'iPad', `Mozilla/5.0 (iPad; CPU OS 17_7 like Mac OS X) ${WEBKIT} Version/17.7 Safari/604.1`],
    [
      'Firefox',
      'iPad',
      `Mozilla/5.0 (iPad; CPU iPhone OS 8_3 like Mac OS X) ${WEBKIT} FxiOS/1.0 Safari/600.1.4`,
    ],
  ])('is %s on %s for %s', (browser, system, userAgent) => {
    expect(describeDevice(userAgent)).toEqual({ browser, system });
  });

  it.each([
    undefined,
    '',
    'curl/8.5.0',
    'okhttp/4.12.0',
    '<script>alert(1)</script>',
    '\0\ud800',
    '__proto__',
  ])('names nothing for %j', (userAgent) => {
    expect(describeDevice(userAgent)).toEqual({ browser: null, system: null });
  });

  it("keeps none of the sender's text, however long", () => {
    const userAgent = `${'Edg OP Chrom <b> '.repeat(100_000)}Firefox/<i> Windows<u>`;
    expect(describeDevice(userAgent)).toEqual({ browser: 'Firefox', system: 'Windows' });
  });
});
