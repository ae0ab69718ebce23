import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { newName } from '../server/app';
import { launchBrowser, missingChromium, openPage } from '../support/browser';
import { freePort, listen } from '../support/http';
import { describeWith } from '../support/needs';
import { missingExample, refreshPackages, runTool, startExample } from './example';
import { typeErrorsInListings } from './listings';

describeWith(missingChromium || missingExample, 'the production build of the Next.js example', () => {
  let folder: string;
  let origin: string;
  let settings: object;
  let build: { log: string; madeDatabase: boolean };
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let stop: () => unknown;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'passkeys-next-'));
    const database = join(folder, 'db.sqlite');
    settings = { DATABASE_URL: `file:${database}`, PASSKEY_SECRET: 's'.repeat(32) };
    refreshPackages();
    build = { log: await runTool(['next', 'build'], settings), madeDatabase: existsSync(database) };
    await runTool(['drizzle-kit', 'push'], settings);
    const port = await freePort();
    origin = `http://localhost:${port}`;
    stop = await startExample(port, { ...settings, ORIGIN: origin });
    browser = await launchBrowser();
  }, 900_000);

  afterAll(async () => {
    await browser?.close();
    await stop?.();
    rmSync(folder, { recursive: true, force: true });
  });

  const click = (page, name) => page.getByRole('button', { name }).click();
  const see = (page, name) => page.getByRole('heading', { name }).waitFor();
  const open = (page, path) => page.goto(origin + path, { waitUntil: 'networkidle' });

  async function signUp() {
    const { page, authenticator } = await openPage(browser);
    onTestFinished(() => page.context().close());
    // The virtual authenticator would pick its passkey in autofill at once, after each logout.
    await page.addInitScript('PublicKeyCredential.isConditionalMediationAvailable = async () => false');
    const username = newName();
    await open(page, '/');
    await click(page, 'Create an account');
    await page.getByLabel('Username').fill(username);
    await click(page, 'Create a passkey');
    await see(page, `Hello, ${username}`);
    const [cookie] = await page.context().cookies();
    return { page, authenticator, username, cookie };
  }

  const pageFor = async (cookie: string) => (await fetch(origin, { headers: { cookie } })).text();

  it('is made without a database or a reported failure, and renders its pages for each request', () => {
    expect(build.madeDatabase).toBe(false);
    expect(build.log).not.toContain('A passkey call failed');
    expect(build.log).toMatch(/ƒ \/$/m);
  });

  it('signs up in a route handler, logs out in a server action, and logs in again', async () => {
    const { page, username, cookie } = await signUp();
    expect(cookie).toMatchObject({ name: 'passkey-session', path: '/', httpOnly: true, sameSite: 'Lax' });
    expect((cookie.expires - Date.now() / 1000) / 86_400).toBeCloseTo(7, 1);

    await click(page, 'Log out');
    await page.getByLabel('Username').waitFor();
    expect(await page.context().cookies()).toEqual([]);
    expect(await pageFor(`${cookie.name}=${cookie.value}`)).not.toContain(username);

    await click(page, 'Sign in with a passkey');
    await see(page, `Hello, ${username}`);
  });

  it('shows the manager after hydration, without an error', async () => {
    const { page } = await signUp();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await open(page, '/account');
    await click(page, 'Rename');
    await page.getByLabel('Passkey name').fill('Laptop');
    await click(page, 'Save');
    await page.getByText('Using “Laptop”').waitFor();
    expect(errors).toEqual([]);
  });

  it('clears the cookie at a logout in the route handler', async () => {
    const { page } = await signUp();
    await page.request.post(`${origin}/api/trpc/passkeys.logout`, { data: {} });
    expect(await page.context().cookies()).toEqual([]);
  });

  it('makes the cookie secure where the site is on https', async () => {
    const port = await freePort();
    onTestFinished(await startExample(port, { ...settings, ORIGIN: 'https://example.org' }));
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
    const { headers } = await fetch(`http://localhost:${port}/api/trpc/passkeys.logout`, request);
    expect(headers.get('set-cookie')).toMatch(/^__Host-passkey-session=; Path=\/;.* Secure;/);
  });

  it('does not take a session from inside the value of another cookie', async () => {
    const { username, cookie } = await signUp();
    const pair = `${cookie.name}=${cookie.value}`;
    expect(await pageFor(`other=1; ${pair}`)).toContain(username);
    expect(await pageFor(`other=${encodeURIComponent(`1; ${pair}`)}`)).not.toContain(username);
  });

  it('turns a visitor away in the proxy', async () => {
    const response = await fetch(`${origin}/account`, { redirect: 'manual' });
    expect(response.status).toBe(307);
    expect(new URL(response.headers.get('location'), origin).pathname).toBe('/');
  });

  it.each([
    ['Pay by mutation', 'Confirmed 500 cents'],
    ['Pay by server action', 'Confirmed 700 cents'],
  ])('asks for the passkey at "%s", and shows no error on the way', async (button, result) => {
    const { page, authenticator } = await signUp();
    const signCount = async () => (await authenticator.credentials())[0].signCount;
    const before = await signCount();
    await open(page, '/account');
    await page.evaluate(() => {
      window.shown = new Set();
      const record = () => window.shown.add(document.querySelector('output:not(:empty)')?.textContent);
      new MutationObserver(record).observe(document.querySelector('main'), {
        childList: true,
        subtree: true,
      });
    });
    await click(page, button);
    await page.locator('output:not(:empty)').waitFor();
    expect(await page.evaluate(() => [...window.shown])).toEqual([result]);
    expect(await signCount()).toBeGreaterThan(before);
  });

  it('keeps the code of a refusal in a server action', async () => {
    const { page } = await signUp();
    await open(page, '/account');
    // The proxy would turn a signed-out user away first, so spoil the proof instead.
    await page.route(`${origin}/account`, (route) =>
      route.continue({ postData: route.request().postData()?.replace('700,"$stepUp"', '701,"$stepUp"') }),
    );
    await click(page, 'Pay by server action');
    expect(await page.locator('output:not(:empty)').textContent()).toMatch(/^step_up_mismatch: /);
  });

  /** Shows a page of another origin on this machine. */
  async function visitOther(page, host: string, html: string) {
    const { server, port, close } = await listen();
    onTestFinished(close);
    server.on('request', (_, response) => response.setHeader('content-type', 'text/html').end(html));
    await page.goto(`http://${host}:${port}`);
  }

  it('keeps a user signed in who follows a link from another site', async () => {
    const { page, username } = await signUp();
    await visitOther(page, '127.0.0.1', `<a href="${origin}/account">Go</a>`);
    await page.getByRole('link').click();
    await see(page, `The account of ${username}`);
  });

  it("refuses another origin's form, though the browser sends the cookie with it", async () => {
    const { page, username } = await signUp();
    const action = `${origin}/api/trpc/passkeys.logout`;
    const form = `<form method="post" enctype="multipart/form-data" action="${action}"><button>Go</button></form>`;
    await visitOther(page, 'localhost', form);
    const [response] = await Promise.all([page.waitForResponse(action), click(page, 'Go')]);
    expect(await response.request().headerValue('cookie')).toContain('passkey-session=');
    expect(await response.text()).toContain('cross_site_request');
    await page.waitForURL(action);
    await open(page, '/');
    await see(page, `Hello, ${username}`);
  });

  it('limits the body and the batch', async () => {
    const body = JSON.stringify({ json: { username: 'a'.repeat(300_000) } });
    const headers = { 'content-type': 'application/json' };
    const large = await fetch(`${origin}/api/trpc/passkeys.registration.start`, {
      method: 'POST',
      headers,
      body,
    });
    expect(large.status).toBe(413);
    const batch = (size) => fetch(`${origin}/api/trpc/${Array(size).fill('passkeys.me')}?batch=1`);
    expect([(await batch(10)).status, (await batch(11)).status]).toEqual([200, 400]);
  });

  it('has the types that the listings of docs/next.md rely on', { timeout: 300_000 }, () => {
    expect(typeErrorsInListings()).toEqual([]);
  });
});
