import { basename } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { addedBytes, bundle, bytesOfElements } from './bundle';
import { ENTRIES } from './entries';

describe("the client's bundle", () => {
  it('adds at most 7,000 bytes to a page that has @trpc/client', () => {
    expect(addedBytes('createPasskeyClient')).toBeLessThanOrEqual(7000);
  });

  it('grows by at most 15,000 bytes with the elements', () => {
    expect(bytesOfElements()).toBeLessThanOrEqual(15_000);
  });

  it('holds only the languages that the app uses', () => {
    const { text } = bundle("export { de } from '@trpc-passkeys/client/languages'");
    expect([...text.matchAll(/lang:"(\w+)"/g)].map(([, lang]) => lang)).toEqual(['de']);
  });

  it('takes no package but @trpc/client and @simplewebauthn/browser', () => {
    const { inputs } = bundle("export * from '@trpc-passkeys/client'", { external: ['@trpc/client'] });
    const others = inputs.filter((path) => !path.startsWith('client/dist/'));
    const packages = new Set(
      others.map((path) => /node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? path),
    );
    expect(packages).toEqual(new Set(['<stdin>', '@simplewebauthn/browser']));
  });

  it.each([
    ['stepUp', '$stepUp'],
    ['derivePrfKey', 'HKDF'],
    ['listSessions', 'sessions.list'],
    ['upgradeToPasskey', ').upgrade'],
  ])('holds %s only if the app uses it', (name, trace) => {
    const textOf = (names) => bundle(`export { ${names} } from '@trpc-passkeys/client'`).text;
    expect(textOf(`createPasskeyClient, ${name}`)).toContain(trace);
    expect(textOf('createPasskeyClient')).not.toContain(trace);
  });
});

describe("the server's bundle", () => {
  const server = ENTRIES.filter(({ name }) => name.startsWith('@trpc-passkeys/server'));
  const bundleOf = (entries, options = {}) =>
    bundle(entries.map(({ name }) => `export * from '${name}';`).join(''), options);

  it('holds the test authenticator only if the app imports it', () => {
    const production = server.filter(({ name }) => !name.endsWith('/testing'));
    expect(bundleOf(server).text).toContain('the test authenticator');
    expect(bundleOf(production).text).not.toContain('the test authenticator');
  });

  it('has a main entry of three files, since each file slows a cold start', () => {
    const { metafile } = buildSync({
      entryPoints: ['server/dist/index.js'],
      bundle: true,
      platform: 'node',
      external: ['@trpc/server', '@noble/*'],
      metafile: true,
      write: false,
    });
    const loaded = new Set(['server/dist/index.js']);
    for (const file of loaded) {
      for (const { path, kind, external } of metafile.inputs[file].imports)
        if (kind === 'import-statement' && !external) loaded.add(path);
    }
    expect([...loaded].map((path) => basename(path)).sort()).toEqual([
      'core.js',
      'crypto-node.js',
      'index.js',
    ]);
  });

  it('is made without a warning', () => {
    expect(bundleOf(ENTRIES).warnings.map(({ text }) => text)).toEqual([]);
  });

  it('uses node:crypto on Node, and no Node module elsewhere', () => {
    expect(bundleOf(server, { platform: 'node' }).text).toContain('node:crypto');
    expect(bundleOf(server, { conditions: ['workerd'] }).text).not.toMatch(/["']node:/);
  });
});
