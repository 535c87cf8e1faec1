import { type DataType, formatType } from "../catalog/data-type.js";
import type { SchemaName, UnityName } from "../catalog/name.js";

const ESCAPED = /[\\'\p{Cc}\u2028\u2029\ue000]|\$(?=\{)/gu;
/** Most text has nothing but these, and they are quicker to look for. */
const PLAIN = /^[ -#%&(-[\]-~]*$/;
const WORD = /^\w+$/;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/**
 * A string literal on one line. Backslashes do the escaping, because some versions read `''` as two literals.
 * Spark substitutes `${...}` before it parses, even inside quotes, so that dollar sign is written by its code.
 */
export function literal(text: string): string {
  if (PLAIN.test(text)) return `'${text}'`;
  const body = text.replace(
    ESCAPED,
    (char) => ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `'${body}'`;
}

/** A name has no escapes, so nothing can protect `${` in one. */
export function isQuotable(name: string): boolean {
  return name !== "" && !name.includes("${");
}

export function identifier(name: string): string {
  if (WORD.test(name)) return `\`${name}\``;
  if (!isQuotable(name)) throw new RangeError(`The name "${name}" cannot be written in SQL`);
  return `\`${name.includes("`") ? name.replaceAll("`", "``") : name}\``;
}

export function schemaIdentifier({ catalog, schema }: SchemaName): string {
  return `${identifier(catalog)}.${identifier(schema)}`;
}

export function relationIdentifier(name: UnityName): string {
  return `${schemaIdentifier(name)}.${identifier(name.name)}`;
}

export function typeSql(type: DataType): string {
  return formatType(type, identifier);
}

/** For a label, in which no part holds a dot. */
export function dottedIdentifier(label: string): string {
  return label.split(".").map(identifier).join(".");
}
