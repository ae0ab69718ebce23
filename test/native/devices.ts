// Stand-ins for the Swift and Kotlin halves of the two modules, written from their source. Each reads a request as
// its model does, and answers in its model's shape. The test authenticator is the phone behind them.
import { createHmac } from 'node:crypto';
import { createTestAuthenticator } from '../../server/testing';

const FINGERPRINT = Buffer.alloc(32, 0xfb);
export const ANDROID_APP = { packageName: 'org.example.app', fingerprints: [FINGERPRINT.toString('hex')] };
const ORIGINS = {
  ios: 'https://example.org',
  android: `android:apk-key-hash:${FINGERPRINT.toString('base64url')}`,
};
const SWIFT_TRANSPORTS = ['ble', 'hybrid', 'nfc', 'usb', 'internal', 'smart-card'];

/** The phone's pseudo-random function. */
export const prfOf = (input) => createHmac('sha256', 'the key of the phone').update(input).digest();
/** What a rejected native promise looks like in JavaScript. */
export const coded = (code, message = code) => Object.assign(new Error(message), { code });

function fromText(value) {
  if (typeof value !== 'string' || /[^\w-]/.test(value)) throw coded('UnknownError', 'expected base64url');
  return Buffer.from(value, 'base64url');
}

/** Swift decodes `[String: Int]`, which is what JSON makes of a Uint8Array. */
function fromDictionary(value) {
  if (typeof value !== 'object' || Array.isArray(value)) throw coded('UnknownError', 'expected a dictionary');
  return Buffer.from(Object.values(value));
}

function evaluate(prf, decode, encoding) {
  if (!prf?.eval) return undefined;
  const inputs = Object.entries(prf.eval);
  return Object.fromEntries(inputs.map(([name, input]) => [name, prfOf(decode(input)).toString(encoding)]));
}

/** An Expo record has every member, with null for those that have no value. */
const record = (names, values) =>
  values ? Object.fromEntries(names.split(' ').map((name) => [name, values[name] ?? null])) : null;

function expoAnswer(method, { id, response }, prf, others) {
  const members =
    method === 'create'
      ? 'clientDataJSON authenticatorData transports publicKeyAlgorithm publicKey attestationObject'
      : 'authenticatorData clientDataJSON signature userHandle attestationObject';
  const results = record('first second', evaluate(prf, fromText, 'base64url'));
  const enabled = method === 'create' || null;
  return {
    id,
    rawId: id,
    type: 'public-key',
    authenticatorAttachment: null,
    response: record(members, response),
    clientExtensionResults: { prf: prf ? { enabled, results } : null, ...others },
  };
}

const SHAPES = {
  'react-native-passkeys': {
    ios(method, { extensions, allowCredentials, excludeCredentials }, answer, phone) {
      const transports = (allowCredentials ?? excludeCredentials).flatMap((each) => each.transports ?? []);
      if (!transports.every((name) => SWIFT_TRANSPORTS.includes(name))) throw coded('ERR_ARGUMENT_CAST');
      const { support, read, write } = extensions?.largeBlob ?? {};
      if (write !== undefined) phone.blob = fromText(write);
      const largeBlob = record('supported blob written', {
        supported: support && true,
        blob: read && phone.blob?.toString('base64url'),
        written: write && true,
      });
      const response = { ...answer.response, transports: null };
      return expoAnswer(method, { ...answer, response }, extensions?.prf, { largeBlob });
    },
    android: (method, { extensions }, answer) =>
      expoAnswer(method, answer, extensions?.prf, { credProps: method === 'create' ? { rk: true } : null }),
  },
  'react-native-passkey': {
    ios(method, { extensions: { prf } = {} }, { clientExtensionResults: _, ...answer }) {
      // Swift's JSONEncoder writes Data as standard base64, with padding.
      const results = evaluate(prf, fromDictionary, 'base64') ?? {};
      const clientExtensionResults = prf && { prf: { enabled: method === 'create' || undefined, results } };
      const response = { ...answer.response, transports: undefined };
      return JSON.parse(JSON.stringify({ ...answer, response, clientExtensionResults }));
    },
    // The password manager's JSON text is passed on as it is. The module's types let `rawId` and `type` be missing.
    android(method, { extensions: { prf } = {} }, { id, response }) {
      const results = evaluate(prf, fromText, 'base64url');
      const clientExtensionResults = { prf: prf && { enabled: method === 'create' || undefined, results } };
      return JSON.stringify({ id, response, authenticatorAttachment: 'platform', clientExtensionResults });
    },
  },
};

export const DEVICES = Object.keys(SHAPES).flatMap((module) => ['ios', 'android'].map((os) => [module, os]));

/** `phone.prompt(respond)` may be replaced: `respond` gives the native answer for a user who agrees. */
export function createPhone(module: string, os: string) {
  const keys = createTestAuthenticator({ origin: ORIGINS[os], transports: ['internal', 'cable'] });
  const phone = { keys, calls: [], blob: undefined, prompt: (respond) => respond() };

  const serve =
    (method) =>
    async (given, ...flags) => {
      const request = typeof given === 'string' ? JSON.parse(given) : given;
      phone.calls.push({ request, flags });
      return phone.prompt(async () =>
        SHAPES[module][os](method, request, await keys[method](request), phone),
      );
    };
  const Platform = { OS: os, Version: os === 'ios' ? '18.0' : 34, select: (choices) => choices[os] };
  const isSupported = () => Number.parseInt(Platform.Version, 10) >= (os === 'ios' ? 15 : 28);
  const methods = { create: serve('create'), get: serve('get') };
  const NativeModules = { Passkey: methods, ReactNativePasskeys: { ...methods, isSupported } };
  return Object.assign(phone, { native: { Platform, NativeModules } });
}
