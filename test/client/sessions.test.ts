import { createTRPCClient, httpLink } from '@trpc/client';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { watchSession } from '../../client/core/session-changes';
import { createPasskeyClient, endOtherSessions, endSession, listSessions } from '../../client/index';
import { cookieSession } from '../../server/index';
import { createTestAuthenticator } from '../../server/testing';
import { withCookieJar } from './cookie-jar';
import { startServer } from './page';

/** Ada is signed in on three devices. */
async function open(config = { session: cookieSession() }) {
  const { url } = await startServer({ config });
  const authenticator = createTestAuthenticator();
  function connect() {
    const trpc = createTRPCClient({ links: [httpLink({ url, fetch: withCookieJar() })] });
    return createPasskeyClient(trpc.passkeys, { authenticator });
  }
  const [laptop, phone, tablet] = [connect(), connect(), connect()];
  await laptop.register({ username: 'ada' });
  await phone.login();
  await tablet.login();
  const areLive = () => Promise.all([laptop, phone, tablet].map(async (each) => (await each.me()) !== null));
  return { laptop, phone, areLive };
}

describe("the client's functions for sessions", () => {
  it('list them, end one, and end all others', async () => {
    const { laptop, phone, areLive } = await open();
    expect((await listSessions(laptop)).map(({ current }) => current)).toEqual([true, false, false]);
    const [{ id }] = await listSessions(phone);
    await endSession(laptop, { id });
    expect(await areLive()).toEqual([true, false, true]);
    await endOtherSessions(laptop);
    expect(await areLive()).toEqual([true, false, false]);
  });

  it('tell the page when the current one is ended', async () => {
    const { laptop, areLive } = await open();
    const watcher = vi.fn();
    onTestFinished(watchSession(watcher));
    await endSession(laptop, (await listSessions(laptop))[0]);
    expect(watcher).toHaveBeenCalledWith(undefined);
    expect(await areLive()).toEqual([false, true, true]);
  });

  it("reject with the server's code", async () => {
    const { laptop } = await open();
    await expect(endSession(laptop, { id: 'none' })).rejects.toMatchObject({ code: 'session_not_found' });
    await laptop.logout();
    await expect(endOtherSessions(laptop)).rejects.toMatchObject({ code: 'not_signed_in' });
    await expect(listSessions((await open({})).laptop)).rejects.toMatchObject({
      code: 'sessions_unavailable',
    });
  });

  it('end nothing once their signal is aborted', async () => {
    const { laptop, areLive } = await open();
    const [, { id }] = await listSessions(laptop);
    const options = { id, signal: AbortSignal.abort() };
    for (const call of [listSessions, endSession, endOtherSessions])
      await expect(call(laptop, options)).rejects.toMatchObject({ code: 'aborted' });
    expect(await areLive()).toEqual([true, true, true]);
  });
});
