import { setImmediate } from "node:timers/promises";

const BREATH_MS = 100;

let lastAt = performance.now();
let breath: Promise<void> | undefined;

/**
 * Lets the event loop turn, if it has not for a while. A large estate keeps the processor busy for minutes, and meanwhile
 * the lease must be renewed, the probes answered and a signal heard. All who wait share one turn.
 */
export function breathe(): Promise<void> | undefined {
  if (performance.now() - lastAt < BREATH_MS) return undefined;
  breath ??= setImmediate().then(() => {
    [lastAt, breath] = [performance.now(), undefined];
  });
  return breath;
}

/** A loop that breathes. */
export async function walk<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
  for (const item of items) {
    visit(item);
    const pause = breathe();
    if (pause) await pause;
  }
}
