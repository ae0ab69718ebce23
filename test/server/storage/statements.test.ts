// How many statements the common calls send, and how they are sent.
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cookieSession } from '../../../server/index';
import { sqlStorage } from '../../../server/storage/sql';
import { createTestAuthenticator } from '../../../server/testing';
import { describeWith } from '../../support/needs';
import { missingServer, newPrefix, openDatabase } from '../../support/storages';
import { createApp } from '../app';
import { serve, signUp } from '../cookie-app';
import { tempFolder } from './databases';

const { TEST_POSTGRES_URL, TEST_PGBOUNCER_URL, TEST_MYSQL_URL } = process.env;
const browserOn = (storage) => serve(createApp({ storage, session: cookieSession() }));

for (const [name, url, missing] of [
  ['SQLite', ':memory:'],
  ['PostgreSQL', TEST_POSTGRES_URL, missingServer('TEST_POSTGRES_URL')],
  ['MariaDB', TEST_MYSQL_URL, missingServer('TEST_MYSQL_URL')],
]) {
  describeWith(missing, `the statements on ${name}`, () => {
    async function open() {
      const sent = [];
      const db = openDatabase(url, { log: ({ query }) => sent.push(query) });
      onTestFinished(() => db.destroy());
      const storage = await sqlStorage(db, { tablePrefix: newPrefix() });
      const during = async (work) => {
        sent.length = 0;
        await work();
        return [...sent];
      };
      return { db, storage, during };
    }

    it('check a session in one, and an unknown token too', async () => {
      const { storage, during } = await open();
      const browser = browserOn(storage);
      const { api, user } = await signUp(browser);
      const stranger = browser({ jar: { cookie: `__Host-passkey-session=${'a'.repeat(43)}` } }).api;
      expect(await during(async () => expect(await api.me.query()).toEqual(user))).toHaveLength(1);
      expect(await during(async () => expect(await stranger.me.query()).toBeNull())).toHaveLength(1);
    });

    it("do not bypass the app's own getCredentialData, or its own store", async () => {
      const { storage } = await open();
      const { jar, device, user } = await signUp(browserOn(storage));
      const hiding = browserOn({
        ...storage,
        registrar: { ...storage.registrar, getCredentialData: async () => null },
      });
      const forgetting = browserOn({
        ...storage,
        ephemeral: { ...storage.ephemeral, get: async () => null },
      });
      expect(await browserOn({ ...storage })({ jar }).api.me.query()).toEqual(user);
      for (const browser of [hiding, forgetting]) expect(await browser({ jar }).api.me.query()).toBeNull();
      await expect(device.login(hiding().api)).rejects.toThrow('passkey_unrecognized');
    });

    it("do not join one storage's sessions to passkeys beside them that the app does not use", async () => {
      const [{ storage }, { storage: other }] = [await open(), await open()];
      const { jar } = await signUp(browserOn(storage));
      expect(await browserOn({ ...storage, registrar: other.registrar })({ jar }).api.me.query()).toBeNull();
    });

    it('of a login are one more after removals, however many', async () => {
      const { storage, during } = await open();
      const browser = browserOn(storage);
      const { api, device } = await signUp(browser);
      const before = await during(() => device.login(browser().api));
      for (let count = 0; count < 3; count++) {
        const { credential } = await createTestAuthenticator().register(api);
        await api.credentials.remove.mutate({ id: credential.id });
      }
      expect(await during(() => device.login(browser().api))).toHaveLength(before.length + 1);
    });
  });
}

describe('better-sqlite3', () => {
  it('compiles no statement for a second login', async () => {
    const database = new Sqlite(':memory:');
    const browser = browserOn(await sqlStorage(database));
    const { device } = await signUp(browser);
    await device.login(browser().api);
    const prepare = vi.spyOn(database, 'prepare');
    await device.login(browser().api);
    expect(prepare).not.toHaveBeenCalled();
  });

  async function openFile() {
    const path = join(tempFolder(), 'test.sqlite');
    const sent = [];
    const [database, other] = [new Sqlite(path, { verbose: (sql) => sent.push(sql) }), new Sqlite(path)];
    onTestFinished(() => void [database, other].map((each) => each.close()));
    const { ephemeral } = await sqlStorage(database);
    await ephemeral.set('challenge:first', {}, 60_000);
    sent.length = 0;
    const committed = () => other.prepare('select id from passkey_ephemeral order by id').pluck().all();
    return { database, ephemeral, sent, committed };
  }

  it('commits the writes of one turn together, before it acknowledges any, and gives a value to one taker', async () => {
    const { ephemeral, sent, committed } = await openFile();
    const answers = await Promise.all([
      ephemeral.set('session:a', {}, 60_000).then(committed),
      ephemeral.set('session:b', {}, 60_000),
      ephemeral.take('challenge:first'),
      ephemeral.take('challenge:first'),
    ]);
    expect(answers).toEqual([['session:a', 'session:b'], undefined, {}, null]);
    expect(sent.filter((sql) => sql === 'COMMIT')).toHaveLength(1);
  });

  it('fails only the write that failed, and counts the others once', async () => {
    const { database, ephemeral, committed } = await openFile();
    database.exec(`create trigger refuse before insert on passkey_ephemeral when new.id = 'session:bad'
      begin select raise(abort, 'refused'); end`);
    const [counted, bad] = await Promise.allSettled([
      ephemeral.increment('rate:a', 60_000),
      ephemeral.set('session:bad', {}, 60_000),
      ephemeral.set('session:good', {}, 60_000),
    ]);
    expect([counted.value.count, bad.reason.message]).toEqual([1, 'refused']);
    expect(committed()).toEqual(['challenge:first', 'rate:a', 'session:good']);
  });

  it("writes under an app's fake timers", async () => {
    const { ephemeral } = await openFile();
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    expect(await ephemeral.take('challenge:first')).toEqual({});
  });
});

describeWith(missingServer('TEST_POSTGRES_URL', 'TEST_PGBOUNCER_URL'), 'a pool of pg', () => {
  async function open(connectionString) {
    const pool = new pg.Pool({ connectionString, max: 1 });
    onTestFinished(() => pool.end());
    const tablePrefix = newPrefix();
    const query = vi.spyOn(pool, 'query');
    const ada = await signUp(browserOn(await sqlStorage(pool, { tablePrefix })));
    const named = () => query.mock.calls.filter(([request]) => request.name).length;
    return { ...ada, pool, tablePrefix, named };
  }

  it('prepares statements on the server itself, and none behind PgBouncer', async () => {
    expect((await open(TEST_POSTGRES_URL)).named()).toBeGreaterThan(0);
    expect((await open(TEST_PGBOUNCER_URL)).named()).toBe(0);
  });

  it.each([
    ['the app has discarded them', () => 'discard all'],
    [
      'a column has changed its type',
      (prefix) => `alter table ${prefix}users alter handle type varchar(200)`,
    ],
  ])('goes on without them once %s', async (_, statementFor) => {
    const { api, user, pool, tablePrefix, named } = await open(TEST_POSTGRES_URL);
    await api.me.query();
    await pool.query(statementFor(tablePrefix));
    expect(await api.me.query()).toEqual(user);
    const before = named();
    expect(await api.me.query()).toEqual(user);
    expect(named()).toBe(before);
  });
});
