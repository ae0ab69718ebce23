// The app writes to the same libSQL file as we do.
import { join } from 'node:path';
import Libsql from 'libsql';
import { expect, it, onTestFinished, vi } from 'vitest';
import { sqlStorage } from '../../server/storage/sql';
import { enrol } from '../../server/testing/conformance/harness';
import { tempFolder } from '../server/storage/databases';
import { describeWith } from '../support/needs';
import { load, missingDrivers } from './installed';

async function openFile() {
  const { createClient } = await load('@libsql/client');
  const url = `file:${join(tempFolder(), 'test.sqlite')}`;
  const [client, other] = [createClient({ url }), createClient({ url })];
  onTestFinished(() => {
    client.close();
    other.close();
  });
  const committedRows = async (table) => (await other.execute(`select 1 from passkey_${table}`)).rows.length;
  return { ...(await sqlStorage(client)), client, other, committedRows };
}

describeWith(missingDrivers, 'a locked libSQL file', () => {
  it.each([
    ['users', ({ registrar }) => enrol(registrar)],
    ['ephemeral', ({ ephemeral }) => ephemeral.set('session:a', {}, 60_000)],
  ])("makes a write to %s wait for the app's transaction, and then commit", async (table, write) => {
    const file = await openFile();
    const looks = vi.spyOn(file.client, 'executeMultiple');
    const transaction = await file.client.transaction('write');
    const written = write(file);
    await vi.waitUntil(() => looks.mock.calls.length > 1, { interval: 1, timeout: 30_000 });
    await transaction.commit();
    await written;
    expect(await file.committedRows(table)).toBe(1);
  });

  it("never acknowledges a write that is not committed, after a statement of the app's met the lock", async () => {
    const { client, other, ephemeral, committedRows } = await openFile();
    const transaction = await other.transaction('write');
    await expect(client.execute('delete from passkey_users')).rejects.toThrow(/locked/);
    await transaction.commit();
    // Whether it fails depends on whether the app's statement has been garbage-collected.
    const acknowledged = await ephemeral.set('session:a', {}, 60_000).then(
      () => 1,
      () => 0,
    );
    expect(await committedRows('ephemeral')).toBe(acknowledged);
  });
});

it("a bare libSQL database acknowledges no uncommitted write either, after the app's statement met a lock", async () => {
  const path = join(tempFolder(), 'test.sqlite');
  const [database, other] = [new Libsql(path, { timeout: 0 }), new Libsql(path)];
  onTestFinished(() => void [database, other].map((each) => each.close()));
  const { ephemeral } = await sqlStorage(database);
  await ephemeral.set('session:a', {}, 60_000);
  other.exec('begin immediate');
  const blocked = database.prepare('delete from passkey_users');
  expect(() => blocked.run()).toThrow(/locked/);
  other.exec('commit');
  const taken = await ephemeral.take('session:a').catch(() => null);
  expect(other.prepare('select 1 from passkey_ephemeral').all()).toHaveLength(taken ? 0 : 1);
  // Used here, so that it was not garbage-collected, which would have ended the fault.
  expect(blocked.run().changes).toBe(0);
});
