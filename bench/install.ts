// The time from nothing to a working install, and whether a compiler ran. It installs the last commit.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { check, printTable, progress } from './measure';

const COMPILERS = ['cc', 'c++', 'gcc', 'g++', 'clang', 'clang++'];
const LONGEST_START_MS = 900_000;

const scratch = mkdtempSync(join(tmpdir(), 'bench-'));
const clone = join(scratch, 'clone');
const compilerMark = join(scratch, 'compiled');

/** A user's environment, without what `npm run` added. Each compiler on its PATH leaves a mark, and then runs. */
function watchedEnvironment(): NodeJS.ProcessEnv {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = folders.filter((folder) => !folder.endsWith('node_modules/.bin')).join(delimiter);
  const bin = join(scratch, 'bin');
  mkdirSync(bin);
  for (const name of COMPILERS) {
    const script = `#!/bin/sh\n: > "$BENCH_MARK"\nPATH="$BENCH_PATH" exec ${name} "$@"\n`;
    writeFileSync(join(bin, name), script, { mode: 0o755 });
  }
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|CC$|CXX$)/.test(name),
  );
  const watching = { PATH: bin + delimiter + path, BENCH_PATH: path, BENCH_MARK: compilerMark };
  return { ...Object.fromEntries(kept), ...watching };
}

const env = watchedEnvironment();
const run = (cwd: string, command: string, ...args: string[]): string =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8' });

async function timed(name: string, work: () => unknown): Promise<(string | number)[]> {
  progress(name);
  rmSync(compilerMark, { force: true });
  const start = performance.now();
  await work();
  return [name, (performance.now() - start) / 1000, existsSync(compilerMark) ? 'Yes' : 'No'];
}

function installFromGit(): void {
  const app = join(scratch, 'app');
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "private": true }');
  run(app, 'npm', 'install', '--no-audit', '--no-fund', `git+file://${clone}`);
  const type = run(app, process.execPath, '--print', "typeof require('trpc-passkeys/server').createPasskeys");
  check(type.trim() === 'function', 'the installed server does not load');
}

async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Until the demo serves its page. */
async function startDemo(): Promise<void> {
  const port = await freePort();
  // In a process group of its own, so that the demo ends with the npm that started it.
  const npm = spawn('npm', ['start'], {
    cwd: clone,
    env: { ...env, PORT: String(port) },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const stop = (): unknown => npm.exitCode === null && npm.pid && process.kill(-npm.pid);
  process.once('SIGINT', stop);
  let output = '';
  npm.stdout.on('data', (part) => {
    output += part;
  });
  try {
    const deadline = Date.now() + LONGEST_START_MS;
    while (!output.includes(`localhost:${port}`)) {
      const isRunning = npm.exitCode === null && npm.signalCode === null;
      check(isRunning && Date.now() < deadline, `the demo did not start:\n${output}`);
      await setTimeout(100);
    }
    check((await fetch(`http://127.0.0.1:${port}/`)).ok, 'the demo serves no page');
  } finally {
    stop();
  }
}

try {
  run(scratch, 'git', 'clone', '--quiet', resolve('..'), clone);
  const rows = [
    await timed('`npm install git+<URL>`', installFromGit),
    await timed('`npm start` in a fresh clone', startDemo),
  ];
  printTable("Installing, with npm's cache as it is", ['Command', 'Seconds', 'A compiler ran'], rows);
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
