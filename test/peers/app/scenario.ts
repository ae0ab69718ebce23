import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { createTRPCClient, httpBatchLink, httpLink } from '@trpc/client';
import { TRPCError } from '@trpc/server';
import {
  createPasskeyClient,
  endOtherSessions,
  endSession,
  listSessions,
  PasskeyError,
  stepUp,
} from '@trpc-passkeys/client';
import { PasskeyError as ServerError, toTrpcError } from '@trpc-passkeys/server';
import { createTestAuthenticator, type TestAuthenticatorOptions } from '@trpc-passkeys/server/testing';
import { openPage } from './browser.js';
import { type AppRouter, ORIGIN, startServer } from './server.js';

export const WAYS = ['url', 'httpLink', 'httpBatchLink'] as const;

const hasCode = (code: string) => (error: unknown) =>
  error instanceof PasskeyError && error instanceof ServerError && error.code === code;

/** A server, and a page with a client that reaches it in this way. */
export async function openApp(way: (typeof WAYS)[number], knobs: TestAuthenticatorOptions = {}) {
  const device = createTestAuthenticator({ format: 'packed', algorithm: -7, ...knobs });
  const server = await startServer(await device.trustAnchor());
  const { url } = server;
  const trpc = createTRPCClient<AppRouter>({
    links: [way === 'httpLink' ? httpLink({ url }) : httpBatchLink({ url })],
  });
  const client = createPasskeyClient(way === 'url' ? { url } : trpc.passkeys);
  return { server, trpc, client, page: openPage(ORIGIN, device) };
}

/** Runs every procedure over HTTP, and throws if one goes wrong. */
export async function runScenario(...args: Parameters<typeof openApp>) {
  const { server, trpc, client, page } = await openApp(...args);
  try {
    const { user, credential } = await client.register({ username: 'ada' });
    assert.equal((await client.me())?.id, user.id);
    await assert.rejects(client.credentials.remove({ id: credential.id }), hasCode('last_credential'));

    await client.logout();
    assert.equal(await client.me(), null);
    await assert.rejects(client.register({ username: 'ada' }), hasCode('username_taken'));
    assert.equal((await client.login()).user.id, user.id);

    assert.equal((await stepUp(client, trpc.pay.mutate, { cents: 5 })) satisfies number, 5);
    assert.equal(await stepUp(client, trpc.wipe.mutate), 'wiped');
    // @ts-expect-error The input is inferred.
    await assert.rejects(trpc.passkeys.registration.start.mutate({ username: 1 }), /invalid_input: /);

    const second = await client.register();
    await client.credentials.rename({ id: credential.id, name: 'Laptop' });
    await client.credentials.remove({ id: second.credential.id });
    assert.equal((await client.credentials.list()).map(({ name }) => name).join(), 'Laptop');

    // After this refusal, the client calls registration.settle.
    page.origin = 'https://example.net';
    await assert.rejects(client.register(), hasCode('origin_mismatch'));

    // credentials.signals runs in the background.
    for (let tries = 0; tries < 500 && page.signals.size < 2; tries++) await setTimeout(20);
    assert.equal([...page.signals].sort().join(), 'currentUserDetails,unknownCredential');

    await endOtherSessions(client);
    for (const { id } of await listSessions(client)) await endSession(client, { id });
    assert.equal(await client.me(), null);

    assert.equal(server.untried().join(), '');
    assert.ok(toTrpcError(new PasskeyError('invalid_input', 'a test')) instanceof TRPCError);
  } finally {
    await server.close();
  }
}
