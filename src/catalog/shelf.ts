import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onDemand } from "./on-demand.js";

const BLOCK_BYTES = 2 ** 20;
const PAGE_BYTES = 2 ** 16;
const PAGES_KEPT = 32;
/** No JSON holds it. */
const SEPARATOR = "\x1f";
const Form = { json: 0, text: 1, texts: 2 } as const;
/** The numbers in the index for each slot. */
const ENTRY = 3;
/** So a small estate never touches the disk. */
const BLOCKS_IN_MEMORY = 4;

const openFiles = new FinalizationRegistry<number>(closeSync);

/** Where a value lies. Values that were put one after another have consecutive slots. */
export interface Ticket {
  readonly shelf: Shelf;
  readonly slot: number;
}

/**
 * Holds plain JSON outside the heap: the first few megabytes in memory, the rest in a temporary file that has no name,
 * and so goes with the shelf or the process. Where no such file can be written, all stays in memory.
 */
export class Shelf {
  /** Each one's bytes, or its place in the file. */
  private readonly blocks: (Buffer | number)[] = [];
  /** For each slot: its block, where it ends there, and its form. */
  private index = new Uint32Array(ENTRY * 2 ** 9);
  private slots = 0;
  private open = Buffer.alloc(0);
  private used = 0;
  private file: number | undefined;
  private fileBytes = 0;
  private readonly pages: { readonly bytes: Buffer; readonly start: number; readonly end: number }[] = [];

  put(value: unknown): Ticket {
    return this.write(Form.json, JSON.stringify(value) ?? "");
  }

  /** As `put`, for a text that in JSON would have its line ends and quotes escaped. */
  putText(text: string): Ticket {
    return text.isWellFormed() ? this.write(Form.text, text) : this.put(text);
  }

  /** As `put`, for a list that is read several times: splitting a text costs a third of parsing it. */
  putTexts(texts: readonly string[]): Ticket {
    for (const text of texts) if (text.includes(SEPARATOR)) return this.put(texts);
    const joined = texts.join(SEPARATOR);
    return texts.length > 0 && joined.isWellFormed() ? this.write(Form.texts, joined) : this.put(texts);
  }

  get(slot: number): unknown {
    const text = this.read(slot);
    const form = this.index[ENTRY * slot + 2];
    if (form === Form.texts) return text.split(SEPARATOR);
    if (form === Form.text) return text;
    return text === "" ? undefined : JSON.parse(text);
  }

  private write(form: number, text: string): Ticket {
    // A character is at most three bytes.
    if (this.used + 3 * text.length >= this.open.length) this.startBlock(3 * text.length);
    this.used += this.open.write(text, this.used);
    const at = ENTRY * this.slots;
    if (at === this.index.length) {
      const full = this.index;
      this.index = new Uint32Array(2 * full.length);
      this.index.set(full);
    }
    this.index[at] = this.blocks.length - 1;
    this.index[at + 1] = this.used;
    this.index[at + 2] = form;
    return { shelf: this, slot: this.slots++ };
  }

  private read(slot: number): string {
    const at = ENTRY * slot;
    const number = this.index[at] ?? 0;
    const end = this.index[at + 1] ?? 0;
    const start = slot > 0 && this.index[at - ENTRY] === number ? (this.index[at - ENTRY + 1] ?? 0) : 0;
    if (start === end) return "";
    const block = this.blocks[number] ?? 0;
    if (typeof block !== "number") return block.toString("utf8", start, end);
    return this.readFile(block + start, block + end);
  }

  /** A database's tables lie together, in whatever order they are read, so one call to the system serves many. */
  private readFile(from: number, to: number): string {
    const number = Math.floor(from / PAGE_BYTES);
    const start = number * PAGE_BYTES;
    if (to > start + PAGE_BYTES) {
      const bytes = Buffer.allocUnsafe(to - from);
      return bytes.toString("utf8", 0, readSync(this.file ?? -1, bytes, 0, bytes.length, from));
    }
    let page = this.pages[number % PAGES_KEPT];
    if (page?.start !== start || page.end < to) {
      const bytes = page?.bytes ?? Buffer.allocUnsafe(PAGE_BYTES);
      // Past the last block may lie a part of one that a full disk refused, which the next will overwrite.
      const length = Math.min(PAGE_BYTES, this.fileBytes - start);
      page = { bytes, start, end: start + readSync(this.file ?? -1, bytes, 0, length, start) };
      this.pages[number % PAGES_KEPT] = page;
    }
    return page.bytes.toString("utf8", from - start, to - start);
  }

  private startBlock(bytes: number): void {
    const spilt = this.blocks.length > BLOCKS_IN_MEMORY && this.spill();
    if (!spilt || bytes > this.open.length) this.open = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, bytes));
    this.blocks.push(this.open);
    this.used = 0;
  }

  private spill(): boolean {
    try {
      this.file ??= this.namelessFile();
      if (writeSync(this.file, this.open, 0, this.used, this.fileBytes) < this.used) return false;
    } catch {
      return false;
    }
    this.blocks[this.blocks.length - 1] = this.fileBytes;
    this.fileBytes += this.used;
    return true;
  }

  private namelessFile(): number {
    const path = join(tmpdir(), `unglue-${randomUUID()}`);
    const file = openSync(path, "wx+", 0o600);
    openFiles.register(this, file);
    unlinkSync(path);
    return file;
  }
}

/** A copy of plain JSON that is to stay in the heap. A name read from a shelf is a slice, and holds its whole slot. */
export function detached<T>(value: T): T {
  return value && JSON.parse(JSON.stringify(value));
}

/** How one member goes into one slot of a shelf, and comes back. */
export interface Stowage<T> {
  put(value: T, shelf: Shelf): Ticket;
  get(shelf: Shelf, slot: number): T;
}

/** For plain JSON. */
export function asJson<T>(): Stowage<T> {
  return { put: (value, shelf) => shelf.put(value), get: (shelf, slot) => shelf.get(slot) as T };
}

/** Gives a function that copies an object, but for these members. They go on a shelf, and are read from there. */
export function stowing<T extends object>(
  members: { readonly [Name in keyof T]?: Stowage<T[Name]> },
): (object: T, shelf: Shelf) => T {
  const stowages = Object.entries(members) as [keyof T & string, Stowage<unknown>][];
  const readers = stowages.map(([name, { get }], at) => [name, ({ shelf, slot }: Ticket) => get(shelf, slot + at)]);
  const withStowed = onDemand<Ticket, object>(Object.fromEntries(readers));
  return (object, shelf) => {
    const [first] = stowages.map(([name, { put }]) => put(object[name], shelf));
    const kept: Partial<T> = {};
    for (const name in object) if (!(name in members)) kept[name] = object[name];
    return withStowed(kept, first as Ticket) as T;
  };
}
