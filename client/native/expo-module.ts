// The package react-native-passkeys, with an "s". Written from the source of its version 0.4.2.
import type { PasskeyAuthenticator } from '../authenticator/types';
import { createAdapter, hasFunctions } from './adapter';
import type { NativeAssertion, NativeRegistration } from './answers';
import type { CreateRequest, GetRequest } from './requests';

interface ExpoModule {
  isSupported: () => boolean;
  create: (request: CreateRequest<string>) => Promise<NativeRegistration | null>;
  get: (request: GetRequest<string>) => Promise<NativeAssertion | null>;
  /** Only the other package has this. */
  createPlatformKey?: never;
}

/**
 * An `authenticator` over the Expo module react-native-passkeys.
 * Pass it what `import * as module from 'react-native-passkeys'` gives.
 */
export function fromExpoModule(module: ExpoModule): PasskeyAuthenticator {
  if (!hasFunctions(module, 'isSupported', 'create', 'get') || hasFunctions(module, 'createPlatformKey'))
    throw new TypeError(
      "fromExpoModule needs `import * as module from 'react-native-passkeys'`; for react-native-passkey, without an s, use fromPasskeyClass",
    );
  return createAdapter(module, {
    create: (request) => module.create(request),
    get: (request) => module.get(request),
    nameOfFailure,
  });
}

function nameOfFailure({ code, message, name }: Record<string, unknown>): unknown {
  // Android has one code for each method, and names the failure in the message.
  if (code === 'Passkey Create' || code === 'Passkey Get')
    return /^(?:DomError: |androidx[\w.]*\.)?(\w+)/.exec(String(message))?.[1];
  // The module does not know Apple's error 1006, for an excluded passkey. Some Expo versions pass on Apple's text.
  if (code === 'ERR_UNKNOWN' && /AuthorizationError\D+1006\b/.test(String(message)))
    return 'InvalidStateError';
  return code ?? name;
}
