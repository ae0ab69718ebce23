import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

/**
 * Call it at the top of a file. Returns a function that runs the script in a new process, with its argument
 * as JSON. The script is bundled once, since a suite may start it dozens of times.
 */
export function prepareScript(script: URL) {
  // Below node_modules, so that the bundle finds the packages that it leaves out.
  const cache = fileURLToPath(new URL('../../node_modules/.cache', import.meta.url));
  let folder: string;

  beforeAll(async () => {
    mkdirSync(cache, { recursive: true });
    folder = mkdtempSync(join(cache, 'script-'));
    await build({
      entryPoints: [fileURLToPath(script)],
      outfile: join(folder, 'script.mjs'),
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return (argument: object) => {
    const child = fork(join(folder, 'script.mjs'), [JSON.stringify(argument)], {
      execArgv: [],
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    });
    const exited = once(child, 'exit');
    const errorOutput = text(child.stderr);
    const kill = async () => void (child.kill('SIGKILL') && (await exited));
    onTestFinished(kill);
    const nextMessage = () =>
      Promise.race([
        once(child, 'message').then(([message]) => message),
        exited.then(async ([code]) => {
          throw new Error(`The script ended early, with code ${code}:\n${await errorOutput}`);
        }),
      ]);
    return { child, exited, kill, nextMessage };
  };
}
