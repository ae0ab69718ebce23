export function percentile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * fraction)] as number;
}

export const median = (values: number[]): number => percentile(values, 0.5);

/** On stderr, so that stdout has only the tables. */
export function progress(message: string): void {
  console.error(`${Math.round(process.uptime()).toString().padStart(4)} s  ${message}`);
}

/** Runs every contestant once a round, a different one first each time. Round 0 only warms up. */
export async function inRotation<Contestant, Sample>(
  subject: string,
  contestants: Contestant[],
  rounds: number,
  run: (contestant: Contestant, round: number) => Promise<Sample>,
): Promise<Sample[][]> {
  const samples = contestants.map((): Sample[] => []);
  let shownAt = Number.NEGATIVE_INFINITY;
  for (let round = 0; round <= rounds; round++) {
    if (performance.now() - shownAt > 2000) {
      progress(`${subject}: ${round === 0 ? 'warming up' : `round ${round} of ${rounds}`}`);
      shownAt = performance.now();
    }
    for (let turn = 0; turn < contestants.length; turn++) {
      const index = (round + turn) % contestants.length;
      // One contestant's garbage must not be collected on the next one's time.
      globalThis.gc?.();
      const sample = await run(contestants[index] as Contestant, round);
      if (round > 0) samples[index]?.push(sample);
    }
  }
  return samples;
}

/** The milliseconds that it takes to work through the items, with so many in flight. */
export async function timeAll<Item>(
  items: Item[],
  inFlight: number,
  work: (item: Item) => unknown,
): Promise<number> {
  const queue = items.values();
  const start = performance.now();
  await Promise.all(
    Array.from({ length: inFlight }, async () => {
      for (const item of queue) await work(item);
    }),
  );
  return performance.now() - start;
}

export function check(isRight: boolean, subject: string): void {
  if (!isRight) throw new Error(`Wrong result: ${subject}`);
}

export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const show = (cell: string | number): string =>
    typeof cell === 'string' ? cell : cell.toLocaleString('en', { maximumSignificantDigits: 3 });
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(show).join(' | ')} |`);
  console.log(`\n### ${title} (Node ${process.versions.node})\n\n${lines.join('\n')}`);
}
