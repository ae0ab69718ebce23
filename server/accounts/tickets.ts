// A ticket is the app's word that a user has just given their password. It lets that user log in once, with one of
// their passkeys as the second factor. Without such a passkey it opens nothing.
import { checkChoice, checkOptionNames } from '../../shared/checks';
import { PasskeyError } from '../../shared/errors';
import { type Requirement, requirementSchema } from '../../shared/options';
import { randomBase64Url } from '../../src/bytes';
import { type Call, emit, type ServerCall } from '../core/call';
import { compoundKey, hashedKey } from '../core/keys';
import { isOwnSite, type Site, siteOf } from '../core/site';
import type { Account } from '../storage/types';
import { ensureGrant, readGrant } from './grants';
import { checkUserId } from './names';
import type { Holder } from './revocation';

const TTL_MS = 300_000;

/** Options of `createLoginTicket`. */
export interface LoginTicketOptions<Context = unknown> {
  /** Replaces the setting for this login. 'discouraged' spares the user a PIN after their password. */
  userVerification?: Requirement;
  /** If `rp` is a function: the context of the tenant at which the ticket will work. */
  ctx?: Context;
}

interface TicketRecord {
  owner: Holder;
  site: Site;
  expiresAt: number;
  userVerification?: Requirement;
  /** The ID of the grant that the user's tickets share. */
  grant: string;
}

/** A valid ticket, and the account that it is for. */
export interface Ticket extends Pick<TicketRecord, 'expiresAt' | 'userVerification'> {
  key: string;
  account: Account;
}

export async function createLoginTicket(
  call: Call,
  userId: string,
  options: LoginTicketOptions = {},
): Promise<string> {
  checkOptionNames('createLoginTicket', options, ['userVerification', 'ctx']);
  checkChoice('userVerification', options.userVerification, requirementSchema.options);
  call.subject.userId = checkUserId(userId);
  const account = await call.registrar.getAccount({ id: userId });
  if (!account?.credentials.length) throw noPasskey();
  const owner = { id: userId, handle: account.user.handle };
  const record: TicketRecord = {
    owner,
    site: siteOf(call),
    userVerification: options.userVerification,
    grant: await ensureGrant(call, await grantKey(owner)),
    expiresAt: Date.now() + TTL_MS,
  };
  const ticket = randomBase64Url(32);
  await call.ephemeral.set(await hashedKey('ticket', ticket), record, TTL_MS);
  emit(call, { type: 'login_ticket_created', userId });
  return ticket;
}

/** Reads and checks a ticket without spending it, so that a dismissed prompt does not cost the password again. */
export async function readTicket(call: Call, ticket: string): Promise<Ticket> {
  const key = await hashedKey('ticket', ticket);
  const { owner, expiresAt, userVerification } = await checkTicket(call, key);
  const account = await call.registrar.getAccount({ id: owner.id });
  if (account?.user.handle !== owner.handle) throw invalidTicket();
  // With an empty list, the browser would offer anyone's passkeys.
  if (account.credentials.length === 0) throw noPasskey();
  return { key, account, expiresAt, userVerification };
}

export async function checkTicket(call: Call, key: string): Promise<TicketRecord> {
  return checkRecord(call, await call.ephemeral.get(key));
}

/**
 * Of many logins with one ticket, this lets one through. It returns a check that throws if the user's tickets have
 * been voided since.
 */
export async function spendTicket(call: Call, key: string): Promise<() => Promise<void>> {
  const record = await checkRecord(call, await call.ephemeral.take(key));
  return () => checkGrant(call, record);
}

/** Voids the user's tickets, at every tenant. Call it before ending sessions, or a ticket could open one in between. */
export async function voidTickets({ ephemeral }: ServerCall, owner: Holder): Promise<void> {
  await ephemeral.take(await grantKey(owner));
}

async function checkRecord(call: Call, stored: unknown): Promise<TicketRecord> {
  const record = stored as TicketRecord | null;
  if (!record || !(record.expiresAt > Date.now()) || !isOwnSite(call, record.site)) throw invalidTicket();
  call.subject.userId = record.owner.id;
  await checkGrant(call, record);
  return record;
}

async function checkGrant(call: Call, { owner, grant }: TicketRecord): Promise<void> {
  if ((await readGrant(call, await grantKey(owner))) !== grant) throw invalidTicket();
}

/** The key has the handle too, since apps that share a store may share user IDs. */
function grantKey({ id, handle }: Holder): Promise<string> {
  return compoundKey('ticket-round', id, handle);
}

export function ticketRequired(): PasskeyError {
  return new PasskeyError('ticket_required', 'a passkey alone is not enough here; give your password first');
}

function invalidTicket(): PasskeyError {
  return new PasskeyError(
    'invalid_ticket',
    'the ticket was already used, has expired or is not from this site; give your password again',
  );
}

function noPasskey(): PasskeyError {
  return new PasskeyError('credential_not_found', 'this user has no passkey for a second factor');
}
