import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { expect, it, onTestFinished } from 'vitest';
import { openDatabase } from '../../examples/existing-app/server/database';

it('the existing app lets no other connection lock its database, after which libSQL would lose writes', () => {
  const folder = mkdtempSync(join(tmpdir(), 'passkeys-example-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'app.sqlite');
  const { $client: app } = openDatabase(path);
  onTestFinished(() => void app.close());
  expect(() => new Sqlite(path).exec('begin immediate')).toThrow(
    expect.objectContaining({ code: 'SQLITE_BUSY' }),
  );
});
