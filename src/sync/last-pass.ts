import { isDeepStrictEqual } from "node:util";
import type { Scope } from "../catalog/glob.js";
import type { AssetCounts } from "../catalog/outcome.js";
import type { RunResult } from "../catalog/run.js";
import type { History } from "../state/history.js";

type Finished = Extract<RunResult, { kind: "finished" }>;

/** As far back as the history keeps every run. */
const RUNS_SEARCHED = 300;

/** What the last pass over this scope found, or failing one, over any. Where shards share it, that is the last run of each. */
export async function lastPass(history: History, scope: Scope): Promise<Pick<Finished, "purview" | "findings">> {
  const all = (await history.runs(RUNS_SEARCHED)).flatMap(({ result }) => (result?.kind === "finished" ? result : []));
  const fitting = all.filter((result) => isDeepStrictEqual(result.scope ?? scope, scope));
  const finished = fitting.length > 0 ? fitting : all;
  const alike = finished.filter(({ shard }) => shard?.count === finished[0]?.shard?.count);
  const last = [...new Map(alike.toReversed().map((result) => [result.shard?.index, result])).values()];
  const counts = last.flatMap(({ purview }) => purview ?? []);
  const sum = (key: keyof AssetCounts): number => counts.reduce((total, each) => total + each[key], 0);
  const findings = new Map(last.flatMap(({ findings }) => findings).map((each) => [JSON.stringify(each), each]));
  return {
    purview:
      counts.length > 0
        ? { create: sum("create"), update: sum("update"), retire: sum("retire"), failed: sum("failed") }
        : null,
    findings: [...findings.values()],
  };
}
