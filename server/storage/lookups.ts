// The reads that every login and every request make. Our SQL storage answers each with one small statement.
// Any other storage, and one whose methods the app has replaced, is asked through its interface.

import { guardCall } from './guard-call';
import { joinedReaders, type OwnedPasskey, passkeyReaders, type ValueWithPasskey } from './quick-reader';
import type { PasskeyStorage } from './types';

export interface Lookups {
  /** `getCredentialData`, without the owner's other passkeys. */
  findPasskey(credentialId: string): Promise<OwnedPasskey | null>;
  /** Those of the IDs under which a passkey is stored. */
  findHeld(credentialIds: string[]): Promise<string[]>;
  /** Both values, each with the passkey that it names. Undefined if the storage cannot do that in one read. */
  readSessions(keys: [string, string]): Promise<(ValueWithPasskey | null)[] | undefined>;
}

export function createLookups(
  open: () => PasskeyStorage | Promise<PasskeyStorage>,
  timeoutMs: number,
): Lookups {
  return {
    findPasskey: (credentialId) =>
      guardCall('storage.registrar.getCredentialData', timeoutMs, async () => {
        const { registrar } = await open();
        const reader = passkeyReaders.find(registrar);
        return reader ? reader.findPasskey(credentialId) : registrar.getCredentialData(credentialId);
      }),

    async findHeld(ids) {
      if (ids.length === 0) return [];
      return guardCall('storage.registrar.getCredentialData', timeoutMs, async () => {
        const { registrar } = await open();
        const reader = passkeyReaders.find(registrar);
        if (reader) return reader.findHeld(ids);
        const found = await Promise.all(ids.map((id) => registrar.getCredentialData(id)));
        return ids.filter((_, index) => found[index]);
      });
    },

    readSessions: (keys) =>
      guardCall('storage.ephemeral.get', timeoutMs, async () => {
        const { registrar, ephemeral } = await open();
        const reader = joinedReaders.find(ephemeral);
        // The two halves may be in different databases.
        return reader && reader === passkeyReaders.find(registrar) ? reader.readSessions(keys) : undefined;
      }),
  };
}
