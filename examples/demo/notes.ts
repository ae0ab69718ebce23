import { TRPCError } from '@trpc/server';
import { db } from './environment';

// Each passkey gives its own encryption key, so each has its own note, which is deleted with the passkey.
await db.execute(`create table if not exists notes (
  passkey_id text primary key references passkey_credentials (id) on delete cascade,
  sealed text not null
)`);

const OWNED = 'select id from passkey_credentials where user_id = @userId and id = @passkeyId';

export const notes = {
  async read(userId: string, passkeyId: string): Promise<string | null> {
    const sql = `select sealed from notes where passkey_id in (${OWNED})`;
    const [note] = (await db.execute(sql, { userId, passkeyId })).rows;
    return note ? String(note.sealed) : null;
  },

  async write(userId: string, passkeyId: string, sealed: string): Promise<void> {
    const sql = `replace into notes select id, @sealed from (${OWNED})`;
    // After libSQL has met a lock, a lone write can be lost without an error. A batch commits, or else it throws.
    const [saved] = await db.batch([{ sql, args: { userId, passkeyId, sealed } }], 'write');
    if (!saved?.rowsAffected) {
      throw new TRPCError({ code: 'NOT_FOUND', message: 'This passkey was removed, and its note with it.' });
    }
  },
};
