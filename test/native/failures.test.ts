import type { Script } from 'node:vm';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/needs';
import { startApp } from './app';
import { coded, DEVICES } from './devices';
import { missingModules } from './installed';
import { bundleApp } from './realm';

const NOT_ASSOCIATED =
  'Application with identifier ABCDE12345.org.example.app is not associated with domain example.org';
const apple = (number) => `(com.apple.AuthenticationServices.AuthorizationError error ${number}.)`;
const kotlin = (message) => ['Passkey Create', message];
const dom = (name) => kotlin(`DomError: ${name} - Unknown error`);

/** Our code, and then the code and the message with which the native half rejects. */
const FAILURES = {
  'react-native-passkeys ios': [
    ['cancelled', 'ERR_USER_CANCELLED', apple(1001)],
    ['unsupported', 'ERR_NOT_SUPPORTED'],
    ['unsupported', 'ERR_BIOMETRIC'],
    ['wrong_domain', 'ERR_NOT_CONFIGURED'],
    ['wrong_domain', 'ERR_PASSKEY_REQUEST_FAILED', NOT_ASSOCIATED],
    ['already_registered', 'ERR_UNKNOWN', apple(1006)],
    ['browser_error', 'ERR_PASSKEY_REQUEST_FAILED', apple(1004)],
    ['browser_error', 'ERR_PENDING_PASSKEY_REQUEST'],
    ['browser_error', 'ERR_INVALID_CHALLENGE'],
    ['browser_error', 'ERR_UNKNOWN', apple(1000)],
  ],
  'react-native-passkeys android': [
    ['cancelled', ...kotlin('UserCancelled')],
    ['cancelled', ...kotlin('Interrupted')],
    ['cancelled', ...dom('NotAllowedError')],
    ['cancelled', ...dom('AbortError')],
    ['cancelled', ...dom('TimeoutError')],
    ['no_passkey', 'Passkey Get', 'NoCredentials'],
    ['already_registered', ...dom('InvalidStateError')],
    ['wrong_domain', ...dom('SecurityError')],
    ['unsupported', ...dom('ConstraintError')],
    ['unsupported', ...dom('NotSupportedError')],
    ['unsupported', ...kotlin('NotSupported')],
    ['unsupported', ...kotlin('NotConfigured')],
    [
      'unsupported',
      ...kotlin('androidx.credentials.exceptions.CreateCredentialNoCreateOptionException: None.'),
    ],
    ['browser_error', ...dom('DataError')],
    ['browser_error', ...kotlin('UnknownError')],
  ],
  'react-native-passkey ios': [
    ['cancelled', 'UserCancelled', apple(1001)],
    ['cancelled', 'TimedOut'],
    ['no_passkey', 'NoCredentials'],
    ['already_registered', 'CredentialAlreadyExists', apple(1006)],
    ['unsupported', 'NotSupported'],
    ['wrong_domain', 'RequestFailed', NOT_ASSOCIATED],
    ['wrong_domain', 'RequestFailed', 'Unable to verify webcredentials association of the app'],
    ['browser_error', 'RequestFailed', apple(1004)],
    ['browser_error', 'InvalidChallenge'],
    ['browser_error', 'InvalidUser'],
    ['browser_error', 'UnknownError'],
  ],
  'react-native-passkey android': [
    ['cancelled', 'UserCancelled'],
    ['cancelled', 'Interrupted'],
    ['no_passkey', 'NoCredentials'],
    ['already_registered', 'CredentialAlreadyExists'],
    ['unsupported', 'NoCreateOption'],
    ['wrong_domain', 'RequestFailed', 'RP ID cannot be validated.'],
    ['browser_error', 'RequestFailed', 'No active Activity'],
    // It means a missing screen lock here, but a missing association on iOS.
    ['browser_error', 'BadConfiguration'],
    // The module's JavaScript does not know this code of its own, and drops it.
    ['browser_error', 'NotConfigured', 'no provider dependencies found'],
  ],
};

describeWith(missingModules, "the native modules' failures", () => {
  let bundle: Script;
  beforeAll(async () => {
    bundle = await bundleApp();
  });

  describe.each(DEVICES)('%s on %s', (module, os) => {
    const start = () => startApp(bundle, module, os);
    const forged = ['browser_error', 'credential_unknown', 'credential_unknown: no such passkey'];

    it.each([...FAILURES[`${module} ${os}`], forged].map(([code, ...native]) => [code, native]))(
      'gives %s for %j, and tells the server nothing',
      async (code, native) => {
        const { client, phone, signUp, requests } = await start();
        phone.prompt = () => Promise.reject(coded(...native));
        const failure = { name: 'PasskeyError', code, cause: { message: expect.any(String) } };
        await expect(signUp()).rejects.toMatchObject(failure);
        await expect(client.login()).rejects.toMatchObject(failure);
        expect(requests.map(({ url }) => url)).toEqual([
          '/passkeys.registration.start',
          '/passkeys.authentication.start',
        ]);
      },
    );

    it("keeps the system's text of a failure that it does not know", async () => {
      const { client, phone } = await start();
      phone.prompt = () => Promise.reject(coded('UnknownError', 'The disk is full'));
      await expect(client.login()).rejects.toMatchObject({ message: 'browser_error: The disk is full' });
    });

    it('gives unsupported on a system that is too old', async () => {
      const { client, phone } = await start();
      phone.native.Platform.Version = os === 'ios' ? '14.8' : 27;
      await expect(client.login()).rejects.toMatchObject({ code: 'unsupported' });
      expect(phone.calls).toEqual([]);
    });

    it.each([
      ['cancelled', null],
      ['browser_error', {}],
    ])('gives %s for the answer %j', async (code, answer) => {
      const { client, phone } = await start();
      phone.prompt = () => answer;
      await expect(client.login()).rejects.toMatchObject({ code });
    });
  });
});
