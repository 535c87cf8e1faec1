import fc from "fast-check";
import { test } from "vitest";
import { duels } from "./shard-duels.js";
import { race, races } from "./shard-race.js";

const [seed, numRuns] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 15)];

test("shards at once open nothing, lose nothing, and end as one process would", async () => {
  await fc.assert(fc.asyncProperty(races, race), { seed, numRuns });
}, 3_600_000);

test("so do two that meet on one object, having read Glue at different times", async () => {
  await fc.assert(fc.asyncProperty(duels, race), { seed, numRuns: numRuns * 3 });
}, 3_600_000);
