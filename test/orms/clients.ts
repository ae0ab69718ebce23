// Every way into `drizzleStorage` and `prismaStorage`, in the form that test/drivers/suite.ts takes.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { drizzleStorage } from '../../server/storage/drizzle';
import { prismaStorage } from '../../server/storage/prisma';
import { startNeon } from '../drivers/stand-ins';
import { missingServer, newPrefix } from '../support/storages';
import { DRIZZLES, load, missingOrms } from './installed';
import { prismaProject } from './project';

const { TEST_POSTGRES_URL, TEST_MYSQL_URL } = process.env;
const postgres = missingServer('TEST_POSTGRES_URL');
const mariadb = missingServer('TEST_MYSQL_URL');
/** This install runs no scripts, so its better-sqlite3 uses the binary of test/sqlite. */
const nativeBinding = resolve('test/sqlite/node_modules/better-sqlite3/build/Release/better_sqlite3.node');

async function neonStandIn() {
  const { neonConfig } = await load('@neondatabase/serverless');
  const { url, close } = await startNeon(TEST_POSTGRES_URL);
  neonConfig.fetchEndpoint = url;
  return close;
}

function drizzleClients({ version, load }) {
  const over = (db, close) => ({ open: (options) => drizzleStorage(db, options), close });
  const drizzle = async (driver, ...args) => (await load(`drizzle-orm/${driver}`)).drizzle(...args);

  async function onServer(driver: string, url: string) {
    const db = await drizzle(driver, url);
    return over(db, () => db.$client.end());
  }

  async function onLibsql() {
    const folder = mkdtempSync(join(tmpdir(), 'passkeys-'));
    const db = await drizzle('libsql', `file:${folder}/test.sqlite`);
    return over(db, () => {
      db.$client.close();
      rmSync(folder, { recursive: true, force: true });
    });
  }

  async function onBetterSqlite3() {
    const client = new (await load('better-sqlite3')).default(':memory:', { nativeBinding });
    return over(await drizzle('better-sqlite3', { client }), () => client.close());
  }

  async function onNeon() {
    const close = await neonStandIn();
    return over(await drizzle('neon-http', TEST_POSTGRES_URL), close);
  }

  return [
    ['pg', postgres, () => onServer('node-postgres', TEST_POSTGRES_URL)],
    ['postgres.js', postgres, () => onServer('postgres-js', TEST_POSTGRES_URL)],
    ["Neon's HTTP client", postgres, onNeon],
    ['mysql2', mariadb, () => onServer('mysql2', TEST_MYSQL_URL)],
    ['better-sqlite3', false, onBetterSqlite3],
    ['a libSQL file', false, onLibsql],
  ].map(([name, ...rest]) => [`Drizzle ${version} with ${name}`, ...rest]);
}

const projects = new Map();
afterAll(() => {
  for (const { remove } of projects.values()) remove();
});

/** A client that is generated from the models that we print. `adapterFor` gets the URL of a new SQLite file. */
export async function newPrisma(dialect: string, adapterFor) {
  if (!projects.has(dialect)) {
    const project = prismaProject(dialect);
    projects.set(dialect, { ...project, generated: project.run('generate') });
  }
  const { folder, generated } = projects.get(dialect);
  await generated;
  const { PrismaClient } = await load(join(folder, 'generated/client.ts'));
  const prisma = new PrismaClient({ adapter: await adapterFor(`file:${folder}/${newPrefix()}.sqlite`) });
  return {
    prisma,
    PrismaClient,
    open: (options) => prismaStorage(prisma, options),
    close: () => prisma.$disconnect(),
  };
}

export const ADAPTERS = {
  pg: async () => new (await load('@prisma/adapter-pg')).PrismaPg({ connectionString: TEST_POSTGRES_URL }),
  neon: async () => new (await load('@prisma/adapter-neon')).PrismaNeonHttp(TEST_POSTGRES_URL, {}),
  mariadb: async () => new (await load('@prisma/adapter-mariadb')).PrismaMariaDb(TEST_MYSQL_URL),
  libsql: async (url) => new (await load('@prisma/adapter-libsql')).PrismaLibSql({ url }),
  betterSqlite3: async (url) =>
    new (await load('@prisma/adapter-better-sqlite3')).PrismaBetterSqlite3({
      url,
      nativeBinding,
    }),
};

async function prismaOnNeon() {
  const closeNeon = await neonStandIn();
  const { open, close } = await newPrisma('postgres', ADAPTERS.neon);
  return { open, close: () => close().finally(closeNeon) };
}

export const CLIENTS = [
  ...DRIZZLES.flatMap(drizzleClients),
  ['Prisma with pg', postgres, () => newPrisma('postgres', ADAPTERS.pg)],
  ["Prisma with Neon's HTTP client", postgres, prismaOnNeon],
  ['Prisma with mariadb', mariadb, () => newPrisma('mysql', ADAPTERS.mariadb)],
  ['Prisma with a libSQL file', false, () => newPrisma('sqlite', ADAPTERS.libsql)],
  ['Prisma with better-sqlite3', false, () => newPrisma('sqlite', ADAPTERS.betterSqlite3)],
].map(([name, missing, connect]) => ({ name, missing: missingOrms || missing, connect }));
