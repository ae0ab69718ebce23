// The app that the listings of the docs take for granted.
/// <reference path="./auth-js.d.ts" />
/// <reference path="./opentelemetry.d.ts" />
/// <reference path="../native/modules.d.ts" />
import type { IncomingMessage } from 'node:http';
import type { TRPCClient } from '@trpc/client';
import { initTRPC } from '@trpc/server';
import type { PasskeyAuthenticator, PasskeyClient } from '@trpc-passkeys/client';
import type { PasskeyStorage, Passkeys, PasskeysConfig } from '@trpc-passkeys/server';
import type { PrismaDatabase } from '@trpc-passkeys/server/prisma';
import type { Kysely } from 'kysely';
import { z } from 'zod';

type TokenHolder = { id: string; username: string; userVerified?: boolean; authenticatedAt: Date };

declare global {
  interface Context {
    req: IncomingMessage;
    user: { id: string; username: string; email: string; signedInAt: Date; userVerified?: boolean } | null;
    startSession(userId: string, userVerified?: boolean): Promise<void>;
  }
  type AppRouter = typeof router;

  const appRouter: AppRouter;
  const base: PasskeysConfig<Context>;
  const client: PasskeyClient;
  const db: Kysely<unknown>;
  const passkeys: Passkeys<Context>;
  const prisma: PrismaDatabase;
  const storage: PasskeyStorage;
  const t: typeof trpcServer;
  const trpc: TRPCClient<AppRouter>;
  const credentialId: string, email: string, secret: string, sha256Fingerprint: string, userId: string;
  const users: {
    create(username: string): Promise<{ id: string }>;
    find(id: string): Promise<{ name: string; email: string } | null>;
    delete(id: string): Promise<void>;
    isSuspended(id: string): Promise<boolean>;
  };
  const authenticator: PasskeyAuthenticator;
  const tokens: {
    issue(holder: TokenHolder): Promise<string>;
    find(token: string): Promise<TokenHolder | null>;
    revoke(token: string): Promise<void>;
  };
  const secureStore: {
    getItemAsync(key: string): Promise<string | null>;
    setItemAsync(key: string, value: string): Promise<void>;
    deleteItemAsync(key: string): Promise<void>;
  };
  function createContext(): Context;
  function signIn(provider: string, options: Record<string, unknown>): Promise<void>;
  function sendMail(to: string, text: string): Promise<void>;
}

const trpcServer = initTRPC.context<Context>().create();
const router = trpcServer.router({
  passkeys: passkeys.router(trpcServer.procedure),
  pay: trpcServer.procedure
    .use(passkeys.requireStepUp())
    .input(z.object({ to: z.string(), cents: z.number() }))
    .mutation(() => 'receipt'),
});
