// Never run. types.test.ts compiles it against the built packages.
import { createTRPCClient } from '@trpc/client';
import { type inferRouterInputs, type inferRouterOutputs, initTRPC } from '@trpc/server';
import { createPasskeyClient, PasskeyError, type PasskeyErrorCode } from '@trpc-passkeys/client';
import type { ProcedureInput, ProcedureOutput, ProcedurePath } from '@trpc-passkeys/client/schemas';
import * as server from '@trpc-passkeys/server';
import { contract } from '@trpc-passkeys/server/schemas';
import { expectTypeOf } from 'vitest';

// Error codes are one union, the same in both packages, which narrows.
expectTypeOf<server.PasskeyErrorCode>().toEqualTypeOf<PasskeyErrorCode>();
expectTypeOf<string>().not.toExtend<PasskeyErrorCode>();

export function explain(error: unknown): string {
  if (!(error instanceof PasskeyError)) throw error;
  expectTypeOf(error.code).toEqualTypeOf<PasskeyErrorCode>();
  // @ts-expect-error A misspelt code is caught.
  if (error.code === 'canceled') return '';
  switch (error.code) {
    case 'cancelled':
    case 'aborted':
      expectTypeOf(error.code).toEqualTypeOf<'cancelled' | 'aborted'>();
      return '';
    case 'rate_limited':
      return `Wait ${error.retryAfterMs} ms`;
    default:
      expectTypeOf(error.code).toEqualTypeOf<
        Exclude<PasskeyErrorCode, 'cancelled' | 'aborted' | 'rate_limited'>
      >();
      return error.message;
  }
}

export function other(error: PasskeyError | Response): number {
  return error instanceof PasskeyError ? 0 : error.status;
}

// @ts-expect-error A table of messages must have every code.
export const messages: Record<PasskeyErrorCode, string> = { cancelled: '' };
// @ts-expect-error Only our codes can be thrown.
new server.PasskeyError('teapot', '');

export function onEvent(event: server.PasskeyEvent): void {
  if (event.type === 'refused') expectTypeOf(event.code).toEqualTypeOf<PasskeyErrorCode>();
}

// The router, the plain methods and the client follow the contract.
declare const passkeys: server.Passkeys<{ ip: string }>;
const t = initTRPC.create();
const router = t.router({ passkeys: passkeys.router(t.procedure) });
type Inputs = inferRouterInputs<typeof router>['passkeys'];
type Outputs = inferRouterOutputs<typeof router>['passkeys'];

expectTypeOf<keyof typeof contract>().toEqualTypeOf<ProcedurePath>();
expectTypeOf(contract.me.kind).toEqualTypeOf<'query'>();
expectTypeOf(contract.me.output.parse(null)).toEqualTypeOf<server.User | null>();
expectTypeOf<Inputs['credentials']['rename']>().toEqualTypeOf<{ id: string; name: string }>();
expectTypeOf<Inputs['registration']['finish']>().toEqualTypeOf<server.RegistrationFinish>();
expectTypeOf<Outputs['credentials']['list']>().toEqualTypeOf<server.Passkey[]>();
expectTypeOf<Outputs['sessions']['list']>().toEqualTypeOf<server.ListedSession[]>();
expectTypeOf<Inputs['sessions']['end']>().toEqualTypeOf<{ id: string }>();
expectTypeOf(passkeys.createLoginTicket('1', { ctx: { ip: '' } })).resolves.toBeString();
expectTypeOf(passkeys.registration.start).parameters.toEqualTypeOf<
  [ProcedureInput<'registration.start'>, { ip: string }]
>();
expectTypeOf(passkeys.me).toEqualTypeOf<(ctx: { ip: string }) => Promise<ProcedureOutput<'me'>>>();
expectTypeOf(passkeys.logout).returns.resolves.toBeVoid();
export const wider: Pick<server.Passkeys<unknown>, 'me' | 'registration'> = passkeys;

const trpc = createTRPCClient<typeof router>({ links: [] });
createPasskeyClient(trpc.passkeys);
trpc.passkeys.logout.mutate();
// @ts-expect-error `me` is a query.
trpc.passkeys.me.mutate();
// @ts-expect-error The router is mounted one level down.
createPasskeyClient(trpc);

// requireUser() adds the user to the app's own context, and replaces one that may be null.
const app = initTRPC.context<{ ip: string; user: { name: string } | null }>().create();
app.procedure.use(passkeys.requireUser()).query(({ ctx }) => {
  expectTypeOf(ctx.user).toEqualTypeOf<server.SessionUser>();
  expectTypeOf(ctx.ip).toBeString();
});
// @ts-expect-error This context lacks what the passkeys were set up with.
t.procedure.use(passkeys.requireUser());

// A program can still read its own configuration, though createPasskeys takes functions too.
declare const config: server.PasskeysConfig<{ ip: string }>;
expectTypeOf(config.rp.id).toBeString();
expectTypeOf(config.storage).toEqualTypeOf<server.PasskeyStorage>();
expectTypeOf(server.createPasskeys(config)).toEqualTypeOf<server.Passkeys<{ ip: string }>>();
server.createPasskeys({ ...config, rp: ({ ip }) => (ip ? config.rp : null), storage: () => config.storage });
