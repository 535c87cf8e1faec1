import type { Applied } from "../catalog/applied.js";
import { cloneSource } from "../catalog/clone.js";
import { type Field, formatType } from "../catalog/data-type.js";
import { digest } from "../catalog/digest.js";
import { faceOf, isMarkerKey, isRaw, optionsText, tableOf } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { parseType } from "../catalog/parse-type.js";
import { isDelta, type Relation } from "../catalog/relation.js";

/**
 * The normal form in which desired, current and last applied are compared: one line of text for each field.
 * The structure's fields stand or fall together. Each detail (a comment, property, tag or partition) goes its own way.
 * Partitions are too many for a map: see partition-diff.ts.
 */
export type Fields = ReadonlyMap<string, string>;

export const STRUCTURE = [
  "name",
  "format",
  "location",
  "clone-of",
  "options",
  "partition-keys",
  "partitioning",
  "raw-columns",
  "columns",
  "query",
] as const;

/** Has no side in Unity Catalog: it only says when to have the Delta log read again. */
export const DELTA_SCHEMA = "delta-schema";

export type Detail =
  | { readonly kind: "comment"; readonly column?: string }
  | { readonly kind: "tag"; readonly key: string; readonly column?: string }
  | { readonly kind: "property" | "partition"; readonly key: string; readonly column?: undefined };

export function isStructure(field: string): boolean {
  return (STRUCTURE as readonly string[]).includes(field);
}

/** Undefined for a field that is no detail. */
export function parseDetail(field: string): Detail | undefined {
  const colon = field.indexOf(":");
  const kind = colon < 0 ? field : field.slice(0, colon);
  const rest = field.slice(kind.length + 1);
  // A tag's key can hold no colon, but a column's name can.
  const split = rest.lastIndexOf(":");
  switch (kind) {
    case "comment":
      return { kind };
    case "column-comment":
      return { kind: "comment", column: rest };
    case "column-tag":
      return { kind: "tag", column: rest.slice(0, split), key: rest.slice(split + 1) };
    case "tag":
    case "property":
    case "partition":
      return { kind, key: rest };
    default:
      return undefined;
  }
}

/** Tags are not in the listings, so an ordinary pass takes them from the state. */
export function isUnlisted(field: string): boolean {
  return /^(tag|column-tag):/.test(field);
}

export function fieldsOf(relations: readonly Relation[]): Map<string, string> {
  const fields = new Map<string, string>();
  const set = (field: string, value: string | undefined): void => {
    if (value !== undefined) fields.set(field, value);
  };
  for (const [field, value] of Object.entries(structureOf(relations))) set(field, value);
  const face = faceOf(relations);
  if (!face) return fields;
  set("comment", face.comment);
  for (const [key, value] of Object.entries(face.properties)) if (!isMarkerKey(key)) set(`property:${key}`, value);
  for (const [key, value] of Object.entries(face.tags)) if (!isMarkerKey(key)) set(`tag:${key}`, value);
  for (const { name, comment, tags } of face.columns) {
    if (comment) set(`column-comment:${name.toLowerCase()}`, comment);
    if (tags) for (const [key, value] of Object.entries(tags)) set(`column-tag:${name.toLowerCase()}:${key}`, value);
  }
  return fields;
}

export function structureOf(relations: readonly Relation[]): Record<(typeof STRUCTURE)[number], string | undefined> {
  const [face, table] = [faceOf(relations), tableOf(relations)];
  const files = table && !isDelta(table) ? table : undefined;
  const partitioned = files?.partitionKeys.length ? files : undefined;
  return {
    name: face && unityLabel(face.name),
    format: table?.format,
    location: table?.location,
    "clone-of": cloneSource(table),
    options: files && optionsText(files.options),
    "partition-keys": partitioned?.partitionKeys.join(", "),
    partitioning: partitioned && (partitioned.partitions ? "registered" : "discovered"),
    "raw-columns": files && isRaw(files) ? columnsText(files.columns) : undefined,
    columns: face && !isDelta(face) ? columnsText(face.columns) : undefined,
    query: face?.kind === "view" ? face.query : undefined,
  };
}

/** Of relations as they are listed: what decides how their files are read. A view's columns follow from its query. */
export function shapeDigest(relations: readonly Relation[]): string {
  const structure = structureOf(relations);
  return digest({ ...structure, "clone-of": undefined, columns: structure.query ?? structure.columns });
}

/** Likewise, of what was last applied. Undefined where the record does not hold it. */
export function appliedShape(record: Applied | undefined): string | undefined {
  const fields = record?.fields;
  return fields?.name && digest(STRUCTURE.map((field) => field !== "clone-of" && fields[field]));
}

export function columnsText(columns: readonly Field[]): string {
  const quote = (name: string): string => (/^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);
  return columns.map(({ name, type }) => `${quote(name)}:${formatType(type, quote)}`).join(", ");
}

/** In lower case, the names of the columns that stand and are not wanted. */
export function droppedColumns(wanted: Fields, found: Fields): string[] {
  const [next, old] = [wanted.get("columns"), found.get("columns")];
  if (next === undefined || old === undefined || next === old) return [];
  const namesIn = (text: string): string[] => parseColumns(text).map(({ name }) => name.toLowerCase());
  const staying = new Set(namesIn(next));
  return namesIn(old).filter((name) => !staying.has(name));
}

export function parseColumns(text: string): readonly Field[] {
  const type = parseType(`struct<${text}>`);
  return type.kind === "struct" ? type.fields : [];
}
