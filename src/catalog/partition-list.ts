import { compareText } from "./order.js";
import { mapped, type Packed, Packer, Sorter, unpack } from "./packed.js";

export interface Partition {
  /** In the order of the keys, as Unity Catalog shows them. */
  readonly values: readonly (string | null)[];
  /** Undefined where it is not known: SHOW PARTITIONS does not give it. */
  readonly location?: string;
}

/** Each partition's key and location, in the order of the keys. */
export type PartitionList = Packed<readonly [key: string, location: string]>;

/** Likewise. Null removes a partition. */
export type PartitionEdits = Packed<readonly [key: string, location: string | null]>;

export const UNKNOWN_LOCATION = "(at a path that was not read)";

export function partitionKey({ values }: Partition): string {
  return JSON.stringify(values);
}

export function partitionAt(key: string, location: string): Partition {
  return { values: JSON.parse(key), location: location === UNKNOWN_LOCATION ? undefined : location };
}

export function partitionsIn(list: PartitionList): Iterable<Partition> {
  return mapped(unpack(list), ([key, location]) => partitionAt(key, location));
}

export function keySorter<Row extends readonly [string, ...unknown[]]>(): Sorter<Row> {
  return new Sorter((a, b) => compareText(a[0], b[0]));
}

/** Walks lists side by side: each key, then its value in each list, which is undefined where a list lacks it. */
export function* aligned<Value>(
  ...lists: readonly Packed<readonly [string, Value]>[]
): Generator<[key: string, ...values: (Value | undefined)[]]> {
  const cursors = lists.map((list) => unpack(list)).map((rows) => ({ rows, head: rows.next().value }));
  for (;;) {
    let key: string | undefined;
    for (const { head } of cursors) if (head && (key === undefined || head[0] < key)) key = head[0];
    if (key === undefined) return;
    const row: [string, ...(Value | undefined)[]] = [key];
    for (const cursor of cursors) {
      const here = cursor.head?.[0] === key;
      row.push(here ? cursor.head?.[1] : undefined);
      if (here) cursor.head = cursor.rows.next().value;
    }
    yield row;
  }
}

/** A list of what `choose` makes of each key's values in these lists. Where it gives undefined, the key is left out. */
export function combined<Value, Chosen>(
  lists: readonly Packed<readonly [string, Value]>[],
  choose: (...values: (Value | undefined)[]) => Chosen | undefined,
): Packed<readonly [string, Chosen]> {
  const packer = new Packer<readonly [string, Chosen]>();
  for (const [key, ...values] of aligned(...lists)) {
    const chosen = choose(...values);
    if (chosen !== undefined) packer.add([key, chosen]);
  }
  return packer.finish();
}

export function edited(list: PartitionList, edits: PartitionEdits | undefined): PartitionList {
  if (!edits?.length) return list;
  return combined([list, edits], (old, edit) => (edit === undefined ? old : edit) ?? undefined);
}

/** Both. Where they share a key, `merge` chooses, and by default takes the later one's value. */
export function editsUnited(
  earlier: PartitionEdits,
  later: PartitionEdits,
  merge: (old: string | null, next: string | null) => string | null = (_, next) => next,
): PartitionEdits {
  if (earlier.length === 0 || later.length === 0) return earlier.length === 0 ? later : earlier;
  return combined([earlier, later], (old, next) => {
    if (next === undefined) return old;
    return old === undefined ? next : merge(old, next);
  });
}
