import type { Applied } from "../catalog/applied.js";
import type { Desired } from "../catalog/desired.js";
import type { Cause } from "../catalog/outcome.js";
import { DELTA_SCHEMA, droppedColumns, type Fields, isStructure, isUnlisted, parseDetail } from "./fields.js";
import type { Difference } from "./plan.js";

/** What we last applied, as far as can be told now. */
export function baselineOf(record: Applied | undefined, desired: Fields, current: Fields): Map<string, string> {
  if (!record?.fields) {
    // With no record, Glue is taken to have moved. But a comment that differs may be someone's work, and is left.
    const dropped = droppedColumns(desired, current);
    const ours = ([field, value]: [string, string]): boolean => {
      const detail = parseDetail(field);
      if (detail?.kind === "comment") return desired.get(field) === value;
      // Glue no longer tells the LF-tags of a column that it has dropped. One that overrides the table's may be all that hides it.
      const overrides =
        detail?.kind === "tag" && dropped.includes(detail.column ?? "") && desired.has(`tag:${detail.key}`);
      return isStructure(field) || desired.has(field) || overrides;
    };
    return new Map([...current].filter(ours));
  }
  const baseline = new Map(Object.entries(record.fields));
  // Whatever state an unfinished write left a field in is our own doing.
  for (const field of record.intent?.fields ?? []) assign(baseline, field, current.get(field));
  return baseline;
}

export function diff(desired: Fields, current: Fields, applied: Fields, whole: Desired["whole"]): Difference[] {
  const differences: Difference[] = [];
  for (const field of new Set([...desired.keys(), ...current.keys()])) {
    const sides = { field, desired: desired.get(field), current: current.get(field), applied: applied.get(field) };
    if (sides.desired === sides.current) continue;
    if (sides.desired === undefined && !mayRemove(field, sides.applied !== undefined, whole)) continue;
    differences.push(Object.assign(sides, { cause: causeOf(sides) }));
  }
  return differences;
}

/** Tags and properties that others set are no concern of ours. Nothing leaves a list that was not read whole. */
function mayRemove(field: string, ours: boolean, whole: Desired["whole"]): boolean {
  switch (parseDetail(field)?.kind) {
    case "tag":
      return ours && whole.tags;
    case "property":
      return ours;
    default:
      return true;
  }
}

/** The next baseline: Glue's value wherever Unity Catalog has or gets it, and the old baseline elsewhere. */
export function settledFields(
  applied: Fields,
  desired: Fields,
  current: Fields,
  followed: readonly Difference[],
  goal: Fields,
  mayBeUnread: (field: string) => boolean,
): Map<string, string> {
  const settled = new Map(applied);
  for (const field of new Set([...applied.keys(), ...desired.keys()])) {
    // A tag that someone took off stays drift while Glue's tags are unread.
    if (!desired.has(field) && mayBeUnread(field)) continue;
    if (field !== DELTA_SCHEMA && desired.get(field) === current.get(field)) assign(settled, field, desired.get(field));
    // A tag goes with its column, even in a pass that may not remove it.
    else if (current.has(field) && !goal.has(field)) settled.delete(field);
  }
  for (const difference of followed) assign(settled, difference.field, difference.desired);
  return settled;
}

/** The tags in which the goal differs from the next baseline. Null: it lacks one. Those that others added are left out. */
export function driftedFields(settled: Fields, goal: Fields, withheld: readonly Difference[]): Applied["drifted"] {
  const drifted = [...settled.keys(), ...withheld.map(({ field }) => field)]
    .filter((field) => settled.get(field) !== goal.get(field) && isUnlisted(field))
    .map((field) => [field, goal.get(field) ?? null]);
  return drifted.length > 0 ? Object.fromEntries(drifted) : undefined;
}

export function causeOf({ desired, current, applied }: Omit<Difference, "field" | "cause">): Cause {
  if (current === applied) return "source";
  return desired === applied ? "target" : "both";
}

export function assign(fields: Map<string, string>, field: string, value: string | undefined): void {
  if (value === undefined) fields.delete(field);
  else fields.set(field, value);
}
