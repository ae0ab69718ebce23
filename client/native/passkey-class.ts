// The package react-native-passkey, without an "s". Written from the source of its version 3.6.2.
import { type Bytes, fromBase64Url } from '../../shared/base64url';
import { PasskeyError } from '../../shared/errors';
import type { PasskeyAuthenticator } from '../authenticator/types';
import { createAdapter, hasFunctions } from './adapter';
import type { NativeAssertion, NativeRegistration } from './answers';
import type { CreateRequest, GetRequest, NativeExtensions } from './requests';

type Create = (request: CreateRequest<Bytes>) => Promise<NativeRegistration>;

interface PasskeyClass {
  isSupported: () => boolean;
  create: Create;
  createPlatformKey: Create;
  createSecurityKey: Create;
  get: (request: GetRequest<Bytes>) => Promise<NativeAssertion>;
}

/** On iOS the module ignores `authenticatorAttachment`, and has a method for each kind instead. */
const CREATE_METHODS = {
  any: 'create',
  platform: 'createPlatformKey',
  'cross-platform': 'createSecurityKey',
} as const;

/**
 * An `authenticator` over react-native-passkey.
 * Pass it what `import { Passkey } from 'react-native-passkey'` gives.
 */
export function fromPasskeyClass(Passkey: PasskeyClass): PasskeyAuthenticator {
  if (!hasFunctions(Passkey, 'isSupported', 'get', ...Object.values(CREATE_METHODS)))
    throw new TypeError(
      "fromPasskeyClass needs `import { Passkey } from 'react-native-passkey'`; for react-native-passkeys, with an s, use fromExpoModule",
    );
  return createAdapter(Passkey, {
    create({ attestation, extensions, ...request }) {
      const method = CREATE_METHODS[request.authenticatorSelection.authenticatorAttachment ?? 'any'];
      return Passkey[method]({
        ...request,
        // On iOS the module turns 'none' into 'direct' for a security key. Left out, it means none everywhere.
        ...(attestation !== 'none' && { attestation }),
        extensions: withBytes(extensions),
      });
    },
    get: (request) => Passkey.get({ ...request, extensions: withBytes(request.extensions) }),
    nameOfFailure: ({ error }) => error,
  });
}

/** The module's types allow base64url for PRF inputs, but on iOS it can decode only a Uint8Array. */
function withBytes({ prf, largeBlob, ...others }: NativeExtensions<string>): NativeExtensions<Bytes> {
  // On iOS it stores each byte as eight and in another order, over the blob that was there. Reading a blob that a
  // browser wrote can crash the app. We cannot tell the platform from here, so Android is refused too.
  if (largeBlob?.read || largeBlob?.write !== undefined)
    throw new PasskeyError('unsupported', 'react-native-passkey cannot read or write a large blob intact');
  const extensions: NativeExtensions<Bytes> = others;
  if (largeBlob) extensions.largeBlob = { support: largeBlob.support };
  if (prf) extensions.prf = {};
  if (prf?.eval) {
    const { first, second } = prf.eval;
    extensions.prf = {
      eval: { first: fromBase64Url(first), second: second === undefined ? undefined : fromBase64Url(second) },
    };
  }
  return extensions;
}
