import type { Edge, Outcome } from "../catalog/outcome.js";
import type { VerifyReport } from "../verify/result.js";
import type { Report } from "./report.js";

/** JSON allows these bare, and a terminal may obey them. */
const TERMINAL_CONTROLS = /[\u007f-\u009f]/g;
const NEEDS_ESCAPE = /[^ !#-[\]-~]/;
/** Where the columns go. Only a member of the item itself starts a line at this depth. */
const NO_COLUMNS = '\n      "columns": []';

/** Indented JSON, in pieces: a large estate's report is longer than the longest string that Node can hold. */
export function* jsonChunks(report: Report | VerifyReport): Generator<string> {
  let before = "{";
  for (const [key, value] of Object.entries(report)) {
    if (value === undefined) continue;
    yield `${before}\n  ${JSON.stringify(key)}: `;
    before = ",";
    if (!isList(value)) {
      yield indented(value, 1);
      continue;
    }
    let count = 0;
    for (const item of value) {
      yield `${count++ === 0 ? "[" : ","}\n    `;
      if (key === "objects") yield* objectChunks(item as Outcome);
      else yield key === "lineage" ? edgeText(item as Edge) : indented(item, 2);
    }
    yield count === 0 ? "[]" : "\n  ]";
  }
  yield "\n}\n";
}

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** Inside as many lists as it is deep, a value is given its indentation by `JSON.stringify`. */
function indented(value: unknown, depth: number): string {
  let nested = value;
  for (let level = 0; level < depth; level++) nested = [nested];
  return inert(JSON.stringify(nested, null, 2)).slice(depth * (depth + 3), -depth * (depth + 1));
}

function inert(json: string): string {
  // Several times quicker than the search that it saves.
  if (Buffer.byteLength(json) === json.length && !json.includes("\x7f")) return json;
  return json.replace(TERMINAL_CONTROLS, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);
}

function objectChunks(outcome: Outcome): Iterable<string> {
  const hasManyStatements = outcome.changes.some(({ statements }) => statements.length > 20);
  return hasManyStatements ? inPieces(outcome, 2) : [withColumns(outcome, "name", "type")];
}

function edgeText(edge: Edge): string {
  return withColumns(edge, "from", "to");
}

/** Columns are most of a report. Each takes one line, and is written without `JSON.stringify` if nothing needs escaping. */
function withColumns<Name extends string>(
  item: { readonly columns: readonly Readonly<Record<Name, string>>[] },
  first: Name,
  second: Name,
): string {
  const { columns } = item;
  if (columns.length === 0) return indented(item, 2);
  let texts = "";
  for (const column of columns) texts += column[first] + column[second];
  const escaped = NEEDS_ESCAPE.test(texts) ? (text: string) => inert(JSON.stringify(text)).slice(1, -1) : String;
  const [opening, between] = [`\n        { "${first}": "`, `", "${second}": "`];
  let lines = "";
  for (const column of columns)
    lines += `${lines && ","}${opening}${escaped(column[first])}${between}${escaped(column[second])}" }`;
  const rest = indented({ ...item, columns: [] }, 2);
  const at = rest.indexOf(NO_COLUMNS) + NO_COLUMNS.length - 1;
  return `${rest.slice(0, at)}${lines}\n      ${rest.slice(at)}`;
}

/** The same text as `indented` gives, one value at a time. */
function* inPieces(value: unknown, depth: number): Generator<string> {
  if (typeof value !== "object" || value === null || Object.keys(value).length === 0)
    return yield indented(value, depth);
  const inList = isList(value);
  let before = inList ? "[" : "{";
  for (const key of Object.keys(value)) {
    const member: unknown = Reflect.get(value, key);
    if (member === undefined) continue;
    yield `${before}\n${"  ".repeat(depth + 1)}${inList ? "" : `${JSON.stringify(key)}: `}`;
    yield* inPieces(member, depth + 1);
    before = ",";
  }
  yield `\n${"  ".repeat(depth)}${inList ? "]" : "}"}`;
}
