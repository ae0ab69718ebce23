import type { Script } from 'node:vm';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { describeWith } from '../support/needs';
import { ADA, startApp } from './app';
import { coded, prfOf } from './devices';
import { missingModules } from './installed';
import { bundleApp } from './realm';

const ABSENT =
  `location document PublicKeyCredential BroadcastChannel crypto DOMException atob btoa TextDecoder URL
  structuredClone Buffer process localStorage`.split(/\s+/);

describeWith(missingModules, 'the client with only the globals of React Native', () => {
  describe.each([
    ['as it is written', false],
    ["compiled by React Native's Babel preset", true],
  ])('%s', (_, babel) => {
    let bundle: Script;
    beforeAll(async () => {
      bundle = await bundleApp({ babel });
    });
    const start = () => startApp(bundle, 'react-native-passkey', 'android');

    it('finds no browser', async () => {
      const { sdk, client } = await start();
      expect(ABSENT.filter((name) => name in sdk.realm.window)).toEqual([]);
      expect(new Set(Object.values(await sdk.getCapabilities()))).toEqual(new Set([false]));
      expect(await sdk.upgradeToPasskey(client)).toBeNull();
    });

    it('signs up, manages passkeys, logs out and logs in', async () => {
      const { client, signUp, keepToken, phone } = await start();
      const { credential } = await signUp();
      // The phone holds the first passkey, so the second must be made as if on another.
      const create = phone.keys.create;
      phone.keys.create = (options) => create({ ...options, excludeCredentials: [] });
      const { id } = (await client.register()).credential;
      await client.credentials.rename({ id, name: 'Phone' });
      await client.credentials.remove({ id: credential.id });
      expect(await client.credentials.list()).toMatchObject([{ id, name: 'Phone' }]);
      await client.logout();
      expect(await client.me()).toBeNull();
      keepToken(await client.login());
      expect(await client.me()).toMatchObject(ADA.user);
    });

    it('steps up, by the function and by the link', async () => {
      const { sdk, client, signUp, url, headers } = await start();
      await signUp();
      const connect = (...links) =>
        sdk.createTRPCClient({ links: [...links, sdk.httpBatchLink({ url, headers })] });
      expect(await sdk.stepUp(client, (input) => connect().pay.mutate(input))).toBe('paid');
      expect(await connect(sdk.stepUpLink(client)).pay.mutate()).toBe('paid');
    });

    it('encodes a long input', async () => {
      const { client, signUp } = await start();
      await signUp();
      const input = 'long '.repeat(4000);
      expect([...(await client.login({ prf: input })).prf.first]).toEqual([...prfOf(input)]);
    });

    it('gives the codes of the server, the device and an abort', async () => {
      const { sdk, client, phone } = await start();
      const refusal = await client.credentials.list().catch((error) => error);
      expect(refusal).toMatchObject({ code: 'not_signed_in' });
      expect(refusal instanceof sdk.PasskeyError).toBe(true);
      phone.prompt = () => Promise.reject(coded('UserCancelled'));
      await expect(client.login()).rejects.toMatchObject({
        code: 'cancelled',
        cause: { error: 'UserCancelled' },
      });
      const leaving = new sdk.realm.AbortController();
      phone.prompt = () => leaving.abort();
      await expect(client.login({ signal: leaving.signal })).rejects.toMatchObject({ code: 'aborted' });
    });

    it('runs the hooks', async () => {
      const { sdk, client, keepToken } = await start();
      const shown = {};
      function Screen() {
        Object.assign(shown, sdk.useUser(client), sdk.usePasskeys(client, { onSuccess: keepToken }));
        return null;
      }
      const shows = (state) => vi.waitFor(() => expect(shown).toMatchObject(state), 30_000);
      const screen = sdk.render(sdk.createElement(Screen));
      await shows({ user: null, loading: false });
      await shown.register({ username: 'ada' });
      await shows(ADA);
      await client.logout();
      await shows({ user: null, loading: false });
      screen.unmount();
    });
  });
});
