import { expect, it } from 'vitest';
import { en } from '../../client/elements/texts/english';
import { describeElements, passMinutes } from './site';
import { until } from './user';

const SIGN_IN = `button ${en.signIn}`;
const CREATE = `button ${en.create}`;
const NAME = `input ${en.username}`;
const DONE = `h2 ${en.signedInTitle}`;
const PLAIN = '<passkey-sign-in></passkey-sign-in>';
const AUTOFILL = { autofill: '' };

describeElements('<passkey-sign-in>', (start) => {
  /** Ada has a passkey in this browser, and is signed out. */
  async function returning() {
    const ui = await start();
    const user = await ui.signUp();
    await ui.run('client.logout()');
    return { ...ui, user };
  }

  it('offers autofill first, tells the page of the login, and starts again after a logout', async () => {
    const ui = await returning();
    await ui.authenticator.setPresent(false);
    await ui.show(PLAIN, AUTOFILL);
    await until(ui.calls).toEqual(['conditional get pending']);
    expect(await ui.run('focused()')).toBe('nothing');
    await ui.tabTo(NAME);
    expect(await ui.run('document.activeElement.autocomplete')).toBe('username webauthn');
    await ui.audit();

    await ui.authenticator.setPresent(true);
    await ui.run('answer()');
    await ui.isOn(DONE);
    await ui.sees('Welcome, ada.');
    expect(await ui.run('fired')).toEqual(['passkey-login ada']);
    await ui.audit();

    await ui.authenticator.setPresent(false);
    await ui.run('client.logout()');
    await ui.isOn(`h2 ${en.signInTitle}`);
    await until(ui.calls).toEqual(['conditional get done', 'conditional get pending']);
  });

  it('says why a passkey from autofill was refused', async () => {
    const ui = await returning();
    await ui.authenticator.setPresent(false);
    await ui.show(PLAIN, AUTOFILL);
    await until(ui.calls).toEqual(['conditional get pending']);
    ui.network.breaks = /authentication/;
    await ui.tabTo(NAME);
    await ui.authenticator.setPresent(true);
    await ui.run('answer()');
    await ui.hears('alert', en.errors.network_error);
    await ui.isOn(NAME);
  });

  it('offers autofill only while its login form can be seen', async () => {
    const ui = await returning();
    await ui.authenticator.setPresent(false);
    await ui.show('<div hidden><passkey-sign-in sign-up></passkey-sign-in></div>', AUTOFILL);
    const states = () => ui.run('calls.map(({ state }) => state)');
    const hide = (isHidden) => ui.run(`document.querySelector('div').hidden = ${isHidden}`);
    await ui.settled();
    expect(await states()).toEqual([]);
    await hide(false);
    await until(states).toEqual(['pending']);
    await hide(true);
    await until(states).toEqual(['AbortError']);
    await hide(false);
    await until(states).toEqual(['AbortError', 'pending']);
    await ui.use(`button ${en.toSignUp}`);
    await until(states).toEqual(['AbortError', 'AbortError']);
    await ui.use(`button ${en.toSignIn}`);
    await until(states).toEqual(['AbortError', 'AbortError', 'pending']);
    await ui.run("document.querySelector('passkey-sign-in').remove()");
    await until(states).toEqual(['AbortError', 'AbortError', 'AbortError']);
    expect(await ui.run('fired')).toEqual([]);
  });

  it('signs in by its button, after a dismissed prompt and a server that was down', async () => {
    const ui = await returning();
    await ui.show(PLAIN);
    await ui.authenticator.send('setUserVerified', { isUserVerified: false });
    await ui.use(SIGN_IN, 'Space');
    await ui.hears('status', en.errors.cancelled);
    await ui.isOn(SIGN_IN);
    await ui.audit();

    ui.network.breaks = /trpc/;
    await ui.press('Enter');
    await ui.hears('alert', en.errors.network_error);
    await ui.isOn(SIGN_IN);
    await ui.audit();

    ui.network.breaks = undefined;
    await ui.authenticator.send('setUserVerified', { isUserVerified: true });
    await ui.authenticator.setPresent(false);
    await ui.press('Enter');
    await ui.hears('status', en.followPrompt);
    await ui.press('Enter');
    await ui.settled();
    expect(await ui.calls()).toEqual(['modal get NotAllowedError', 'modal get pending']);
    await ui.isOn(SIGN_IN);
    await ui.audit();

    await ui.authenticator.setPresent(true);
    await ui.run('answer()');
    await ui.isOn(DONE);
    expect(await ui.run('fired')).toEqual([
      'passkey-error cancelled',
      'passkey-error network_error',
      'passkey-login ada',
    ]);
  });

  it('signs in the user whose name was typed, and stops greeting them when another signs in', async () => {
    const ui = await returning();
    await ui.signUp('grace');
    await ui.show('<passkey-sign-in email></passkey-sign-in>');
    await ui.tabTo(`input ${en.email}`);
    await ui.type(' grace ');
    await ui.press('Enter');
    await ui.sees('Welcome, grace.');
    await ui.run("client.login({ username: 'ada' })");
    await ui.isOn(`h2 ${en.signInTitle}`);
    expect(await ui.text()).not.toContain('grace');
  });

  it('signs up, leads back to a name that is empty, bad or taken, and keeps a name as text', async () => {
    const ui = await start();
    await ui.signUp();
    await ui.show('<passkey-sign-in sign-up></passkey-sign-in>');
    await ui.use(`button ${en.toSignUp}`);
    await ui.isOn(`h2 ${en.signUpTitle}`);
    await ui.audit();
    const refusals = [
      ['', 'invalid_username'],
      ['ada', 'username_taken'],
      ['\u200bx', 'invalid_username'],
    ];
    for (const [typed, code] of refusals) {
      await ui.tabTo(NAME);
      await ui.type(typed);
      await ui.use(CREATE);
      await ui.hears('alert', en.errors[code]);
      await ui.isOn(NAME);
      expect(await ui.run('document.activeElement.ariaInvalid')).toBe('true');
    }
    await ui.audit();
    expect(await ui.calls()).toEqual([]);

    await ui.press('ControlOrMeta+a');
    await ui.type('<img src=x>$&');
    await ui.press('Enter');
    await ui.isOn(DONE);
    await ui.sees('Welcome, <img src=x>$&.');
  });

  it('turns to signing in, with no alarm, when a sign-up was stored but its answer was lost', async () => {
    const ui = await start();
    await ui.show('<passkey-sign-in sign-up></passkey-sign-in>');
    await ui.use(`button ${en.toSignUp}`);
    await ui.tabTo(NAME);
    await ui.type('ada');
    ui.network.loses = /registration.finish/;
    await ui.press('Enter');
    await ui.hears('status', en.errors.passkey_stored);
    await ui.isOn(`h2 ${en.signInTitle}`);
    await ui.use(SIGN_IN);
    await ui.sees('Welcome, ada.');
  });

  it('enrols by a token once, and leaves a way on when the token is spent', async () => {
    const ui = await start();
    const token = await ui.passkeys.createEnrollmentToken({ id: '1', username: 'ada' });
    const body = `<passkey-sign-in token="${token}" recovery-href="/lost"></passkey-sign-in>`;
    await ui.show(body, AUTOFILL);
    await ui.tabTo(CREATE);
    await ui.sees(en.enrolTitle);
    await ui.audit();
    await ui.press('Enter');
    await ui.isOn(DONE);
    expect(await ui.calls()).toEqual(['modal create done']);
    expect(await ui.run('fired')).toEqual(['passkey-login ada']);

    await ui.show(body);
    await ui.use(CREATE);
    await ui.hears('alert', en.errors.invalid_token);
    await ui.isOn(CREATE);
    await ui.audit();
    await ui.tabTo(`a ${en.toRecovery}`);
    await ui.use(`button ${en.toSignIn}`);
    await ui.hearsNothing();
    await ui.use(SIGN_IN);
    await ui.isOn(DONE);
  });

  it('takes the focus for a ticket, refuses one that has expired, and goes on with a new one', async () => {
    const ui = await returning();
    await ui.show(PLAIN);
    const giveTicket = async () => {
      const ticket = await ui.passkeys.createLoginTicket(ui.user.id);
      await ui.run(`document.querySelector('passkey-sign-in').setAttribute('ticket', '${ticket}')`);
    };
    await giveTicket();
    await ui.isOn(`button ${en.usePasskey}`);
    await ui.audit();
    passMinutes(6);
    await ui.press('Enter');
    await ui.hears('alert', en.errors.invalid_ticket);
    await ui.isOn(`button ${en.usePasskey}`);
    await ui.audit();

    await giveTicket();
    await ui.hearsNothing();
    await ui.press('Enter');
    await ui.isOn(DONE);
    expect(ui.events.at(-1)).toMatchObject({ type: 'logged_in', via: 'ticket' });
    expect(await ui.run('fired')).toEqual(['passkey-error invalid_ticket', 'passkey-login ada']);
  });

  it("puts its links and then the app's own ways in after its button, until someone signs in", async () => {
    const ui = await returning();
    await ui.show(`<passkey-sign-in hide-username sign-up-href="/join" recovery-href="/lost">
      <a href="/password">Use a password</a></passkey-sign-in>`);
    await ui.sees(`\n${en.or}\n`);
    const stops = [];
    for (let count = 0; count < 4; count++) {
      await ui.press('Tab');
      stops.push(await ui.run("[focused(), document.activeElement.getAttribute('href')]"));
    }
    expect(stops).toEqual([
      [SIGN_IN, null],
      [`a ${en.toSignUp}`, '/join'],
      [`a ${en.toRecovery}`, '/lost'],
      ['a Use a password', '/password'],
    ]);
    await ui.audit();
    await ui.use(SIGN_IN);
    await ui.isOn(DONE);
    expect(await ui.text()).not.toContain('Use a password');
  });

  it("says so in a browser without passkeys, and keeps the app's other ways in", async () => {
    const ui = await start();
    const body = '<passkey-sign-in sign-up><a href="/password">Use a password</a></passkey-sign-in>';
    await ui.show(body, { 'no-webauthn': '' });
    await ui.sees(en.errors.unsupported);
    await ui.press('Tab');
    await ui.isOn('a Use a password');
    expect(await ui.run('fired')).toEqual([]);
    await ui.audit();
  });
});
