import type { Applied } from "../catalog/applied.js";
import { tableOf } from "../catalog/marker.js";
import { arePackedAlike, mapped, NO_ROWS, Packer, pack, unlessEmpty, unpack } from "../catalog/packed.js";
import {
  aligned,
  combined,
  edited,
  editsUnited,
  type PartitionEdits,
  type PartitionList,
} from "../catalog/partition-list.js";
import type { Relation } from "../catalog/relation.js";
import { causeOf } from "./diff.js";
import type { Difference, PartitionSides } from "./plan.js";

/** The three sides of a table's partitions. They are compared as fields are, but there can be millions. */
export interface PartitionCase {
  readonly desired: PartitionList;
  readonly current: PartitionList;
  readonly applied: PartitionList;
}

export function partitionsOf(relations: readonly Relation[]): PartitionList {
  return tableOf(relations)?.partitions ?? NO_ROWS;
}

export function partitionCase(
  wanted: readonly Relation[],
  found: readonly Relation[],
  record: Applied | undefined,
): PartitionCase {
  const [desired, current] = [partitionsOf(wanted), partitionsOf(found)];
  return { desired, current, applied: baselineOf(record, desired, current) };
}

function baselineOf(record: Applied | undefined, desired: PartitionList, current: PartitionList): PartitionList {
  if (!record?.fields) {
    return current.length === 0 ? NO_ROWS : combined([desired, current], (inGlue, there) => inGlue && there);
  }
  const { partitions = NO_ROWS, intent } = record;
  if (!intent?.partitions) return partitions;
  // Whatever state an unfinished write left a partition in is our own doing.
  return combined(
    [partitions, intent.partitions, current],
    (applied, inFlight, there) => (inFlight === undefined ? applied : there) ?? undefined,
  );
}

/** One difference for all the partitions that differ in the same way and for the same cause, since they fare alike. */
export function diffPartitions({ desired, current, applied }: PartitionCase, whole: boolean): Difference[] {
  if (arePackedAlike(desired, current)) return [];
  const groups = new Map<string, { first: Difference; all: Packer<PartitionSides> }>();
  for (const [key, wanted, there, last] of aligned(desired, current, applied)) {
    if (wanted === there || (wanted === undefined && !whole)) continue;
    const sides = { desired: wanted, current: there, applied: last };
    const cause = causeOf(sides);
    const way = `${cause} ${wanted === undefined} ${there === undefined}`;
    const group = groups.get(way) ?? { first: { field: `partition:${key}`, ...sides, cause }, all: new Packer() };
    groups.set(way, group);
    group.all.add([key, wanted ?? null, there ?? null, last ?? null]);
  }
  return [...groups.values()].map(({ first, all }) => ({ ...first, partitions: all.finish() }));
}

/** What gives the partitions among these differences Glue's paths. Undefined where there are none. */
export function editsFor(differences: readonly Difference[]): PartitionEdits | undefined {
  const lists = differences.flatMap(({ partitions }): PartitionEdits[] =>
    partitions ? [pack(mapped(unpack(partitions), ([key, wanted]) => [key, wanted] as const))] : [],
  );
  return lists.length > 0 ? lists.reduce((all, next) => editsUnited(all, next)) : undefined;
}

export function withPartitionEdits(relations: readonly Relation[], edits: PartitionEdits | undefined): Relation[] {
  return relations.map((relation) =>
    edits && relation.kind === "table" && relation.partitions
      ? { ...relation, partitions: edited(relation.partitions, edits) }
      : relation,
  );
}

/** What to remember once the goal stands. The baseline with the drift laid over it is always the goal's own list. */
export function partitionRecords(
  sides: PartitionCase,
  followed: PartitionEdits | undefined,
  goal: readonly Relation[],
): Pick<Applied, "partitions" | "driftedPartitions"> {
  const standing = partitionsOf(goal);
  const settled = settledPartitions(sides, followed, standing);
  const drifted =
    !tableOf(goal) || arePackedAlike(settled, standing)
      ? NO_ROWS
      : combined([settled, standing], (last, now) => (last === now ? undefined : (now ?? null)));
  return { partitions: unlessEmpty(settled), driftedPartitions: unlessEmpty(drifted) };
}

/** The next baseline: Glue's path wherever Unity Catalog has or gets it, and the old baseline elsewhere. */
function settledPartitions(
  { desired, current, applied }: PartitionCase,
  followed: PartitionEdits | undefined,
  standing: PartitionList,
): PartitionList {
  if (arePackedAlike(desired, current) && arePackedAlike(desired, applied)) return applied;
  return combined([desired, current, applied, followed ?? NO_ROWS, standing], (wanted, there, last, edit, now) => {
    if (wanted === there || edit !== undefined) return wanted ?? undefined;
    // A re-create takes along a partition that Glue did not list, or leaves it behind. That is our doing.
    const ours = now !== there && (now === undefined || last === there);
    return (ours ? now : last) ?? undefined;
  });
}

/** The differences one field at a time, as people read them. */
export function* eachField(differences: readonly Difference[]): Generator<Difference> {
  for (const difference of differences) {
    const { partitions, cause } = difference;
    if (!partitions) yield difference;
    for (const [key, ...sides] of unpack(partitions ?? NO_ROWS)) {
      const [desired, current, applied] = sides.map((side) => side ?? undefined);
      yield { field: `partition:${key}`, desired, current, applied, cause };
    }
  }
}

export function fieldCount(differences: readonly Difference[]): number {
  return differences.reduce((sum, { partitions }) => sum + (partitions?.length ?? 1), 0);
}
