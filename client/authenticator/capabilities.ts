// SimpleWebAuthn's feature tests are not used. They know neither immediate mode nor the extensions, and they
// find no WebAuthn where an app's tests stub PublicKeyCredential with a plain object.
import { PasskeyError } from '../../shared/errors';

/** What this browser can do. On a server, every member is false. */
export interface Capabilities {
  /** Whether the page has WebAuthn, which needs https or localhost. */
  webauthn: boolean;
  /** A built-in authenticator that verifies its user, such as Touch ID or Windows Hello. */
  platformAuthenticator: boolean;
  autofill: boolean;
  immediate: boolean;
  upgrade: boolean;
  signals: boolean;
  /** Whether the browser supports PRF. An authenticator may still lack it. */
  prf: boolean;
  largeBlob: boolean;
}

/** Asks the browser what it can do. It never throws: what cannot be found out counts as missing. */
export async function getCapabilities(): Promise<Capabilities> {
  const ask = async <Answer>(question: () => Answer | Promise<Answer>): Promise<Answer | undefined> => {
    try {
      return await question();
    } catch {
      return undefined;
    }
  };
  const [listed, platform, autofill] = await Promise.all([
    ask(() => PublicKeyCredential.getClientCapabilities()),
    ask(() => PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()),
    ask(() => PublicKeyCredential.isConditionalMediationAvailable()),
  ]);
  return {
    webauthn: hasWebAuthn(),
    platformAuthenticator: !!platform,
    autofill: !!(autofill ?? listed?.conditionalGet),
    immediate: !!listed?.immediateGet,
    upgrade: !!listed?.conditionalCreate,
    signals: !!listed?.signalUnknownCredential,
    prf: !!listed?.['extension:prf'],
    largeBlob: !!listed?.['extension:largeBlob'],
  };
}

export function requireWebAuthn(): void {
  if (!hasWebAuthn())
    throw new PasskeyError('unsupported', 'passkeys need a browser with WebAuthn, on https or localhost');
}

export async function requireCapability(name: keyof Capabilities): Promise<void> {
  if (!(await getCapabilities())[name])
    throw new PasskeyError('unsupported', `this browser has no ${name} mode`);
}

export async function requireImmediateMode(): Promise<void> {
  await requireCapability('immediate');
  // Before any click, the browser would refuse as if there were no passkey. The ordinary prompt is no
  // fallback here, because the user has not asked to log in.
  if (navigator.userActivation?.hasBeenActive === false)
    throw new PasskeyError('unsupported', 'immediate mode needs a click');
}

export function hasWebAuthn(): boolean {
  return !!globalThis.PublicKeyCredential && !!globalThis.navigator?.credentials;
}
