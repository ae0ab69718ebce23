import { expect, it, onTestFinished, vi } from 'vitest';
import { sqlStorage } from '../../../server/storage/sql';
import { startProxy } from '../../production/proxy';
import { describeWith } from '../../support/needs';
import { newPrefix, openDatabase } from '../../support/storages';
import { connect, interleaving, MARIADB, POSTGRES } from './databases';

const TEN_MINUTES = 600_000;

/** Time passes only when the test says so. */
function stopTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
}

for (const { name, missing, newUrl } of [POSTGRES, MARIADB]) {
  describeWith(missing, `start-up on ${name}`, () => {
    async function openBehindProxy(options = {}) {
      const proxy = await startProxy(newUrl());
      const db = openDatabase(proxy.url, options);
      // Not awaited: a pool waits for its silent connections, which end with the proxy.
      onTestFinished(() => void db.destroy().catch(() => {}));
      return { ...proxy, db };
    }

    /** A server that has taken the lock, and is in a statement of its migration until `finish` is called. */
    async function startSlowMigration(tablePrefix) {
      const { after, log } = interleaving();
      let started: Promise<unknown>;
      const finish = await new Promise((entered) => {
        after(/^create table/, () => new Promise(entered));
        started = sqlStorage(connect(newUrl(), { log }), { tablePrefix });
      });
      onTestFinished(() => finish());
      return { started, finish };
    }

    it.each([true, false])('fails on a silent database, with migrate: %s', async (migrate) => {
      const { db, silence } = await openBehindProxy();
      silence();
      await expect(sqlStorage(db, { migrate, startupTimeoutMs: 50 })).rejects.toThrow(
        /did not answer within 50 ms/,
      );
    });

    it('fails if the database goes silent before the lock is taken', async () => {
      const { after, log } = interleaving();
      const { db, silence } = await openBehindProxy({ log });
      after(/^select/, async () => silence());
      await expect(sqlStorage(db, { tablePrefix: newPrefix(), startupTimeoutMs: 500 })).rejects.toThrow(
        /did not answer within 500 ms/,
      );
    });

    it('waits for a migration that takes longer than an answer may', async () => {
      const tablePrefix = newPrefix();
      const { started, finish } = await startSlowMigration(tablePrefix);
      let attempts = 0;
      // Time passes only between two attempts at the lock: 1800 ms in all before the other server finishes.
      async function log({ query }) {
        if (!/(get|xact)_lock\(/.test(query.sql)) return;
        if (++attempts === 4) {
          finish();
          await started;
        }
        setImmediate(() => vi.isFakeTimers() && vi.advanceTimersByTime(attempts < 4 ? 600 : 50));
      }
      stopTimers();
      const waiting = sqlStorage(connect(newUrl(), { log }), { tablePrefix, startupTimeoutMs: 1000 });
      await expect(Promise.all([started, waiting])).resolves.toHaveLength(2);
      expect(attempts).toBeGreaterThan(4);
    });

    it('gives up on a lock that is held for ten minutes', async () => {
      const [tablePrefix, { after, log }] = [newPrefix(), interleaving()];
      const { started, finish } = await startSlowMigration(tablePrefix);
      after(/lock\(/, async () => vi.setSystemTime(Date.now() + TEN_MINUTES));
      onTestFinished(() => void vi.useRealTimers());
      await expect(sqlStorage(connect(newUrl(), { log }), { tablePrefix })).rejects.toThrow(
        /for over 10 minutes/,
      );
      finish();
      await started;
    });
  });
}

it.each([
  [TEN_MINUTES - 1, 'started'],
  [TEN_MINUTES, expect.stringMatching(/did not answer within 600000 ms/)],
])('a statement of a migration has ten minutes: one of %d ms', async (ms, outcome) => {
  const { after, log } = interleaving();
  stopTimers();
  after(/^create table/, async () => void vi.advanceTimersByTime(ms));
  expect(await sqlStorage(connect(':memory:', { log })).then(() => 'started', String)).toEqual(outcome);
});

it.each([0, 2 ** 31, '10'])('sqlStorage refuses a startupTimeoutMs of %o', async (startupTimeoutMs) => {
  await expect(sqlStorage(connect(':memory:'), { startupTimeoutMs })).rejects.toThrow(
    /startupTimeoutMs must be/,
  );
});
