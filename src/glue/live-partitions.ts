import { GetPartitionsCommand, type Segment } from "@aws-sdk/client-glue";
import { digest } from "../catalog/digest.js";
import { finding } from "../catalog/finding.js";
import type { SourceName } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import { sortedBy } from "../catalog/order.js";
import { PAGES_PER_SEGMENT, segmentsFor } from "../catalog/partition-listing.js";
import type { Progress } from "../catalog/progress.js";
import { fallsTo, type Shard } from "../catalog/shard.js";
import { describeError, throwIfFatal } from "./aws-errors.js";
import { type Aws, connect, type LiveOptions } from "./connect.js";
import { mapBounded } from "./pacer.js";
import { PartitionCollector, type PartitionKeeper } from "./partition-rows.js";
import { plainPage } from "./plain-page.js";
import {
  type Entry,
  entriesAt,
  isEntry,
  isPartitioned,
  linkTarget,
  listedIn,
  type RawDatabase,
  type RawTable,
} from "./raw.js";
import { redact } from "./redact.js";

/** Nothing tells a table's size but listing it. One that goes on for this many pages is begun again in segments. */
const PAGES_TO_SHOW_SIZE = 2 * PAGES_PER_SEGMENT;

export type Listed = Pick<RawTable, "partitions" | "findings">;

interface Sink {
  add(entry: Entry): void;
}

/** With no keeper, every table is listed and its entries are kept whole, as an export needs them. */
export async function withPartitions(
  aws: Aws,
  databases: readonly RawDatabase[],
  progress: Progress,
  keeper?: PartitionKeeper,
  shard?: Shard,
): Promise<RawDatabase[]> {
  const wanted = databases
    .filter(({ name, entry }) => !linkTarget(entry) && fallsTo(shard, name))
    .flatMap(({ name, tables }) => tables.items.map((table) => ({ database: name, name: table.name, table })))
    .filter(({ table }) => isPartitioned(table.entry));
  const remembered = await keeper?.spare(
    wanted.map(({ database, name, table: { entry } }) => ({
      database,
      name,
      definition: definitionOf(entry),
      updatedAt: Date.parse(String(entry.UpdateTime)) || 0,
    })),
  );
  progress.begin("Reading Glue partitions", wanted.length);
  const read = new Map<RawTable, RawTable>();
  await mapBounded(wanted, async ({ table, ...name }) => {
    const partitions = remembered?.(name);
    read.set(table, amended(table, partitions ? { partitions } : await readPartitions(aws, name, keeper)));
    progress.advance();
  });
  return databases.map((database) => ({
    ...database,
    tables: { ...database.tables, items: database.tables.items.map((table) => read.get(table) ?? table) },
  }));
}

/** For the tables that were spared, and turn out to need a listing after all. */
export async function readLivePartitions(
  options: LiveOptions,
  tables: readonly SourceName[],
  progress: Progress,
  keeper: PartitionKeeper,
): Promise<Listed[]> {
  const aws = await connect(options, progress);
  try {
    progress.begin("Reading Glue partitions", tables.length);
    return await mapBounded(tables, (table) => readPartitions(aws, table, keeper).finally(() => progress.advance()));
  } finally {
    aws.close();
  }
}

async function readPartitions(aws: Aws, table: SourceName, keeper: PartitionKeeper | undefined): Promise<Listed> {
  const at = Date.now();
  try {
    if (!keeper) {
      const { sink } = await list(aws, table, 1, () => new WholeEntries());
      return { partitions: { items: sink.items, whole: true }, findings: [] };
    }
    const { sink, pages } = await list(aws, table, segmentsFor(keeper.pagesOf(table)), () => new PartitionCollector());
    const rows = sink.finish(true);
    keeper.listed(table, { rows, at, pages, newestAt: sink.newestAt });
    return { partitions: rows, findings: [] };
  } catch (error) {
    throwIfFatal(error);
    keeper?.listed(table, undefined);
    const unread = finding("partitions-unreadable", `Glue would not list the partitions: ${describeError(error)}`);
    return { partitions: "unreadable", findings: [unread] };
  }
}

class WholeEntries implements Sink {
  readonly items: Entry[] = [];

  add(entry: Entry): void {
    this.items.push(entry);
  }
}

/** Fails unless every segment is read to its end. `pages` is what one segment alone would take, at the least. */
async function list<S extends Sink>(
  { glue, catalogId, pacer }: Aws,
  { database, name }: SourceName,
  segments: number,
  newSink: () => S,
): Promise<{ sink: S; pages: number }> {
  const owner = { CatalogId: catalogId, DatabaseName: database, TableName: name };
  const failures: unknown[] = [];
  let [sink, calls] = [newSink(), 0];

  const readsToEnd = async (Segment?: Segment): Promise<boolean> => {
    const input = { ...owner, ExcludeColumnSchema: true, MaxResults: 1000, Segment };
    const pages = pacer.pages((NextToken) =>
      plainPage(new GetPartitionsCommand({ ...input, NextToken }), "Partitions", (command) => glue.send(command)),
    );
    for await (const page of pages) {
      const entries = listedIn(page, "Partitions");
      redact(entries);
      for (const entry of entries) sink.add(entry);
      calls++;
      if (failures.length > 0 || (!Segment && page.NextToken && calls === PAGES_TO_SHOW_SIZE)) return false;
    }
    return true;
  };

  if (segments === 1 && (await readsToEnd())) return { sink, pages: calls };
  const TotalSegments = segments === 1 ? segmentsFor(Number.POSITIVE_INFINITY) : segments;
  const seen = calls;
  [sink, calls] = [newSink(), 0];
  await Promise.all(
    Array.from({ length: TotalSegments }, (_, SegmentNumber) =>
      readsToEnd({ SegmentNumber, TotalSegments }).catch((error: unknown) => failures.push(error)),
    ),
  );
  failures.forEach(throwIfFatal);
  if (failures.length > 0) throw failures[0];
  return { sink, pages: Math.max(seen, calls - TotalSegments + 1) };
}

/** Leaves out the table's and the storage's parameters, which a crawler rewrites on every run. */
function definitionOf(table: Entry): string {
  const storage = isEntry(table.StorageDescriptor) ? table.StorageDescriptor : {};
  const serde = isEntry(storage.SerdeInfo) ? storage.SerdeInfo : {};
  const columns = [...entriesAt(storage, "Columns"), ...entriesAt(table, "PartitionKeys")];
  return digest([
    table.CreateTime,
    storage.Location,
    storage.InputFormat,
    serde.SerializationLibrary,
    sortedBy(Object.entries(serde.Parameters ?? {}), ([key]) => key),
    columns.map(({ Name, Type }) => [Name, Type]),
  ]);
}
