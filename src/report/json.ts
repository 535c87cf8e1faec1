import type { Outcome } from "../catalog/outcome.js";
import type { VerifyReport } from "../verify/result.js";
import type { Report } from "./report.js";

/** JSON allows these bare, and a terminal may obey them. */
const TERMINAL_CONTROLS = /[\u007f-\u009f]/g;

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
      yield* key === "objects" && hasManyStatements(item as Outcome) ? inPieces(item, 2) : [indented(item, 2)];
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
  return JSON.stringify(nested, null, 2)
    .slice(depth * (depth + 3), -depth * (depth + 1))
    .replace(TERMINAL_CONTROLS, (char) => `\\u00${char.charCodeAt(0).toString(16)}`);
}

function hasManyStatements({ changes }: Outcome): boolean {
  return changes.some(({ statements }) => statements.length > 20);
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
