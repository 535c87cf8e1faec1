import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Figure } from "./figure.js";
import { dailyTable, plainTables } from "./plain-tables.js";
import { type Cost, runNode } from "./process.js";
import { type Site, startSite } from "./site.js";

const BASELINE = fileURLToPath(new URL("baseline.mjs", import.meta.url));
const TABLES = 2000;
const LATENCY_MS = 100;
const CONCURRENCY = 10;
const PARTITIONS = 5000;

export async function* measure(): AsyncGenerator<Figure> {
  const ours = await firstSync((site) => site.unglue("sync"));
  const floor = (ours.statements * LATENCY_MS) / 1000 / CONCURRENCY;
  yield { what: "statements a plain table", value: ours.statements / TABLES, unit: "", atMost: 1.05 };
  yield await partitionsPerStatement();
  yield { what: `${TABLES} tables, start to exit`, value: ours.seconds, unit: "s" };
  yield { what: "of processor time", value: ours.cpuSeconds, unit: "s" };
  yield {
    what: "against statements × latency ÷ concurrency",
    value: ours.seconds / floor,
    unit: "times",
    atMost: 1.15,
  };
  const parallel = await firstSync((site) => runNode([BASELINE, String(CONCURRENCY)], site));
  yield {
    what: `the baseline script, ${CONCURRENCY} at once, against the same`,
    value: parallel.seconds / floor,
    unit: "times",
  };
  const baseline = await firstSync((site) => runNode([BASELINE], site));
  yield { what: "the baseline script", value: baseline.seconds, unit: "s" };
  yield { what: "faster than the baseline", value: baseline.seconds / ours.seconds, unit: "times", atLeast: 8 };
}

async function firstSync(run: (site: Site) => Promise<Cost>): Promise<Cost & { statements: number }> {
  const site = await startSite({
    tables: plainTables(TABLES, 20, 30),
    settings: { unity: { concurrency: CONCURRENCY } },
  });
  // The stand-in's own work is part of the latency, not added to it.
  const answerAt = new Map<string, number>();
  site.databricks.intercept = async ({ kind, text, phase }) => {
    if (kind !== "statement") return undefined;
    if (phase === "before") answerAt.set(text, performance.now() + LATENCY_MS);
    else await sleep(Math.ceil((answerAt.get(text) ?? 0) - performance.now()));
    return undefined;
  };
  try {
    const cost = await run(site);
    const { statements } = site.databricks;
    if (statements.filter((sql) => sql.includes("USING PARQUET")).length !== TABLES)
      throw new Error("Not every table was created");
    return { ...cost, statements: statements.length };
  } finally {
    await site.close();
  }
}

async function partitionsPerStatement(): Promise<Figure> {
  const { table, partitions } = dailyTable("raw.events", PARTITIONS);
  const site = await startSite({ tables: [table], partitions });
  try {
    await site.unglue("sync");
    const adding = site.databricks.statements.filter((sql) => sql.includes("PARTITION ("));
    const added = adding.join("").split("PARTITION (").length - 1;
    if (added !== PARTITIONS) throw new Error(`${added} partitions were added, not ${PARTITIONS}`);
    return { what: "partitions a statement", value: added / adding.length, unit: "", atLeast: 100 };
  } finally {
    await site.close();
  }
}
