import type { Script } from 'node:vm';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { describeWith } from '../support/needs';
import { ADA, startApp } from './app';
import { DEVICES, prfOf } from './devices';
import { missingModules } from './installed';
import { bundleApp } from './realm';

/** The ways in which JSON could hold these bytes. */
const spellingsOf = (bytes) => [
  bytes.toString('base64url'),
  bytes.toString('base64').replaceAll('=', ''),
  bytes.toString('hex'),
  bytes.join(),
  JSON.stringify({ ...bytes }).slice(1, -1),
];

function expectNotReceived(requests, ...secrets) {
  const received = requests.map(({ url, headers, body }) => url + JSON.stringify(headers) + body).join('');
  expect(received).toContain('clientDataJSON');
  expect(secrets.flatMap(spellingsOf).filter((text) => received.includes(text))).toEqual([]);
}

describeWith(missingModules, 'the native adapters', () => {
  let bundle: Script;
  beforeAll(async () => {
    bundle = await bundleApp();
  });

  describe.each(DEVICES)('%s on %s', (module, os) => {
    const start = (config) => startApp(bundle, module, os, config);

    it('signs up and logs in, with a bearer token', async () => {
      const { client, signUp, keepToken } = await start();
      const { credential } = await signUp();
      expect(await client.me()).toMatchObject(ADA.user);
      await client.logout();
      expect(await client.me()).toBeNull();
      const result = keepToken(await client.login());
      expect(Object.keys(result).sort()).toEqual(['credential', 'session', 'user']);
      expect(await client.credentials.list()).toMatchObject([{ id: credential.id }]);
    });

    it('gives the caller PRF output as bytes, and the server none', async () => {
      const { client, signUp, requests, lastSent } = await start();
      const second = Uint8Array.from({ length: 40 }, (_, index) => 255 - index);
      const made = await signUp({ prf: 'early' });
      expect(made.prf.enabled).toBe(true);
      expect([...made.prf.first]).toEqual([...prfOf('early')]);
      const { prf } = await client.login({ prf: { first: 'nötes', second } });
      expect([...prf.first]).toEqual([...prfOf('nötes')]);
      expect([...prf.second]).toEqual([...prfOf(second)]);
      expect(lastSent().clientExtensionResults).toEqual({ prf: {} });
      expectNotReceived(requests, prfOf('early'), prfOf('nötes'), prfOf(second));
    });

    it('enables PRF without an input', async () => {
      const { signUp } = await start();
      expect((await signUp({ prf: true })).prf).toEqual({ enabled: true });
    });

    it('sends no member that the device adds to its answer', async () => {
      const { client, phone, signUp, requests } = await start();
      const secret = prfOf('notes');
      const extra = { hmacGetSecret: { output1: secret.toString('base64url') }, copy: [...secret] };
      phone.prompt = async (respond) => {
        const given = await respond();
        const answer = typeof given === 'string' ? JSON.parse(given) : given;
        const results = answer.clientExtensionResults;
        Object.assign(results, { credProps: { ...extra }, largeBlob: { blob: { ...secret } } });
        for (const place of [answer, answer.response, results, results.prf]) Object.assign(place, extra);
        return answer;
      };
      await signUp({ prf: 'notes' });
      expect([...(await client.login({ prf: 'notes' })).prf.first]).toEqual([...secret]);
      expectNotReceived(requests, secret);
    });

    it('asks for a passkey whose transports the module does not know', async () => {
      const { client, phone, sdk, url } = await start();
      const onTheWeb = sdk.createPasskeyClient({ url, authenticator: phone.keys });
      const { credential } = await onTheWeb.register({ username: 'ada' });
      await client.login({ username: 'ada' });
      expect(phone.calls.at(-1).request.allowCredentials).toContainEqual({
        type: 'public-key',
        id: credential.id,
      });
    });

    it('refuses a credential ID that would crash the app', async () => {
      const { client, phone } = await start();
      await expect(client.login({ credentialId: 'not an ID' })).rejects.toMatchObject({
        code: 'invalid_input',
      });
      expect(phone.calls).toEqual([]);
    });

    it('refuses PRF inputs for each credential, and passes on no AppID', async () => {
      const { authenticator, phone, signUp } = await start();
      await signUp();
      const options = { challenge: 'AAAA', rpId: 'example.org', timeout: 60_000, allowCredentials: [] };
      const prf = { evalByCredential: { AAAA: { first: 'AAAA' } } };
      await expect(authenticator.get({ ...options, extensions: { prf } })).rejects.toMatchObject({
        code: 'unsupported',
      });
      await authenticator.get({ ...options, extensions: { appid: 'https://example.org/u2f' } });
      expect(phone.calls.slice(1).map(({ request }) => request.extensions)).toEqual([{}]);
    });

    it('opens the next prompt only when the aborted one has closed', async () => {
      const { client, phone, signUp, authenticator } = await start();
      await signUp();
      const get = vi.spyOn(authenticator, 'get');
      const closers = [];
      phone.prompt = (respond) => new Promise((close) => closers.push(close)).then(respond);
      const logins = [];
      for (const count of [1, 2, 3]) {
        logins.push(client.login().catch(({ code }) => code));
        await vi.waitUntil(() => get.mock.calls.length === count, 30_000);
      }
      expect(closers).toHaveLength(1);
      phone.prompt = (respond) => respond();
      closers[0]();
      expect(await Promise.all(logins)).toMatchObject(['aborted', 'aborted', ADA]);
      // The sign-up, the first login and the third.
      expect(phone.calls).toHaveLength(3);
    });

    it('gives up on a prompt that outlasts its timeout', async () => {
      const { client, phone, signUp, authenticator } = await start();
      await signUp();
      phone.prompt = () => {
        phone.prompt = (respond) => respond();
        return new Promise(() => {});
      };
      authenticator.get({ challenge: 'AAAA', rpId: 'example.org', timeout: 1, allowCredentials: [] });
      expect(await client.login()).toMatchObject(ADA);
    });
  });

  it('refuses an Android app with another signing key', async () => {
    const rp = { id: 'example.org', name: 'Example', origins: ['https://example.org'] };
    const androidApps = [{ packageName: 'org.example.app', fingerprints: ['00'.repeat(32)] }];
    const { signUp } = await startApp(bundle, 'react-native-passkeys', 'android', {
      rp: { ...rp, androidApps },
    });
    await expect(signUp()).rejects.toMatchObject({ code: 'origin_mismatch' });
  });

  it('keeps a large blob on the device, with react-native-passkeys on iOS', async () => {
    const { client, signUp, requests } = await startApp(bundle, 'react-native-passkeys', 'ios');
    const { credential, largeBlob } = await signUp({ largeBlob: { support: 'required' } });
    expect(largeBlob).toEqual({ supported: true });
    const write = prfOf('a blob');
    const written = await client.login({ credentialId: credential.id, largeBlob: { write } });
    expect(written.largeBlob).toEqual({ written: true });
    expect([...(await client.login({ largeBlob: { read: true } })).largeBlob.blob]).toEqual([...write]);
    expectNotReceived(requests, write);
  });

  describe('react-native-passkey', () => {
    const start = (config) => startApp(bundle, 'react-native-passkey', 'ios', config);

    it.each([{ read: true }, { write: 'text' }, { write: '' }])(
      'is not given the large blob %j',
      async (largeBlob) => {
        const { client, phone } = await start();
        await expect(client.login({ credentialId: 'AAAA', largeBlob })).rejects.toMatchObject({
          code: 'unsupported',
        });
        expect(phone.calls).toEqual([]);
      },
    );

    it.each([
      [undefined, [false, false]],
      ['platform', [true, false]],
      ['cross-platform', [false, true]],
    ])('is told of the attachment %s by its own flags', async (attachment, flags) => {
      const { phone, signUp } = await start();
      await signUp({ attachment });
      expect(phone.calls).toMatchObject([{ flags }]);
    });

    it("is told of any attestation but 'none', which it would turn into 'direct'", async () => {
      const { phone, signUp, authenticator } = await start();
      const create = vi.spyOn(authenticator, 'create');
      await signUp();
      const [options] = create.mock.lastCall;
      expect(options.attestation).toBe('none');
      await authenticator.create({ ...options, attestation: 'direct' });
      expect(phone.calls.map(({ request }) => request.attestation)).toEqual([undefined, 'direct']);
    });
  });

  it('says which adapter to use when given the wrong module', async () => {
    const { sdk } = await startApp(bundle, 'react-native-passkey', 'ios');
    const refusal = (advice) =>
      expect.objectContaining({ name: 'TypeError', message: expect.stringContaining(advice) });
    for (const wrong of [sdk.Passkey, { Passkey: sdk.Passkey }, undefined])
      expect(() => sdk.fromExpoModule(wrong)).toThrow(refusal('use fromPasskeyClass'));
    for (const wrong of [sdk.expoModule, { Passkey: sdk.Passkey }, undefined])
      expect(() => sdk.fromPasskeyClass(wrong)).toThrow(refusal('use fromExpoModule'));
  });
});
