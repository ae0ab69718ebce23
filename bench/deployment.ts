// One stack as an app would run it: a database of its own, and server processes in front of that.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { type Send, sender } from './browser';
import { createDatabase, type Engine } from './database';
import { withDelay } from './delay';
import type { BenchPasskey } from './keys';
import { toMember } from './our-stack';
import type { Command, Orders } from './server';

export interface Setup {
  engine: Engine;
  processes: number;
  /** Added to each round trip to the database. */
  delayMs: number;
}

export interface Deployment {
  send: Send;
  /** Gives a command to every server. Returns the microseconds of CPU time that they have used together. */
  tell(command: Command): Promise<number>;
  stop(): Promise<void>;
}

export async function deploy(
  stack: Orders['stack'],
  { engine, processes, delayMs }: Setup,
  passkeys: BenchPasskey[],
): Promise<Deployment> {
  const database = await createDatabase(engine);
  const proxy = delayMs > 0 ? await withDelay(database.url, delayMs) : undefined;
  const servers: ChildProcess[] = [];
  const ports: number[] = [];

  async function stop(): Promise<void> {
    for (const server of servers.filter(({ connected }) => connected)) {
      server.disconnect();
      await once(server, 'exit');
    }
    proxy?.close();
    await database.drop();
  }

  try {
    while (servers.length < processes) {
      // The first server fills the database.
      const members = servers.length === 0 ? passkeys.map(toMember) : [];
      const env = { ...process.env, NODE_ENV: 'production' };
      const server = fork(new URL('server.js', import.meta.url), { env });
      servers.push(server);
      ports.push(await ask(server, { stack, url: (proxy ?? database).url, members }));
    }
  } catch (error) {
    await stop();
    throw error;
  }

  async function tell(command: Command): Promise<number> {
    const used = await Promise.all(servers.map((server) => ask(server, command)));
    return used.reduce((sum, each) => sum + each);
  }
  return { send: sender(ports), tell, stop };
}

function ask(server: ChildProcess, message: Orders | Command): Promise<number> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('A server process ended'));
    server.once('exit', fail).once('message', (answer: number) => {
      server.off('exit', fail);
      resolve(answer);
    });
    server.send(message);
  });
}
