import type { Held } from "../catalog/applied.js";
import { isSpellingOf } from "../catalog/location.js";
import { isMarkedByTag, isRaw, marked, stageMarkOf, trueOptions, withStageMark } from "../catalog/marker.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { fieldsOf, isStructure, isUnlisted, parseColumns, structureOf } from "./fields.js";
import { partitionsOf } from "./partition-diff.js";
import { lastKnown, located } from "./partition-paths.js";
import { patch } from "./patch.js";
import { grantsLess, grantsUnited } from "./policies.js";
import { canAlter } from "./steps.js";
import { type Subject, watchesGrants } from "./subject.js";

/** The Unity side of one object. */
export interface Standing {
  /** What is there now. Statements start from this. */
  readonly actual: readonly Held[];
  /** What counts as there: in the middle of a re-create, the old relations. The diff goes by this. */
  readonly current: readonly Relation[];
  /** A re-create was begun and not finished. */
  readonly interrupted: boolean;
}

export function standingOf(subject: Subject, ownerId: string): Standing {
  const actual = completed(subject, ownerId);
  const intent = subject.holding.record?.intent;
  const intact = ({ id, relation }: Held): boolean =>
    actual.some((each) => each.id === id && structureOf([each.relation]).query === structureOf([relation]).query);
  const relations = actual.map(({ relation }) => relation);
  if (!intent?.held || (intent.held.every(intact) && intent.held.length === actual.length)) {
    return { actual, current: relations, interrupted: false };
  }
  // What people added to the half-made successor is kept along with what the old relations had.
  const old = intent.held.map(({ relation }) =>
    withAccessOf(
      relation,
      relations.find((each) => isRaw(each) === isRaw(relation)),
      subject.holding.record?.granted ?? [],
    ),
  );
  const known = new Set([...intent.fields, ...fieldsOf(old).keys()]);
  const added = [...fieldsOf(relations)].filter(([field]) => !known.has(field) && !isStructure(field));
  return { actual, current: patch(old, added), interrupted: true };
}

function withAccessOf(relation: Relation, successor: Relation | undefined, ours: readonly Grant[]): Relation {
  if (!successor) return relation;
  // A view outlives its raw table, and so does a revoke that was made on it.
  const survives = relation.kind === "view" && canAlter(relation, successor, false);
  const revoked = survives ? grantsLess(ours, successor.grants) : [];
  // A grant of ours on the successor may lean on masks that the old relation cannot have.
  const grants = grantsUnited(grantsLess(relation.grants, revoked), grantsLess(successor.grants, ours));
  const masks = new Map(successor.columns.map(({ name, mask }) => [name.toLowerCase(), mask]));
  const columns = relation.columns.map((column) => ({
    ...column,
    mask: masks.get(column.name.toLowerCase()) ?? column.mask,
  }));
  const merged = { ...relation, grants, columns };
  return merged.kind === "table" && successor.kind === "table"
    ? { ...merged, rowFilter: successor.rowFilter ?? merged.rowFilter }
    : merged;
}

/** Fills in what Unity Catalog does not show, or was not asked for, from the state and from Glue. */
function completed(subject: Subject, ownerId: string): Held[] {
  const { holding, desired, depth } = subject;
  if (holding.found.length === 0) return [];
  const grantsRead = depth === "whole" || (depth === "managed" && watchesGrants(subject));
  const { record } = holding;
  const applied = record?.fields ?? {};
  const wanted = desired?.relations ?? [];
  const held = (record?.intent?.held ?? []).map(({ relation }) => relation);
  const candidates = [applied, structureOf(wanted), structureOf(held)];

  return holding.found.map(({ id, relation: listed }) => {
    let relation = listed;
    if (relation.kind === "table") {
      const shown = relation.location;
      const location =
        candidates.map((each) => each.location).find((each) => each && isSpellingOf(shown, each)) ?? shown;
      relation = {
        ...relation,
        location,
        options: trueOptions(
          relation,
          candidates.map(({ options }) => options),
        ),
      };
    } else {
      // A view's columns follow from its query, and the server may spell their types its own way.
      const { query } = relation;
      const declared = parseColumns(candidates.find((each) => each.query === query)?.columns ?? "");
      const shown = new Map(relation.columns.map((column) => [column.name.toLowerCase(), column]));
      const columns = declared.map((column) => ({ ...shown.get(column.name.toLowerCase()), ...column }));
      if (columns.length > 0) relation = { ...relation, columns };
    }
    if (!grantsRead && !isRaw(relation))
      relation = {
        ...relation,
        grants: record?.intent ? grantsUnited(record.grants ?? [], record.granted ?? []) : (record?.grants ?? []),
      };
    if (depth !== "listed")
      return { id, relation: relation.kind === "table" ? located(relation, record, partitionsOf(wanted)) : relation };
    const remembered = Object.entries({ ...applied, ...record?.drifted }).filter(([field]) => isUnlisted(field));
    const [trusted = relation] = patch(
      [relation.kind === "table" && relation.partitions ? { ...relation, partitions: lastKnown(record) } : relation],
      remembered.map(([field, value]) => [field, value ?? undefined]),
    );
    if (!isMarkedByTag(trusted)) return { id, relation: trusted };
    return {
      id,
      relation: withStageMark(marked(trusted, ownerId, holding.key), stageMarkOf(trusted) ?? record?.stage),
    };
  });
}

export function relationsIn(actual: readonly Held[]): Relation[] {
  return actual.map(({ relation }) => relation);
}
