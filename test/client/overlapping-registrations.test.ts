// An authenticator keeps one passkey for each user handle, and replaces it unless the options exclude it.
// The server cannot exclude a passkey that is still on its way there.
import { describe, expect, it, vi } from 'vitest';
import { openPage, refusal, startServer } from './page';

const ADA = { id: '1', username: 'ada' };

/** Ada has no passkey yet. The first `registration.finish` stays in the network until the test lets it through. */
async function onSlowNetwork() {
  const server = await startServer();
  server.session.user = { ...ADA, authenticatedAt: new Date() };
  const { browser, sdk } = await openPage();
  const connect = () => sdk.createPasskeyClient({ url: server.url });
  const client = connect();

  const made = [];
  browser.answer = async ({ publicKey }, respond) => {
    if (publicKey.excludeCredentials.some(({ id }) => made.at(-1)?.equals(id)))
      return refusal('InvalidStateError');
    const credential = await respond();
    made.push(credential.rawId);
    return credential;
  };

  const send = fetch;
  const starts = [];
  let finishes = 0;
  let hold: (release: () => void) => void;
  const held = new Promise<() => void>((resolve) => {
    hold = resolve;
  });
  vi.stubGlobal('fetch', async (url, init) => {
    if (url.endsWith('registration.finish') && ++finishes === 1) await new Promise<void>(hold);
    const response = send(url, init);
    if (url.endsWith('registration.start')) starts.push(response);
    return response;
  });

  /** Lets the finish through, once the server has answered every start that did not wait for it. */
  async function letThrough() {
    await client.me();
    await Promise.allSettled(starts);
    (await held)();
  }

  async function expectOnlyPasskeyWorks() {
    expect(made).toHaveLength(1);
    expect(await client.credentials.list()).toMatchObject([{ id: made[0].toString('base64url') }]);
  }

  return { ...server, sdk, client, connect, held, letThrough, expectOnlyPasskeyWorks };
}

const codeOf = (call) => call.catch(({ code }) => code);

describe('a passkey that is on its way to the server', () => {
  it('is not overwritten by a second enrolment with the same token', async () => {
    const { client, passkeys, held, letThrough, expectOnlyPasskeyWorks } = await onSlowNetwork();
    const token = await passkeys.createEnrollmentToken(ADA);
    const first = codeOf(client.register({ token }));
    await held;
    const second = codeOf(client.register({ token }));
    await letThrough();
    const outcomes = await Promise.all([first, second]);
    await expectOnlyPasskeyWorks();
    expect(outcomes).toMatchObject([{ user: ADA }, 'invalid_token']);
  });

  it('is not overwritten by another client of the page, even after a registration that gave up waiting', async () => {
    const { client, connect, held, letThrough, expectOnlyPasskeyWorks } = await onSlowNetwork();
    const first = client.register();
    await held;
    const second = codeOf(client.register());
    const third = codeOf(connect().register());
    expect(await second).toBe('aborted');
    await letThrough();
    await first;
    expect(await third).toBe('already_registered');
    await expectOnlyPasskeyWorks();
  });

  it('is not overwritten by a silent upgrade', async () => {
    const { client, sdk, held, letThrough, expectOnlyPasskeyWorks } = await onSlowNetwork();
    const first = sdk.upgradeToPasskey(client);
    await held;
    const second = sdk.upgradeToPasskey(client);
    await letThrough();
    expect(await first).toMatchObject({ user: ADA });
    expect(await second).toBeNull();
    await expectOnlyPasskeyWorks();
  });

  it('is still stored, and not overwritten, if the upgrade that made it is aborted', async () => {
    const { client, sdk, held, letThrough, expectOnlyPasskeyWorks } = await onSlowNetwork();
    const leaving = new AbortController();
    const first = sdk.upgradeToPasskey(client, { signal: leaving.signal });
    await held;
    leaving.abort();
    const second = codeOf(client.register());
    await letThrough();
    expect(await first).toBeNull();
    expect(await second).toBe('already_registered');
    await expectOnlyPasskeyWorks();
  });
});
