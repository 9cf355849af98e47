/** What became of the calls of warm programs that one script made. */
export class WarmTally {
  calls = 0;
  /** How often it had to run again cold. */
  reruns = 0;
  /** Their process ids. */
  readonly workers = new Set<number>();
  /** How often a worker was retired, by reason. */
  readonly retired = new Map<string, number>();
  /** How often a call got a new process instead, by reason. */
  readonly cold = new Map<string, number>();

  noteCall(worker: number): void {
    this.workers.add(worker);
    this.calls++;
  }

  noteRetired(reason: string): void {
    add(this.retired, reason, 1);
  }

  noteCold(reason: string): void {
    add(this.cold, reason, 1);
  }
}

function add(counts: Map<string, number>, reason: string, count: number): void {
  counts.set(reason, (counts.get(reason) ?? 0) + count);
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function withCommonest(what: string, all: readonly ReadonlyMap<string, number>[]): string[] {
  const counts = new Map<string, number>();
  for (const one of all) for (const [reason, count] of one) add(counts, reason, count);
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1]);
  if (!commonest) return [];
  const total = [...counts.values()].reduce((sum, count) => sum + count);
  return [`${total} ${what}${counts.size > 1 ? ', most often' : ''} for ${commonest[0]}`];
}

/** One line for a script or for a run. Undefined if no warm program was called. */
export function describeWarmth(given: readonly (WarmTally | undefined)[]): string | undefined {
  const tallies = given.filter((tally) => tally !== undefined);
  const calls = tallies.reduce((sum, tally) => sum + tally.calls, 0);
  const workers = new Set(tallies.flatMap((tally) => [...tally.workers]));
  const retired = tallies.map((tally) => tally.retired);
  const cold = tallies.map((tally) => tally.cold);
  const setbacks = [...withCommonest('retired', retired), ...withCommonest('cold', cold)];
  if (calls === 0 && setbacks.length === 0) return undefined;
  const served = `warm: ${counted(calls, 'call')} in ${counted(workers.size, 'worker')}`;
  const reruns = tallies.reduce((sum, tally) => sum + tally.reruns, 0);
  if (reruns > 0) setbacks.push(`${counted(reruns, 'script')} ran again cold`);
  return [served, ...setbacks].join('; ');
}
