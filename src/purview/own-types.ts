import type { UnityTypes } from "./assets/unity.js";

export const GLUE_TYPES = {
  database: "unglue_glue_database",
  table: "unglue_glue_table",
  view: "unglue_glue_view",
  column: "unglue_glue_column",
} as const;

export const OWN_UNITY_TYPES: UnityTypes = {
  upkeep: "ours",
  names: {
    metastore: "unglue_unity_metastore",
    catalog: "unglue_unity_catalog",
    schema: "unglue_unity_schema",
    table: "unglue_unity_table",
    view: "unglue_unity_view",
    tableColumn: "unglue_unity_column",
    viewColumn: "unglue_unity_column",
  },
};

/** The built-in `Process` has no column mapping. */
export const PROCESS_TYPE = "unglue_process";

/** What a job reads or writes outside the catalog and its storage, such as a JDBC table. */
export const EXTERNAL_TYPE = "unglue_external_dataset";

export interface Definition {
  readonly name: string;
  readonly [field: string]: unknown;
}

export interface EntityDefinition extends Definition {
  readonly attributeDefs: readonly Definition[];
}

export interface Definitions {
  readonly entityDefs: readonly EntityDefinition[];
  readonly relationshipDefs: readonly Definition[];
}

const SCHEMA_TAB = { schemaElementsAttribute: "columns" };
const UNITY = OWN_UNITY_TYPES.names;

const GLUE_DEFINITIONS: Definitions = {
  entityDefs: [
    entityDef(GLUE_TYPES.database, "Asset", { comment: "string" }),
    entityDef(
      GLUE_TYPES.table,
      "DataSet",
      { comment: "string", format: "string", location: "string", migrationStatus: "string", migrationTarget: "string" },
      SCHEMA_TAB,
    ),
    entityDef(GLUE_TYPES.view, GLUE_TYPES.table, {}, SCHEMA_TAB),
    entityDef(
      GLUE_TYPES.column,
      "DataSet",
      { comment: "string", type: "string", position: "int", partitionKey: "boolean" },
      { schemaAttributes: JSON.stringify(["name", "description", "type", "partitionKey"]) },
    ),
    entityDef(PROCESS_TYPE, "Process", { columnMapping: "string", processKind: "string" }),
    entityDef(EXTERNAL_TYPE, "DataSet", {}),
  ],
  relationshipDefs: [
    relationshipDef("AGGREGATION", [GLUE_TYPES.database, "tables"], [GLUE_TYPES.table, "database"]),
    relationshipDef("COMPOSITION", [GLUE_TYPES.table, "columns"], [GLUE_TYPES.column, "table"]),
  ],
};

const UNITY_DEFINITIONS: Definitions = {
  entityDefs: [
    entityDef(UNITY.metastore, "Asset", {}),
    entityDef(UNITY.catalog, "Asset", {}),
    entityDef(UNITY.schema, "Asset", {}),
    entityDef(
      UNITY.table,
      "DataSet",
      { comment: "string", catalogName: "string", schemaName: "string", tableType: "string" },
      SCHEMA_TAB,
    ),
    entityDef(UNITY.view, UNITY.table, {}, SCHEMA_TAB),
    entityDef(
      UNITY.tableColumn,
      "DataSet",
      { comment: "string", dataType: "string", ordinalPosition: "int" },
      { schemaAttributes: JSON.stringify(["name", "description", "dataType"]) },
    ),
  ],
  relationshipDefs: [
    relationshipDef("AGGREGATION", [UNITY.metastore, "catalogs"], [UNITY.catalog, "metastore"]),
    relationshipDef("AGGREGATION", [UNITY.catalog, "schemas"], [UNITY.schema, "catalog"]),
    // Every DataSet has a `schema` already, which is for Avro.
    relationshipDef("AGGREGATION", [UNITY.schema, "tables"], [UNITY.table, "dbSchema"]),
    relationshipDef("COMPOSITION", [UNITY.table, "columns"], [UNITY.tableColumn, "table"]),
  ],
};

export function ownDefinitions(unity: UnityTypes): Definitions {
  const sets = unity === OWN_UNITY_TYPES ? [GLUE_DEFINITIONS, UNITY_DEFINITIONS] : [GLUE_DEFINITIONS];
  return {
    entityDefs: sets.flatMap((set) => set.entityDefs),
    relationshipDefs: sets.flatMap((set) => set.relationshipDefs),
  };
}

export function classificationDef(name: string): Definition {
  return { category: "CLASSIFICATION", name, superTypes: [], attributeDefs: [] };
}

function entityDef(
  name: string,
  superType: string,
  attributes: Record<string, string>,
  options = {},
): EntityDefinition {
  const attributeDefs = Object.entries(attributes).map(([name, typeName]) => ({
    name,
    typeName,
    cardinality: "SINGLE",
    isOptional: true,
    isUnique: false,
    isIndexable: false,
  }));
  return { category: "ENTITY", name, serviceType: "unglue", superTypes: [superType], attributeDefs, options };
}

type End = readonly [type: string, attribute: string];

function relationshipDef(relationshipCategory: "AGGREGATION" | "COMPOSITION", parent: End, child: End): Definition {
  return {
    category: "RELATIONSHIP",
    name: parent.join("_"),
    serviceType: "unglue",
    relationshipCategory,
    propagateTags: "NONE",
    endDef1: { type: parent[0], name: parent[1], cardinality: "SET", isContainer: true },
    endDef2: { type: child[0], name: child[1], cardinality: "SINGLE", isContainer: false },
  };
}

export function isOwnType(typeName: string): boolean {
  return typeName.startsWith("unglue_");
}
