import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { listingsOf, read } from '../docs/pages';
import { launchBrowser, missingChromium, openPage } from '../support/browser';
import { freePort } from '../support/http';
import { describeWith } from '../support/needs';
import { env, INSTALL_MS, pinned, run } from './scratch';

const tool = (name) => resolve(`test/tarballs/node_modules/.bin/${name}`);
const missing =
  missingChromium || (!existsSync(tool('attw')) && 'its checkers (npm ci --prefix test/tarballs)');

describeWith(missing, 'the packages, outside the checkout', () => {
  let scratch: string;
  const tarballs = () =>
    readdirSync(scratch)
      .filter((name) => name.endsWith('.tgz'))
      .map((name) => join(scratch, name));

  beforeAll(async () => {
    scratch = mkdtempSync(join(tmpdir(), 'passkeys-installs-'));
    await run('.', 'npm', 'pack', '-w', 'client', '-w', 'server', '--pack-destination', scratch);
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  /** A repository of the working tree, so that what is not yet committed is tested too. */
  async function gitUrl() {
    const repository = join(scratch, 'repository');
    cpSync('.', repository, {
      recursive: true,
      filter: (path) => !/(^|\/)(node_modules|dist|\.git|\.next)$/.test(path),
    });
    await run(repository, 'git', 'init');
    await run(repository, 'git', 'add', '.');
    await run(
      repository,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@localhost',
      'commit',
      '-m',
      'Test',
    );
    return [`git+file://${repository}`];
  }

  it('pass publint and @arethetypeswrong/cli', async () => {
    expect(tarballs()).toHaveLength(2);
    for (const tarball of tarballs()) {
      expect(await run(scratch, tool('publint'), '--strict', tarball)).toContain('All good');
      await run(scratch, tool('attw'), tarball);
    }
  });

  describe.each([
    ['the two tarballs', tarballs, '@trpc-passkeys/'],
    ['a git URL', gitUrl, 'trpc-passkeys/'],
  ])('installed from %s', (_, sources, scope) => {
    let [app, apiPort, pagePort] = ['', 0, 0];

    // The steps of docs/getting-started.md, on free ports, with the tools at the versions of our lock file.
    beforeAll(async () => {
      app = mkdtempSync(join(scratch, 'app-'));
      const tools = [
        '@trpc/client',
        '@trpc/server',
        'tsx',
        'vite',
        'typescript',
        '@types/node',
        'superjson',
        'zod',
      ];
      writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
      await run(
        app,
        'npm',
        'install',
        '--no-audit',
        ...(await sources()),
        ...tools.map((name) => pinned(name)),
      );

      [apiPort, pagePort] = [await freePort(), await freePort()];
      const files = [...listingsOf('README.md'), ...listingsOf('docs/getting-started.md')];
      for (const name of ['nested-app.ts', 'schemas-app.ts'])
        files.push({ name, code: read(`test/tarballs/${name}`) });
      for (const { name, code } of files.filter(({ name }) => name)) {
        const adapted = code.replace(/3000|5173/g, (port) => (port === '3000' ? apiPort : pagePort));
        writeFileSync(join(app, name), adapted.replaceAll('@trpc-passkeys/', scope));
      }
    }, INSTALL_MS);

    it.each([
      ['nodenext', 'nodenext'],
      ['esnext', 'bundler'],
    ])(
      "type-check the README's code, a nested router and the schemas as %s for %s",
      async (module, resolution) => {
        const flags = `--strict --declaration --target esnext --module ${module} --moduleResolution ${resolution}`;
        const files = ['server.ts', 'passkeys.ts', 'nested-app.ts', 'schemas-app.ts'];
        expect(await run(app, 'npx', 'tsc', ...flags.split(' '), '--outDir', 'out', ...files)).toBe('');
      },
    );

    it('bring no native addon and no install script', async () => {
      const ours = `[name^="${scope.slice(0, -1)}"]`;
      const brought = JSON.parse(await run(app, 'npm', 'query', `${ours}, ${ours} *`));
      expect(brought.map(({ name }) => name)).toContain('@noble/hashes');
      const { packages } = JSON.parse(read(join(app, 'package-lock.json')));
      const isNative = (path) =>
        readdirSync(path, { recursive: true }).some((file) => /\.(node|gyp)$/.test(file));
      const faulty = brought.filter(
        ({ location, path }) => packages[location].hasInstallScript || isNative(path),
      );
      expect(faulty.map(({ name }) => name)).toEqual([]);
    });

    it('work under another path, with superjson and an error formatter', async () => {
      expect(await run(app, 'npx', 'tsx', 'nested-app.ts')).toBe('passed\n');
    });

    it('parse real traffic with the exported schemas, and turn them into JSON Schema', async () => {
      expect(await run(app, 'npx', 'tsx', 'schemas-app.ts')).toBe('passed\n');
    });

    it("register and log in with the README's code", async () => {
      const options = { cwd: app, env: { ...env, PASSKEY_SECRET: 's'.repeat(32) }, stdio: 'ignore' };
      for (const args of [['--import', 'tsx', 'server.ts'], ['node_modules/vite/bin/vite.js']]) {
        const child = spawn(process.execPath, args, options);
        onTestFinished(() => child.kill() && once(child, 'exit'));
      }
      const origin = `http://localhost:${pagePort}`;
      await vi.waitFor(
        async () => expect((await fetch(`${origin}/trpc/passkeys.me`)).status).toBe(200),
        30_000,
      );

      const browser = await launchBrowser();
      onTestFinished(() => browser.close());
      const { page } = await openPage(browser);
      for (const button of ['Sign up', 'Sign in']) {
        await page.context().clearCookies();
        await page.goto(origin, { waitUntil: 'networkidle' });
        await page.getByLabel('Username').fill('ada');
        await page.getByRole('button', { name: button }).click();
        await page.getByText('Hello, ada').waitFor();
        expect(await (await page.request.get(`${origin}/trpc/passkeys.me`)).text()).toContain(
          '"username":"ada"',
        );
      }
    });
  });
});
