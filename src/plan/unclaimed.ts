import type { Applied } from "../catalog/applied.js";
import { faceOf, markerOf } from "../catalog/marker.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { type Subject, watchesGrants } from "./subject.js";

/** A field with no side in Unity Catalog. It stands from a lost state until Lake Formation has been read whole. */
export const UNCLAIMED = "unclaimed-grants";

export function knowsOurGrants(record: Applied | undefined): boolean {
  const fields = record?.fields;
  return fields !== undefined && !(UNCLAIMED in fields);
}

/** Whether grants of ours may stand that the record does not know for ours. A table that is being adopted has none. */
export function isUnclaimed(record: Applied | undefined, relations: readonly Relation[]): boolean {
  const face = faceOf(relations);
  return face !== undefined && !knowsOurGrants(record) && markerOf(face) !== undefined;
}

/** Whether there may be grants to claim, and no pass has read them yet. */
export function lacksGrantsToClaim(subject: Subject): boolean {
  const { record } = subject.holding;
  return watchesGrants(subject) && !record?.grants && !knowsOurGrants(record);
}

/** The grants to remember for a later claim. An empty list says that they were read, so that once is enough. */
export function grantsToClaim(subject: Subject, relations: readonly Relation[]): readonly Grant[] | undefined {
  const grants = faceOf(relations)?.grants ?? [];
  return watchesGrants(subject) || grants.length > 0 ? grants : undefined;
}
