import { expect, it, onTestFinished } from 'vitest';
import { listen } from '../support/http';
import { describeInBrowser } from './site';
import { ADA, expectKept, SIGN_UP } from './steps';

describeInBrowser('a login in a frame', ({ visit }) => {
  /** Signs up on the site itself, and then logs in where a page on `host` frames it. */
  async function logInUnder(host: string) {
    const { server, port, close } = await listen();
    onTestFinished(close);
    const topOrigin = `http://${host}:${port}`;
    const tab = await visit((rp) => ({ rp: { ...rp, topOrigins: [topOrigin] } }));
    server.on('request', (_, res) =>
      res
        .setHeader('content-type', 'text/html')
        .end(`<!doctype html><iframe src="${tab.origin}" allow="publickey-credentials-get"></iframe>`),
    );
    await tab.run(`${SIGN_UP}.then(() => client.logout())`);
    await tab.page.goto(topOrigin);
    const [frame] = tab.page.mainFrame().childFrames();
    await frame.click('button');
    const outcome = await frame.evaluate('settle(client.login())');
    await tab.page.goto(tab.origin);
    return { tab, outcome };
  }

  it('fails with cookie_unavailable under another site, where the browser drops the cookie', async () => {
    const { tab, outcome } = await logInUnder('shop.localhost');
    expect(outcome).toMatchObject({ code: 'cookie_unavailable' });
    expect(tab.events.at(-1)).toMatchObject({ type: 'logged_in' });
    expect(await tab.run('client.me()')).toBeNull();
    await expectKept(tab, tab.authenticator);
  });

  it.each([[undefined], [['https://shop.example']]])(
    "is the only kind that confirms its cookie: the site's own page makes two requests, with topOrigins %j",
    async (topOrigins) => {
      const { server, run } = await visit((rp) => ({ rp: { ...rp, topOrigins } }));
      const paths = [];
      server.on('request', ({ url }) => url.startsWith('/trpc/') && paths.push(url.split('passkeys.')[1]));
      await run(SIGN_UP);
      expect(await run('client.login()')).toMatchObject(ADA);
      expect(paths).toEqual([
        'registration.start',
        'registration.finish',
        'authentication.start',
        'authentication.finish',
      ]);
      expect(await run('client.me()')).toMatchObject(ADA.user);
    },
  );

  it('succeeds under another origin of the same site', async () => {
    const { tab, outcome } = await logInUnder('localhost');
    expect(outcome).toMatchObject(ADA);
    expect(await tab.run('client.me()')).toMatchObject(ADA.user);
  });
});
