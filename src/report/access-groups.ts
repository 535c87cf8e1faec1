import { type Outcome, outcomeKey } from "../catalog/outcome.js";
import type { AccessRow } from "../catalog/rights.js";

/** The tables on which one principal's access changes in one way. */
export interface AccessGroup extends Omit<AccessRow, "database" | "name" | "target"> {
  /** By their places in the report. */
  readonly objects: readonly number[];
}

/** Names a group in a link, which must mean the same after the next pass. */
export function accessKey({ principal, to, before, after, why }: Omit<AccessGroup, "objects">): string {
  return JSON.stringify([principal, to, before, after, why]);
}

/** Those that differ come first, and then the largest. */
export function accessGroups(rows: Iterable<AccessRow>, objects: readonly Outcome[]): AccessGroup[] {
  const places = new Map(objects.map((object, at) => [outcomeKey(object), at]));
  const groups = new Map<string, AccessGroup & { objects: number[] }>();
  for (const row of rows) {
    const { principal, to, before, after, why } = row;
    const key = accessKey(row);
    const at = places.get(outcomeKey(row));
    if (at === undefined) continue;
    const group = groups.get(key) ?? { principal, to, before, after, why, objects: [] };
    group.objects.push(at);
    groups.set(key, group);
  }
  return [...groups.values()].sort(
    (a, b) => Number(a.why === "") - Number(b.why === "") || b.objects.length - a.objects.length,
  );
}
