import { cloneSource, isClone } from "../catalog/clone.js";
import type { SchemaName, UnityName } from "../catalog/name.js";
import type { Column, ExternalTable, Policy, Relation, TextMap, View } from "../catalog/relation.js";
import { dottedIdentifier, identifier, literal, relationIdentifier, schemaIdentifier, typeSql } from "./quote.js";

/** The table property that gives a table its partition log. It can be set only at creation. */
export const PARTITION_LOG = "partitionMetadataEnabled";

export function createCatalog(catalog: string, managedLocation: string | undefined): string {
  const location = managedLocation ? ` MANAGED LOCATION ${literal(managedLocation)}` : "";
  return `CREATE CATALOG IF NOT EXISTS ${identifier(catalog)}${location}`;
}

export function createSchema(name: SchemaName, comment: string | undefined, properties: TextMap): string {
  const marker = clause("WITH DBPROPERTIES", properties);
  return words(`CREATE SCHEMA IF NOT EXISTS ${schemaIdentifier(name)}`, commentClause(comment), marker);
}

/**
 * Never IF NOT EXISTS: the statements that follow would land on whatever took the name meanwhile.
 * Masks and the row filter stand inside it, so that the table is at no moment without them.
 */
export function createRelation(relation: Relation): string {
  if (isClone(relation)) return `CREATE ${cloneDefinition(relation)}`;
  return (relation.kind === "view" ? viewLines(relation) : tableLines(relation)).filter(Boolean).join("\n");
}

/** Copies only the files that are new since the last time. */
export function refreshClone(clone: Relation): string {
  return `CREATE OR REPLACE ${cloneDefinition(clone)}`;
}

function cloneDefinition(clone: Relation): string {
  return [
    `TABLE ${relationIdentifier(clone.name)}`,
    `DEEP CLONE iceberg.${identifier(cloneSource(clone) ?? "")}`,
    clause("TBLPROPERTIES", clone.properties),
  ].join("\n");
}

/** Never IF NOT EXISTS, which would trust a function that someone else put under the name. */
export function createFunction(name: UnityName, parameters: readonly string[], returns: string, body: string): string {
  return `CREATE OR REPLACE FUNCTION ${relationIdentifier(name)}(${parameters.join(", ")})\nRETURNS ${returns}\nRETURN ${body}`;
}

export function dropFunction(name: string): string {
  return `DROP FUNCTION IF EXISTS ${dottedIdentifier(name)}`;
}

export function maskClause(mask: Policy): string {
  return words(
    `MASK ${dottedIdentifier(mask.function)}`,
    mask.columns.length > 0 ? `USING COLUMNS ${identifiers(mask.columns)}` : "",
  );
}

export function filterClause(filter: Policy): string {
  return `ROW FILTER ${dottedIdentifier(filter.function)} ON ${identifiers(filter.columns)}`;
}

export function dropRelation({ kind, name }: Relation): string {
  return `DROP ${kind.toUpperCase()} ${relationIdentifier(name)}`;
}

function tableLines(table: ExternalTable): string[] {
  const head = `CREATE EXTERNAL TABLE ${relationIdentifier(table.name)}`;
  const location = `LOCATION ${literal(table.location)}`;
  // Anything more would have to equal the Delta log, or be written to it.
  if (table.format === "delta") return [head, "USING DELTA", location];
  const { partitionKeys, rowFilter } = table;
  return [
    `${head} (\n  ${table.columns.map(columnDefinition).join(",\n  ")}\n)`,
    `USING ${table.format.toUpperCase()}`,
    clause("OPTIONS", table.options),
    partitionKeys.length > 0 ? `PARTITIONED BY ${identifiers(partitionKeys)}` : "",
    location,
    commentClause(table.comment),
    clause("TBLPROPERTIES", { ...table.properties, ...(table.partitions && { [PARTITION_LOG]: "true" }) }),
    rowFilter ? `WITH ${filterClause(rowFilter)}` : "",
  ];
}

function viewLines(view: View): string[] {
  const columns = view.columns.map(({ name, comment }) => `  ${words(identifier(name), commentClause(comment))}`);
  const columnList = columns.length > 0 ? `(\n${columns.join(",\n")}\n)` : "";
  return [
    words(`CREATE VIEW ${relationIdentifier(view.name)}`, columnList),
    commentClause(view.comment),
    clause("TBLPROPERTIES", view.properties),
    `AS ${view.query}`,
  ];
}

export function columnDefinition({ name, type, comment, mask }: Column): string {
  const plain = `${identifier(name)} ${typeSql(type)}`;
  return comment || mask ? words(plain, commentClause(comment), mask ? maskClause(mask) : "") : plain;
}

export function pairList(pairs: TextMap): string {
  const entries = Object.entries(pairs).map(([key, value]) => `${literal(key)} = ${literal(value)}`);
  return `(${entries.join(", ")})`;
}

function clause(keyword: string, pairs: TextMap): string {
  return Object.keys(pairs).length > 0 ? `${keyword} ${pairList(pairs)}` : "";
}

function commentClause(comment: string | undefined): string {
  return comment ? `COMMENT ${literal(comment)}` : "";
}

function identifiers(names: readonly string[]): string {
  return `(${names.map(identifier).join(", ")})`;
}

function words(...parts: readonly string[]): string {
  let text = "";
  for (const part of parts) text = text && part ? `${text} ${part}` : text || part;
  return text;
}
