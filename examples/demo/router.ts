import { initTRPC } from '@trpc/server';
import type { CreateHTTPContextOptions as Context } from '@trpc/server/adapters/standalone';
import { cookieSession, createPasskeys } from '@trpc-passkeys/server';
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { z } from 'zod';
import { db, origin, secret } from './environment';
import { notes } from './notes';

// 1. Say which site this is, where to keep things, and who may sign up.
export const passkeys = createPasskeys<Context>({
  rp: { id: 'localhost', name: 'Passkey demo', origins: [origin] },
  secret,
  storage: await sqlStorage(db),
  signUp: 'open',
  session: cookieSession(),
  extensions: { registration: { prf: {} } }, // So that each passkey can make a key for its note.
  rateLimit: { key: ({ req }) => req.socket.remoteAddress, max: 120 },
});

const t = initTRPC.context<Context>().create({ isDev: false });

// 2. Your own procedures ask who is signed in.
const signedIn = t.procedure.use(passkeys.requireUser());

const passkeyId = z.object({ passkeyId: z.string().max(1364) });

export const appRouter = t.router({
  // 3. Mount the router. Sign-up, login and managing passkeys are now done.
  passkeys: passkeys.router(t.procedure),

  // 4. A dangerous action asks for the passkey once more.
  deleteAccount: signedIn.use(passkeys.requireStepUp()).mutation(async ({ ctx }) => {
    await passkeys.deleteUser(ctx.user.id);
  }),

  // 5. The browser encrypts the note with a key from the passkey; the server holds only ciphertext.
  note: {
    read: signedIn.input(passkeyId).query(({ ctx, input }) => notes.read(ctx.user.id, input.passkeyId)),
    write: signedIn
      .input(passkeyId.extend({ sealed: z.base64().max(20_000) }))
      .mutation(({ ctx, input }) => notes.write(ctx.user.id, input.passkeyId, input.sealed)),
  },
});

export type AppRouter = typeof appRouter;
