import { deflateRawSync, inflateRawSync } from "node:zlib";

/** A list that can be walked any number of times, and need not be in memory all at once. An array is one. */
export interface Sequence<T> extends Iterable<T> {
  readonly length: number;
}

/**
 * Rows as blocks of compressed JSON, opened one block at a time. A million partitions take 10 MB so, and several hundred
 * as objects. It is plain JSON itself, and the state store keeps it.
 */
export interface Packed<Row> {
  readonly length: number;
  readonly blocks: readonly Block<Row>[];
}

/** A JSON array, or the Base64 of one that was deflated. */
type Block<Row> = string & { readonly rows?: Row };

const ROWS_PER_BLOCK = 500;
/** Below this many characters, zlib costs more than it saves. */
const PLAIN_UP_TO = 1000;
/** As many rows as are held as objects while sorting. Whole blocks, so that runs which are in order can be joined. */
const ROWS_PER_RUN = 20 * ROWS_PER_BLOCK;

export const NO_ROWS: Packed<never> = { length: 0, blocks: [] };

export class Packer<Row> {
  private readonly blocks: string[] = [];
  private open: Row[] = [];
  private length = 0;

  add(row: Row): void {
    this.length++;
    if (this.open.push(row) === ROWS_PER_BLOCK) this.close();
  }

  finish(): Packed<Row> {
    if (this.open.length > 0) this.close();
    return this.length === 0 ? NO_ROWS : { length: this.length, blocks: this.blocks };
  }

  private close(): void {
    const json = JSON.stringify(this.open);
    this.blocks.push(json.length <= PLAIN_UP_TO ? json : deflateRawSync(json, { level: 3 }).toString("base64"));
    this.open = [];
  }
}

export function pack<Row>(rows: Iterable<Row>): Packed<Row> {
  const packer = new Packer<Row>();
  for (const row of rows) packer.add(row);
  return packer.finish();
}

export function* unpack<Row>({ blocks }: Packed<Row>): Generator<Row, undefined> {
  for (const block of blocks)
    yield* JSON.parse(block.startsWith("[") ? block : inflateRawSync(Buffer.from(block, "base64")).toString());
}

export function unlessEmpty<Row>(list: Packed<Row>): Packed<Row> | undefined {
  return list.length > 0 ? list : undefined;
}

/** Tells without opening either. Lists that two releases of zlib packed may be alike and not seem so. */
export function arePackedAlike(a: Packed<unknown>, b: Packed<unknown>): boolean {
  return a.length === b.length && a.blocks.every((block, at) => block === b.blocks[at]);
}

/** A stable merge sort, which holds one run, and later one block of each. */
export class Sorter<Row> {
  private readonly runs: Packed<Row>[] = [];
  private open: Row[] = [];
  private last: Row | undefined;
  private inOrder = true;

  constructor(private readonly compare: (a: Row, b: Row) => number) {}

  add(row: Row): void {
    if (this.open.push(row) === ROWS_PER_RUN) this.close();
  }

  finish(): Packed<Row> {
    if (this.open.length > 0) this.close();
    if (!this.inOrder) return pack(this.merged(this.runs));
    const length = this.runs.reduce((sum, run) => sum + run.length, 0);
    return { length, blocks: this.runs.flatMap(({ blocks }) => blocks) };
  }

  private close(): void {
    const run = this.open.sort(this.compare);
    if (this.last !== undefined && run[0] !== undefined && this.compare(this.last, run[0]) > 0) this.inOrder = false;
    this.last = run.at(-1);
    this.runs.push(pack(run));
    this.open = [];
  }

  private *merged(runs: readonly Packed<Row>[]): Generator<Row, undefined> {
    if (runs.length < 2) return yield* unpack(runs[0] ?? NO_ROWS);
    const half = runs.length >> 1;
    const right = this.merged(runs.slice(half));
    let waiting = right.next();
    for (const row of this.merged(runs.slice(0, half))) {
      for (; !waiting.done && this.compare(waiting.value, row) < 0; waiting = right.next()) yield waiting.value;
      yield row;
    }
    for (; !waiting.done; waiting = right.next()) yield waiting.value;
  }
}

export function* mapped<T, R>(items: Iterable<T>, change: (item: T) => R): Generator<R, undefined> {
  for (const item of items) yield change(item);
}

export function every<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  for (const item of items) if (!test(item)) return false;
  return true;
}

export function firstOf<T>(items: Iterable<T>, most: number): T[] {
  const first: T[] = [];
  for (const item of items) if (first.push(item) === most) break;
  return first;
}
