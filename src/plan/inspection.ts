import type { Applied } from "../catalog/applied.js";
import type { Inspection } from "../catalog/current.js";
import { type Finding, finding } from "../catalog/finding.js";
import { isRaw, tableOf } from "../catalog/marker.js";
import { NO_ROWS } from "../catalog/packed.js";
import { aligned, type PartitionList, UNKNOWN_LOCATION } from "../catalog/partition-list.js";
import { counted } from "../catalog/prose.js";
import type { Relation } from "../catalog/relation.js";
import { droppedColumns, fieldsOf, parseDetail } from "./fields.js";
import { partitionsOf } from "./partition-diff.js";
import { isInDoubt } from "./partition-paths.js";
import { isLeftAlone } from "./stage.js";
import { type Holding, isOutOfReach, relationsOf, type Subject, watchesGrants } from "./subject.js";
import { meetsTagDrift } from "./tags.js";
import { lacksGrantsToClaim } from "./unclaimed.js";

/** Each partition's path costs a statement. This many a table are asked for where no record gives them. */
const PATHS_TO_ASK = 25;

/** Whether the listing and the state are too little to plan by. */
export function needsInspection(subject: Subject, full: boolean): boolean {
  const { holding, desired, obstacle, request } = subject;
  const { found, record } = holding;
  if (isOutOfReach(subject) || isLeftAlone(subject)) return false;
  if (record?.intent?.held || record?.intent?.stage || (request && found.length > 0)) return true;
  if (found.length === 0 || !desired) return false;
  if (lacksGrantsToClaim(subject)) return true;
  if (desired.refusal || obstacle) return false;
  if (full || !record?.fields || record.intent) return true;
  if (found.some(({ relation }) => isRaw(relation)) && meetsTagDrift(desired, record)) return true;
  // Another id under the same name: someone created it anew, without its tags and partitions.
  return record.places.some(({ id }) => id !== undefined && !found.some((each) => each.id === id));
}

/** What to read of the subject's relations to reach the depth. */
export function inspectionOf(subject: Subject, depth: "managed" | "whole"): Inspection {
  const {
    holding: { record },
    desired,
  } = subject;
  const applied = record?.fields ?? {};
  const inFlight = new Set(record?.intent?.fields);
  const wanted = fieldsOf(desired?.relations ?? []);
  const managed = [...Object.keys(applied), ...inFlight, ...wanted.keys()].map(parseDetail);
  const tagged = managed.flatMap((detail) => (detail?.kind === "tag" && detail.column) || []);
  const dropped = record?.fields ? [] : droppedColumns(wanted, fieldsOf(relationsOf(subject.holding)));
  const whole = depth === "whole";
  return {
    columnTags: whole ? "all" : new Set([...tagged, ...dropped]),
    grants: whole || watchesGrants(subject),
    partitions: {
      strict: whole,
      locate(listed) {
        const [needed, last]: [string[], string[]] = [[], []];
        const table = tableOf(relationsOf(subject.holding))?.location ?? "";
        for (const [key, , known, writing, inGlue] of beside(listed, record, desired?.relations ?? [])) {
          if (known !== undefined && writing === undefined) continue;
          // One that only Unity Catalog lists must be found before a drop, or it could not be put back.
          if ((inGlue === undefined && whole) || isInDoubt(table, known, writing)) needed.push(key);
          else if (inGlue !== undefined && last.push(key) > PATHS_TO_ASK) last.shift();
        }
        return [...needed, ...last];
      },
    },
  };
}

/** Says so where partitions are taken to be at Glue's paths, with neither a record nor a reading to show it. */
export function assumedPaths({ found, record }: Holding, wanted: readonly Relation[]): Finding[] {
  const listed = partitionsOf(found.map(({ relation }) => relation));
  let assumed = 0;
  for (const [, path, known, writing, inGlue] of beside(listed, record, wanted)) {
    if (path === UNKNOWN_LOCATION && inGlue !== undefined && known === undefined && writing === undefined) assumed++;
  }
  if (assumed === 0) return [];
  return [finding("partition-paths-assumed", `Glue's path is taken on trust for ${counted(assumed, "partition")}.`)];
}

/** Each listed partition's key and path, then its path in the record, in the intent and in Glue. */
function* beside(
  listed: PartitionList,
  record: Applied | undefined,
  wanted: readonly Relation[],
): ReturnType<typeof aligned<string | null>> {
  if (listed.length === 0) return;
  const [applied = NO_ROWS, inFlight = NO_ROWS] = [record?.partitions, record?.intent?.partitions];
  for (const row of aligned(listed, applied, inFlight, partitionsOf(wanted))) if (row[1] !== undefined) yield row;
}
