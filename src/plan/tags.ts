import type { Applied } from "../catalog/applied.js";
import type { Desired } from "../catalog/desired.js";
import { faceOf, isRaw } from "../catalog/marker.js";
import { entryOf, type Relation } from "../catalog/relation.js";
import { assign } from "./diff.js";
import { type Fields, fieldsOf, parseDetail } from "./fields.js";

/**
 * The fields of relations in Unity Catalog. A view and its raw table bear the same tags, so each tag is one field.
 * Where the two disagree, it has the value that is out of step with Glue. If both are, it has the one that someone edited.
 */
export function standingFields(
  relations: readonly Relation[],
  wanted: Fields,
  record: Applied | undefined,
  whole: Desired["whole"],
): Fields {
  const fields = fieldsOf(relations);
  const raw = relations.find(isRaw);
  if (!raw || !faceOf(relations)) return fields;
  const applied = record?.fields ?? {};
  for (const field of new Set([...wanted.keys(), ...Object.keys(applied), ...(record?.intent?.fields ?? [])])) {
    const detail = parseDetail(field);
    if (detail?.kind !== "tag" || detail.column !== undefined) continue;
    const [onView, onRaw] = [fields.get(field), entryOf(raw.tags, detail.key)];
    const inGlue = wanted.get(field) ?? (whole.tags ? undefined : applied[field]);
    if (onView === inGlue || (onView === applied[field] && onRaw !== inGlue)) assign(fields, field, onRaw);
  }
  return fields;
}

/** Whether Glue has come round to someone's edit of a tag. The state does not tell if both view and raw table have it. */
export function meetsTagDrift({ relations, whole }: Desired, { drifted }: Applied): boolean {
  if (!drifted) return false;
  const wanted = fieldsOf(relations);
  return Object.entries(drifted).some(([field, value]) =>
    value === null ? whole.tags && !wanted.has(field) : value === wanted.get(field),
  );
}

/** Tags of ours that Glue may still have, though it did not list them. One that someone took off must stay drift. */
export function tagsInDoubt(
  applied: Fields,
  wanted: Fields,
  goal: readonly Relation[],
  whole: Desired["whole"],
): Fields {
  if (whole.tags) return new Map();
  const stands = (column: string | undefined): boolean =>
    column === undefined || (faceOf(goal)?.columns ?? []).some(({ name }) => name.toLowerCase() === column);
  return new Map(
    [...applied].filter(([field]) => {
      const detail = parseDetail(field);
      return detail?.kind === "tag" && !wanted.has(field) && stands(detail.column);
    }),
  );
}
