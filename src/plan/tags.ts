import type { Applied } from "../catalog/applied.js";
import type { Desired } from "../catalog/desired.js";
import { faceOf, isRaw } from "../catalog/marker.js";
import { columnNamed, entryOf, type Relation } from "../catalog/relation.js";
import { assign } from "./diff.js";
import { type Fields, fieldsOf, parseDetail } from "./fields.js";

/** A view and its raw table bear the same tags, so each tag is one field, and is written in two statements. */
interface TagPair {
  readonly field: string;
  readonly onView: string | undefined;
  readonly onRaw: string | undefined;
}

/** Glue's fields. While its tags are unread, one that was left half written is wanted on both relations. */
export function wantedFields(desired: Desired, current: readonly Relation[], record: Applied | undefined): Fields {
  const wanted = fieldsOf(desired.relations);
  if (desired.whole.tags) return wanted;
  for (const { field, onView, onRaw } of unevenTags(current, record?.intent?.fields ?? [])) {
    if (!wanted.has(field)) assign(wanted, field, onRaw ?? onView);
  }
  return wanted;
}

/**
 * The fields of relations in Unity Catalog. Where a view and its raw table disagree on a tag, it has the value that is
 * out of step with Glue. If both are, it has the one that someone edited.
 */
export function standingFields(
  relations: readonly Relation[],
  wanted: Fields,
  record: Applied | undefined,
  whole: Desired["whole"],
): Fields {
  const fields = fieldsOf(relations);
  const applied = record?.fields ?? {};
  // Edits of a raw table that is to go hold nothing back.
  const managed = wanted.has("raw-columns") ? [...wanted.keys(), ...Object.keys(applied)] : [];
  for (const { field, onView, onRaw } of unevenTags(relations, [...managed, ...(record?.intent?.fields ?? [])])) {
    const inGlue = wanted.get(field) ?? (whole.tags ? undefined : applied[field]);
    const asWeLeftIt = onView === applied[field] && faceOf(relations) !== undefined;
    if (onView === inGlue || (asWeLeftIt && onRaw !== inGlue)) assign(fields, field, onRaw);
  }
  return fields;
}

function unevenTags(relations: readonly Relation[], fields: readonly string[]): TagPair[] {
  const [view, raw] = [faceOf(relations), relations.find(isRaw)];
  if (!raw) return [];
  return [...new Set(fields)].flatMap((field) => {
    const detail = parseDetail(field);
    if (detail?.kind !== "tag" || detail.column !== undefined) return [];
    const [onView, onRaw] = [view && entryOf(view.tags, detail.key), entryOf(raw.tags, detail.key)];
    return onView === onRaw ? [] : [{ field, onView, onRaw }];
  });
}

/** Whether Glue has come round to someone's edit of a tag. The state does not tell if both view and raw table have it. */
export function meetsTagDrift({ relations, whole }: Desired, { drifted }: Applied): boolean {
  if (!drifted) return false;
  const wanted = fieldsOf(relations);
  return Object.entries(drifted).some(([field, value]) =>
    value === null ? whole.tags && !wanted.has(field) : value === wanted.get(field),
  );
}

/** Whether Glue may have the field as a tag though it does not list it. A tag goes with its column. */
export function mayBeUnread(field: string, { whole }: Desired, goal: readonly Relation[]): boolean {
  const detail = whole.tags ? undefined : parseDetail(field);
  if (detail?.kind !== "tag") return false;
  if (detail.column === undefined) return true;
  const face = faceOf(goal);
  return face !== undefined && columnNamed(face, detail.column) !== undefined;
}
