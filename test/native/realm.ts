// Runs the client and the modules' own JavaScript in a realm that has only the globals of React Native.
import { fileURLToPath } from 'node:url';
import { createContext, Script } from 'node:vm';
import { build } from 'esbuild';
import { load } from './installed';

const HERE = fileURLToPath(new URL('.', import.meta.url));

const APP = `
  export * from '../../client/index';
  export * from '../../client/native/index';
  export * from '../../client/react/index';
  export { createTRPCClient, httpBatchLink } from '@trpc/client';
  export * as expoModule from 'react-native-passkeys';
  export { Passkey } from 'react-native-passkey';
  export { createElement } from 'react';
  export { create as render } from 'react-test-renderer';`;

const STAND_INS = {
  'react-native': 'export const { Platform, NativeModules } = globalThis.native;',
  'expo-modules-core': 'export const requireNativeModule = (name) => globalThis.native.NativeModules[name];',
};

const standIns = {
  name: 'stand-ins',
  setup(esbuild) {
    esbuild.onResolve({ filter: /^(react-native|expo-modules-core)$/ }, ({ path }) => ({
      path,
      namespace: 'stand-in',
    }));
    esbuild.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: STAND_INS[path] }));
  },
};

/** Bundles the app. With `babel`, the preset that Metro uses then compiles it, classes and all. */
export async function bundleApp({ babel = false } = {}) {
  const written = await bundle(APP, { format: 'esm' });
  // Babel's output imports its helpers from @babel/runtime, as it does in an app.
  return new Script(await bundle(babel ? compileAsMetroDoes(written) : written, { globalName: 'app' }));
}

async function bundle(contents: string, options: object) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: HERE },
    absWorkingDir: HERE,
    bundle: true,
    write: false,
    target: 'es2022',
    // The renderer and the hooks must share one React.
    alias: { react: 'react' },
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [standIns],
    ...options,
  });
  return outputFiles[0].text;
}

function compileAsMetroDoes(code: string) {
  const presets = [[load('@react-native/babel-preset'), { dev: false }]];
  const options = { presets, filename: 'app.js', configFile: false, babelrc: false, compact: true };
  return load('@babel/core').transformSync(code, options).code;
}

/** React Native's own polyfill. Its signals have no `reason` and no `throwIfAborted`. */
const polyfill = () => load('abort-controller/dist/abort-controller');

/** React Native's fetch takes the polyfill's signals, and its responses have no stream. */
async function nativeFetch(url, { signal, ...init }) {
  const request = new AbortController();
  signal?.addEventListener('abort', () => request.abort());
  const response = await fetch(url, { ...init, signal: request.signal });
  const { ok, status, headers } = response;
  const text = await response.text();
  return { ok, status, headers, text: async () => text, json: async () => JSON.parse(text) };
}

/** Runs the bundle in a new realm, and gives its exports. `native` has `Platform` and `NativeModules`. */
export function launch(bundle: Script, native: object) {
  const { AbortController, AbortSignal } = polyfill();
  const realm = createContext({
    native,
    navigator: { product: 'ReactNative' },
    fetch: nativeFetch,
    AbortController,
    AbortSignal,
    Blob,
    FormData,
    Headers,
    // Hermes has this one, but no TextDecoder.
    TextEncoder,
    console,
    setTimeout,
    clearTimeout,
    queueMicrotask,
  });
  new Script('globalThis.window = globalThis.self = globalThis.global = globalThis;').runInContext(realm);
  bundle.runInContext(realm);
  return { ...realm.app, realm };
}
