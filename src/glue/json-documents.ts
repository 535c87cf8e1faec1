import { Fault } from "../catalog/fault.js";

/** Glue's own output is about ten levels deep. */
export const MAX_DEPTH = 100;

export const SAVE_AGAIN = "Save it again with the AWS CLI and --output json.";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|true|false|null|\S/g;

/** One JSON value, or several in a row: appended pages, or JSON Lines. */
export function* jsonDocuments(path: string, text: string): Generator<unknown> {
  // Appending with PowerShell can repeat the byte-order mark, which counts as white space here.
  const nextValue = /[^\s]/g;
  for (let found = nextValue.exec(text); found; found = nextValue.exec(text)) {
    const start = found.index;
    if (!"{[".includes(found[0])) throw broken(path, text, start, "there is text that is not JSON");
    nextValue.lastIndex = endOfValue(path, text, start);
    yield parse(path, text, start, nextValue.lastIndex);
  }
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export function tooDeep(where: string): Fault {
  return new Fault(`${where}: nested more than ${MAX_DEPTH} levels deep, which no Glue export is`, SAVE_AGAIN);
}

export function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((item) => isDeeperThan(levels - 1, item));
  for (const name in value) if (isDeeperThan(levels - 1, (value as Record<string, unknown>)[name])) return true;
  return false;
}

function endOfValue(path: string, text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (char === "{" || char === "[") {
      if (++depth > MAX_DEPTH) throw tooDeep(`${path}:${lineAt(text, at)}`);
    } else if ((char === "}" || char === "]") && --depth === 0) return at + 1;
  }
  return text.length;
}

/** Some of V8's messages quote the file, which can hold secrets, and give no position. Those are not passed on. */
function parse(path: string, text: string, start: number, end: number): unknown {
  const source = text.slice(start, end);
  try {
    return JSON.parse(source);
  } catch (error) {
    const [, cause, position] =
      /^([^"]*(?:double-quoted[^"]*)?) in JSON at position (\d+)/.exec((error as Error).message) ?? [];
    const offset = position ? Number(position) : missingValue(source);
    const last = source.trimEnd().length;
    if (offset >= last) throw broken(path, text, start + last, "the file is cut short");
    throw broken(path, text, start + offset, cause?.toLowerCase() ?? "a value is missing or misspelt");
  }
}

function missingValue(source: string): number {
  let previous = "";
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    const isValue = token.length > 1 || /[\d{[]/.test(token) || (previous === "[" && token === "]");
    if (!isValue && [":", ",", "["].includes(previous)) return index;
    previous = token;
  }
  return source.length;
}

function broken(path: string, text: string, offset: number, cause: string): Fault {
  return new Fault(`${path}:${lineAt(text, offset)}: broken JSON: ${cause}`, SAVE_AGAIN);
}
