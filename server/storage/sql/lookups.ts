import type { QuickReader, ValueWithPasskey } from '../quick-reader';
import type { Database, Row } from './database';
import type { SqlDialect } from './driver';
import { CREDENTIAL_COLUMNS, liveValue, text, toCredential, toUser, USER_COLUMNS } from './rows';
import { selectIn } from './statements';

/** The ID of the passkey that opened the session `e`, in a form that the index of passkeys can look up. */
const BACKING_ID: Record<SqlDialect, string> = {
  sqlite: "json_extract(e.value, '$.backing.credentialId')",
  postgres: "(e.value::json #>> '{backing,credentialId}')",
  mysql:
    "cast(json_unquote(json_extract(convert(e.value using utf8mb4), '$.backing.credentialId')) as binary)",
};

export function sqlQuickReader(database: Database): QuickReader {
  const { dialect, tables, run } = database;
  const withOwner = `join ${tables.users} u on u.id = c.user_id`;
  const passkey = `select ${USER_COLUMNS}, ${CREDENTIAL_COLUMNS} from ${tables.credentials} c ${withOwner} where c.id = ?`;
  const sessions = `select e.id as entry_id, e.value, e.expires_at, c.rp_id, c.user_handle, c.created_at, ${USER_COLUMNS}
    from ${tables.ephemeral} e left join ${tables.credentials} c on c.id = ${BACKING_ID[dialect]} left ${withOwner}
    where e.id in (?, ?)`;

  return {
    async findPasskey(credentialId) {
      const [row] = (await run(passkey, credentialId)).rows;
      return row ? { credential: toCredential(row), user: toUser(row) } : null;
    },

    async findHeld(ids) {
      const rows = await selectIn(database, `select id from ${tables.credentials} where id in`, ids);
      return rows.map(({ id }) => text(id));
    },

    async readSessions(keys) {
      const { rows } = await run(sessions, ...keys);
      return keys.map((key) => toSession(rows.find((row) => text(row.entry_id) === key)));
    },
  };
}

function toSession(row: Row | undefined): ValueWithPasskey | null {
  if (!row) return null;
  if (row.owner_id === null) return { value: liveValue(row), passkey: null };
  const userHandle = row.user_handle === null ? null : text(row.user_handle);
  const credential = { rpId: text(row.rp_id), userHandle, createdAt: Number(row.created_at) };
  return { value: liveValue(row), passkey: { credential, user: toUser(row) } };
}
