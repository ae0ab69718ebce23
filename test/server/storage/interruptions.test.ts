// Something else happens between two statements of one call.
import { expect, it } from 'vitest';
import { sqlStorage } from '../../../server/storage/sql';
import { assertion, attestation, enrol, heldIds, newUser } from '../../../server/testing/conformance/harness';
import { describeWith } from '../../support/needs';
import { newPrefix } from '../../support/storages';
import { connect, countRows, DATABASES, interleaving, MARIADB, POSTGRES, query } from './databases';

/** Two storages on one set of tables. The first has one connection, and can be interrupted. */
async function openPair({ newUrl }, setup = undefined) {
  const [{ after, log }, tablePrefix] = [interleaving(), newPrefix()];
  const driver = { connectionLimit: 1 };
  const db = connect(newUrl(), { log, setup, driver });
  const otherDb = connect(newUrl());
  const storage = await sqlStorage(db, { tablePrefix });
  return { ...storage, after, db, otherDb, other: await sqlStorage(otherDb, { tablePrefix }) };
}

describeWith(MARIADB.missing, 'MariaDB with a connection that breaks', () => {
  it.each(['users', 'credentials'])(
    'keeps nothing of a sign-up cut off after the insert into %s, and then works again',
    async (table) => {
      const { registrar, after, db, otherDb } = await openPair(MARIADB);
      const [{ id }] = await query(db, 'select connection_id() as id');
      after(new RegExp(`^insert into \\w+${table}`), () => query(otherDb, `kill ${id}`));
      const request = attestation(newUser(), true);
      await expect(registrar.registerCredentialAttestation(request)).rejects.toThrow(
        /connection|EPIPE|ECONNRESET/i,
      );
      expect(await registrar.getAccount({ id: request.user.id })).toBeNull();
      expect(await registrar.registerCredentialAttestation(request)).toBe('ok');
    },
  );
});

describeWith(POSTGRES.missing, 'PostgreSQL, where a statement takes its snapshot before it waits', () => {
  /** Holds a lock until every call waits for it. Then it does `meanwhile`, commits, and gives the outcomes. */
  async function behindLock(db, lock: string, calls, meanwhile = async (_transaction) => {}) {
    const outcomes = await db.transaction().execute(async (transaction) => {
      await query(transaction, lock);
      const started = calls.map((call) => call());
      const prefix = /t[0-9a-f]{12}_/.exec(lock)[0];
      const waiting = `pg_stat_activity where wait_event_type = 'Lock' and query like '%${prefix}%'`;
      await expect.poll(() => countRows(db, waiting), { timeout: 30_000 }).toBe(calls.length);
      await meanwhile(transaction);
      return started;
    });
    return (await Promise.all(outcomes)).sort();
  }

  async function openWithPasskeys(count: number) {
    const [db, tablePrefix] = [connect(POSTGRES.newUrl()), newPrefix()];
    const { registrar } = await sqlStorage(db, { tablePrefix });
    const { user } = await enrol(registrar);
    for (let held = 1; held < count; held++) await enrol(registrar, user, {}, false);
    return {
      db,
      tablePrefix,
      registrar,
      user,
      ids: await heldIds(registrar, user),
      lock: `select 1 from ${tablePrefix}users for update`,
      add: (cap) => () => registrar.registerCredentialAttestation(attestation(user, false, {}, cap)),
      remove: (credentialId) => () =>
        registrar.removeCredential({ userId: user.id, credentialId, keepLast: true }),
    };
  }

  it('fills the cap and no more', async () => {
    const { db, lock, add } = await openWithPasskeys(1);
    expect(await behindLock(db, lock, [add(3), add(3), add(3)])).toEqual(['credential_limit', 'ok', 'ok']);
  });

  it('keeps the last passkey', async () => {
    const { db, lock, ids, remove } = await openWithPasskeys(2);
    expect(await behindLock(db, lock, ids.map(remove))).toEqual(['last_credential', 'ok']);
  });

  it('keeps the last passkey beside a server of the first release, which only locks the user', async () => {
    const { db, tablePrefix, lock, ids, remove } = await openWithPasskeys(2);
    const removeOther = (transaction) =>
      query(transaction, `delete from ${tablePrefix}credentials where id = '${ids[1]}'`);
    expect(await behindLock(db, lock, [remove(ids[0])], removeOther)).toEqual(['last_credential']);
  });

  it('adds no passkey to a user who was deleted meanwhile', async () => {
    const { db, tablePrefix, add } = await openWithPasskeys(1);
    expect(await behindLock(db, `delete from ${tablePrefix}users`, [add(5)])).toEqual(['user_not_found']);
  });

  it('keeps nothing of a sign-up whose connection breaks half way, and then works again', async () => {
    const { db, tablePrefix, registrar, ids } = await openWithPasskeys(1);
    // The sign-up stores its user, and then waits to learn whether the passkey's ID is free.
    const request = attestation(newUser(), true, { id: ids[0] });
    const signUp = () => registrar.registerCredentialAttestation(request).catch(String);
    const cutOff = () =>
      query(
        db,
        `select pg_terminate_backend(pid, 30000) from pg_stat_activity
          where wait_event_type = 'Lock' and query like '%${tablePrefix}%'`,
      );
    expect(await behindLock(db, `delete from ${tablePrefix}credentials`, [signUp], cutOff)).toEqual([
      expect.stringMatching(/connection/i),
    ]);
    expect(await registrar.getAccount({ id: request.user.id })).toBeNull();
    expect(await signUp()).toBe('ok');
  });
});

describeWith(MARIADB.missing, 'MariaDB with a second server at work', () => {
  it('takes the new value if it is replaced during the take', async () => {
    const { ephemeral, after, other } = await openPair(MARIADB);
    await ephemeral.set('session:a', { version: 1 }, 60_000);
    after(/^select value/, () => other.ephemeral.set('session:a', { version: 2 }, 120_000));
    expect(await ephemeral.take('session:a')).toEqual({ version: 2 });
    expect(await ephemeral.get('session:a')).toBeNull();
  });

  it('removes a passkey that logs in meanwhile, under snapshot isolation', async () => {
    const { registrar, after, other } = await openPair(MARIADB, 'set innodb_snapshot_isolation = on');
    const { user, credential } = await enrol(registrar);
    let login: string;
    after(/^select 1 as found from \w+credentials/, async () => {
      login = await other.registrar.registerCredentialAssertion(assertion(credential, { signCount: 1 }));
    });
    const removal = { userId: user.id, credentialId: credential.id, keepLast: false };
    expect([await registrar.removeCredential(removal), login]).toEqual(['ok', 'ok']);
    expect(await heldIds(registrar, user)).toEqual([]);
  });
});

for (const database of DATABASES) {
  describeWith(
    database.missing,
    `${database.name}, when a name is given up just after it refused a write`,
    () => {
      async function openWithLeaver() {
        const [{ after, log }, tablePrefix, url] = [interleaving(), newPrefix(), database.newUrl()];
        const { registrar } = await sqlStorage(connect(url, { log }), { tablePrefix });
        const other = await sqlStorage(connect(url), { tablePrefix });
        const { user } = await enrol(registrar);
        const leaveAfter = (pattern) => after(pattern, () => other.registrar.deleteUser(user.id));
        return { registrar, usernameKey: user.usernameKey, leaveAfter };
      }

      it('gives the name to the sign-up', async () => {
        const { registrar, usernameKey, leaveAfter } = await openWithLeaver();
        const request = attestation(newUser({ usernameKey }), true);
        leaveAfter(/^select 1 as found/);
        expect(await registrar.registerCredentialAttestation(request)).toBe('ok');
        expect(await registrar.getAccount({ usernameKey })).toMatchObject({ user: request.user });
      });

      it('gives the name to the user who is being renamed', async () => {
        const { registrar, usernameKey, leaveAfter } = await openWithLeaver();
        const { user } = await enrol(registrar);
        leaveAfter(/^update \w+users/);
        expect(await registrar.renameUser({ ...user, usernameKey })).toBe('ok');
        expect(await registrar.getAccount({ usernameKey })).toMatchObject({ user: { id: user.id } });
      });
    },
  );
}
