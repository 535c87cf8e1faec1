import { type DataType, STRING } from "../../catalog/data-type.js";
import type { Partition } from "../../catalog/partition-list.js";
import { DEFAULT_PARTITION } from "../../catalog/partition-path.js";
import type { Column } from "../../catalog/relation.js";
import { literal } from "../../sql/quote.js";
import { extract, matches, regexText, replaceAll } from "../decode/expressions.js";
import { tryCast } from "../decode/scalars.js";
import type { PathLayout } from "./layout.js";

type PathSql = Pick<PathLayout, "values" | "filter">;

/** A partition's path below the table's: text, and the numbers of the keys whose values stand in it. */
export type Template = readonly (string | number)[];

/** Spark gives a file's path as a URI. Unlike a form's, its plus signs stand for themselves. */
const FILE_PATH = "url_decode(replace(_metadata.file_path, '+', '%2B'))";

/** The file's path below the root. Segments are counted, since Spark may spell the root another way. */
export function pathBelow(root: string): string {
  return replaceAll(FILE_PATH, `^[^/]*/+(?:[^/]*/){${root.split("/").length - 2}}`, "");
}

/** Without Hive's escapes, such as `%3A`. That of a slash must stay where only a slash tells the end of a value. */
export function unescaped(path: string, keepsSlashes: boolean): string {
  const noEscape = `(?i)%(?!${keepsSlashes ? "(?!2F)" : ""}[0-7][0-9A-F])`;
  return `url_decode(${replaceAll(`replace(${path}, '+', '%2B')`, noEscape, "%25")})`;
}

/** Each key's text in a path of this template, and whether the path is of it at all. */
export function matchTemplate(
  path: string,
  template: Template,
  patternOf: (key: number) => string,
): { text(key: number): string; filter: string } {
  const order = [...new Set(template.filter((part) => typeof part === "number"))];
  const parts = template.map((part, at) => {
    if (typeof part === "string") return regexText(part);
    return template.indexOf(part) === at ? `(${patternOf(part)})` : `(?:\\${order.indexOf(part) + 1})`;
  });
  const pattern = `^${parts.join("")}/`;
  return {
    text: (key) => extract(path, pattern, order.indexOf(key) + 1),
    filter: matches(path, pattern),
  };
}

/** Any folder of this shape counts as a partition. */
export function byTemplate(root: string, template: Template, keys: readonly Column[]): PathSql {
  const { text, filter } = matchTemplate(pathBelow(root), template, () => "[^/]+");
  return { filter, values: keys.map(({ type }, key) => typed(`nullif(${text(key)}, '${DEFAULT_PARTITION}')`, type)) };
}

/** Only the listed folders count, each with the values that Glue gives it. */
export function byList(root: string, partitions: readonly Partition[], keys: readonly Column[]): PathSql {
  if (partitions.length === 0) return { filter: "false", values: keys.map(({ type }) => tryCast("NULL", type)) };
  const folders = partitions.map(({ location = root }) => `${location}/`.slice(root.length + 1));
  const depths = [...new Set(folders.map((folder) => folder.split("/").length - 1))];
  const folder = extract(pathBelow(root), `^((?:[^/]*/){${Math.min(...depths)}})`);
  const position =
    depths.length === 1
      ? `array_position(array(${folders.map(literal).join(", ")}), ${folder})`
      : `array_position(transform(array(${folders.map(literal).join(", ")}), _f -> startswith(${pathBelow(root)}, _f)), true)`;
  const valuesOf = (key: number): string[] =>
    partitions.map(({ values }) => (typeof values[key] === "string" ? literal(values[key]) : "NULL"));
  return {
    filter: `${position} > 0`,
    values: keys.map(({ type }, key) =>
      tryCast(`get(array(${valuesOf(key).join(", ")}), CAST(${position} AS int) - 1)`, plain(type)),
    ),
  };
}

export function typed(text: string, type: DataType): string {
  return plain(type).kind === "string" ? text : tryCast(text, type);
}

function plain(type: DataType): DataType {
  return "length" in type ? STRING : type;
}
