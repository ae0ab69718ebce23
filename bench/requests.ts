// Counts, which no machine changes: the requests of a login, and what a request asks of the storage.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createPasskeyClient } from '@trpc-passkeys/client';
import { cookieSession, type PasskeyStorage } from '@trpc-passkeys/server';
import { sqlStorage } from '@trpc-passkeys/server/sql';
import { PAGE_HEADERS, sender } from './browser';
import { availableEngines, connect, createDatabase, type Engine } from './database';
import { assert, type BenchPasskey, makePasskeys, ORIGIN } from './keys';
import { check, median, printTable, progress } from './measure';
import { createOurs, seedOurs, toMember, trpcHandler } from './our-stack';
import { OUR_VISITS } from './visits';

const BATCH = 10;
/** The median leaves out what happens only now and then, such as the sweep of expired rows. */
const VISITORS = 9;

const nodeFetch = globalThis.fetch;

/** Logs in with the real client, whose `fetch` adds what a browser would. Returns the Cookie header. */
async function logInFromPage(port: number, passkey: BenchPasskey): Promise<string> {
  let cookie = '';
  globalThis.fetch = async (url, init) => {
    const added = {
      ...PAGE_HEADERS,
      ...(init?.method === 'POST' && { origin: ORIGIN }),
      ...(cookie && { cookie }),
    };
    const response = await nodeFetch(url, { ...init, headers: { ...init?.headers, ...added } });
    cookie = response.headers.getSetCookie()[0]?.replace(/;.*/, '') ?? cookie;
    return response;
  };
  const client = createPasskeyClient({
    url: `http://127.0.0.1:${port}`,
    authenticator: {
      create: () => Promise.reject(new Error('Nobody registers here')),
      get: async ({ challenge }) => assert(passkey, challenge),
    },
  });
  check((await client.login()).user.username === passkey.id, 'another user logged in');
  return cookie;
}

async function sendBatch(port: number, passkey: BenchPasskey, cookie: string): Promise<void> {
  const { text } = await sender([port])(`/${Array(BATCH).fill('username').join()}?batch=1`, { cookie });
  check(text === JSON.stringify(Array(BATCH).fill({ result: { data: passkey.id } })), text);
}

/** Only the interfaces' own methods are passed on, as in a storage that an app wrote. */
function counted({ registrar, ephemeral, durable }: PasskeyStorage, onCall: () => void): PasskeyStorage {
  function wrap<Part extends object>(part: Part): Part {
    const methods = Object.entries(part).map(([name, method]) => [
      name,
      (...args: unknown[]) => {
        onCall();
        return method.apply(part, args);
      },
    ]);
    return Object.fromEntries(methods);
  }
  return { registrar: wrap(registrar), ephemeral: wrap(ephemeral), durable: durable && wrap(durable) };
}

/** Requests in a login, and then what is counted in a login and in a batch. */
async function measure(engine: Engine, at: 'interfaces' | 'driver' | 'Kysely'): Promise<number[]> {
  progress(`${engine}: counting (${at})`);
  let count = 0;
  let paths: unknown[] = [];
  const { url, drop } = await createDatabase(engine);
  const { db, driver, close } = connect(url, at === 'interfaces' ? undefined : () => count++);
  const own = await sqlStorage(at === 'Kysely' ? db : driver);
  const storage = at === 'interfaces' ? counted(own, () => count++) : own;
  const server = createServer(trpcHandler(createOurs({ storage, session: cookieSession() })));
  server.on('request', (request) => paths.push(request.url));
  try {
    const visitors = makePasskeys('ES256', VISITORS);
    await seedOurs(db, visitors.map(toMember));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address() as AddressInfo;
    const samples = { requests: [] as number[], login: [] as number[], batch: [] as number[] };
    for (const passkey of visitors) {
      count = 0;
      paths = [];
      const cookie = await logInFromPage(port, passkey);
      const ofClient = paths.join();
      samples.requests.push(paths.length);
      samples.login.push(count);

      count = 0;
      await sendBatch(port, passkey, cookie);
      check(count > 0, 'a session was believed without the storage');
      samples.batch.push(count);

      paths = [];
      await OUR_VISITS.logIn(sender([port]), passkey);
      check(paths.join() === ofClient, `the load generator sends ${paths}, but the client sends ${ofClient}`);
    }
    return [samples.requests, samples.login, samples.batch].map(median);
  } finally {
    server.close().closeAllConnections();
    await close().then(drop);
  }
}

const rows = [];
for (const engine of availableEngines()) {
  if (rows.length === 0) rows.push(['Calls of a wrapped storage', ...(await measure(engine, 'interfaces'))]);
  rows.push([`Statements to ${engine}`, ...(await measure(engine, 'driver'))]);
  rows.push([`Statements to ${engine}, through Kysely`, ...(await measure(engine, 'Kysely'))]);
}
printTable(
  'Requests and storage calls',
  ['Counted', 'HTTP requests in a login', 'In a login', `To know the user, in a batch of ${BATCH}`],
  rows,
);
