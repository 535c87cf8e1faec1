import type { Applied } from "../catalog/applied.js";
import type { Current, Found } from "../catalog/current.js";
import type { DesiredDatabase } from "../catalog/desired.js";
import { messageOf } from "../catalog/fault.js";
import { finding } from "../catalog/finding.js";
import { coversTable } from "../catalog/glob.js";
import { databaseKey, parseSourceKey, schemaLabel, type UnityName, unityLabel } from "../catalog/name.js";
import type { Grant } from "../catalog/relation.js";
import { isDelta } from "../catalog/relation.js";
import { fallsTo } from "../catalog/shard.js";
import { inspectionOf } from "../plan/inspection.js";
import { holdingsOf } from "../plan/ownership.js";
import type { Rules } from "../plan/plan.js";
import { needsSchemaTags } from "../plan/schema-tags.js";
import type { Owned, Subject } from "../plan/subject.js";
import { homeSchema, targetName } from "../translate/names.js";
import { troubleOf } from "../unity/trouble.js";
import { inParallel } from "./in-parallel.js";
import { othersTables } from "./other-shards.js";
import type { Pass } from "./pass-context.js";

/**
 * Lists every schema that this pass could touch, and those of the objects `beyond` its scope. With no records, anything
 * of ours in their catalogs is looked for too.
 */
export async function readCurrent(
  pass: Pass,
  records: ReadonlyMap<string, Applied>,
  beyond?: ReadonlySet<string>,
): Promise<Current> {
  const { snapshot, mappings, settings, unity } = pass;
  const databases = snapshot.databases.items;
  const names = [
    ...databases.flatMap(({ tables }) => tables.items.map((table) => targetName(table, mappings))),
    ...[...records].flatMap(([key, record]) =>
      record.intent || beyond?.has(key) || coversTable(settings.scope, parseSourceKey(key)) ? namesIn(record) : [],
    ),
  ];
  const lost = ![...records.keys()].some((key) => fallsTo(settings.shard, parseSourceKey(key).database));
  const current = await unity.list(
    [...databases.map(({ name }) => homeSchema(name, mappings)), ...names],
    lost,
    pass.progress,
  );

  // A Delta table's marker costs a call, so it is read only where the table might be ours and no record says so.
  const known = new Set([...records.values()].flatMap(({ places }) => places.map(({ id }) => id)));
  const labels = new Set(names.map(unityLabel));
  const mightBeOurs = ({ id, name, owner }: Found): boolean =>
    !known.has(id) && (labels.has(unityLabel(name)) || ((lost || pass.full) && owner === current.caller.name));
  const unreadable = new Map(current.unreadable);
  const asOthers = othersTables(pass, records);
  const found = await inParallel(current.found, settings.unity.concurrency, async (each) => {
    if (!mightBeOurs(each)) return each;
    const others = asOthers(each);
    if (others) return others;
    return withDeltaMarker(each, pass).catch((error: unknown) => {
      if (!troubleOf(error)) throw error;
      unreadable.set(unityLabel(each.name), messageOf(error));
      return each;
    });
  });
  return { ...current, found, unreadable };
}

/** The grants on each catalog and schema that is there, where Lake Formation has any say. */
export async function readGrantsAbove(
  { catalogs, schemas }: Current,
  wanted: readonly string[],
  pass: Pass,
): Promise<Rules["grantsAbove"]> {
  const labels = [...new Set(wanted)].filter((label) => catalogs.has(label) || schemas.has(label));
  const read = async (label: string): Promise<[string, Grant[] | null]> => {
    try {
      return [label, await pass.unity.grants(catalogs.has(label) ? "catalog" : "schema", label)];
    } catch (error) {
      if (!troubleOf(error)) throw error;
      return [label, null];
    }
  };
  return new Map(await inParallel(labels, pass.settings.unity.concurrency, read));
}

/** Adds the tags of the schemas for which the state will not do. */
export async function withSchemaTags(
  current: Current,
  databases: readonly DesiredDatabase[],
  records: ReadonlyMap<string, Applied>,
  pass: Pass,
): Promise<Current> {
  const [schemas, unreadable] = [new Map(current.schemas), new Map(current.unreadable)];
  const labels = databases
    .filter((database) => needsSchemaTags(database, records.get(databaseKey(database.name)), pass.full))
    .flatMap((database) => database.schemas.slice(0, 1).map(schemaLabel));
  await inParallel([...new Set(labels)], pass.settings.unity.concurrency, async (label) => {
    const schema = schemas.get(label);
    try {
      if (schema) schemas.set(label, { ...schema, tags: await pass.unity.tags("schemas", label) });
    } catch (error) {
      if (!troubleOf(error)) throw error;
      unreadable.set(label, messageOf(error));
    }
  });
  return { ...current, schemas, unreadable };
}

/** Reads more of what the listing showed. */
export async function inspect(subject: Subject, depth: "managed" | "whole", { unity }: Pass): Promise<Subject> {
  const inspection = inspectionOf(subject, depth);
  const found: Owned[] = [];
  for (const each of subject.holding.found)
    found.push({ ...each, relation: await unity.inspect(each.relation, inspection) });
  return { ...subject, holding: { ...subject.holding, found }, depth };
}

/** Reads one object afresh, under every name that it has, had or wants. */
export async function lookAgain(
  subject: Subject,
  depth: "managed" | "whole",
  rules: Rules,
  pass: Pass,
): Promise<Subject> {
  const { holding, desired } = subject;
  const wanted = subject.obstacle ? [] : (desired?.relations ?? []).map(({ name }) => name);
  const names = [...holding.found.map(({ name }) => name), ...namesIn(holding.record), ...wanted];
  const present: Found[] = [];
  for (const name of new Map(names.map((each) => [unityLabel(each), each])).values()) {
    const each = await pass.unity.find(name);
    if (each) present.push(await withDeltaMarker(each, pass));
  }
  // A table that is being adopted is known only by its id.
  const places = [...(holding.record?.places ?? []), ...holding.found.map(({ name, id }) => ({ name, id }))];
  const found =
    holdingsOf(present, new Map([[holding.key, { ...holding.record, places }]]), rules).get(holding.key)?.found ?? [];
  const taken = present.find(
    (each) =>
      !found.some(({ id }) => id === each.id) && wanted.some((name) => unityLabel(name) === unityLabel(each.name)),
  );
  const obstacle = taken && {
    status: "withheld" as const,
    finding: finding("name-taken", `Someone else has just created ${unityLabel(taken.name)}.`),
  };
  return inspect({ ...subject, holding: { ...holding, found }, obstacle: subject.obstacle ?? obstacle }, depth, pass);
}

async function withDeltaMarker(found: Found, { unity }: Pass): Promise<Found> {
  const { relation } = found;
  if (!relation || !isDelta(relation)) return found;
  return { ...found, relation: { ...relation, tags: await unity.tags("tables", unityLabel(found.name)) } };
}

function namesIn(record: Applied | undefined): UnityName[] {
  const held = (record?.intent?.held ?? []).map(({ relation }) => relation);
  return [...(record?.places ?? []), ...(record?.intent?.creating ?? []), ...held].map(({ name }) => name);
}
