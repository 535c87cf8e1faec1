import { type Finding, finding } from "../catalog/finding.js";
import { isMarkerKey } from "../catalog/marker.js";
import { sortedBy } from "../catalog/order.js";
import type { TextMap } from "../catalog/relation.js";
import type { Parameters, SourceTags } from "../catalog/source.js";

/** Unity Catalog allows 50. One is kept for the marker of a Delta table. */
const MAX_TAGS = 49;
const MAX_COLUMN_TAGS = 1000;

export interface Tags {
  readonly table: TextMap;
  /** By lower-case column name. */
  readonly columns: ReadonlyMap<string, TextMap>;
  readonly findings: readonly Finding[];
}

const NO_TAGS: Tags = { table: {}, columns: new Map(), findings: [] };

/** LF-tags, within Unity Catalog's rules for keys and counts. */
export function translateTags(source: SourceTags | undefined): Tags {
  if (!source || source.table.size + source.columns.size === 0) return NO_TAGS;
  const mended = new Set<string>();
  const lost = new Set<string>();
  const convert = (tags: Parameters, room: number): TextMap => {
    const converted = new Map<string, string>();
    for (const [key, value] of sortedBy(tags, ([key]) => key)) {
      const name = key.trim().replace(/[.,\-=/:]/g, "_");
      if (!name || converted.has(name) || converted.size >= room || isMarkerKey(name)) lost.add(key);
      else converted.set(name, value.trim());
      if (name !== key && !lost.has(key)) mended.add(`${key} is ${name}`);
    }
    return Object.fromEntries(converted);
  };

  const table = convert(source.table, MAX_TAGS);
  const columns = new Map<string, TextMap>();
  let room = MAX_COLUMN_TAGS;
  for (const [column, tags] of sortedBy(source.columns, ([column]) => column)) {
    const converted = convert(tags, Math.min(MAX_TAGS, room));
    room -= Object.keys(converted).length;
    columns.set(column, converted);
  }
  return {
    table,
    columns,
    findings: [
      ...(mended.size > 0 ? [finding("tag-mended", `In Unity Catalog the tag ${[...mended].join(", and ")}.`)] : []),
      ...(lost.size > 0
        ? [finding("tag-left-out", `There is no room or no free key for ${[...lost].join(", ")}.`)]
        : []),
    ],
  };
}
