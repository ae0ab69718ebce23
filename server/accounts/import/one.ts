// The rules for one row of an import, on any registrar.
import { PasskeyError } from '../../../shared/errors';
import { type ServerCall, statusOf } from '../../core/call';
import { checkOutcome, refusal } from '../../core/outcomes';
import { NO_CREDENTIAL_LIMIT } from '../../storage/bulk';
import type {
  AttestationOutcome,
  CredentialAttestation,
  StoredCredential,
  StoredUser,
} from '../../storage/types';
import { findOrDraftAccount, isAccountClash } from '../app-accounts';
import { wasPasskeyRemoved, wasUserDeleted } from '../removals';
import type { ParsedRow } from './row';

export type RowOutcome = 'imported' | 'skipped' | PasskeyError;

interface KnownAccount {
  user: StoredUser;
  held: Map<string, StoredCredential>;
}

/**
 * An account with at least this many passkeys is cached, since reading it for each row would take quadratic
 * time.
 */
const LARGE_ACCOUNT = 8;

export function createRowImporter(call: ServerCall): (row: ParsedRow) => Promise<RowOutcome> {
  const largeAccounts = new Map<string, KnownAccount>();

  async function findAccount(id: string): Promise<KnownAccount | undefined> {
    if (largeAccounts.has(id)) return largeAccounts.get(id);
    const account = await call.registrar.getAccount({ id });
    if (!account) return undefined;
    const known = { user: account.user, held: new Map(account.credentials.map((each) => [each.id, each])) };
    if (known.held.size >= LARGE_ACCOUNT) largeAccounts.set(id, known);
    return known;
  }

  async function importRow(row: ParsedRow): Promise<'imported' | 'skipped'> {
    const { credential } = row;
    // Read the account before the removal records. A passkey that is removed in between then shows in one of
    // the two.
    const account = await findAccount(credential.userId);
    if (await wasPasskeyRemoved(call, credential.userId, credential.id)) return 'skipped';
    if (!account && (await wasUserDeleted(call, credential.userId))) return 'skipped';
    const held = account?.held.get(credential.id);
    if (held) return skipIfSame(held, credential);

    const { user, existed } = account
      ? { ...account, existed: true }
      : await findOrDraftAccount(call, row.user);
    // `maxPasskeysPerUser` does not apply here, since nobody should lose a passkey by being imported.
    const request = {
      credential,
      user: existed ? user : { ...user, handle: row.accountHandle ?? user.handle },
      newUser: !existed,
      attestation: null,
      maxCredentials: NO_CREDENTIAL_LIMIT,
    };
    const outcome = await addCredential(call, request);
    if (outcome === 'user_not_found' && largeAccounts.delete(user.id)) return importRow(row);
    if (outcome === 'credential_exists') {
      return skipIfSame((await call.registrar.getCredentialData(credential.id))?.credential, credential);
    }
    checkOutcome(outcome);
    account?.held.set(credential.id, credential);
    return 'imported';
  }

  return (row) => refusalOr(importRow(row));
}

/** Stores a passkey. If another request has just created the same user, the passkey is added to that user. */
async function addCredential(
  { registrar }: ServerCall,
  request: CredentialAttestation,
): Promise<AttestationOutcome> {
  const outcome = await registrar.registerCredentialAttestation(request);
  const account =
    request.newUser && isAccountClash(outcome) && (await registrar.getAccount({ id: request.user.id }));
  return account
    ? registrar.registerCredentialAttestation({ ...request, user: account.user, newUser: false })
    : outcome;
}

/** Returns the error if the row is at fault. Any other error is thrown, and stops the import. */
export async function refusalOr<Result>(work: Promise<Result>): Promise<Result | PasskeyError> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof PasskeyError && statusOf(error.code) < 500) return error;
    throw error;
  }
}

/**
 * Skips a row only if it matches the stored passkey. A row that differs fails, so that the app learns that
 * its correction was not applied.
 */
function skipIfSame(held: StoredCredential | undefined, row: StoredCredential): 'skipped' {
  if (held && isSamePasskey(held, row)) return 'skipped';
  throw refusal('credential_exists');
}

function isSamePasskey(held: StoredCredential, row: StoredCredential): boolean {
  const handlesAgree = !held.userHandle || !row.userHandle || held.userHandle === row.userHandle;
  return (
    held.userId === row.userId && held.publicKey === row.publicKey && held.rpId === row.rpId && handlesAgree
  );
}
