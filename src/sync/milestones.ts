import type { Position } from "../catalog/outcome.js";
import type { Milestone, Summary } from "../catalog/run.js";
import { type Report, summaryOf } from "../report/report.js";
import type { StateStore } from "../state/store.js";

const KIND = "milestone";
/** Of those before these, only each day's last is kept. */
const LATEST_KEPT = 24;

export async function withHistory(report: Report, state: StateStore): Promise<Report> {
  const history = await readMilestones(state);
  return history.length > 0 ? { ...report, history } : report;
}

async function readMilestones(state: StateStore): Promise<Milestone[]> {
  return [...(await state.notes<Summary>(KIND).all())].map(([at, summary]) => ({ at, summary }));
}

/**
 * Counts all that the state holds. A run's own summary would not do: it covers only that run's scope or shard,
 * and old runs are pruned.
 */
export async function markMilestone(state: StateStore, standing: readonly Position[], now = new Date()): Promise<void> {
  const summary = summaryOf(standing.filter(({ name }) => name !== null));
  const earlier = await readMilestones(state);
  if (JSON.stringify(summary) === JSON.stringify(earlier.at(-1)?.summary ?? {})) return;
  const dayOf = (place: number): string | undefined => earlier[place]?.at.slice(0, 10);
  const thinned = earlier
    .slice(0, 1 - LATEST_KEPT)
    .filter((_, place) => place > 0 && dayOf(place) === dayOf(place + 1))
    .map(({ at }) => [at, null] as const);
  await state.notes<Summary>(KIND).write([...thinned, [now.toISOString(), summary]]);
}
