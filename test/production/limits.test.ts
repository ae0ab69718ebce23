// The servers that people copy, run as they stand.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { listingsOf } from '../docs/pages';
import { freePort } from '../support/http';
import { MAX_BATCH } from './adapters';
import { post, postBatch } from './requests';

/** 20 MB of JSON that takes many times as much memory once it is parsed. */
const HUGE_BODY = `[${'{},'.repeat(7_000_000)}{}]`;

function writeReadmeServer(folder: string, port: number) {
  const { code } = listingsOf('README.md').find(({ name }) => name === 'server.ts');
  // In one pass, since the port may itself contain one of the two numbers.
  writeFileSync(join(folder, 'server.mts'), code.replace(/3000|5173/g, port));
  return join(folder, 'server.mts');
}

const PLAIN = { base: 'trpc', path: 'passkeys.authentication.start', input: {} };
const SERVERS = [
  { name: "the README's server", script: writeReadmeServer, ...PLAIN },
  { name: 'the demo', script: () => 'examples/demo/server.ts', ...PLAIN, database: 'demo.sqlite' },
  {
    name: 'the existing app',
    script: () => 'examples/existing-app/server/main.ts',
    base: 'api',
    path: 'auth.passkeys.authentication.start',
    input: { json: {} },
  },
];

describe.each(SERVERS)('$name, under a heap of 256 MB', ({ script, base, path, input, database }) => {
  let folder: string;
  let target: Parameters<typeof post>[0];
  let stop: () => unknown;

  beforeAll(async () => {
    // In the checkout, so that the README's imports resolve.
    mkdirSync('node_modules/.cache', { recursive: true });
    folder = mkdtempSync('node_modules/.cache/limits-');
    const port = await freePort();
    const env = { ...process.env, PORT: port, DATA_DIR: folder, PASSKEY_SECRET: 's'.repeat(32) };
    const args = ['--max-old-space-size=256', '--import', 'tsx', script(folder, port)];
    const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
    const exited = once(child, 'exit');
    stop = () => child.kill() && exited;
    target = { url: `http://127.0.0.1:${port}/${base}`, origin: `http://localhost:${port}`, path, input };
    await vi.waitFor(() => fetch(target.url), { timeout: 60_000, interval: 200 });
  });
  afterAll(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });

  it('refuses a batch that is too long as a whole', async () => {
    expect(await postBatch(target, MAX_BATCH + 1)).toBe(400);
    if (database) {
      const sqlite = new Sqlite(join(folder, database));
      expect(sqlite.prepare('select id from passkey_ephemeral').all()).toEqual([]);
      sqlite.close();
    }
    expect(await postBatch(target, MAX_BATCH)).toBe(200);
  });

  it.each([
    ['with', () => HUGE_BODY],
    ['without', () => new Blob([HUGE_BODY]).stream()],
  ])('survives an anonymous body of 20 MB %s a Content-Length', async (_, body) => {
    expect(await post(target, path, body())).toBe(413);
    expect(await post(target, path, JSON.stringify(input))).toBe(200);
  });
});
