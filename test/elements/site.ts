import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { createTestAuthenticator } from '../../server/testing/index';
import { startSiteWith } from '../browser/site';
import { launchBrowser, missingChromium, openPage } from '../support/browser';
import { describeWith } from '../support/needs';
import { userOf } from './user';

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'none'; require-trusted-types-for 'script'; trusted-types lit-html";

const pageWith = (body: string, dir: string) => `<!doctype html>
  <html lang="en" dir="${dir}"><meta charset="utf-8"><meta name="color-scheme" content="light dark"><title>Test</title>
  <main><h1>Test</h1>${body}</main><script src="/elements.js"></script>`;

let script: string;

/** Moves the server's clock forward for the rest of the test. */
export function passMinutes(minutes: number) {
  const now = Date.now;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() + minutes * 60_000);
  onTestFinished(() => clock.mockRestore());
}

/** The options of an app with sessions of its own, and its password login, which the client does not hear of. */
export function ownSessions() {
  let current = null;
  const enter = (user) => {
    current = { ...user, authenticatedAt: Date.now() };
  };
  const session = {
    currentUser: () => current,
    onLogin: ({ user }) => enter(user),
    onLogout: () => {
      current = null;
    },
  };
  return { config: { session }, givePassword: (username) => enter({ id: `id-${username}`, username }) };
}

async function startSite(config) {
  // React's development build is the one in which StrictMode runs everything twice.
  script ??= buildSync({ entryPoints: ['test/elements/page.js'], bundle: true, write: false }).outputFiles[0]
    .text;
  const site = await startSiteWith(config);
  const [serveApi] = site.server.listeners('request');
  /** `breaks` matches the paths whose connection is cut, and `loses` those whose answer is lost. */
  const network = { breaks: undefined, loses: undefined };
  site.server.removeAllListeners('request').on('request', (req, res) => {
    const { pathname, searchParams } = new URL(req.url, site.origin);
    if (network.breaks?.test(pathname)) return res.destroy();
    if (network.loses?.test(pathname)) res.end = () => res.destroy();
    if (pathname.startsWith('/trpc/')) return serveApi(req, res);
    if (pathname === '/elements.js') return res.setHeader('content-type', 'text/javascript').end(script);
    res.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': POLICY });
    res.end(pageWith(searchParams.get('body'), searchParams.get('dir') ?? 'ltr'));
  });

  /** Gives the user a passkey on another device, which is then signed in. Returns that device's way to the API. */
  async function enrolElsewhere(user, { userAgent = 'node', passkeyName = undefined, ...knobs } = {}) {
    let cookie = '';
    async function call(path, input = undefined) {
      const headers = {
        'content-type': 'application/json',
        'user-agent': userAgent,
        origin: site.origin,
        cookie,
      };
      const request = { headers, ...(input && { method: 'POST', body: JSON.stringify(input) }) };
      const response = await fetch(`${site.origin}/trpc/passkeys.${path}`, request);
      cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
      const { result, error } = await response.json();
      if (error) throw new Error(error.message);
      return result.data;
    }
    const token = await site.passkeys.createEnrollmentToken(user);
    const { challengeId, options } = await call('registration.start', { token, passkeyName });
    const credential = await createTestAuthenticator({ origin: site.origin, ...knobs }).create(options);
    await call('registration.finish', { challengeId, credential });
    return { call, id: credential.id };
  }

  return { ...site, network, enrolElsewhere };
}

/** A Chromium suite. A violation of the policy, an uncaught error or a `console.error` fails the test that had it. */
export function describeElements(name: string, suite) {
  describeWith(missingChromium, name, () => {
    let browser: Awaited<ReturnType<typeof launchBrowser>>;
    beforeAll(async () => {
      browser = await launchBrowser();
    });
    afterAll(() => browser.close());

    /** Starts a site, and a browser profile with a virtual authenticator. `show` loads a page with this HTML. */
    async function start(config = {}, authenticator = {}) {
      const site = await startSite(config);
      const opened = await openPage(browser, authenticator);
      const { page } = opened;
      const faults = [];
      page.on('pageerror', (error) => faults.push(String(error)));
      page.on('console', (message) => {
        // The browser itself logs each refused request.
        if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
          faults.push(message.text());
      });
      onTestFinished(async () => {
        await page.context().close();
        expect(faults).toEqual([]);
      });

      const show = (body, settings = {}) =>
        page.goto(`${site.origin}/?${new URLSearchParams({ body, ...settings })}`);
      /** Makes an account with a passkey in this browser, which is then signed in. */
      async function signUp(username = 'ada') {
        if (page.url() === 'about:blank') await show('');
        return (await page.evaluate(`client.register(${JSON.stringify({ username })})`)).user;
      }
      return { ...site, ...opened, ...userOf(page), faults, show, signUp };
    }

    suite(start);
  });
}
