// Compiled against the built client and the modules' own types. Each expected error is a negative control.
import { createPasskeyClient } from '@trpc-passkeys/client';
import { fromExpoModule, fromPasskeyClass } from '@trpc-passkeys/client/native';
import { Passkey } from 'react-native-passkey';
import * as expoModule from 'react-native-passkeys';

const url = 'https://example.org/trpc';
createPasskeyClient({ url, authenticator: fromExpoModule(expoModule) });
createPasskeyClient({ url, authenticator: fromPasskeyClass(Passkey) });

// @ts-expect-error This is the other package.
fromExpoModule(Passkey);
// @ts-expect-error This is the other package.
fromPasskeyClass(expoModule);
// @ts-expect-error A module is no authenticator without its adapter.
createPasskeyClient({ url, authenticator: expoModule });

type Request = Parameters<typeof expoModule.get>[0];
// @ts-expect-error The requests are compared: this module needs a member that the adapter does not send.
fromExpoModule({ ...expoModule, get: (request: Request & { origin: string }) => expoModule.get(request) });
// @ts-expect-error The answers are compared: this module gives no response.
fromExpoModule({ ...expoModule, get: async () => ({ id: '' }) });

// @ts-expect-error The package does not install the types that it imports. Without them, this would be `any`.
export const challenge: Request['challenge'] = 1;
