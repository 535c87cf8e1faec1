/** A table or view in Glue. */
export interface SourceName {
  readonly database: string;
  readonly name: string;
}

export interface SchemaName {
  readonly catalog: string;
  readonly schema: string;
}

/** A table or view in Unity Catalog. Always in lower case, as Unity Catalog stores it. */
export interface UnityName extends SchemaName {
  readonly name: string;
}

/** `db.table`, as people write it and as globs see it. */
export function sourceLabel({ database, name }: SourceName): string {
  return `${database}.${name}`;
}

/** Like the label, but unambiguous: Glue allows a dot in both parts. */
export function sourceKey({ database, name }: SourceName): string {
  // Joined, it is one piece of memory. A template would keep its parts, and an estate holds several keys for each table.
  return [escapePart(database), escapePart(name)].join(".");
}

/** Never equal to a table's key, which has a dot. */
export function databaseKey(database: string): string {
  return escapePart(database);
}

export function parseSourceKey(key: string): SourceName {
  const [database = "", name = ""] = key.split(".").map(unescapePart);
  return { database, name };
}

const PLAIN = /^\w*$/;
const ESCAPED = /[%.\0- ]/g;

function escapePart(part: string): string {
  if (PLAIN.test(part)) return part;
  return part.replace(ESCAPED, (char) => `%${char.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function unescapePart(part: string): string {
  return part.replace(/%([0-9a-f]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

export function schemaLabel({ catalog, schema }: SchemaName): string {
  return `${catalog}.${schema}`;
}

/** Unambiguous, since Unity Catalog allows no dot in a name. */
export function unityLabel({ catalog, schema, name }: UnityName): string {
  return [catalog, schema, name].join(".");
}
