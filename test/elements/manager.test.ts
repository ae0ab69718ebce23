import { expect, it } from 'vitest';
import { en } from '../../client/elements/texts/english';
import { describeElements, ownSessions, passMinutes } from './site';
import { until } from './user';

const MANAGER = '<passkey-manager sign-in-href="/sign-in"></passkey-manager>';
const CREATE = `button ${en.create}`;
const HEADING = `h2 ${en.passkeysTitle}`;
const FIELD = `input ${en.passkeyName}`;
const AGAIN = `group ${en.confirmTitle}`;
const ONE_PASSWORD = 'bada5566-a7aa-401f-bd96-45619a55120d';

const cardsOf = async ({ page }) =>
  (await page.locator('.pk-card').first().locator('.pk-about').allInnerTexts()).map((text) =>
    text.split(/\n+/),
  );
const namesOf = async (ui) => (await cardsOf(ui)).map(([name]) => name);

describeElements('<passkey-manager>', (start) => {
  /** Ada is signed in with "Passkey", and has "Spare" elsewhere. */
  async function withSpare() {
    const ui = await start();
    const user = await ui.signUp();
    const spare = await ui.enrolElsewhere(user, { passkeyName: 'Spare' });
    await ui.show(MANAGER);
    await ui.sees('Spare');
    return { ...ui, user, spare };
  }

  it('invites a user without a passkey, and makes one for each authenticator', async () => {
    const app = ownSessions();
    const ui = await start(app.config);
    app.givePassword('ada');
    await ui.show(MANAGER);
    await ui.sees(en.inviteTitle);
    await ui.sees(en.whatAnswer);
    await ui.audit();

    await ui.authenticator.send('setUserVerified', { isUserVerified: false });
    await ui.use(CREATE);
    await ui.hears('status', en.errors.cancelled);
    await ui.authenticator.send('setUserVerified', { isUserVerified: true });
    await ui.press('Space');
    await ui.hears('status', en.passkeyAdded);
    await ui.isOn(CREATE);
    expect(await namesOf(ui)).toEqual(['Passkey']);
    await ui.audit();

    await ui.press('Enter');
    await ui.hears('alert', en.errors.already_registered);
    await ui.isOn(CREATE);
    await ui.use(`summary ${en.about}`);
    await ui.sees(en.whereAnswer);
    await ui.audit();
    expect(await ui.run('fired')).toEqual([
      'passkey-error cancelled',
      'passkey-change added',
      'passkey-error already_registered',
    ]);
  });

  it('shows the provider, the dates and the home of each passkey, and its name as text', async () => {
    const ui = await start();
    const user = await ui.signUp();
    await ui.run('client.login()');
    const synced = { aaguid: ONE_PASSWORD, backupEligible: true, backedUp: true };
    await ui.enrolElsewhere(user, synced);
    await ui.enrolElsewhere(user, synced);
    await ui.enrolElsewhere(user, { ...synced, passkeyName: '<b>$&</b>' });
    await ui.enrolElsewhere(user, { transports: ['usb'], backupEligible: false, backedUp: false });
    await ui.show(MANAGER);
    const { credentials } = await ui.storage.registrar.getAccount({ id: user.id });
    const day = new Date(credentials[0].createdAt).toLocaleDateString('en-US', { dateStyle: 'medium' });
    const unused = [`Created ${day}`, en.neverUsed];
    await until(() => cardsOf(ui)).toEqual([
      ['Passkey', en.onOneDevice, `Created ${day}`, `Last used ${day}`],
      ['1Password', en.onYourDevices, ...unused],
      ['1Password (2)', en.onYourDevices, ...unused],
      ['<b>$&</b>', '1Password', en.onYourDevices, ...unused],
      ['Security key', en.onSecurityKey, ...unused],
    ]);
    await ui.audit();
    await ui.use('button Remove <b>$&</b>');
    await ui.isOn('group Remove <b>$&</b>?');
    expect(await ui.page.locator('b').count()).toBe(0);
  });

  it('renames in place, leads back to a refused name, and gives the focus back', async () => {
    const ui = await withSpare();
    await ui.use('button Rename Spare');
    await ui.isOn(FIELD);
    await ui.audit();
    await ui.type('Never mind');
    await ui.press('Escape');
    await ui.isOn('button Rename Spare');

    await ui.press('Enter');
    await ui.press('Backspace');
    await ui.use(`button ${en.save}`);
    await ui.hears('alert', en.errors.invalid_name);
    await ui.isOn(FIELD);
    expect(await ui.run('document.activeElement.ariaInvalid')).toBe('true');
    await ui.audit();

    await ui.type('Old ');
    // A load in the background must not disturb the typing.
    await ui.run("document.dispatchEvent(new Event('visibilitychange')); settled()");
    await ui.type('phone');
    await ui.press('Enter');
    await ui.hears('status', en.passkeyRenamed);
    await ui.isOn('button Rename Old phone');
    expect(await ui.run('fired')).toEqual(['passkey-error invalid_name', 'passkey-change renamed']);
  });

  it('removes a passkey only after its warning, and never the last one', async () => {
    const ui = await withSpare();
    await ui.use('button Remove Passkey');
    await ui.isOn('group Remove Passkey?');
    expect(await ui.run('document.activeElement.ariaDescribedByElements[0].innerText')).toBe(
      en.removeWarning,
    );
    await ui.audit();
    // A key that is pressed twice does not answer the question.
    await ui.press('Enter');
    await ui.press('Escape');
    await ui.isOn('button Remove Passkey');
    await ui.press('Space');
    await ui.use(`button ${en.cancel}`);
    await ui.isOn('button Remove Passkey');
    expect(ui.events.map(({ type }) => type)).not.toContain('passkey_removed');

    await ui.press('Enter');
    await ui.use(`button ${en.removeConfirm}`);
    await ui.hears('status', en.passkeyRemoved);
    await ui.isOn(HEADING);
    expect(await namesOf(ui)).toEqual(['Spare']);
    await ui.sees(en.withRemovedPasskey);
    await ui.audit();

    await ui.use('button Remove Spare');
    await ui.use(`button ${en.removeConfirm}`);
    await ui.hears('alert', en.errors.last_credential);
    await ui.isOn('button Remove Spare');
    await ui.audit();
    expect(await ui.run('fired')).toEqual(['passkey-change removed', 'passkey-error last_credential']);
  });

  it('catches up when the passkey was removed elsewhere', async () => {
    const ui = await withSpare();
    await ui.use('button Rename Spare');
    await ui.passkeys.revokePasskey(ui.user.id, ui.spare.id);
    await ui.press('Enter');
    await ui.hears('alert', en.errors.credential_not_found);
    await ui.isOn(HEADING);
    expect(await namesOf(ui)).toEqual(['Passkey']);
  });

  it("never lets one passkey's button with the focus come to act on another", async () => {
    const ui = await withSpare();
    await ui.enrolElsewhere(ui.user, { passkeyName: 'Third' });
    await ui.show(MANAGER);
    await ui.tabTo('button Remove Spare');
    await ui.passkeys.revokePasskey(ui.user.id, ui.spare.id);
    await ui.run("document.dispatchEvent(new Event('visibilitychange'))");
    await until(() => namesOf(ui)).toEqual(['Passkey', 'Third']);
    await ui.isOn(HEADING);
  });

  it('has the user sign in again in place, and then makes the change', async () => {
    const ui = await withSpare();
    passMinutes(11);
    const askToRemove = async () => {
      await ui.use('button Remove Spare');
      await ui.use(`button ${en.removeConfirm}`);
      await ui.isOn(AGAIN);
    };
    await askToRemove();
    await ui.hearsNothing();
    await ui.audit();
    await ui.press('Escape');
    await ui.isOn('button Remove Spare');

    await askToRemove();
    await ui.authenticator.send('setResponseOverrideBits', { isBogusSignature: true });
    await ui.use(`button ${en.usePasskey}`);
    await ui.hears('alert', en.errors.invalid_signature);
    await ui.isOn(`button ${en.usePasskey}`);
    expect(await namesOf(ui)).toEqual(['Passkey', 'Spare']);
    await ui.audit();

    await ui.authenticator.send('setResponseOverrideBits', {});
    await ui.press('Enter');
    await ui.hears('status', en.passkeyRemoved);
    await ui.isOn(HEADING);
    expect(await namesOf(ui)).toEqual(['Passkey']);
    expect((await ui.run('fired')).slice(1)).toEqual(['passkey-login ada', 'passkey-change removed']);
  });

  it("sends a user without a passkey to the app's own sign-in when theirs is too old", async () => {
    const app = ownSessions();
    const ui = await start(app.config);
    app.givePassword('ada');
    passMinutes(11);
    await ui.show(MANAGER);
    await ui.use(CREATE);
    await ui.isOn(AGAIN);
    await ui.sees(en.confirmWithoutPasskey);
    await ui.hearsNothing();
    await ui.audit();
    await ui.press('Tab');
    await ui.isOn(`a ${en.otherWay}`);
    await ui.use(`button ${en.cancel}`);
    await ui.isOn(CREATE);
  });

  it('says that it is loading until the lists have come', async () => {
    const ui = await start();
    await ui.signUp();
    const held = [];
    await ui.page.route(/credentials.list/, (route) => held.push(route));
    await ui.run("document.querySelector('main').append(document.createElement('passkey-manager'))");
    await until(() => held.length).toBe(1);
    await ui.sees(en.loading);
    await ui.audit();
    await held[0].continue();
    await ui.sees(en.onOneDevice);
  });

  it('announces each failure to load, and keeps the focus through a retry', async () => {
    const ui = await start();
    await ui.signUp();
    ui.network.breaks = /trpc/;
    await ui.show(MANAGER);
    await ui.hears('alert', en.errors.network_error);
    await ui.audit();

    ui.network.breaks = /credentials.list/;
    await ui.use(`button ${en.retry}`);
    await until(() => ui.run('announced.length')).toBe(2);
    await ui.hears('alert', en.errors.network_error);
    await ui.isOn(HEADING);
    await ui.use(`button ${en.retry}`);
    await until(() => ui.run('announced.length')).toBe(3);
    await ui.isOn(`button ${en.retry}`);

    ui.network.breaks = undefined;
    await ui.press('Enter');
    await ui.sees(en.onOneDevice);
    await ui.isOn(HEADING);

    ui.network.breaks = /credentials.list/;
    await ui.run("document.dispatchEvent(new Event('visibilitychange'))");
    await ui.hears('alert', en.errors.network_error);
    expect(await namesOf(ui)).toEqual(['Passkey']);
    await ui.audit();
    ui.network.breaks = undefined;
    await ui.use(`button ${en.retry}`);
    await ui.hearsNothing();
    await ui.isOn(HEADING);
  });

  it("leaves nothing of one user's for the next, and shows the way back after a session's end", async () => {
    const ui = await withSpare();
    await ui.use('button Remove Spare');
    const grace = await ui.signUp('grace');
    await until(() => namesOf(ui)).toEqual(['Passkey']);
    expect(await ui.text()).not.toMatch(/Spare|encrypted/);
    await ui.isOn(HEADING);

    await ui.settled();
    await ui.passkeys.endSessions(grace.id);
    await ui.use(CREATE);
    await until(() => ui.run('live()')).toEqual([`status: ${en.errors.not_signed_in}`]);
    expect(await ui.run('announced')).toContain(en.errors.not_signed_in);
    await ui.isOn(HEADING);
    await ui.press('Tab');
    await ui.isOn(`a ${en.signInTitle}`);
    await ui.audit();
  });

  it('lists passkeys in a browser that cannot make one', async () => {
    const ui = await start();
    await ui.signUp();
    await ui.show(MANAGER, { 'no-webauthn': '' });
    await ui.sees(en.errors.unsupported);
    await ui.tabTo('button Rename Passkey');
    expect(await ui.text()).not.toContain(en.create);
    await ui.audit();
  });
});
