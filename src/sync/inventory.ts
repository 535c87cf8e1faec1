import { formatType } from "../catalog/data-type.js";
import type { Desired } from "../catalog/desired.js";
import type { Inventory, InventoryColumn, InventoryTable } from "../catalog/inventory.js";
import type { Lineage } from "../catalog/lineage.js";
import { allOnDemand } from "../catalog/on-demand.js";
import type { Detection } from "../catalog/pipeline.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import { type Snapshot, type SourceTable, tableFinder } from "../catalog/source.js";
import { followsGlue } from "../catalog/status.js";
import type { ClassificationRule } from "../config/mapping-schemas.js";
import type { Mappings } from "../config/mappings.js";
import type { Planned } from "../plan/estate.js";
import { relationsOf } from "../plan/subject.js";
import { classifyColumn, classifyTable } from "../translate/classify.js";
import { curated } from "../translate/curate.js";
import { listedSchema } from "../translate/listed-schema.js";
import { sensitiveMarker } from "./sensitive.js";

/** Both estates as they stand once these plans have run. A table is described only while it is looked at. */
export function inventoryOf(
  snapshot: Snapshot,
  objects: readonly Planned[],
  mappings: Mappings,
  lineage?: Lineage,
  earlier: readonly Detection[] = [],
): Inventory {
  const databases = snapshot.databases.items;
  const sourceOf = tableFinder(snapshot);
  const describe = describer(snapshot, mappings, earlier);
  const tables = objects.flatMap((planned): InventoryTable | [] => {
    const { desired } = planned.subject;
    const source = desired && sourceOf(desired);
    if (!desired || !source) return [];
    const { kind, database, name } = desired;
    const sketch = followsGlue(planned.plan.status) ? desired : undefined;
    return withDescription({ kind, database, name, sketch }, { planned, desired, source, describe });
  });
  return {
    databases: databases.map(({ name, description }) => ({ name, description })),
    tables,
    lineage,
    possibleClassifications: [...new Set(mappings.classifications.map(({ classification }) => classification))],
  };
}

function describer(
  { pipelines }: Snapshot,
  { classifications, glossary }: Mappings,
  earlier: readonly Detection[],
): Known["describe"] {
  const withSensitive = sensitiveMarker(pipelines, earlier, classifications);
  return (known) => curated(withSensitive(described(known, classifications)), glossary);
}

interface Known {
  readonly planned: Planned;
  readonly desired: Desired;
  readonly source: SourceTable;
  readonly describe: (known: Known) => InventoryTable;
}

const withDescription = allOnDemand((known: Known) => {
  const { kind, database, name, ...description } = known.describe(known);
  return description;
});

function described({ planned, desired, source }: Known, rules: readonly ClassificationRule[]): InventoryTable {
  const { subject, plan } = planned;
  const follows = followsGlue(plan.status);
  const relations = follows
    ? desired.relations
    : plan.status === "failed"
      ? relationsOf(subject.holding)
      : plan.relations;
  return {
    kind: desired.kind,
    database: source.database,
    name: source.name,
    description: source.description,
    format: desired.format,
    location: desired.sourceLocation,
    columns: columnsOf(source, rules),
    columnsWhole: desired.whole.columns,
    classifications: classifyTable(source.tags, rules),
    classificationsWhole: plan.status !== "released" && (desired.whole.tags || !rules.some(({ tag }) => tag)),
    reads: desired.derivation?.reads,
    status: follows ? "in-sync" : plan.status,
    relations: relations.map((relation) => steady(relation, desired.relations.at(-1))),
    curation: undefined,
  };
}

/** Only what every pass knows of a relation, so that an ordinary pass and a full one tell Purview the same. */
function steady(relation: Relation, desired: Relation | undefined): Relation {
  return { ...relation, tags: desired?.tags ?? {}, columns: isDelta(relation) ? [] : relation.columns };
}

function columnsOf(table: SourceTable, rules: readonly ClassificationRule[]): InventoryColumn[] {
  const { data, keys } = listedSchema(table);
  const { tags } = table;
  const listed = table.columns.concat(table.partitionKeys).filter(({ parameters }) => parameters.size > 0);
  const parameters = new Map(listed.map((each) => [each.name, each.parameters]));
  return [...data, ...keys].map((column) => ({
    name: column.name,
    type: formatType(column.type),
    comment: column.comment,
    partitionKey: keys.includes(column),
    classifications: classifyColumn(
      {
        name: column.name,
        type: column.type,
        parameters: parameters.size > 0 ? parameters.get(column.name) : undefined,
      },
      tags,
      rules,
    ),
  }));
}
