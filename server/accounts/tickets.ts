// A ticket is the app's word that a user has just given their password. It lets that user log in once, with one of
// their passkeys as the second factor. Without such a passkey it opens nothing.
import { checkChoice, checkOptionNames } from '../../shared/checks';
import { PasskeyError } from '../../shared/errors';
import { type Requirement, requirementSchema } from '../../shared/options';
import { randomBase64Url } from '../../src/bytes';
import { type Call, emit } from '../core/call';
import { hashedKey } from '../core/keys';
import { isOwnSite, type Site, siteOf } from '../core/site';
import type { Account } from '../storage/types';
import { checkUserId } from './names';
import { readSessionsEnd } from './revocation';

const TTL_MS = 300_000;

/** Options of `createLoginTicket`. */
export interface LoginTicketOptions<Context = unknown> {
  /** Replaces the setting for this login. 'discouraged' spares the user a PIN after their password. */
  userVerification?: Requirement;
  /** If `rp` is a function: the context of the tenant at which the ticket will work. */
  ctx?: Context;
}

interface TicketRecord {
  userId: string;
  handle: string;
  site: Site;
  expiresAt: number;
  userVerification?: Requirement;
  /** The ID of the user's latest `endSessions` when the ticket was made. A newer one voids it. */
  sessionsEnd?: string;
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
  const record: TicketRecord = {
    userId,
    handle: account.user.handle,
    site: siteOf(call),
    userVerification: options.userVerification,
    sessionsEnd: (await readSessionsEnd(call, userId))?.id,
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
  const { userId, handle, expiresAt, userVerification } = await checkTicket(call, key);
  const account = await call.registrar.getAccount({ id: userId });
  if (account?.user.handle !== handle) throw invalidTicket();
  // With an empty list, the browser would offer anyone's passkeys.
  if (account.credentials.length === 0) throw noPasskey();
  return { key, account, expiresAt, userVerification };
}

export async function checkTicket(call: Call, key: string): Promise<TicketRecord> {
  return checkRecord(call, await call.ephemeral.get(key));
}

/** Of many logins with one ticket, this lets one through. */
export async function spendTicket(call: Call, key: string): Promise<void> {
  await checkRecord(call, await call.ephemeral.take(key));
}

async function checkRecord(call: Call, stored: unknown): Promise<TicketRecord> {
  const record = stored as TicketRecord | null;
  if (!record || !(record.expiresAt > Date.now()) || !isOwnSite(call, record.site)) throw invalidTicket();
  call.subject.userId = record.userId;
  const end = await readSessionsEnd(call, record.userId);
  if (end !== null && end.id !== record.sessionsEnd) throw invalidTicket();
  return record;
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
