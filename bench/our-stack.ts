import { randomUUID } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { type AnyTRPCRouter, initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { type AppSession, createPasskeys, type Passkeys, type PasskeysConfig } from '@trpc-passkeys/server';
import { type Database, insertAll } from './database';
import { type BenchPasskey, ORIGIN, RP_ID } from './keys';

/** A user with one passkey, as both stacks are given them. `publicKey` is COSE in base64url. */
export interface Member {
  id: string;
  handle: string;
  publicKey: string;
}

export function toMember({ id, handle, cose }: BenchPasskey): Member {
  return { id, handle, publicKey: Buffer.from(cose).toString('base64url') };
}

export const SECRET = 'kq3Zt8vN1xW5yB7cD9fG2hJ4mP6rS0uL';
export const NO_SESSION: AppSession<unknown> = { currentUser: () => null, onLogin: () => undefined };

export function createOurs(
  config: Pick<PasskeysConfig<unknown>, 'storage' | 'session' | 'challengeTtlMs'>,
): Passkeys<unknown> {
  return createPasskeys({
    rp: { id: RP_ID, name: 'Bench', origins: [ORIGIN] },
    secret: SECRET,
    signUp: 'closed',
    ...config,
  });
}

/** An app with our router, and one procedure of its own that needs the user. */
export function trpcHandler(passkeys: Passkeys<unknown>): RequestListener {
  const t = initTRPC.create();
  const router = t.router({
    passkeys: passkeys.router(t.procedure),
    username: t.procedure.use(passkeys.requireUser()).query(({ ctx }) => ctx.user.username),
  });
  return serveRouter(router);
}

export function serveRouter(router: AnyTRPCRouter): RequestListener {
  return createHTTPHandler({
    router,
    createContext: (options) => options,
    maxBodySize: 256 * 1024,
    maxBatchSize: 10,
  });
}

/** Straight into the tables, since a million sign-ups would take an hour. Each user is named after their passkey. */
export async function seedOurs(db: Database, members: Member[]): Promise<void> {
  const users = members.map(({ id, handle }) => ({
    id: randomUUID(),
    username: id,
    username_key: id,
    display_name: id,
    handle,
  }));
  const credentials = members.map(({ id, handle, publicKey }, index) => ({
    id,
    user_id: users[index]?.id as string,
    user_handle: handle,
    rp_id: RP_ID,
    public_key: publicKey,
    algorithm: -7,
    sign_count: 0,
    aaguid: '00000000-0000-0000-0000-000000000000',
    transports: '["internal"]',
    backup_eligible: 1,
    backed_up: 1,
    uv_initialized: 1,
    created_at: Date.now(),
  }));
  await insertAll(db, 'passkey_users', users);
  await insertAll(db, 'passkey_credentials', credentials);
}
