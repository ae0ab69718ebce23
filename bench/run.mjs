// `npm run bench -- [suite…]`: installs the peers, compiles the suites, and runs each in a process of its own.
import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, statSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { buildSync } from 'esbuild';

const SUITES = [
  'requests',
  'verify',
  'sessions',
  'logins',
  'growth',
  'abandoned',
  'import',
  'weight',
  'install',
];
const ON_NODE_24_TOO = ['verify', 'logins', 'weight'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
if (!chosen.every((suite) => SUITES.includes(suite))) throw new Error(`The suites are ${SUITES.join(', ')}`);

// With any of the variables of settings.ts, the run is for tuning, and one version of Node is enough.
const isTuning = Object.keys(process.env).some((name) => name.startsWith('BENCH_'));
if (process.env.BENCH_PROFILE) {
  process.env.BENCH_PROFILE = resolve(process.env.BENCH_PROFILE);
  mkdirSync(process.env.BENCH_PROFILE, { recursive: true });
}

process.chdir(import.meta.dirname);
const installedAt = statSync('node_modules/.package-lock.json', { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (installedAt < statSync('package-lock.json').mtimeMs) execSync('npm ci', { stdio: 'inherit' });

// Compiled ahead, so that no TypeScript loader is in what is measured.
buildSync({
  entryPoints: [...SUITES, 'server'].map((name) => `${name}.ts`),
  absWorkingDir: import.meta.dirname,
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  tsconfig: '../tsconfig.json',
});

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
for (const [index, suite] of chosen.entries()) {
  const args = ['--expose-gc', '--no-warnings', `dist/${suite}.js`];
  console.error(
    `\n${suite}: suite ${index + 1} of ${chosen.length}, ${Math.round(process.uptime())} s into the run`,
  );
  execFileSync(process.execPath, args, { stdio: 'inherit' });
  if (isTuning || !ON_NODE_24_TOO.includes(suite)) continue;
  console.error(`\n${suite}: again on Node 24`);
  execFileSync('node_modules/node/bin/node', [...args, '--second-node'], { stdio: 'inherit' });
}
console.error(`\nDone in ${Math.round(process.uptime())} s`);
