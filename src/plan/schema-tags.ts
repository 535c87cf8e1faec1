import type { Applied } from "../catalog/applied.js";
import type { DesiredDatabase } from "../catalog/desired.js";
import { parseSourceKey, type SchemaName, schemaLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { TextMap } from "../catalog/relation.js";
import { setSchemaTags, unsetSchemaTags } from "../sql/alter.js";
import { assign, baselineOf, diff, driftedFields, settledFields } from "./diff.js";
import type { Change, Difference, Rules } from "./plan.js";

const TAG = "tag:";

export interface TagPlan {
  readonly changes: readonly Change[];
  /** What counts as applied before the steps, and after them. */
  readonly before: TextMap;
  readonly after: TextMap;
  /** The fields being written. */
  readonly writes: readonly string[];
  /** As `Applied.drifted`. */
  readonly drifted?: Applied["drifted"];
}

/** A tag on a schema speaks for all its tables. The records show the databases that this pass leaves out of scope. */
export function sharedSchemas(
  databases: readonly DesiredDatabase[],
  records: ReadonlyMap<string, Applied>,
): Set<string> {
  const uses = [
    ...databases.flatMap(({ name, schemas }) => schemas.map((schema) => ({ database: name, schema }))),
    ...[...records].flatMap(([key, { places }]) =>
      places.map(({ name }) => ({ database: parseSourceKey(key).database, schema: name })),
    ),
  ];
  const bySchema = [...groupBy(uses, ({ schema }) => schemaLabel(schema))];
  return new Set(
    bySchema.filter(([, all]) => new Set(all.map((use) => use.database)).size > 1).map(([label]) => label),
  );
}

/** An ordinary pass trusts the state for as long as there is nothing to write or to report. */
export function needsSchemaTags({ tags }: DesiredDatabase, record: Applied | undefined, full: boolean): boolean {
  const [desired, applied] = [fieldsOf(tags?.values), appliedTags(record)];
  if (record?.drifted || record?.intent?.fields.some(isTag)) return true;
  if (!tags) return false;
  return [...desired.keys(), ...applied.keys()].some((field) => full || desired.get(field) !== applied.get(field));
}

/** `found` is undefined where the schema's tags were not read. */
export function planSchemaTags(
  schema: SchemaName,
  tags: DesiredDatabase["tags"],
  found: TextMap | undefined,
  record: Applied | undefined,
  { policy }: Rules,
): TagPlan {
  const desired = fieldsOf(tags?.values);
  const current = found ? fieldsOf(found) : appliedTags(record);
  const applied = new Map([...baselineOf(record, desired, current)].filter(([field]) => isTag(field)));
  const differences = diff(desired, current, applied, {
    tags: tags?.whole ?? false,
    columns: false,
    partitions: false,
  });
  const followed = differences.filter(({ cause }) => cause === "source" || policy.drift === "revert");
  const left = differences.filter((difference) => !followed.includes(difference));
  const steps = statements(schema, followed).map((sql) => ({ kind: "tags" as const, sql }));
  const changes: Change[] = [
    { kind: "tags", differences: followed, steps },
    { kind: "tags", differences: left, steps: [] },
  ];
  const goal = new Map(current);
  for (const { field, desired } of followed) assign(goal, field, desired);
  const settled = settledFields(applied, desired, current, followed, goal, () => !tags?.whole);
  return {
    changes: changes.filter((change) => change.differences.length > 0),
    before: Object.fromEntries(applied),
    after: Object.fromEntries(settled),
    writes: followed.map(({ field }) => field),
    drifted: driftedFields(settled, goal, left),
  };
}

/** Removals go first, to make room. */
function statements(schema: SchemaName, differences: readonly Difference[]): string[] {
  const keyed = differences.map(({ field, desired }) => ({ key: field.slice(TAG.length), desired }));
  const unset = keyed.filter(({ desired }) => desired === undefined).map(({ key }) => key);
  const set = keyed.flatMap(({ key, desired }) => (desired === undefined ? [] : [[key, desired] as const]));
  return [
    ...(unset.length > 0 ? [unsetSchemaTags(schema, unset)] : []),
    ...(set.length > 0 ? [setSchemaTags(schema, Object.fromEntries(set))] : []),
  ];
}

function fieldsOf(tags: TextMap = {}): Map<string, string> {
  return new Map(Object.entries(tags).map(([key, value]) => [TAG + key, value]));
}

function appliedTags(record: Applied | undefined): Map<string, string> {
  return new Map(Object.entries(record?.fields ?? {}).filter(([field]) => isTag(field)));
}

function isTag(field: string): boolean {
  return field.startsWith(TAG);
}
