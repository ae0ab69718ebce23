import { expect, it } from 'vitest';
import { describeInBrowser } from './site';
import { ADA, SIGN_UP } from './steps';

const U2F = { protocol: 'u2f', transport: 'usb', hasResidentKey: false, hasUserVerification: false };

describeInBrowser('a login by ticket', ({ visit }) => {
  it('takes a U2F key as the second factor, once, and never alone', async () => {
    const { run, passkeys, events } = await visit(
      { requireLoginTicket: true, residentKey: 'discouraged' },
      U2F,
    );
    const { user, credential } = await run(SIGN_UP);
    await run('client.logout()');
    expect(await run("client.login({ username: 'ada' })")).toMatchObject({ code: 'ticket_required' });

    const login = `client.login({ ticket: '${await passkeys.createLoginTicket(user.id)}' })`;
    expect(await run(login)).toMatchObject(ADA);
    expect(events.find(({ type }) => type === 'logged_in')).toMatchObject({
      via: 'ticket',
      userVerified: false,
    });
    expect(await run('sdk.listSessions(client)')).toMatchObject([
      { current: true, credentialId: credential.id, browser: 'Chrome' },
    ]);
    expect(await run(login)).toMatchObject({ code: 'invalid_ticket' });
  });
});
