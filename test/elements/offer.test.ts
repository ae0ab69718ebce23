import { expect, it } from 'vitest';
import { en } from '../../client/elements/texts/english';
import { describeElements, ownSessions, passMinutes } from './site';
import { until } from './user';

const OFFER = '<passkey-offer></passkey-offer>';
const AFTER_PASSWORD = '<passkey-offer via="password"></passkey-offer>';
const CREATE = `button ${en.create}`;
const NOT_NOW = `button ${en.notNow}`;
/** A phone, as the page sees it: it is attached from outside, and its passkeys are synced. */
const PHONE = { transport: 'usb', defaultBackupEligibility: true, defaultBackupState: true };

async function expectNoOffer(ui) {
  await ui.settled();
  expect(await ui.page.locator('passkey-offer').innerText()).toBe('');
}

describeElements('<passkey-offer>', (start) => {
  async function afterPassword(authenticator = {}) {
    const app = ownSessions();
    const ui = await start(app.config, authenticator);
    app.givePassword('ada');
    return { ...ui, ...app };
  }

  /** Ada signs in through <passkey-sign-in> with another device, on a computer that could hold a passkey. */
  async function signInWith(device, body) {
    const ui = await start({}, device);
    await ui.signUp();
    await ui.run('client.logout()');
    const builtIn = await ui.addAuthenticator({ automaticPresenceSimulation: false });
    await ui.show(`<passkey-sign-in></passkey-sign-in>${body}`);
    await ui.use(`button ${en.signIn}`);
    await ui.isOn(`h2 ${en.signedInTitle}`);
    await builtIn.setPresent(true);
    return { ...ui, builtIn };
  }

  it('offers a passkey after a password once the silent upgrade is refused, through failures', async () => {
    const ui = await afterPassword();
    await ui.show(OFFER);
    await ui.sees(en.offerPassword);
    expect(await ui.calls()).toEqual(['conditional create NotAllowedError']);
    expect(await ui.run('focused()')).toBe('nothing');
    await ui.audit();

    await ui.authenticator.send('setUserVerified', { isUserVerified: false });
    await ui.use(CREATE);
    await ui.hears('status', en.errors.cancelled);
    await ui.isOn(CREATE);
    await ui.audit();
    ui.network.breaks = /trpc/;
    await ui.press('Enter');
    await ui.hears('alert', en.errors.network_error);
    await ui.audit();

    ui.network.breaks = undefined;
    await ui.authenticator.send('setUserVerified', { isUserVerified: true });
    await ui.press('Space');
    await ui.hears('status', en.passkeyAdded);
    await ui.isOn(`p ${en.passkeyAdded}`);
    expect((await ui.run('fired')).at(-1)).toBe('passkey-change added');
    await ui.audit();
  });

  it('only tells of a silent upgrade, and leaves the focus alone', async () => {
    const ui = await afterPassword();
    await ui.show(OFFER, { upgrade: 'made' });
    await ui.hears('status', en.passkeyAdded);
    expect(await ui.text()).not.toContain(en.offerTitle);
    expect(await ui.run('[focused(), ...fired]')).toEqual(['nothing', 'passkey-change added']);
    expect(ui.events.at(-1)).toMatchObject({ type: 'registered', via: 'upgrade' });
  });

  it('shows the offer while an upgrade waits, and ends that upgrade on "not now"', async () => {
    const ui = await afterPassword({ automaticPresenceSimulation: false });
    await ui.show(OFFER, { upgrade: 'waits' });
    await ui.sees(en.offerTitle);
    expect(await ui.calls()).toEqual(['conditional create pending']);
    await ui.use(NOT_NOW);
    await until(ui.calls).toEqual(['conditional create AbortError']);
    expect(await ui.run('fired')).toEqual([]);
  });

  it('tells the app of an upgrade that fails behind the offer', async () => {
    const ui = await afterPassword({ automaticPresenceSimulation: false });
    await ui.show(OFFER, { upgrade: 'waits' });
    await ui.sees(en.offerTitle);
    await until(ui.calls).toEqual(['conditional create pending']);
    ui.network.breaks = /registration/;
    await ui.authenticator.setPresent(true);
    await ui.run('answer()');
    await until(() => ui.run('fired')).toEqual(['passkey-error network_error']);
    await ui.sees(en.offerTitle);
  });

  it('remembers "not now" for that user alone', async () => {
    const ui = await afterPassword();
    await ui.show(OFFER);
    await ui.sees(en.offerTitle);
    await ui.use(NOT_NOW);
    await ui.hears('status', en.offerDeclined);
    await ui.isOn(`p ${en.offerDeclined}`);
    await ui.audit();

    await ui.show(AFTER_PASSWORD);
    await expectNoOffer(ui);
    expect(await ui.calls()).toEqual([]);
    ui.givePassword('grace');
    await ui.run("document.dispatchEvent(new Event('visibilitychange'))");
    await ui.sees(en.offerTitle);
    await ui.run('client.logout()');
    await expectNoOffer(ui);
  });

  it('works where storage is blocked', async () => {
    const ui = await afterPassword();
    await ui.show(OFFER, { 'no-storage': '' });
    await ui.sees(en.offerTitle);
    await ui.use(NOT_NOW);
    await ui.hears('status', en.offerDeclined);
    await ui.run("document.dispatchEvent(new Event('visibilitychange')); settled()");
    expect(await ui.text()).not.toContain(en.offerTitle);
  });

  it('offers a passkey on this device after a login with a phone, also on the next page', async () => {
    const ui = await signInWith(PHONE, OFFER);
    await ui.sees(en.offerCrossDevice);
    await ui.isOn(`h2 ${en.signedInTitle}`);
    await ui.audit();

    await ui.show(OFFER);
    await ui.sees(en.offerCrossDevice);
    await ui.use(CREATE);
    await ui.hears('status', en.passkeyAdded);
    expect(await ui.calls()).toEqual(['modal create done']);
    expect(await ui.builtIn.credentials()).toHaveLength(1);
    await ui.show(OFFER);
    await expectNoOffer(ui);
  });

  it('says that none is needed if the device has a passkey already', async () => {
    const ui = await start();
    await ui.signUp();
    await ui.show(AFTER_PASSWORD);
    await ui.sees(en.offerTitle);
    await ui.use(CREATE);
    await ui.hears('status', en.offerNotNeeded);
    await ui.isOn(`p ${en.offerNotNeeded}`);
    await ui.audit();
  });

  it("learns of the app's password login beside a manager, and gives way to a passkey made there", async () => {
    const app = ownSessions();
    const ui = await start(app.config);
    await ui.show(`<passkey-manager></passkey-manager>${OFFER}`);
    await ui.sees(en.errors.not_signed_in);
    app.givePassword('ada');
    await ui.run("document.querySelector('passkey-offer').setAttribute('via', 'password')");
    await ui.sees(en.offerTitle);
    await ui.sees(en.inviteTitle);
    await ui.audit();
    await ui.use(CREATE);
    await ui.hears('status', en.passkeyAdded);
    await expectNoOffer(ui);
  });

  it('offers nothing to a visitor, or after a login with a passkey of this device', async () => {
    const ui = await start();
    await ui.show(AFTER_PASSWORD);
    await expectNoOffer(ui);
    await ui.signUp();
    await ui.show(`<passkey-sign-in></passkey-sign-in>${OFFER}`);
    await ui.use(`button ${en.signIn}`);
    await ui.isOn(`h2 ${en.signedInTitle}`);
    await expectNoOffer(ui);
  });

  it('offers nothing after a login with a security key', async () => {
    await expectNoOffer(await signInWith({ transport: 'usb' }, OFFER));
  });

  it('offers nothing on a device that cannot hold a passkey, or long after the login', async () => {
    const ui = await afterPassword({ transport: 'usb' });
    await ui.show(AFTER_PASSWORD);
    await expectNoOffer(ui);
    await ui.addAuthenticator();
    passMinutes(11);
    await ui.show(AFTER_PASSWORD);
    await expectNoOffer(ui);
    expect(ui.events.at(-1)).toMatchObject({ code: 'reauthentication_required' });
    expect(await ui.run('fired')).toEqual([]);
  });
});
