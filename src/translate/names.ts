import { digest } from "../catalog/digest.js";
import { coversDatabase, matchesTable } from "../catalog/glob.js";
import { type SchemaName, type SourceName, sourceKey, type UnityName } from "../catalog/name.js";
import { remembering } from "../catalog/remembering.js";
import type { Mappings } from "../config/mappings.js";

const DEFAULT_PATTERN = "main.{database}.{table}";
export const MAX_NAME_LENGTH = 255;
const PLAIN = /^\w*$/;
const RAW_SUFFIX = "__raw";

/** The name as the mappings give it, before any mending. */
export function mappedName(table: SourceName, { ucx, names }: Mappings): UnityName {
  const listed = ucx.size > 0 ? ucx.get(sourceKey(table).toLowerCase()) : undefined;
  return listed ?? fill(names.find(({ match }) => matchesTable(match, table))?.to ?? DEFAULT_PATTERN, table);
}

export function targetName(table: SourceName, mappings: Mappings): UnityName {
  return mendedName(mappedName(table, mappings));
}

export function mendedName({ catalog, schema, name }: UnityName): UnityName {
  return { catalog: mend(catalog), schema: mend(schema), name: mend(name) };
}

export function rawName(view: UnityName): UnityName {
  return { ...view, name: mend(view.name + RAW_SUFFIX) };
}

/** Where a table of this database goes unless a rule singles it out. */
export function homeSchema(database: string, { names }: Mappings): SchemaName {
  const rule = names.find(({ match, to }) => coversDatabase(match, database) && !/\{table\}.*\./.test(to));
  const { catalog, schema } = fill(rule?.to ?? DEFAULT_PATTERN, { database, name: "" });
  return { catalog: mend(catalog), schema: mend(schema) };
}

const partsOf = remembering((pattern) => pattern.split("."));

function fill(pattern: string, { database, name: table }: SourceName): UnityName {
  const filled = (part: string): string => {
    if (part === "{database}") return database;
    if (part === "{table}") return table;
    return part.includes("{") ? part.replace(/\{(database|table)\}/g, (slot) => filled(slot)) : part;
  };
  const [catalog = "", schema = "", name = ""] = partsOf(pattern).map((part) => filled(part).toLowerCase());
  return { catalog, schema, name };
}

/** The one rule: each character that cannot stand in a name becomes `_`, and a name too long is cut and given a digest. */
function mend(name: string): string {
  if (PLAIN.test(name) && name.length <= MAX_NAME_LENGTH) return name;
  const mended = name.replace(/[. /\p{Cc}]|\$(?=\{)/gu, "_");
  return mended.length <= MAX_NAME_LENGTH ? mended : `${mended.slice(0, MAX_NAME_LENGTH - 9)}_${digest(name, 8)}`;
}
