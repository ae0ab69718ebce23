import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Client, createClient } from '@libsql/client';

export const port: number = Number(process.env.PORT || 3000);
export const origin: string = `http://localhost:${port}`;

const folder = process.env.DATA_DIR ?? join(import.meta.dirname, '.data');
mkdirSync(folder, { recursive: true, mode: 0o700 });

const secretFile = join(folder, 'secret');
if (!existsSync(secretFile))
  writeFileSync(secretFile, randomBytes(32).toString('base64url'), { mode: 0o600 });
export const secret: string = readFileSync(secretFile, 'utf8');

// libSQL is SQLite with its binary in the package, so nothing is compiled. It has foreign keys on by default.
export const db: Client = createClient({
  url: pathToFileURL(join(folder, 'demo.sqlite')).href,
  timeout: 5000,
});
await db.execute('pragma journal_mode = WAL');
