import type { Field } from "../../catalog/data-type.js";
import { remembering } from "../../catalog/remembering.js";
import { literal } from "../../sql/quote.js";

/** Pieces of Spark SQL that the decoders share. None depends on the warehouse's ANSI setting. */

/** Java's regular expressions, with the text standing for itself inside a character class too. */
export function regexText(text: string): string {
  return text.replace(/[^\p{L}\p{N}_/ ,:;="']/gu, (char) => {
    const code = char.codePointAt(0) ?? 0;
    return code > 32 && code < 127 ? `\\${char}` : `\\x{${code.toString(16)}}`;
  });
}

/** The same few patterns are written for every column. */
const quoted = remembering(literal);

export function matches(text: string, pattern: string): string {
  return `${text} RLIKE ${quoted(pattern)}`;
}

export function extract(text: string, pattern: string, group = 1): string {
  return `regexp_extract(${text}, ${quoted(pattern)}, ${group})`;
}

export function extractAll(text: string, pattern: string, group: number): string {
  return `regexp_extract_all(${text}, ${quoted(pattern)}, ${group})`;
}

export function replaceAll(text: string, pattern: string, replacement: string): string {
  return `regexp_replace(${text}, ${quoted(pattern)}, ${literal(replacement)})`;
}

/** NULL unless the condition holds. */
export function when(condition: string, value: string): string {
  return `CASE WHEN ${condition} THEN ${value} END`;
}

/** How many lambdas are being written around the present expression. */
let nesting = 0;

/** `transform(array, item -> body)`, with a variable that hides none of those around it. */
export function each(array: string, body: (item: string) => string): string {
  const item = `_v${++nesting}`;
  try {
    return `transform(${array}, ${item} -> ${body(item)})`;
  } finally {
    nesting--;
  }
}

/** Evaluates the value once, however often the body uses it. */
export function bind(value: string, body: (name: string) => string): string {
  return `${each(`array(${value})`, body)}[0]`;
}

export function struct(fields: readonly Field[], value: (field: Field, index: number) => string): string {
  return `named_struct(${fields.map((field, index) => `${literal(field.name)}, ${value(field, index)}`).join(", ")})`;
}

export function entry(key: string, value: string): string {
  return `named_struct('key', ${key}, 'value', ${value})`;
}

/** Spark fails on a null or repeated key. Athena passes over the first, and keeps one of the second: here the first. */
export function mapOf(entries: string): string {
  return bind(
    entries,
    (all) => `map_from_entries(filter(${all}, (_e, _i) -> array_position(${all}.key, _e.key) = _i + 1))`,
  );
}
