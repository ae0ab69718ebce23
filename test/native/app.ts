// An app on a phone, and its server on loopback. The session is a bearer token, as in the recipe.
import { randomUUID } from 'node:crypto';
import { initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { onTestFinished } from 'vitest';
import { createPasskeys, memoryStorage } from '../../server/index';
import { listen } from '../support/http';
import { ANDROID_APP, createPhone } from './devices';
import { launch } from './realm';

export const ADA = { user: { username: 'ada' } };

async function startServer(config) {
  const sessions = new Map();
  const tokenOf = ({ req }) => req.headers.authorization?.replace('Bearer ', '');
  const passkeys = createPasskeys({
    rp: { id: 'example.org', name: 'Example', origins: ['https://example.org'], androidApps: [ANDROID_APP] },
    secret: 's'.repeat(32),
    storage: memoryStorage(),
    signUp: 'open',
    session: {
      currentUser: (ctx) => sessions.get(tokenOf(ctx)) ?? null,
      onLogin({ user, userVerified, respondWith }) {
        const token = randomUUID();
        sessions.set(token, { ...user, authenticatedAt: new Date(), userVerified });
        respondWith({ token });
      },
      onLogout: ({ ctx }) => void sessions.delete(tokenOf(ctx)),
    },
    ...config,
  });
  const t = initTRPC.create();
  const pay = t.procedure.use(passkeys.requireStepUp()).mutation(() => 'paid');
  const router = t.router({ passkeys: passkeys.router(t.procedure), pay });
  const handle = createHTTPHandler({ router, createContext: (http) => http });

  const { server, port, close } = await listen();
  onTestFinished(close);
  const requests = [];
  server.on('request', async (req, res) => {
    const body = Buffer.concat(await req.toArray()).toString();
    requests.push({ url: req.url, headers: req.headers, body });
    handle(Object.assign(req, body && { body }), res);
  });
  return { url: `http://127.0.0.1:${port}`, requests };
}

export async function startApp(bundle, module: string, os: string, config = {}) {
  const { url, requests } = await startServer(config);
  const phone = createPhone(module, os);
  const sdk = launch(bundle, phone.native);
  const authenticator =
    module === 'react-native-passkeys'
      ? sdk.fromExpoModule(sdk.expoModule)
      : sdk.fromPasskeyClass(sdk.Passkey);

  let token: string | undefined;
  const headers = () => ({ authorization: token && `Bearer ${token}` });
  const client = sdk.createPasskeyClient({ url, headers, authenticator });
  function keepToken(result) {
    token = result.session?.token ?? token;
    return result;
  }
  const signUp = (options) => client.register({ username: 'ada', ...options }).then(keepToken);
  /** The credential in the last request that the server received. */
  const lastSent = () => JSON.parse(requests.at(-1).body).credential;
  return { url, headers, requests, lastSent, phone, sdk, authenticator, client, keepToken, signUp };
}
