import type { Applied } from "../catalog/applied.js";
import { containsLocation, isSpellingOf } from "../catalog/location.js";
import { NO_ROWS } from "../catalog/packed.js";
import {
  combined,
  edited,
  editsUnited,
  type PartitionEdits,
  type PartitionList,
  UNKNOWN_LOCATION,
} from "../catalog/partition-list.js";
import type { ExternalTable } from "../catalog/relation.js";

type Path = string | null | undefined;

export function lastKnown(record: Applied | undefined): PartitionList {
  return edited(record?.partitions ?? NO_ROWS, record?.driftedPartitions);
}

/** SHOW PARTITIONS gives no paths. A partition is where we last put it, or failing that where Glue has it. */
export function located(table: ExternalTable, record: Applied | undefined, wanted: PartitionList): ExternalTable {
  if (!table.partitions) return table;
  const sides = [table.partitions, lastKnown(record), record?.intent?.partitions ?? NO_ROWS, wanted];
  const partitions = combined<string | null, string>(sides, (read, known, writing, inGlue) => {
    if (!read) return undefined;
    if (read !== UNKNOWN_LOCATION)
      return [known, writing, inGlue].find((each) => each && isSpellingOf(each, read)) ?? read;
    // Of two paths, the one that calls for a move: a needless move does no harm.
    return pathsOnRecord(table.location, known, writing).find((each) => each !== inGlue) ?? inGlue ?? read;
  });
  return { ...table, partitions };
}

/** Whether a write that was cut short leaves the record unable to say where a partition is. */
export function isInDoubt(table: string, known: Path, writing: Path): boolean {
  return writing === UNKNOWN_LOCATION || pathsOnRecord(table, known, writing).length > 1;
}

/** A path outside the table was its predecessor's, and counts only for want of another. */
function pathsOnRecord(table: string, known: Path, writing: Path): string[] {
  const paths = [...new Set([known, writing])].flatMap((path) => path ?? []);
  const inside = paths.filter((path) => containsLocation(table, path));
  return inside.length > 0 ? inside : paths;
}

/** What two attempts write between them. Where the second has another plan for a partition, either may have been made. */
export function writesUnited(earlier: PartitionEdits, later: PartitionEdits): PartitionEdits {
  return editsUnited(earlier, later, (old, next) => (old && old !== next ? UNKNOWN_LOCATION : next));
}
