import { expect, it } from 'vitest';
import { ar } from '../../client/elements/languages/index';
import { en } from '../../client/elements/texts/english';
import { describeElements, ownSessions } from './site';
import { until } from './user';

const SIGN_IN = '<passkey-sign-in></passkey-sign-in>';
const DONE = `h2 ${en.signedInTitle}`;

const styleOf = ({ page }, selector, property) =>
  page.locator(selector).evaluate((element, name) => getComputedStyle(element)[name], property);

/** Gives the page `draw(tag, props, ...children)`, which renders under StrictMode. */
const REACT = `{
  const root = createRoot(document.querySelector('#root'));
  window.h = React.createElement;
  window.draw = (...element) => root.render(h(React.StrictMode, null, element[0] && h(...element)));
} 0`;

describeElements('the elements in an app', (start) => {
  it('are tested by an audit that finds a fault in either scheme, under a policy that is enforced', async () => {
    const ui = await start();
    await ui.show(SIGN_IN);
    for (const [scheme, colour] of [
      ['light', 'light-dark(#ccc, #ccc)'],
      ['dark', 'light-dark(#444, #444)'],
    ]) {
      await ui.run(`document.body.style.setProperty('--passkey-muted', '${colour}')`);
      const kinds = (await ui.findings()).map((line) => line.split(' at ')[0]);
      expect(new Set(kinds)).toEqual(new Set([`${scheme}: color-contrast`]));
    }
    await ui.run("document.body.setAttribute('style', 'color: red')");
    await until(() => ui.faults.join()).toContain("The page's policy was violated: style-src");
    await expect(ui.run("document.body.innerHTML = '<p>'")).rejects.toThrow('TrustedHTML');
    await until(() => ui.faults.join()).toContain(
      "The page's policy was violated: require-trusted-types-for",
    );
    ui.faults.length = 0;
  });

  it('are styled under that policy, follow the dark scheme and take CSS variables', async () => {
    const ui = await start();
    await ui.show(SIGN_IN);
    expect(await styleOf(ui, 'passkey-sign-in', 'display')).toBe('block');
    const light = await styleOf(ui, 'passkey-sign-in', 'backgroundColor');
    await ui.page.emulateMedia({ colorScheme: 'dark' });
    expect(await styleOf(ui, 'passkey-sign-in', 'backgroundColor')).not.toBe(light);
    await ui.run(`document.body.style.cssText =
      '--passkey-accent: rgb(1, 2, 3); --passkey-radius: 3px; --passkey-font: serif; --passkey-color-scheme: light'`);
    expect(await styleOf(ui, 'passkey-sign-in', 'backgroundColor')).toBe(light);
    await until(() => styleOf(ui, 'button', 'backgroundColor')).toBe('rgb(1, 2, 3)');
    expect(await styleOf(ui, 'button', 'borderRadius')).toBe('3px');
    expect(await styleOf(ui, 'button', 'fontFamily')).toBe('serif');
  });

  it('fit 320 pixels from right to left, with a long name', async () => {
    const ui = await start();
    await ui.page.setViewportSize({ width: 320, height: 640 });
    const name = 'W'.repeat(80);
    await ui.enrolElsewhere(await ui.signUp(), { passkeyName: name });
    const body = `<passkey-sign-in sign-up recovery-href="/lost"></passkey-sign-in>
      <passkey-offer via="password"></passkey-offer><passkey-manager></passkey-manager>`;
    await ui.show(body, { arabic: '', dir: 'rtl' });
    await ui.sees(ar.offerTitle);
    for (const label of [ar.renameLabel, ar.removeLabel]) {
      await ui.use(`button ${label.replace('{name}', name)}`);
      expect(await ui.run('document.documentElement.scrollWidth')).toBe(320);
      await ui.audit();
      await ui.press('Escape');
    }
    const views = await ui.run(
      "[...document.querySelectorAll('.pk-view')].map(({ lang, dir }) => lang + dir)",
    );
    expect(views).toEqual(['arrtl', 'arrtl', 'arrtl']);
  });

  it('take a heading level, and change their texts without losing what was typed', async () => {
    const ui = await start();
    await ui.show('<passkey-sign-in heading-level="3"></passkey-sign-in>');
    await ui.tabTo(`input ${en.username}`);
    await ui.type('ada');
    await ui.run("defineElements(client, { texts: { username: '<b>Login</b>' } })");
    await ui.isOn('input <b>Login</b>');
    expect(await ui.run('document.activeElement.value')).toBe('ada');
    const cdp = await ui.page.context().newCDPSession(ui.page);
    const { nodes } = await cdp.send('Accessibility.getFullAXTree');
    const title = nodes.find(({ role, name }) => role?.value === 'heading' && name.value === en.signInTitle);
    expect(title.properties.find(({ name }) => name === 'level').value.value).toBe(3);
  });

  it('work in React, while its children come and go', async () => {
    const ui = await start();
    await ui.signUp();
    await ui.authenticator.setPresent(false);
    await ui.show('<div id="root"></div>', { autofill: '' });
    await ui.run(REACT);
    await ui.run(`window.heard = [];
      window.props = { 'sign-up': true, email: false, 'onpasskey-login': ({ detail }) => heard.push(detail.user.username) }; 0`);
    const draw = (children) => ui.run(`draw('passkey-sign-in', props, ${children})`);
    await draw('null');
    await ui.sees(en.toSignUp);
    await ui.tabTo(`input ${en.username}`);
    await ui.type('ada');
    await draw("h('a', { href: '/password' }, 'Use a password')");
    await ui.sees(`${en.or}\nUse a password`);
    await draw('null');
    await until(ui.text).not.toContain('Use a password');
    await ui.isOn(`input ${en.username}`);
    expect(await ui.calls()).toEqual(['conditional get pending']);

    // React writes a lone text by replacing all that the element holds.
    await draw("'Ask us for help'");
    await ui.sees('Ask us for help');
    await ui.sees(en.signIn);
    await ui.tabTo(`button ${en.signIn}`);
    await ui.authenticator.setPresent(true);
    await ui.press('Enter');
    await ui.isOn(DONE);
    expect(await ui.run('heard')).toEqual(['ada']);
  });

  it.each([
    ['before', {}],
    ['after', { undefined: '' }],
  ])('take the attribute `via` from React, if they are defined %s it renders', async (_, settings) => {
    const app = ownSessions();
    const ui = await start(app.config);
    app.givePassword('ada');
    await ui.show('<div id="root"></div>', settings);
    await ui.run(REACT);
    await ui.run("draw('passkey-offer', { via: 'cross-device' }); settled()");
    await ui.run('defineElements(client)');
    await ui.sees(en.offerCrossDevice);
    await ui.run("draw('passkey-offer', {})");
    await ui.sees(en.offerPassword);
    await ui.run("document.querySelector('passkey-offer').after('The method still works')");
    await ui.sees('The method still works');
  });

  it("work in the app's shadow root, with their styles, focus and events", async () => {
    const ui = await start();
    await ui.enrolElsewhere(await ui.signUp(), { passkeyName: 'Spare' });
    await ui.run('client.logout()');
    await ui.show('<div id="shadow"></div>');
    await ui.run(`document.querySelector('#shadow').attachShadow({ mode: 'open' })
      .append(document.createElement('passkey-sign-in'), document.createElement('passkey-manager'))`);
    expect(await styleOf(ui, 'passkey-sign-in', 'display')).toBe('block');
    await ui.use(`button ${en.signIn}`);
    await ui.isOn(DONE);
    await ui.use('button Remove Spare');
    await ui.audit();
    await ui.use(`button ${en.removeConfirm}`);
    await until(() => ui.run('live()')).toEqual([`status: ${en.passkeyRemoved}`]);
    await ui.isOn(`h2 ${en.passkeysTitle}`);
    expect(await ui.run('fired')).toEqual(['passkey-login ada', 'passkey-change removed']);
  });
});
