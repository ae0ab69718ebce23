import { bulkRegistrars, NO_CREDENTIAL_LIMIT } from '../bulk';
import type { Account, AttestationOutcome, CredentialAttestation, CredentialsRegistrar } from '../types';
import { sqlBulkRegistrar } from './bulk';
import type { Database } from './database';
import { isConstraintViolation } from './failures';
import { batchHoldings } from './holdings';
import { postgresHoldings } from './holdings-postgres';
import { CREDENTIAL_COLUMNS, credentialRow, toAccount, USER_COLUMNS, userRow } from './rows';
import { insertAll } from './statements';

export function sqlRegistrar(database: Database): CredentialsRegistrar {
  const { users, credentials } = database.tables;
  const greatest = database.dialect === 'sqlite' ? 'max' : 'greatest';
  const holdings = (database.dialect === 'postgres' ? postgresHoldings : batchHoldings)(database);

  /** Reads the user and their passkeys in one statement, so that the two are consistent. */
  async function findAccount(condition: string, value: string): Promise<Account | null> {
    const from = `${users} u left join ${credentials} c on c.user_id = u.id`;
    return toAccount(
      (
        await database.run(
          `select ${USER_COLUMNS}, ${CREDENTIAL_COLUMNS} from ${from} where ${condition}`,
          value,
        )
      ).rows,
    );
  }

  async function store(request: CredentialAttestation): Promise<AttestationOutcome> {
    const { credential, user, newUser, attestation, maxCredentials } = request;
    const row = credentialRow(credential, attestation);
    // Counting the user's passkeys for each row would make an import quadratic.
    if (!newUser && maxCredentials !== NO_CREDENTIAL_LIMIT) return holdings.add(user.id, row, maxCredentials);
    await insertAll(database, newUser ? [userRow(user)] : [], [row]);
    return 'ok';
  }

  /**
   * Finds which constraint refused an insert. It looks at the rows, since each driver words the error
   * differently.
   */
  async function nameConflict({
    credential,
    user,
    newUser,
  }: CredentialAttestation): Promise<AttestationOutcome | undefined> {
    const hasUser = await exists(users, 'id = ?', user.id);
    if (newUser && hasUser) return 'user_exists';
    if (!newUser && !hasUser) return 'user_not_found';
    if (newUser && (await exists(users, 'username_key = ?', user.usernameKey))) return 'username_taken';
    return (await exists(credentials, 'id = ?', credential.id)) ? 'credential_exists' : undefined;
  }

  async function exists(table: string, condition: string, ...values: unknown[]): Promise<boolean> {
    return (
      (await database.run(`select 1 as found from ${table} where ${condition}`, ...values)).rows.length > 0
    );
  }

  /**
   * Updates rows, and returns whether any matched. MySQL may count only rows that changed, so there it checks
   * again.
   */
  async function update(
    table: string,
    changes: string,
    values: unknown[],
    condition: string,
    keys: unknown[],
  ): Promise<boolean> {
    const { affected } = await database.run(
      `update ${table} set ${changes} where ${condition}`,
      ...values,
      ...keys,
    );
    return affected > 0 || (database.dialect === 'mysql' && exists(table, condition, ...keys));
  }

  const registrar: CredentialsRegistrar = {
    registerCredentialAttestation: (request) =>
      orConflict(
        () => store(request),
        () => nameConflict(request),
      ),

    async registerCredentialAssertion({ userId, credentialId, signCount, allowCounterRegression, ...seen }) {
      const owned = 'id = ? and user_id = ?';
      const stored = await update(
        credentials,
        `sign_count = ${greatest}(sign_count, ?), uv_initialized = ${greatest}(uv_initialized, ?),
          backup_eligible = ?, backed_up = ?, last_used_at = ?`,
        [
          signCount,
          Number(seen.userVerified),
          Number(seen.backupEligible),
          Number(seen.backedUp),
          seen.usedAt,
        ],
        allowCounterRegression ? owned : `${owned} and (sign_count = 0 or sign_count < ?)`,
        allowCounterRegression ? [credentialId, userId] : [credentialId, userId, signCount],
      );
      if (stored) return 'ok';
      return (await exists(credentials, owned, credentialId, userId))
        ? 'counter_regressed'
        : 'credential_not_found';
    },

    async getCredentialData(credentialId) {
      const account = await findAccount(
        `u.id = (select user_id from ${credentials} where id = ?)`,
        credentialId,
      );
      const credential = account?.credentials.find(({ id }) => id === credentialId);
      if (!account || !credential) return null;
      return { credential, user: account.user, credentialIds: account.credentials.map(({ id }) => id) };
    },

    getAccount: (by) =>
      'id' in by ? findAccount('u.id = ?', by.id) : findAccount('u.username_key = ?', by.usernameKey),

    async renameCredential({ userId, credentialId, name }) {
      const found = await update(credentials, 'name = ?', [name], 'id = ? and user_id = ?', [
        credentialId,
        userId,
      ]);
      return found ? 'ok' : 'credential_not_found';
    },

    removeCredential: ({ userId, credentialId, keepLast }) => holdings.remove(userId, credentialId, keepLast),

    renameUser({ id, username, usernameKey, displayName }) {
      const changes = 'username = ?, username_key = ?, display_name = ?';
      const values = [username, usernameKey, displayName];
      return orConflict<'ok' | 'user_not_found' | 'username_taken'>(
        async () => ((await update(users, changes, values, 'id = ?', [id])) ? 'ok' : 'user_not_found'),
        async () => ((await exists(users, 'username_key = ?', usernameKey)) ? 'username_taken' : undefined),
      );
    },

    deleteUser: (userId) => holdings.deleteUser(userId),
  };
  return bulkRegistrars.offer(registrar, sqlBulkRegistrar(database));
}

/**
 * Gives the outcome of a write, or the name of the conflict that refused it. If none is found, the row that stood in
 * the way has been deleted since, so the write is tried once more.
 */
async function orConflict<Outcome>(
  write: () => Promise<Outcome>,
  findConflict: () => Promise<Outcome | undefined>,
): Promise<Outcome> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write();
    } catch (error) {
      if (!isConstraintViolation(error)) throw error;
      const conflict = await findConflict();
      if (conflict) return conflict;
      if (attempt === 2) throw error;
    }
  }
}
