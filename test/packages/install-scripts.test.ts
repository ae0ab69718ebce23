// A git install and a fresh clone both run the root install, and npm 10 runs every install script in it.
import { readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, it } from 'vitest';
import { readManifest } from './entries';

/** Each gets its binary from a package for the platform, and its script only checks that binary. */
const PREBUILT = ['esbuild', 'cbor-extract', 'fsevents'];

it('the root install has no package that compiles', () => {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  // npm also sets this mark on a package that has no script but a binding.gyp, which it gives to node-gyp.
  const scripted = Object.keys(packages)
    .filter((path) => packages[path].hasInstallScript)
    .map((path) => path.split('node_modules/').at(-1));
  expect(scripted).toContain('esbuild');
  expect(scripted.filter((name) => !PREBUILT.includes(name))).toEqual([]);
});

it('the root install runs no script of ours but the build', () => {
  const scripts = ['.', 'client', 'server', 'test/sqlite/alias'].flatMap((folder) =>
    Object.entries(readManifest(folder).scripts ?? {}),
  );
  const atInstall = scripts.filter(([name]) => /^(pre|post)?(install|prepare|dependencies)$/.test(name));
  expect(atInstall).toEqual([['prepare', 'node scripts/ready.mjs']]);
});

it('the name better-sqlite3 leads to the real package, in the version that its alias states', () => {
  expect(new Sqlite().prepare('select 7').pluck().get()).toBe(7);
  expect(readManifest('test/sqlite/alias').version).toBe(
    readManifest('test/sqlite/node_modules/better-sqlite3').version,
  );
});
