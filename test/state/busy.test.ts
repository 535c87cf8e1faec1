import { expect, onTestFinished, test } from "vitest";
import { walk } from "../../src/catalog/breathe.js";
import { inParallel } from "../../src/sync/in-parallel.js";

const ITEMS = Array.from({ length: 50 }, (_, n) => n);
const blockFor = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test.each([
  ["a walk", (work: () => void) => walk(ITEMS, work)],
  ["parallel work that waits for nothing", (work: () => void) => inParallel(ITEMS, 10, async () => work())],
])("timers, such as the lease's, run during %s", async (_, run) => {
  let done = 0;
  const seen: number[] = [];
  const timer = setInterval(() => seen.push(done), 1);
  onTestFinished(() => clearInterval(timer));

  await run(() => {
    blockFor(10);
    done++;
  });

  expect(done).toBe(ITEMS.length);
  expect(seen.filter((count) => count > 0 && count < ITEMS.length)).not.toEqual([]);
});
