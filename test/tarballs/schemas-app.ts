// Copied into each scratch app, where it is type-checked with declarations on, and run.
import assert from 'node:assert/strict';
import { createTRPCClient, httpLink } from '@trpc/client';
import { initTRPC } from '@trpc/server';
import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import { contract as clientContract } from '@trpc-passkeys/client/schemas';
import { cookieSession, createPasskeys, memoryStorage } from '@trpc-passkeys/server';
import { contract, type ProcedureOutput, type ProcedurePath } from '@trpc-passkeys/server/schemas';
import { createTestAuthenticator } from '@trpc-passkeys/server/testing';
import { z } from 'zod';

const passkeys = createPasskeys({
  rp: { id: 'example.org', name: 'Example', origins: ['https://example.org'] },
  secret: 'a secret of thirty-two characters',
  storage: memoryStorage(),
  signUp: 'open',
  session: cookieSession(),
});
const t = initTRPC.create();
const router = t.router({
  ...passkeys.router(t.procedure),
  pay: t.procedure.use(passkeys.requireStepUp()).mutation(() => 'paid'),
});

const traffic: { path: string; input: unknown; output: unknown }[] = [];
let cookie = '';

async function recordingFetch(url: RequestInfo | URL, init: RequestInit): Promise<Response> {
  const req = new Request(url, { ...init, headers: { ...init.headers, cookie } });
  const response = await fetchRequestHandler({ endpoint: '/', req, router, createContext: (http) => http });
  cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
  const { result } = await response.clone().json();
  const input: unknown = init.body ? JSON.parse(String(init.body)) : undefined;
  if (result) traffic.push({ path: new URL(req.url).pathname.slice(1), input, output: result.data });
  return response;
}

const trpc = createTRPCClient<typeof router>({
  links: [
    httpLink({ url: 'https://example.org', fetch: (url, init) => recordingFetch(url, init as RequestInit) }),
  ],
});

const device = createTestAuthenticator();
const { challengeId, options } = await trpc.registration.start.mutate({ username: 'ada' });
const answer = { challengeId, credential: await device.create(options) };
const { id } = (await trpc.registration.finish.mutate(answer)).credential;
await trpc.registration.settle.mutate(answer);
await trpc.logout.mutate();
await device.login(trpc);
await device.stepUp(trpc, trpc.pay.mutate, undefined);
await createTestAuthenticator().register(trpc, {});
await trpc.credentials.rename.mutate({ id, name: 'Phone' });
await trpc.credentials.list.query();
await trpc.credentials.remove.mutate({ id });
await trpc.credentials.signals.mutate();
await trpc.me.query();
await trpc.sessions.endOthers.mutate();
for (const session of await trpc.sessions.list.query()) await trpc.sessions.end.mutate({ id: session.id });

for (const table of [contract, clientContract]) {
  for (const path of Object.keys(contract) as ProcedurePath[]) {
    const schemas = table[path];
    const calls = traffic.filter((call) => call.path === path);
    assert.ok(calls.length > 0, `${path} was not called`);
    for (const { input, output } of calls) {
      schemas.input.parse(input);
      assert.deepEqual(schemas.output.parse(output), output);
    }
    assert.ok(z.toJSONSchema(schemas.input, { io: 'input' }).type, path);
    assert.ok(Object.keys(z.toJSONSchema(schemas.output)).length > 1, path);
  }
  const { input } = table['credentials.rename'];
  assert.deepEqual(z.toJSONSchema(input).required, ['id', 'name']);
  assert.equal(input.safeParse({ id, name: 7 }).success, false);
}

// What an app infers from the schemas, it must be able to export.
export const finish = contract['registration.finish'];
export const copy = { ...clientContract };
export const me = contract.me.output.parse(
  traffic.find(({ path }) => path === 'me')?.output,
) satisfies ProcedureOutput<'me'>;
// @ts-expect-error The output is inferred, and the name is no number.
me?.username satisfies number | undefined;
assert.equal(me?.username, 'ada');
console.log('passed');
