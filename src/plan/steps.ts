import { cloneSource, isClone } from "../catalog/clone.js";
import { isMarkerKey, isRaw, markerOf, optionsText, STAGE_PROPERTY, stageMarkOf } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { groupBy, sortedBy } from "../catalog/order.js";
import type { ChangeKind } from "../catalog/outcome.js";
import { NO_ROWS } from "../catalog/packed.js";
import {
  type Column,
  columnNamed,
  type ExternalTable,
  entryOf,
  isDelta,
  type Relation,
  type TextMap,
} from "../catalog/relation.js";
import * as alter from "../sql/alter.js";
import { createRelation, dropRelation, refreshClone } from "../sql/create.js";
import { columnsText } from "./fields.js";
import { partitionSteps } from "./partition-steps.js";
import type { Step } from "./plan.js";
import { grantsLess, isSamePolicy } from "./policies.js";

/** The formats to which ADD COLUMNS applies. */
const EXTENSIBLE: ReadonlySet<string> = new Set(["parquet", "orc", "csv", "json"]);

/** The fewest statements that turn what is there into the goal. With `recreate`, no file table is altered in place. */
export function stepsBetween(actual: readonly Relation[], goal: readonly Relation[], recreate = false): Step[] {
  const kept = goal.map((to) => actual.find((from) => canAlter(from, to, recreate)));
  const dropped = sortedBy(
    // A clone is a managed table, whose rows would go with it.
    actual.filter((from) => !kept.includes(from) && !isClone(from)),
    (relation) => String(isRaw(relation)),
  );
  return [
    ...dropped.map((relation) => step("drop", dropRelation(relation))),
    ...goal.flatMap((to, at) => {
      const from = kept[at];
      return from
        ? alterSteps(from, to)
        : [step(`create-${to.kind}`, createRelation(to)), ...attachSteps(asCreated(to), to)];
    }),
  ];
}

/** Whether the relation stays, with all that hangs on it, and is not dropped and made anew. */
export function canAlter(from: Relation, to: Relation, recreate: boolean): boolean {
  if (unityLabel(from.name) !== unityLabel(to.name) || (recreate && to.kind === "table" && !isDelta(to))) return false;
  if (from.kind === "view" || to.kind === "view") return from.kind === to.kind;
  if (isClone(from) || isClone(to)) return isClone(from) && isClone(to);
  if (from.format !== to.format || from.location !== to.location) return false;
  if (isDelta(to)) return true;
  // A new column can only go last: Spark takes AFTER, and ignores it.
  const added = EXTENSIBLE.has(to.format) ? addedColumns(from, to) : [];
  return (
    optionsText(from.options) === optionsText(to.options) &&
    Boolean(from.partitions) === Boolean(to.partitions) &&
    JSON.stringify(from.partitionKeys) === JSON.stringify(to.partitionKeys) &&
    columnsText(from.columns) === columnsText(to.columns.filter((column) => !added.includes(column)))
  );
}

function addedColumns(from: ExternalTable, to: ExternalTable): readonly Column[] {
  const dataColumns = (table: ExternalTable): number => table.columns.length - table.partitionKeys.length;
  return to.columns.slice(dataColumns(from), dataColumns(to));
}

function asCreated(relation: Relation): Relation {
  // A Delta table takes its masks and filter only afterwards.
  if (isDelta(relation)) return { ...relation, tags: {}, grants: [], columns: [], rowFilter: undefined };
  const bare = {
    ...relation,
    tags: {},
    grants: [],
    columns: relation.columns.map((column) => (hasAny(column.tags) ? { ...column, tags: {} } : column)),
  };
  return bare.kind === "table" && bare.partitions ? { ...bare, partitions: NO_ROWS } : bare;
}

function alterSteps(from: Relation, to: Relation): Step[] {
  if (isClone(to) && (cloneSource(from) !== cloneSource(to) || markerOf(from) !== markerOf(to)))
    return [...cloneStageSteps(from, to), ...recloneSteps(from, to)];
  if (isDelta(to)) return [...cloneStageSteps(from, to), ...attachSteps(from, to)];
  if (from.kind === "view" && to.kind === "view" && from.query !== to.query) {
    // The new query's columns start without comments, and it is not known whether they keep their tags.
    const unset = ({ name, tags }: Column): TextMap => leaving(tags ?? {}, columnNamed(to, name)?.tags ?? {});
    const columns = from.columns.map((column) => ({ ...column, comment: undefined, tags: unset(column) }));
    return [step("replace-query", alter.replaceQuery(to)), ...alterSteps({ ...from, query: to.query, columns }, to)];
  }
  const added = from.kind === "table" && to.kind === "table" ? addedColumns(from, to) : [];
  const comments = new Map(from.columns.map(({ name, comment }) => [name.toLowerCase(), comment]));
  const recommented = to.columns.filter(
    (column) => !added.includes(column) && column.comment !== comments.get(column.name.toLowerCase()),
  );
  return [
    ...mapSteps(
      "properties",
      from.properties,
      to.properties,
      (set) => alter.setProperties(to, set),
      (keys) => alter.unsetProperties(to, keys),
    ),
    ...(added.length > 0 ? [step("add-column", alter.addColumns(to, added))] : []),
    ...(from.comment === to.comment ? [] : [step("comment", alter.commentOn(to))]),
    ...recommented.map((column) => step("comment", alter.commentOnColumn(to, column))),
    ...attachSteps({ ...from, columns: [...from.columns, ...added.map((column) => ({ ...column, tags: {} }))] }, to),
  ];
}

/** The one property that changes with no new copy. It is not known whether a new copy would take an old one off. */
function cloneStageSteps(from: Relation, to: Relation): Step[] {
  const mark = stageMarkOf(to);
  if (!isClone(to) || stageMarkOf(from) === mark) return [];
  return [
    step(
      "mark",
      mark ? alter.setProperties(to, { [STAGE_PROPERTY]: mark }) : alter.unsetProperties(to, [STAGE_PROPERTY]),
    ),
  ];
}

/** A replaced table keeps its grants. It is not known to keep its tags, so they are set again. */
function recloneSteps(from: Relation, to: Relation): Step[] {
  // A tag is taken off first, while its column is sure to be there.
  const staying = (old: TextMap = {}, next: TextMap = {}): TextMap => leaving(old, leaving(old, next));
  const columns = from.columns.map((each) => ({ ...each, tags: staying(each.tags, columnNamed(to, each.name)?.tags) }));
  return [
    ...attachSteps(from, { ...from, tags: staying(from.tags, to.tags), columns }),
    step("refresh-clone", refreshClone(to)),
    ...attachSteps({ ...from, tags: {}, columns: [] }, to),
  ];
}

/** Grants come last: by then the tags that policies go by are set, and every partition is there. */
function attachSteps(from: Relation, to: Relation): Step[] {
  const tagSteps = (column: string | undefined, old: TextMap = {}, next: TextMap = {}): Step[] =>
    mapSteps(
      "tags",
      old,
      next,
      (set) => alter.setTags(to, column, set),
      (keys) => alter.unsetTags(to, column, keys),
    );
  const tagged = from.columns.filter(({ tags }) => hasAny(tags));
  const oldTags = new Map(tagged.map(({ name, tags }) => [name.toLowerCase(), tags]));
  const missing = groupBy(grantsLess(to.grants, from.grants), ({ principal }) => principal);
  return [
    ...tagSteps(undefined, from.tags, to.tags),
    ...(from.kind === "table" && to.kind === "table" ? policySteps(from, to) : []),
    ...to.columns
      .filter(({ name, tags }) => hasAny(tags) || (oldTags.size > 0 && oldTags.has(name.toLowerCase())))
      .flatMap(({ name, tags }) => tagSteps(name, oldTags.get(name.toLowerCase()), tags)),
    ...(from.kind === "table" && to.kind === "table" ? partitionSteps(from, to) : []),
    ...[...missing].map(([principal, grants]) => ({
      ...step("grant", alter.grant(to, principal, [...new Set(grants.map(({ privilege }) => privilege))])),
      principal,
    })),
  ];
}

/** Each mask tests the rows too. So with new masks first and old ones last, no cell shows that neither side shows. */
function policySteps(from: ExternalTable, to: ExternalTable): Step[] {
  const old = new Map(from.columns.filter(({ mask }) => mask).map(({ name, mask }) => [name.toLowerCase(), mask]));
  const changed = to.columns.filter(
    ({ name, mask }) => (mask || old.size > 0) && !isSamePolicy(mask, old.get(name.toLowerCase())),
  );
  const maskStep = ({ name, mask }: Column): Step => step("mask", alter.setMask(to, name, mask));
  return [
    ...changed.filter(({ mask }) => mask).map(maskStep),
    ...(isSamePolicy(from.rowFilter, to.rowFilter) ? [] : [step("row-filter", alter.setRowFilter(to, to.rowFilter))]),
    ...changed.filter(({ mask }) => !mask).map(maskStep),
  ];
}

function mapSteps(
  kind: ChangeKind,
  from: TextMap,
  to: TextMap,
  set: (map: TextMap) => string,
  unset: (keys: string[]) => string,
): Step[] {
  const changed = Object.entries(to).filter(([key, value]) => entryOf(from, key) !== value);
  const removed = Object.keys(leaving(from, to));
  return [
    ...(removed.length > 0 ? [step(removed.every(isMarkerKey) ? "mark" : kind, unset(removed))] : []),
    ...(changed.length > 0
      ? [step(changed.every(([key]) => isMarkerKey(key)) ? "mark" : kind, set(Object.fromEntries(changed)))]
      : []),
  ];
}

function hasAny(map: TextMap | undefined): boolean {
  return map !== undefined && Object.keys(map).length > 0;
}

function leaving(from: TextMap, to: TextMap): TextMap {
  return Object.fromEntries(Object.entries(from).filter(([key]) => !Object.hasOwn(to, key)));
}

function step(kind: ChangeKind, sql: string): Step {
  return { kind, sql };
}
