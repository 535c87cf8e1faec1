import { digest } from "../catalog/digest.js";
import { coversTable, reachesDatabase } from "../catalog/glob.js";
import { amended } from "../catalog/on-demand.js";
import { type Outcome, outcomeKey, type Position } from "../catalog/outcome.js";
import { fallsTo } from "../catalog/shard.js";
import { absenceTest } from "../plan/gather.js";
import { withLastLag } from "./glue-writers.js";
import { markMilestone } from "./milestones.js";
import type { Pass } from "./pass-context.js";

/** Of each open change. Those of a million partitions would make a row of 150 MB, and `plan` shows them all. */
const STATEMENTS_KEPT = 100;

/** Keeps where each object now stands, for `status`. What this pass did not look at stays as it was. Returns all that it keeps. */
export async function rememberOutcomes(
  outcomes: readonly Outcome[],
  { snapshot, settings: { glue, scope, shard }, targets }: Pass,
): Promise<Position[]> {
  const stored = await targets.state.objects.allAs((outcome) => {
    const { database, name, status, findings } = outcome;
    return {
      database,
      name,
      status,
      digest: digest(outcome, 32),
      lag: findings.find(({ code }) => code === "copy-lags"),
    };
  });
  const isGone = absenceTest({ snapshot, scope });
  const changes = new Map<string, Outcome | null>();
  for (const [key, { database, name }] of stored) {
    if (!fallsTo(shard, database)) continue;
    if (name === null ? snapshot.databases.whole && reachesDatabase(scope, database) : isGone({ database, name }))
      changes.set(key, null);
  }
  for (const outcome of outcomes) {
    const key = outcomeKey(outcome);
    const last = stored.get(key);
    const next = afterwards(snapshot.pipelines ? outcome : withLastLag(outcome, last?.lag));
    const unchanged = last && next ? digest(next, 32) === last.digest : !last && !next;
    if (unchanged) changes.delete(key);
    else changes.set(key, next);
  }
  await targets.state.objects.write(changes);
  const kept = [...new Map<string, Position | null>([...stored, ...changes]).values()].filter((each) => each !== null);
  // A flag narrows one run. What unglue.yaml leaves out is no longer part of the migration.
  const isWanted = ({ database, name }: Position): boolean =>
    name !== null && [glue, scope].some((each) => coversTable(each, { database, name }));
  await markMilestone(targets.state, kept.filter(isWanted));
  return kept;
}

function afterwards(outcome: Outcome): Outcome | null {
  const { status, changes } = outcome;
  if (status === "failed" || status === "pending") {
    const few = changes.map((change) => ({ ...change, statements: change.statements.slice(0, STATEMENTS_KEPT) }));
    return amended(outcome, { changes: few });
  }
  if (changes.some(({ kind }) => kind === "drop")) return null;
  return amended(outcome, {
    status: status !== "applied" ? status : outcome.stage === "released" ? "released" : "in-sync",
    changes: changes.filter(({ withheld }) => withheld),
  });
}
