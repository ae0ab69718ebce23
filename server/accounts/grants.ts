// A grant is a record that a user's tickets or tokens need in order to work, and deleting it voids them all. So a
// store that loses a record brings no void one back.
import { randomBase64Url } from '../../src/bytes';
import type { ServerCall } from '../core/call';
import { hashedKey, LASTING_MS } from '../core/keys';
import { withLock } from '../core/lock';

/** The ID of the grant under this key. A grant that is made again has another ID. */
export async function readGrant({ ephemeral }: ServerCall, key: string): Promise<string | undefined> {
  return ((await ephemeral.get(key)) as { id: string } | null)?.id;
}

/** The same, but it makes the grant if there is none. */
export async function ensureGrant(call: ServerCall, key: string): Promise<string> {
  return (await readGrant(call, key)) ?? beginGrant(call, key);
}

/** The lock keeps two first tickets or tokens, made at the same moment, from voiding each other. */
async function beginGrant(call: ServerCall, key: string): Promise<string> {
  return withLock(call, await hashedKey('grant-lock', key), async () => {
    const current = await readGrant(call, key);
    if (current) return current;
    const id = randomBase64Url(16);
    await call.ephemeral.set(key, { id }, LASTING_MS);
    return id;
  });
}
