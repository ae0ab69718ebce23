import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, it, onTestFinished } from 'vitest';
import { freePort, startScript } from '../support/http';
import { describeInBrowser } from './site';

async function startExample(path: string) {
  const env = { PORT: String(await freePort()), DATA_DIR: mkdtempSync(join(tmpdir(), 'example-')) };
  let stop = await startScript(path, env);
  onTestFinished(async () => {
    await stop();
    rmSync(env.DATA_DIR, { recursive: true });
  });
  async function restart() {
    await stop();
    stop = await startScript(path, env);
  }
  return { origin: `http://localhost:${env.PORT}`, folder: env.DATA_DIR, restart };
}

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const see = (page, text) => page.getByText(text).waitFor();

/** The virtual authenticator picks a passkey in autofill at once, which would leave the buttons nothing to do. */
async function withoutAutofill(page) {
  await page.addInitScript('PublicKeyCredential.isConditionalMediationAvailable = async () => false');
  await page.reload();
}

describeInBrowser('the demo', ({ open }) => {
  const startDemo = () => startExample('examples/demo/server.ts');

  async function signUp(page) {
    await press(page, 'Create an account');
    await page.getByLabel('Username').fill('ada');
    await press(page, 'Create a passkey');
    await see(page, 'Hello, ada');
  }

  function query(folder, sql) {
    const database = new Sqlite(join(folder, 'demo.sqlite'), { readonly: true });
    onTestFinished(() => database.close());
    return database.prepare(sql).pluck().all();
  }

  it.each([
    ['ES256', -7],
    ['EdDSA', -8],
    ['RS256', -257],
  ])('logs in with %s after a restart, with and without a name', async (_, algorithm) => {
    const { origin, folder, restart } = await startDemo();
    const { page } = await open(origin);
    // An authenticator that knows only this one of the offered algorithms.
    await page.addInitScript(`
      const create = navigator.credentials.create.bind(navigator.credentials);
      navigator.credentials.create = (request) => {
        request.publicKey.pubKeyCredParams = request.publicKey.pubKeyCredParams.filter(({ alg }) => alg === ${algorithm});
        if (request.publicKey.pubKeyCredParams.length === 0) throw new Error('not offered');
        return create(request);
      };`);
    await withoutAutofill(page);
    await signUp(page);
    const secret = readFileSync(join(folder, 'secret'), 'utf8');
    await press(page, 'Sign out');
    // Until it is hidden, the manager says the same and more.
    await page.getByText('You are signed out.', { exact: true }).waitFor();
    await restart();
    await page.reload();

    for (const name of ['Ada', '']) {
      await page.getByLabel('Username').fill(name);
      await page.keyboard.press('Enter');
      await see(page, 'Hello, ada');
      await press(page, 'Sign out');
    }
    expect(query(folder, 'select algorithm from passkey_credentials')).toEqual([algorithm]);
    expect(readFileSync(join(folder, 'secret'), 'utf8')).toBe(secret);
  });

  it('adds, renames and removes passkeys, and shows a name as text', async () => {
    const { page, authenticator, addAuthenticator } = await open((await startDemo()).origin);
    await signUp(page);
    await press(page, 'Remove Passkey');
    await press(page, 'Remove passkey');
    await see(page, 'This is your only passkey');

    const name = '<img src=x onerror=alert(1)>';
    await press(page, 'Rename Passkey');
    await page.getByLabel('Passkey name').fill(name);
    await page.keyboard.press('Enter');
    await see(page, 'The passkey is renamed.');
    const names = page.getByRole('list').first().locator('strong');
    expect(await names.allTextContents()).toEqual([name]);
    expect(await page.locator('img').count()).toBe(0);

    await authenticator.unplug();
    await addAuthenticator();
    await press(page, 'Create a passkey');
    await see(page, 'Your passkey is ready.');
    await press(page, `Remove ${name}`);
    await press(page, 'Remove passkey');
    await see(page, 'The passkey is removed.');
    expect(await names.allTextContents()).toEqual(['Passkey']);
  });

  it('logs in by autofill, keeps an encrypted note, and deletes the account after a step-up', async () => {
    const { origin, folder } = await startDemo();
    const { page } = await open(origin, { hasPrf: true });
    await signUp(page);
    await press(page, 'Unlock note');
    await page.getByLabel('Note').fill('the engine weaves');
    await press(page, 'Save note');
    await see(page, 'Note saved.');
    expect(atob(query(folder, 'select sealed from notes')[0])).not.toContain('engine');

    await page.context().clearCookies();
    await page.reload();
    await press(page, 'Unlock note');
    await see(page, 'Note unlocked.');
    expect(await page.getByLabel('Note').inputValue()).toBe('the engine weaves');

    await withoutAutofill(page);
    await press(page, 'Delete account');
    await see(page, 'Your account is deleted.');
    expect(query(folder, 'select id from passkey_users union select sealed from notes')).toEqual([]);
  });

  it('limits the size and the rate of calls', async () => {
    const { origin } = await startDemo();
    const post = (input) =>
      fetch(`${origin}/trpc/passkeys.authentication.start`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(input),
      });
    expect((await post({ username: 'a'.repeat(300_000) })).status).toBe(413);
    const statuses = await Promise.all(Array.from({ length: 125 }, async () => (await post({})).status));
    expect(statuses.filter((status) => status === 200).length).toBeLessThanOrEqual(120);
    expect(new Set(statuses)).toEqual(new Set([200, 429]));
  });
});

describeInBrowser('the existing app', ({ open }) => {
  it('adds a passkey to a password account, and signs in with it by autofill and by the button', async () => {
    const { origin } = await startExample('examples/existing-app/server/main.ts');
    const { page, authenticator } = await open(origin);
    await page.getByLabel('E-mail').fill('ada@example.org');
    await page.getByLabel('Password').fill('correct horse');
    await press(page, 'Create account');
    await press(page, 'Add a passkey');
    await page.getByRole('listitem').waitFor();

    await page.context().clearCookies();
    await page.reload();
    await see(page, 'ada@example.org');

    await withoutAutofill(page);
    await press(page, 'Sign out');
    await press(page, 'Sign in with a passkey');
    await press(page, 'Remove');
    await page.getByRole('listitem').waitFor({ state: 'detached' });
    await expect.poll(authenticator.credentials, { timeout: 20_000 }).toHaveLength(0);
  });
});
