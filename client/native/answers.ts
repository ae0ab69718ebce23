// Builds WebAuthn's JSON from a module's answer, member by member. On Android, an answer can be whatever the
// password manager wrote, so a member that is not named here might hold a secret and is left behind.
import type { AuthenticationResponseJSON, RegistrationResponseJSON } from '../../shared/responses';

/** Expo gives null for each member that has no value. */
type Sparse<Members> = { [Name in keyof Members]?: Members[Name] | null };

type NativeResults = Sparse<{
  credProps: Sparse<{ rk: boolean }>;
  prf: Sparse<{ enabled: boolean; results: Sparse<{ first: unknown; second: unknown }> }>;
  largeBlob: Sparse<{ supported: boolean; written: boolean; blob: unknown }>;
}>;

interface NativeCredential {
  id: string;
  authenticatorAttachment?: string | null;
  clientExtensionResults?: NativeResults | null;
}

export interface NativeRegistration extends NativeCredential {
  response: { clientDataJSON: string; attestationObject: string; transports?: string[] | null };
}

export interface NativeAssertion extends NativeCredential {
  response: {
    clientDataJSON: string;
    authenticatorData: string;
    signature: string;
    userHandle?: string | null;
  };
}

export function toRegistration(answer: NativeRegistration): RegistrationResponseJSON {
  const { clientDataJSON, attestationObject, transports } = answer.response;
  return {
    ...toEnvelope(answer),
    response: { clientDataJSON, attestationObject, transports: transports ?? undefined },
  };
}

export function toAssertion(answer: NativeAssertion): AuthenticationResponseJSON {
  const { clientDataJSON, authenticatorData, signature, userHandle } = answer.response;
  return {
    ...toEnvelope(answer),
    response: { clientDataJSON, authenticatorData, signature, userHandle: userHandle || undefined },
  };
}

/** `rawId` and `type` may be missing from an answer, and say nothing new. */
function toEnvelope(answer: NativeCredential): Omit<AuthenticationResponseJSON, 'response'> {
  return {
    id: answer.id,
    rawId: answer.id,
    type: 'public-key',
    authenticatorAttachment: answer.authenticatorAttachment ?? undefined,
    clientExtensionResults: toResults(answer.clientExtensionResults ?? {}),
  };
}

/** PRF output and the blob go where WebAuthn has them. The client takes them out there, and decodes them. */
function toResults({ credProps, prf, largeBlob }: NativeResults): object | undefined {
  return present({
    credProps: present({ rk: credProps?.rk }),
    prf: present({
      enabled: prf?.enabled,
      results: present({ first: binary(prf?.results?.first), second: binary(prf?.results?.second) }),
    }),
    largeBlob: present({
      supported: largeBlob?.supported,
      written: largeBlob?.written,
      blob: binary(largeBlob?.blob),
    }),
  });
}

/** Keeps base64 in either alphabet, and bytes. Any other object would be decoded as no bytes at all. */
function binary(value: unknown): unknown {
  return typeof value === 'string' || Array.isArray(value) || 'byteLength' in Object(value)
    ? value
    : undefined;
}

/** The members that have a value, or undefined if none has. */
function present(members: object): object | undefined {
  const entries = Object.entries(members).filter(([, value]) => value !== undefined && value !== null);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
