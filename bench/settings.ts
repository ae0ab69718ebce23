// Environment variables that make a run smaller, for tuning. Published figures are taken without them.
const { env } = process;

function readNumber(name: string): number | undefined {
  if (!env[name]) return undefined;
  const value = Number(env[name]);
  if (!(value > 0 && Number.isFinite(value))) throw new TypeError(`${name} must be a number above 0`);
  return value;
}

/** The size of a round, times BENCH_SCALE. */
export const scaled = (count: number): number => Math.ceil(count * (readNumber('BENCH_SCALE') ?? 1));

/** The number of rounds after the warm-up, or else BENCH_ROUNDS. */
export const roundsOr = (count: number): number => Math.ceil(readNumber('BENCH_ROUNDS') ?? count);

/** The names that a variable lists with commas, or all of them if it is not set. */
export function chosen<Name extends string>(variable: string, table: Record<Name, unknown>): Name[] {
  const names = Object.keys(table) as Name[];
  const listed = env[variable] ? env[variable].split(',') : names;
  if (!listed.every((name) => name in table)) throw new TypeError(`${variable} takes ${names.join(', ')}`);
  return names.filter((name) => listed.includes(name));
}

/** Where each server writes a CPU profile of its measured rounds. */
export const PROFILE_FOLDER: string | undefined = env.BENCH_PROFILE;

/** A run on a second version of Node repeats only the main comparison. */
export const IS_SECOND_NODE: boolean = process.argv.includes('--second-node');
