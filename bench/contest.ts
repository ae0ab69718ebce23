// What `logins` and `sessions` share: the stacks, where they run, and the rounds in which they take turns.
import { join } from 'node:path';
import type { Send } from './browser';
import { availableEngines } from './database';
import { type Deployment, deploy, type Setup } from './deployment';
import type { BenchPasskey } from './keys';
import { inRotation, median, percentile, printTable, progress, timeAll } from './measure';
import type { Stack } from './server';
import { chosen, PROFILE_FOLDER, roundsOr } from './settings';
import {
  BETTER_AUTH_VISITS,
  CACHED_BETTER_AUTH_VISITS,
  OUR_VISITS,
  TRPC_ALONE_VISITS,
  type Visits,
} from './visits';

const STACKS: Record<Stack, { label: string; visits: Visits }> = {
  betterAuth: { label: 'Better Auth', visits: BETTER_AUTH_VISITS },
  betterAuthCached: { label: 'Better Auth, cookie cache', visits: CACHED_BETTER_AUTH_VISITS },
  ours: { label: 'Ours', visits: OUR_VISITS },
  oursKysely: { label: 'Ours, through Kysely', visits: OUR_VISITS },
  oursWithoutTrpc: { label: 'Ours, without tRPC', visits: OUR_VISITS },
  trpcAlone: { label: 'tRPC alone, with no session', visits: TRPC_ALONE_VISITS },
};

const SETUPS = {
  sqlite: { label: 'SQLite', engine: 'SQLite', processes: 1, delayMs: 0 },
  postgres: { label: 'PostgreSQL', engine: 'PostgreSQL', processes: 1, delayMs: 0 },
  two: { label: 'PostgreSQL, two servers', engine: 'PostgreSQL', processes: 2, delayMs: 0 },
  delayed: { label: 'PostgreSQL, 20 ms away', engine: 'PostgreSQL', processes: 1, delayMs: 20 },
} satisfies Record<string, Setup & { label: string }>;

export const ROUNDS: number = roundsOr(11);
/** The warm-up is this many rounds long, since V8 optimises a server only after many requests. */
const WARM_UP = 2;

/** How many tasks each stack does in all, with the warm-up. */
export const tasksInAll = (perRound: number): number => (WARM_UP + ROUNDS) * perRound;

export interface Heat {
  setup: keyof typeof SETUPS;
  stacks: Stack[];
  perRound: number;
  inFlight: number;
}

/** Does the task with this number. Every stack gets the same numbers, each once. */
type Task = (index: number) => Promise<unknown>;

export interface Contest {
  name: string;
  title: string;
  unit: string;
  heats: Heat[];
  users(heat: Heat): BenchPasskey[];
  prepare(visits: Visits, send: Send, users: BenchPasskey[]): Promise<Task>;
}

interface Contestant {
  stack: Stack;
  deployment: Deployment;
  task: Task;
}

interface Sample {
  rate: number;
  cpu: number;
  waits: number[];
}

type Row = (string | number)[];

export async function runContest(contest: Contest): Promise<void> {
  const engines = availableEngines();
  const rows: Row[] = [];
  for (const heat of contest.heats) {
    const stacks = chosen('BENCH_STACKS', STACKS).filter((stack) => heat.stacks.includes(stack));
    const isChosen = chosen('BENCH_SETUPS', SETUPS).includes(heat.setup) && stacks.length > 0;
    if (isChosen && engines.includes(SETUPS[heat.setup].engine))
      rows.push(...(await runHeat(contest, { ...heat, stacks })));
  }
  const figures = [contest.unit, 'p50 ms', 'p99 ms', 'Server CPU, µs each', 'Times as fast'];
  if (rows.length > 0) printTable(contest.title, ['Database', 'In flight', 'Stack', ...figures], rows);
}

async function runHeat(contest: Contest, heat: Heat): Promise<Row[]> {
  const setup = SETUPS[heat.setup];
  const users = contest.users(heat);
  const deployments: Deployment[] = [];
  const contestants: Contestant[] = [];
  try {
    for (const stack of heat.stacks) {
      progress(`${setup.label}: starting ${STACKS[stack].label}`);
      const deployment = await deploy(stack, setup, users);
      deployments.push(deployment);
      const task = await contest.prepare(STACKS[stack].visits, deployment.send, users);
      contestants.push({ stack, deployment, task });
    }
    const samples = await inRotation(setup.label, contestants, ROUNDS, async (contestant, round) => {
      const { stack, deployment } = contestant;
      if (PROFILE_FOLDER && round === 1) await deployment.tell({ do: 'startProfile' });
      const sample = await runRound(contestant, heat, round);
      if (PROFILE_FOLDER && round === ROUNDS) {
        const path = join(PROFILE_FOLDER, `${contest.name}-${heat.setup}-${stack}`);
        await deployment.tell({ do: 'saveProfile', path });
      }
      return sample;
    });
    return toRows(heat, samples);
  } finally {
    await Promise.all(deployments.map(({ stop }) => stop()));
  }
}

async function runRound({ deployment, task }: Contestant, heat: Heat, round: number): Promise<Sample> {
  const end = (WARM_UP + round) * heat.perRound;
  const length = round === 0 ? end : heat.perRound;
  const indexes = Array.from({ length }, (_, index) => end - length + index);
  const waits: number[] = [];
  const cpuBefore = await deployment.tell({ do: 'nothing' });
  const ms = await timeAll(indexes, heat.inFlight, async (index) => {
    const begun = performance.now();
    await task(index);
    waits.push(performance.now() - begun);
  });
  const cpu = (await deployment.tell({ do: 'nothing' })) - cpuBefore;
  return { rate: (length * 1000) / ms, cpu: cpu / length, waits };
}

function toRows({ setup, stacks, inFlight }: Heat, samples: Sample[][]): Row[] {
  const medianOf = (stack: Stack, figure: 'rate' | 'cpu'): number =>
    median((samples[stacks.indexOf(stack)] ?? []).map((sample) => sample[figure]));
  return stacks.map((stack, index) => {
    const waits = samples[index]?.flatMap((sample) => sample.waits) ?? [];
    const rate = medianOf(stack, 'rate');
    const ratio = stacks.includes('betterAuth') ? rate / medianOf('betterAuth', 'rate') : '';
    const figures = [rate, percentile(waits, 0.5), percentile(waits, 0.99), medianOf(stack, 'cpu'), ratio];
    return [SETUPS[setup].label, inFlight, STACKS[stack].label, ...figures];
  });
}
