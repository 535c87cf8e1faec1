import { walk } from "../catalog/breathe.js";
import { digest } from "../catalog/digest.js";
import type { Finding } from "../catalog/finding.js";
import { coversTable, reachesDatabase } from "../catalog/glob.js";
import { amended } from "../catalog/on-demand.js";
import { type Outcome, outcomeKey, type Position } from "../catalog/outcome.js";
import { fallsTo } from "../catalog/shard.js";
import type { Snapshot } from "../catalog/source.js";
import { absenceTest } from "../plan/gather.js";
import { withLastLag } from "./glue-writers.js";
import { markMilestone } from "./milestones.js";
import type { Pass } from "./pass-context.js";

/** Of each open change. Those of a million partitions would make a row of 150 MB, and `plan` shows them all. */
const STATEMENTS_KEPT = 100;

/** As much of a stored outcome as tells whether it must be written again. */
interface Stored extends Position {
  readonly digest: string;
  readonly lag: Finding | undefined;
}

/** Keeps where each object now stands, for `status`. What this pass did not look at stays as it was. Returns all that it keeps. */
export async function rememberOutcomes(
  outcomes: readonly Outcome[],
  { snapshot, settings: { glue, scope, shard }, targets }: Pass,
): Promise<Position[]> {
  const stored = await targets.state.objects.allAs(storedOf);
  const isGone = absenceTest({ snapshot, scope });
  const changes = new Map<string, Outcome | null>();
  for (const [key, { database, name }] of stored) {
    if (!fallsTo(shard, database)) continue;
    if (name === null ? snapshot.databases.whole && reachesDatabase(scope, database) : isGone({ database, name }))
      changes.set(key, null);
  }
  for (const outcome of outcomes) changes.delete(outcomeKey(outcome));
  for (const [key, outcome] of await changed(outcomes, stored, snapshot)) changes.set(key, outcome);
  await targets.state.objects.write(changes);
  const kept = [...new Map<string, Position | null>([...stored, ...changes]).values()].filter((each) => each !== null);
  // A flag narrows one run. What unglue.yaml leaves out is no longer part of the migration.
  const isWanted = ({ database, name }: Position): boolean =>
    name !== null && [glue, scope].some((each) => coversTable(each, { database, name }));
  await markMilestone(targets.state, kept.filter(isWanted));
  return kept;
}

/** Likewise for a few objects, without reading the others. The burn-down is left to the next whole pass. */
export async function rememberSome(outcomes: readonly Outcome[], { snapshot, targets }: Pass): Promise<void> {
  const found = await targets.state.objects.some(outcomes.map(outcomeKey));
  const stored = new Map([...found].map(([key, outcome]) => [key, storedOf(outcome)]));
  await targets.state.objects.write(await changed(outcomes, stored, snapshot));
}

function storedOf(outcome: Outcome): Stored {
  const { database, name, status, findings } = outcome;
  return {
    database,
    name,
    status,
    digest: digest(outcome, 32),
    lag: findings.find(({ code }) => code === "copy-lags"),
  };
}

async function changed(
  outcomes: readonly Outcome[],
  stored: ReadonlyMap<string, Stored>,
  { pipelines }: Snapshot,
): Promise<Map<string, Outcome | null>> {
  const changes = new Map<string, Outcome | null>();
  await walk(outcomes, (outcome) => {
    const key = outcomeKey(outcome);
    const last = stored.get(key);
    const next = afterwards(pipelines ? outcome : withLastLag(outcome, last?.lag));
    if ((next ? digest(next, 32) : undefined) !== last?.digest) changes.set(key, next);
  });
  return changes;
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
