/** One pass goes on for so many calls. If `who` has ended, the next that has not goes on. */
export interface Stint {
  readonly who: number;
  readonly calls: number;
}

/** Most passes end within it. One that waits for another must not go on for ever. */
const LONG = 60;

type Runner<T> = (pause: () => Promise<void>) => Promise<T>;

/**
 * Runs them all, but only one at any moment, so that the same stints always give the same order of calls. Once the stints
 * are used up, they take long ones in turn. Each must await one pause at a time.
 */
export async function interleave<T, S extends Stint>(
  runners: readonly Runner<T>[],
  stints: readonly S[],
  begin: (runner: number, stint?: S) => void,
): Promise<T[]> {
  const paused = new Map<number, () => void>();
  let yielded = (): void => {};
  const untilYielded = (go: () => void): Promise<void> =>
    new Promise((resolve) => {
      yielded = resolve;
      go();
    });
  const results: Promise<T>[] = [];
  for (const [at, runner] of runners.entries()) {
    const pause = (): Promise<void> =>
      new Promise((resolve, reject) => {
        if (paused.has(at)) reject(new Error("Two calls at once have no fixed order."));
        else paused.set(at, resolve);
        yielded();
      });
    await untilYielded(() => {
      const result = runner(pause);
      results.push(result);
      result.catch(() => {}).then(() => yielded());
    });
  }
  for (let next = 0; paused.size > 0; next++) {
    const stint = stints[next];
    const at = nextOf([...paused.keys()], (stint?.who ?? next) % runners.length);
    begin(at, stint);
    for (let left = stint?.calls ?? LONG; left > 0; left--) {
      const resume = paused.get(at);
      if (!resume) break;
      paused.delete(at);
      await untilYielded(resume);
    }
  }
  return Promise.all(results);
}

function nextOf(waiting: readonly number[], wanted: number): number {
  const later = waiting.filter((at) => at >= wanted);
  return Math.min(...(later.length > 0 ? later : waiting));
}
