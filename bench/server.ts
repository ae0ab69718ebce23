// One contestant of `logins` and `sessions`, in a process of its own. The load generator sends it its orders.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { Session } from 'node:inspector/promises';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { initTRPC } from '@trpc/server';
import type { CreateHTTPContextOptions } from '@trpc/server/adapters/standalone';
import { cookieSession, type Passkeys } from '@trpc-passkeys/server';
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { sql } from 'kysely';
import { connect, insertAll } from './database';
import { bytes, ORIGIN, RP_ID } from './keys';
import { createOurs, type Member, SECRET, seedOurs, serveRouter, trpcHandler } from './our-stack';

export type Stack =
  'betterAuth' | 'betterAuthCached' | 'ours' | 'oursKysely' | 'oursWithoutTrpc' | 'trpcAlone';

export interface Orders {
  stack: Stack;
  url: string;
  members: Member[];
}

/** Each is answered with the microseconds of CPU time that this process has used. */
export type Command = { do: 'nothing' | 'startProfile' } | { do: 'saveProfile'; path: string };

const [{ stack, url, members }] = (await once(process, 'message')) as [Orders];
const { db, driver } = connect(url);

async function seededPasskeys(source: typeof db | typeof driver): Promise<Passkeys<unknown>> {
  const passkeys = createOurs({ storage: await sqlStorage(source), session: cookieSession() });
  await seedOurs(db, members);
  return passkeys;
}

/** The same calls and answers on plain node:http, which shows what of a request is tRPC's adapter. */
function plainHandler({ authentication, me }: Passkeys<unknown>): RequestListener {
  return async (req, res) => {
    const step = req.url?.endsWith('.start') ? authentication.start : authentication.finish;
    const ctx = { req, res };
    const data = await (req.method === 'GET' ? me(ctx) : step((await json(req)) as never, ctx));
    res.end(JSON.stringify({ result: { data } }));
  };
}

/** A procedure that only repeats its cookie. No session check that goes through tRPC can be faster. */
function trpcAlone(): RequestListener {
  const t = initTRPC.context<CreateHTTPContextOptions>().create();
  const me = t.procedure.query(({ ctx }) => ({ username: ctx.req.headers.cookie }));
  return serveRouter(t.router({ passkeys: { me } }));
}

async function betterAuth({ hasCookieCache }: { hasCookieCache: boolean }): Promise<RequestListener> {
  const { betterAuth } = await import('better-auth');
  const { getMigrations } = await import('better-auth/db/migration');
  const { toNodeHandler } = await import('better-auth/node');
  const { passkey } = await import('@better-auth/passkey');
  const options = {
    database: driver,
    baseURL: ORIGIN,
    secret: SECRET,
    session: { cookieCache: { enabled: hasCookieCache, maxAge: 3600 } },
    rateLimit: { enabled: false },
    telemetry: { enabled: false },
    plugins: [passkey({ rpID: RP_ID, rpName: 'Bench', origin: ORIGIN })],
  };
  await (await getMigrations(options)).runMigrations();
  const now = new Date().toISOString();
  const users = members.map(({ id }) => ({
    id,
    name: id,
    email: `${id}@example.org`,
    emailVerified: 1,
    createdAt: now,
    updatedAt: now,
  }));
  const passkeys = members.map(({ id, publicKey }) => ({
    id,
    userId: id,
    credentialID: id,
    publicKey: bytes(publicKey).toString('base64'),
    counter: 0,
    deviceType: 'multiDevice',
    backedUp: 1,
    transports: 'internal',
    createdAt: now,
  }));
  await insertAll(db, 'user', users);
  await insertAll(db, 'passkey', passkeys);
  return toNodeHandler(betterAuth(options));
}

const HANDLERS: Record<Stack, () => Promise<RequestListener>> = {
  betterAuth: () => betterAuth({ hasCookieCache: false }),
  betterAuthCached: () => betterAuth({ hasCookieCache: true }),
  ours: () => seededPasskeys(driver).then(trpcHandler),
  oursKysely: () => seededPasskeys(db).then(trpcHandler),
  oursWithoutTrpc: () => seededPasskeys(driver).then(plainHandler),
  trpcAlone: async () => trpcAlone(),
};

const profiler = new Session();

async function obey(command: Command): Promise<void> {
  if (command.do === 'startProfile') {
    profiler.connect();
    await profiler.post('Profiler.enable');
    await profiler.post('Profiler.setSamplingInterval', { interval: 250 });
    await profiler.post('Profiler.start');
  } else if (command.do === 'saveProfile') {
    const { profile } = await profiler.post('Profiler.stop');
    writeFileSync(`${command.path}-${process.pid}.cpuprofile`, JSON.stringify(profile));
  }
  const { user, system } = process.cpuUsage();
  process.send?.(user + system);
}

const server = createServer({ keepAliveTimeout: 600_000 }, await HANDLERS[stack]());
// Statistics of a table that is still empty would have PostgreSQL plan for a table that stays so.
const filled = [
  ...(stack.startsWith('ours') ? ['passkey_users', 'passkey_credentials'] : []),
  ...(stack.startsWith('betterAuth') ? ['user', 'passkey'] : []),
];
for (const table of filled) await sql`analyze ${sql.table(table)}`.execute(db);
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('message', obey);
process.on('disconnect', () => process.exit());
