import { initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { cookieSession, createPasskeys, memoryStorage } from '../../server/index';
import { launchBrowser, missingChromium, openPage } from '../support/browser';
import { listen } from '../support/http';
import { describeWith } from '../support/needs';

// Besides the client, the page logs its WebAuthn calls, and can settle a promise into something that a test can read.
const scriptFor = (client: string) => `
import * as sdk from '${client}';
import { usePasskeys, useUser } from './client/react/index';
import { createTRPCClient, httpLink } from '@trpc/client';
import * as React from 'react';
import { createRoot } from 'react-dom/client';
const settle = (promise) => promise.then((result) => result, (error) => ({ code: error.code, message: error.message }));
const trpc = createTRPCClient({ links: [httpLink({ url: '/trpc' })] });
Object.assign(window, { sdk, trpc, settle, usePasskeys, useUser, React, createRoot, client: sdk.createPasskeyClient({ url: '/trpc' }), calls: [] });
for (const method of ['create', 'get']) {
  const original = navigator.credentials[method].bind(navigator.credentials);
  navigator.credentials[method] = (request) => {
    const call = { method, mode: request.mediation ?? request.uiMode ?? 'modal', state: 'pending', hints: request.publicKey.hints };
    call.appId = request.publicKey.extensions?.appid ?? request.publicKey.extensions?.appidExclude;
    calls.push(call);
    const result = new Promise((resolve, reject) => {
      // The virtual authenticator cannot be touched once a request waits, so touch() asks the same again.
      const waiting = new AbortController();
      const signal = request.signal && AbortSignal.any([request.signal, waiting.signal]);
      original({ ...request, signal }).then(resolve, (error) => waiting.signal.aborted || reject(error));
      window.touch = () => (waiting.abort(), original(request).then(resolve, reject));
    });
    result.then(() => (call.state = 'done'), (error) => (call.state = error.name));
    return result;
  };
}
// The log of signals outlasts a reload.
const signals = JSON.parse(sessionStorage.signals ?? '[]');
for (const method of ['signalUnknownCredential', 'signalAllAcceptedCredentials', 'signalCurrentUserDetails']) {
  if (!PublicKeyCredential[method]) continue;
  const original = PublicKeyCredential[method].bind(PublicKeyCredential);
  PublicKeyCredential[method] = (options) => {
    signals.push({ method, ...options });
    sessionStorage.signals = JSON.stringify(signals);
    return original(options);
  };
}
// Signals are sent in the background. To show that none is sent, a test waits for all that could lead to one.
const pending = new Set();
for (const [owner, method] of [[window, 'fetch'], [Response.prototype, 'json'], [LockManager.prototype, 'query']]) {
  const original = owner[method];
  owner[method] = function (...args) {
    const result = original.apply(this, args);
    const ended = result.catch(() => {}).then(() => pending.delete(ended));
    pending.add(ended);
    return result;
  };
}
window.allSignals = async () => {
  do await Promise.all(pending).then(() => new Promise((resolve) => setTimeout(resolve)));
  while (pending.size > 0);
  return signals;
};`;
const PAGE =
  '<!doctype html><input autocomplete="username webauthn"><button>Go</button><div id="root"></div><script src="/page.js"></script>';

const CURRENT = './client/index';
/** Pages that were loaded before an upgrade go on running the released client. */
const CLIENTS = [
  { name: 'the client', entry: CURRENT, isReleased: false },
  { name: 'the released client', entry: './test/upgrade/fixtures/client-0.1.0.js', isReleased: true },
];

const scripts = {};

/** Serves the page and the router for one test, on the server that `listenOn` gives. */
export async function startSiteWith(configure = {}, { client = CURRENT, listenOn = listen } = {}) {
  const stdin = { contents: scriptFor(client), resolveDir: '.' };
  scripts[client] ??= buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text;
  const { server, origin, close } = await listenOn();
  onTestFinished(close);
  const [events, transfers] = [[], []];
  const rp = { id: 'localhost', name: 'Test', origins: [origin] };
  const config = {
    rp,
    secret: 's'.repeat(32),
    storage: memoryStorage(),
    signUp: 'open',
    session: cookieSession(),
    onEvent: (event) => event.type.endsWith('_started') || events.push(event),
    ...(typeof configure === 'function' ? configure(rp) : configure),
  };
  let serveApi: ReturnType<typeof createHTTPHandler>;

  /** Serves the same origin from this storage. */
  function restart(storage) {
    const passkeys = createPasskeys({ ...config, storage });
    const t = initTRPC.create();
    const transfer = t.procedure
      .use(passkeys.requireStepUp())
      .input((raw) => raw)
      .mutation(({ input }) => transfers.push(input));
    const router = t.router({ passkeys: passkeys.router(t.procedure), transfer });
    serveApi = createHTTPHandler({ router, basePath: '/trpc/', createContext: (options) => options });
    return passkeys;
  }

  const { storage } = config;
  const passkeys = restart(storage);
  server.on('request', (req, res) => {
    if (req.url.startsWith('/trpc/')) return serveApi(req, res);
    const document = passkeys.wellKnown.get(req.url);
    if (document) return res.setHeader('content-type', 'application/json').end(JSON.stringify(document));
    res.setHeader('content-type', req.url === '/page.js' ? 'text/javascript' : 'text/html');
    res.end(req.url === '/page.js' ? scripts[client] : PAGE);
  });
  return { server, origin, passkeys, storage, events, transfers, restart };
}

/** A Chromium suite. Its `visit` starts a site and opens it with a virtual authenticator. */
export function describeInBrowser(name: string, suite, client = CURRENT) {
  describeWith(missingChromium, name, () => {
    const startSite = (configure = {}) => startSiteWith(configure, { client });
    let browser: Awaited<ReturnType<typeof launchBrowser>>;
    beforeAll(async () => {
      browser = await launchBrowser();
    });
    afterAll(() => browser.close());

    async function open(origin, authenticator = {}, context = undefined) {
      const opened = await openPage(browser, authenticator, context);
      const { page } = opened;
      onTestFinished(() => page.context().close());
      await page.goto(origin);
      /** Runs an expression in the page; a rejection comes back as `{ code }`. */
      const run = (expression) => page.evaluate(`settle((async () => ${expression})())`);
      /** The user completes the request that is waiting, and all later ones. */
      const touch = () => opened.authenticator.setPresent(true).then(() => page.evaluate('touch(); 0'));
      /** What this tab's signals have asked to delete: a passkey's ID, or the whole signal if it is a list. */
      const deletions = async () =>
        (await page.evaluate('allSignals()'))
          .filter(({ method }) => method !== 'signalCurrentUserDetails')
          .map((signal) => signal.credentialId ?? signal);
      return { ...opened, run, touch, deletions };
    }

    async function visit(configure = {}, authenticator = {}) {
      const site = await startSite(configure);
      return { ...site, ...(await open(site.origin, authenticator)) };
    }

    suite({ visit, open, startSite });
  });
}

/** Runs a suite with today's client and with the released one, both against today's server. */
export function describeWithEachClient(name: string, suite) {
  for (const { name: clientName, entry, isReleased } of CLIENTS) {
    // The released client reports a code that it does not know as server_error.
    const newCode = (code) =>
      isReleased ? { code: 'server_error', message: expect.stringContaining(`${code}: `) } : { code };
    describeInBrowser(
      `${name}, with ${clientName}`,
      (tools) => suite({ ...tools, isReleased, newCode }),
      entry,
    );
  }
}
