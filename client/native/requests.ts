// Makes the server's options fit for both modules. Their decoders ignore members that they do not know.
import { fromBase64Url, toBase64Url } from '../../shared/base64url';
import { PasskeyError } from '../../shared/errors';
import type { ExtensionInputs } from '../../shared/extensions';
import type {
  Conveyance,
  CreationOptionsJSON,
  CredentialDescriptor,
  RequestOptionsJSON,
} from '../../shared/options';

type Descriptor = Omit<CredentialDescriptor, 'transports'>;

/** `Binary` is how the module takes the bytes of an extension's input. */
export interface NativeExtensions<Binary> {
  credProps?: boolean;
  prf?: { eval?: { first: Binary; second?: Binary } };
  largeBlob?: { support?: 'required' | 'preferred'; read?: boolean; write?: Binary };
}

export interface CreateRequest<Binary>
  extends Omit<CreationOptionsJSON, 'excludeCredentials' | 'attestation' | 'extensions'> {
  excludeCredentials: Descriptor[];
  attestation?: Conveyance;
  extensions: NativeExtensions<Binary>;
}

export interface GetRequest<Binary> extends Omit<RequestOptionsJSON, 'allowCredentials' | 'extensions'> {
  allowCredentials: Descriptor[];
  extensions: NativeExtensions<Binary>;
}

export function toCreateRequest(options: CreationOptionsJSON): CreateRequest<string> {
  return {
    ...options,
    excludeCredentials: options.excludeCredentials.map(toDescriptor),
    extensions: toExtensions(options.extensions),
  };
}

export function toGetRequest(options: RequestOptionsJSON): GetRequest<string> {
  return {
    ...options,
    allowCredentials: options.allowCredentials.map(toDescriptor),
    extensions: toExtensions(options.extensions),
  };
}

/**
 * Transports are only hints, and are left out. On iOS, one module fails on a transport that it does not know, and
 * the other tries only the first. Both crash the app on an ID that is not base64url, so that is checked here.
 */
function toDescriptor({ type, id }: CredentialDescriptor): Descriptor {
  return { type, id: toBase64Url(fromBase64Url(id)) };
}

function toExtensions(inputs: ExtensionInputs = {}): NativeExtensions<string> {
  // Only pages on an AppID's own site may use it.
  const { appid: _appid, appidExclude: _appidExclude, ...extensions } = inputs;
  // On iOS, one module misreads these IDs, and the other stays busy for good if one is missing. Leaving the inputs
  // out would give the caller another key than a browser gives.
  if (extensions.prf?.evalByCredential)
    throw new PasskeyError('unsupported', 'in a native app, prf takes eval but not evalByCredential');
  return extensions;
}
