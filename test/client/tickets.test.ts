import { describe, expect, it } from 'vitest';
import { ADA, openPage, refusal, startServer } from './page';

describe('login({ ticket })', () => {
  it('works after a dismissed prompt, and then no more', async () => {
    const { url, passkeys } = await startServer({ config: { requireLoginTicket: true } });
    const { browser, sdk } = await openPage();
    const client = sdk.createPasskeyClient({ url });
    const { user } = await client.register({ username: 'ada' });
    await expect(client.login()).rejects.toMatchObject({ code: 'ticket_required' });

    const ticket = await passkeys.createLoginTicket(user.id);
    const { answer } = browser;
    browser.answer = () => refusal('NotAllowedError');
    await expect(client.login({ ticket })).rejects.toMatchObject({ code: 'cancelled' });
    browser.answer = answer;
    expect(await client.login({ ticket })).toMatchObject(ADA);
    await expect(client.login({ ticket })).rejects.toMatchObject({ code: 'invalid_ticket' });
  });

  it.each(['autofill', 'immediate'])('is a TypeError with %s, and asks nobody', async (mode) => {
    const { url, requests } = await startServer();
    const { browser, sdk } = await openPage();
    const login = sdk.createPasskeyClient({ url }).login({ ticket: 'a ticket', [mode]: true });
    await expect(login).rejects.toThrow(TypeError);
    await expect(login).rejects.toThrow(/take no username, ticket/);
    expect([...requests, ...browser.requests]).toEqual([]);
  });
});
