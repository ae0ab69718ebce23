import { describe, expect, it } from 'vitest';
import { migrationSql, sqlStorage } from '../../../server/storage/sql';
import { SCHEMA_VERSION } from '../../../server/storage/sql/schema';
import { checkStorageConformance } from '../../../server/testing';
import { enrol } from '../../../server/testing/conformance/harness';
import { prepareScript } from '../../production/processes';
import { describeWith } from '../../support/needs';
import { newPrefix } from '../../support/storages';
import { connect, countRows, DATABASES, interleaving, query } from './databases';

const startMigrator = prepareScript(new URL('migrating-script.ts', import.meta.url));
const statementsOf = (script: string) => script.split(';\n').filter((statement) => statement.trim());

/** What start-up runs, apart from selects, to see that the driver has transactions. */
const TRIAL_OF_DRIVER = {
  sqlite: ['begin', 'insert', 'update', 'rollback'],
  postgres: [],
  mysql: ['set', 'begin', 'commit'],
};

for (const { name, dialect, missing, newUrl } of DATABASES) {
  describeWith(missing, `migrations on ${name}`, () => {
    it('run once when four processes start at the same moment', async () => {
      const [url, tablePrefix] = [newUrl(), newPrefix()];
      const servers = Array.from({ length: 4 }, () => startMigrator({ url, tablePrefix }));
      await Promise.all(servers.map(({ nextMessage }) => nextMessage()));
      for (const { child } of servers) child.send('go');
      expect(await Promise.all(servers.map(({ exited }) => exited))).toEqual(Array(4).fill([0, null]));
      const db = connect(url);
      expect(await countRows(db, `${tablePrefix}migrations`)).toBe(SCHEMA_VERSION);
      expect(await countRows(db, `${tablePrefix}users`)).toBe(4);
    });

    it('let a server start while another finishes them, whatever it saw of the tables', async () => {
      const url = newUrl();
      const other = connect(url);
      const { after, log } = interleaving();
      const db = connect(url, { log });
      for (let done = 0; done < statementsOf(migrationSql({ dialect })).length; done++) {
        const tablePrefix = newPrefix();
        const statements = statementsOf(migrationSql({ dialect, tablePrefix }));
        for (const statement of statements.slice(0, done)) await query(other, statement);
        after(/sqlite_master|pg_tables|information_schema/, async () => {
          for (const statement of statements.slice(done)) await query(other, statement);
        });
        await enrol((await sqlStorage(db, { tablePrefix })).registrar);
        expect(await countRows(db, `${tablePrefix}migrations`)).toBe(SCHEMA_VERSION);
      }
    });

    it('change nothing at a later start, and keep the rows', async () => {
      const [statements, tablePrefix] = [[], newPrefix()];
      const db = connect(newUrl(), { log: ({ query }) => void statements.push(query.sql) });
      const { user } = await enrol((await sqlStorage(db, { tablePrefix })).registrar);
      statements.length = 0;
      const { registrar } = await sqlStorage(db, { tablePrefix });
      const verbs = statements.map((statement) => statement.split(' ')[0]);
      expect(verbs.filter((verb) => verb !== 'select')).toEqual(TRIAL_OF_DRIVER[dialect]);
      expect(await registrar.getAccount({ id: user.id })).toMatchObject({ user });
    });

    it.each([true, false])('refuse a newer schema with migrate: %s', async (migrate) => {
      const [db, tablePrefix] = [connect(newUrl()), newPrefix()];
      await sqlStorage(db, { tablePrefix });
      await query(db, `insert into ${tablePrefix}migrations (version) values (${SCHEMA_VERSION + 1})`);
      await expect(sqlStorage(db, { tablePrefix, migrate })).rejects.toThrow(/newer than.*Upgrade/);
    });

    it('can be printed, run by the app, and used with migrate: false', async () => {
      const [db, tablePrefix] = [connect(newUrl()), newPrefix()];
      const open = () => sqlStorage(db, { tablePrefix, migrate: false });
      await expect(open()).rejects.toMatchObject({
        code: 'storage_failure',
        message: expect.stringContaining(
          `npx trpc-passkeys schema <drizzle|prisma|sql> --dialect ${dialect} --table-prefix ${tablePrefix}`,
        ),
      });
      for (const statement of statementsOf(migrationSql({ dialect, tablePrefix })))
        await query(db, statement);
      await expect(checkStorageConformance(await open())).resolves.not.toHaveLength(0);
    });

    it.each([true, false])(
      "count tables that the app's tool made as version 1, with migrate: %s",
      async (migrate) => {
        const [db, tablePrefix] = [connect(newUrl()), newPrefix()];
        for (const statement of statementsOf(migrationSql({ dialect, tablePrefix })))
          if (statement.trim().startsWith('create')) await query(db, statement);
        await enrol((await sqlStorage(db, { tablePrefix, migrate })).registrar);
        expect(await countRows(db, `${tablePrefix}migrations`)).toBe(0);
      },
    );

    it.each([true, false])('name a table that was dropped, with migrate: %s', async (migrate) => {
      const [db, tablePrefix] = [connect(newUrl()), newPrefix()];
      await sqlStorage(db, { tablePrefix });
      await query(db, `drop table ${tablePrefix}ephemeral`);
      await expect(sqlStorage(db, { tablePrefix, migrate })).rejects.toThrow(
        `are missing: ${tablePrefix}ephemeral. Run`,
      );
    });

    it('finish what a crash left undone, after any statement', async () => {
      const db = connect(newUrl());
      for (let done = 1; done < statementsOf(migrationSql({ dialect })).length; done++) {
        const tablePrefix = newPrefix();
        const statements = statementsOf(migrationSql({ dialect, tablePrefix }));
        for (const statement of statements.slice(0, done)) await query(db, statement);
        const { registrar, ephemeral } = await sqlStorage(db, { tablePrefix });
        await enrol(registrar);
        expect(await ephemeral.increment('rate:a', 60_000)).toMatchObject({ count: 1 });
      }
    });

    it("refuse to adopt a table of the app's that has one of our names, and free their lock", async () => {
      const [url, tablePrefix] = [newUrl(), newPrefix()];
      const db = connect(url);
      await query(db, `create table ${tablePrefix}credentials (id integer, user_id integer)`);
      await expect(sqlStorage(db, { tablePrefix })).rejects.toThrow(
        /credentials exists.*another tablePrefix/,
      );
      await query(db, `drop table ${tablePrefix}credentials`);
      await expect(sqlStorage(connect(url), { tablePrefix })).resolves.toHaveProperty('registrar');
    });
  });
}

describe('migrationSql', () => {
  it('prints nothing for a database that is up to date', () => {
    expect(migrationSql({ dialect: 'postgres', fromVersion: SCHEMA_VERSION })).toBe('');
  });

  it.each([-1, 0.5, Number.NaN, SCHEMA_VERSION + 1])('refuses fromVersion %d', (fromVersion) => {
    expect(() => migrationSql({ dialect: 'postgres', fromVersion })).toThrow(/fromVersion must be/);
  });

  it('refuses an unknown dialect', () => {
    expect(() => migrationSql({ dialect: 'mssql' })).toThrow(/dialect must be/);
  });
});
