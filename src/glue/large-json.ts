import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { parseDocuments } from "./documents.js";
import { isDeeperThan, MAX_DEPTH } from "./json-documents.js";
import { isEntry } from "./raw.js";

const CHUNK_BYTES = 2 ** 19;
const [QUOTE, BACKSLASH, SPACE, NEWLINE] = [0x22, 0x5c, 0x20, 0x0a];
const MAX_INDENT = 40;
/** With this bit set, a square bracket is a curly one. */
const CURLY = 0x20;
const [OPEN, CLOSE] = [0x7b, 0x7d];
const OPENS_TABLES = /"TableList"\s*:\s*\[$/;

/** The only member of what stands in for a table. */
const TABLE_NUMBER = "unglue:table";

/**
 * The replies in a file that is too large to hold, with each object of a `TableList` replaced by what `take` makes of it.
 * Undefined unless the file is sound JSON in UTF-8: reading it whole then says what is wrong.
 */
export function largeDocuments(path: string, take: (table: unknown) => unknown): unknown[] | undefined {
  const tables: unknown[] = [];
  try {
    const outline = outlineOf(path, (table) => tables.push(take(table)) - 1).replace(/^\ufeff/, "");
    if (tables.length === 0) return undefined;
    const table = (item: unknown): unknown =>
      isEntry(item) && TABLE_NUMBER in item ? tables[Number(item[TABLE_NUMBER])] : item;
    return parseDocuments(path, outline).map((reply) =>
      isEntry(reply) && Array.isArray(reply.TableList) ? { ...reply, TableList: reply.TableList.map(table) } : reply,
    );
  } catch {
    return undefined;
  }
}

/** The file's text, in which each table is only its number. */
function outlineOf(path: string, numberOf: (table: unknown) => number): string {
  const scanner = new Scanner();
  const outline: string[] = [];
  let inTables = false;
  let pieces: Buffer[] = [];
  const cut = (last: Buffer): string => {
    const text = decoded(pieces.length > 0 ? Buffer.concat([...pieces, last]) : last);
    pieces = [];
    return text;
  };
  const standIn = (table: unknown): string => `{"${TABLE_NUMBER}":${numberOf(table)}}`;
  for (const chunk of chunksOf(path)) {
    let from = 0;
    const latin = chunk.toString("latin1");
    let indented = true;
    for (let at = scanner.next(chunk, 0); at >= 0; at = scanner.next(chunk, at + 1)) {
      const [byte, { depth }] = [chunk[at], scanner];
      const opens = ((byte ?? 0) | CURLY) === OPEN;
      if (depth === 2 && opens) {
        outline.push(cut(chunk.subarray(from, at + 1)));
        inTables = OPENS_TABLES.test(outline.at(-1)?.slice(-100) ?? "");
        from = at + 1;
      } else if (inTables && depth === 3 && byte === OPEN) {
        outline.push(cut(chunk.subarray(from, at)));
        from = at;
        const guess: Guess | undefined = indented ? byIndentation(chunk, latin, at) : undefined;
        indented = guess !== undefined;
        if (!guess) continue;
        outline.push(standIn(guess.table));
        [from, at, scanner.depth] = [guess.end, guess.end - 1, 2];
      } else if (inTables && depth === 2 && byte === CLOSE) {
        outline.push(standIn(JSON.parse(cut(chunk.subarray(from, at + 1)))));
        from = at + 1;
      }
    }
    pieces.push(Buffer.from(chunk.subarray(from)));
  }
  return [...outline, cut(Buffer.alloc(0))].join("");
}

interface Guess {
  readonly table: unknown;
  readonly end: number;
}

/**
 * As the AWS CLI prints it, an object ends at the next brace that is indented as its first one is. Finding that is far
 * quicker than following every string and bracket, and a wrong guess does not parse. `latin` has a character for each byte.
 */
function byIndentation(chunk: Buffer, latin: string, start: number): Guess | undefined {
  const indent = start - latin.lastIndexOf("\n", start);
  if (indent > Math.min(start, MAX_INDENT)) return undefined;
  let last = latin.indexOf("}", start);
  while (last >= 0 && (chunk[last - indent] !== NEWLINE || chunk[last - 1] !== chunk[start - 1]))
    last = latin.indexOf("}", last + 1);
  try {
    const bytes = chunk.subarray(start, last + 1);
    const table: unknown = JSON.parse(isAscii(bytes) ? latin.slice(start, last + 1) : decoded(bytes));
    return isDeeperThan(MAX_DEPTH - 2, table) ? undefined : { table, end: last + 1 };
  } catch {
    return undefined;
  }
}

function decoded(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  throw new RangeError("not UTF-8");
}

function* chunksOf(path: string): Generator<Buffer> {
  const [file, buffer] = [openSync(path, "r"), Buffer.allocUnsafe(CHUNK_BYTES)];
  try {
    for (let length = readSync(file, buffer); length > 0; length = readSync(file, buffer))
      yield buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

class Scanner {
  depth = 0;
  private inString = false;
  private escaped = false;

  /** The place of the next bracket at the top three levels, or -1 at the chunk's end. */
  next(chunk: Buffer, from: number): number {
    let { inString, depth } = this;
    let at = from + Number(this.escaped);
    let found = -1;
    for (; at < chunk.length && found < 0; at++) {
      const byte = chunk[at] as number;
      if (byte === SPACE) continue;
      if (byte === QUOTE) inString = !inString;
      else if (inString) at += Number(byte === BACKSLASH);
      else if ((byte | CURLY) === OPEN) {
        if (++depth <= 3) found = at;
        else if (depth > MAX_DEPTH) throw new RangeError("too deep");
      } else if ((byte | CURLY) === CLOSE && --depth < 3) found = at;
    }
    this.inString = inString;
    this.depth = depth;
    this.escaped = at > chunk.length;
    return found;
  }
}
