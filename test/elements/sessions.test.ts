import { expect, it } from 'vitest';
import { en } from '../../client/elements/texts/english';
import { describeElements, ownSessions, passMinutes } from './site';

const MANAGER = '<passkey-manager></passkey-manager>';
const HEADING = `h2 ${en.sessionsTitle}`;
const END_OTHERS = `button ${en.signOutOthers}`;
const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0';

describeElements('the sessions in <passkey-manager>', (start) => {
  async function onThreeDevices() {
    const ui = await start();
    const user = await ui.signUp();
    const firefox = await ui.enrolElsewhere(user, { userAgent: FIREFOX, passkeyName: '<i>Work</i>' });
    const unknown = await ui.enrolElsewhere(user);
    await ui.show(MANAGER);
    await ui.sees(en.thisBrowser);
    const label = await ui.page
      .locator('[aria-label^="Sign out Firefox on Windows, "]')
      .getAttribute('aria-label');
    return { ...ui, firefox, unknown, endFirefox: `button ${label}` };
  }

  it('lists them, ends one, and ends all others after a new sign-in', async () => {
    const ui = await onThreeDevices();
    await ui.sees(en.withPasskey.replace('{name}', '<i>Work</i>'));
    await ui.sees(en.unknownBrowser);
    await ui.audit();

    await ui.use(ui.endFirefox);
    await ui.hears('status', en.sessionEnded);
    await ui.isOn(HEADING);
    expect(await ui.text()).not.toContain('Firefox');
    expect(await ui.firefox.call('me')).toBeNull();
    expect(await ui.unknown.call('me')).toMatchObject({ username: 'ada' });
    await ui.audit();

    passMinutes(11);
    await ui.use(END_OTHERS, 'Space');
    await ui.isOn(`group ${en.confirmTitle}`);
    await ui.audit();
    await ui.use(`button ${en.usePasskey}`);
    await ui.hears('status', en.otherSessionsEnded);
    await ui.isOn(END_OTHERS);
    expect(await ui.unknown.call('me')).toBeNull();
    expect(await ui.page.locator('.pk-card').last().locator('li').count()).toBe(1);
    await ui.audit();
  });

  it('keeps a session that it could not end, and drops one that had ended already', async () => {
    const ui = await onThreeDevices();
    ui.network.breaks = /sessions.end/;
    await ui.use(ui.endFirefox);
    await ui.hears('alert', en.errors.network_error);
    await ui.isOn(ui.endFirefox);
    await ui.audit();

    ui.network.breaks = undefined;
    await ui.firefox.call('logout', {});
    await ui.press('Enter');
    await ui.hears('alert', en.errors.session_not_found);
    await ui.isOn(HEADING);
    expect(await ui.text()).not.toContain('Firefox');
  });

  it.each([
    ['the app keeps its own sessions', () => ownSessions().config, MANAGER],
    ['the app hides them', () => ({}), '<passkey-manager hide-sessions></passkey-manager>'],
  ])('shows no such section, and no error, if %s', async (_, config, body) => {
    const ui = await start(config());
    await ui.signUp();
    await ui.show(body);
    await ui.sees(en.onOneDevice);
    expect(await ui.text()).not.toContain(en.sessionsTitle);
    expect(await ui.run('[...live(), ...fired]')).toEqual([]);
  });
});
