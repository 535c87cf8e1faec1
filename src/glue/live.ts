import { GetDatabasesCommand, GetTablesCommand } from "@aws-sdk/client-glue";
import { Fault } from "../catalog/fault.js";
import { finding } from "../catalog/finding.js";
import { coversTable, reachesDatabase, type Scope } from "../catalog/glob.js";
import type { Progress } from "../catalog/progress.js";
import type { Shard } from "../catalog/shard.js";
import { Shelf } from "../catalog/shelf.js";
import { stowEntry } from "./abridged.js";
import { describeError, kindOf, NETWORK_HINT, throwIfFatal } from "./aws-errors.js";
import { type Aws, connect, type LiveOptions } from "./connect.js";
import type { Reading } from "./definitions.js";
import { readAccess } from "./live-access.js";
import { withPartitions } from "./live-partitions.js";
import { readDefinitions } from "./live-pipelines.js";
import { withTags } from "./live-tags.js";
import { NOTHING } from "./members.js";
import { mapBounded } from "./pacer.js";
import type { PartitionKeeper } from "./partition-rows.js";
import { plainPage } from "./plain-page.js";
import { type Entry, listedIn, type RawCatalog, type RawDatabase, type RawTable, textAt } from "./raw.js";
import { redact } from "./redact.js";
import { checkVisibility } from "./visibility.js";

type Named = [name: string, entry: Entry];

export async function readLiveCatalog(
  options: LiveOptions,
  scope: Scope,
  progress: Progress,
  shard?: Shard,
  keeper?: PartitionKeeper,
): Promise<Reading> {
  const aws = await connect(options, progress);
  try {
    progress.begin("Reading Glue tables");
    const inScope = [...(await listDatabases(aws))].filter(([name]) => reachesDatabase(scope, name));
    const hiding = await checkVisibility(aws);
    const listed = await readDatabases(aws, inScope, scope, progress);
    const { databases, findings } = await withTags(
      aws,
      await withPartitions(aws, listed, progress, keeper, shard),
      progress,
    );
    const { access, findings: unread } = await readAccess(aws, progress);
    const definitions = await readDefinitions(aws, progress, options.history);
    // Some readers turn any error into a finding, and a reading that was given up must not be reported as denied.
    progress.checkpoint?.();
    return {
      databases: { items: databases, whole: true },
      filtered: hiding !== undefined,
      access,
      definitions,
      findings: [...(hiding ? [hiding] : []), ...findings, ...unread],
    };
  } finally {
    aws.close();
  }
}

/** The tables in scope, and nothing that hangs on them. */
export async function listLiveTables(aws: Aws, scope: Scope, progress: Progress): Promise<RawCatalog> {
  progress.begin("Reading Glue tables");
  const inScope = [...(await listDatabases(aws))].filter(([name]) => reachesDatabase(scope, name));
  const items = await readDatabases(aws, inScope, scope, progress);
  return { databases: { items, whole: true }, filtered: false, findings: [] };
}

/** The databases come too, without their tables, to show which catalog is ours. */
export async function readLivePermissions(options: LiveOptions, progress: Progress): Promise<RawCatalog> {
  const aws = await connect(options, progress);
  try {
    const tables = { items: [], whole: false };
    const items = [...(await listDatabases(aws))].map(([name, entry]) => ({ name, entry, tables, findings: [] }));
    const filtered = (await checkVisibility(aws)) !== undefined;
    return { databases: { items, whole: true }, filtered, ...(await readAccess(aws, progress)) };
  } finally {
    aws.close();
  }
}

/** By name, since a listing is no snapshot, and an entry that changes meanwhile may come twice. */
async function listDatabases({ glue, catalogId, pacer }: Aws): Promise<Map<string, Entry>> {
  const input = { CatalogId: catalogId, MaxResults: 100 };
  const databases = new Map<string, Entry>();
  try {
    for await (const page of pacer.pages((NextToken) => glue.send(new GetDatabasesCommand({ ...input, NextToken })))) {
      for (const [name, entry] of named(page, "DatabaseList")) databases.set(name, entry);
    }
    return databases;
  } catch (error) {
    throwIfFatal(error);
    const rights =
      "Allow glue:GetDatabases on the catalog, and check glue.catalogId, glue.region and AWS_ENDPOINT_URL.";
    const hint = kindOf(error) === "refused" ? rights : `Try again later. ${NETWORK_HINT}`;
    throw new Fault(`Glue would not list the databases: ${describeError(error)}`, hint);
  }
}

function readDatabases(aws: Aws, listed: readonly Named[], scope: Scope, progress: Progress): Promise<RawDatabase[]> {
  const shelf = new Shelf();
  return mapBounded(listed, (database) => readDatabase(aws, database, shelf, scope, progress));
}

async function readDatabase(
  aws: Aws,
  [name, entry]: Named,
  shelf: Shelf,
  scope: Scope,
  progress: Progress,
): Promise<RawDatabase> {
  const input = { CatalogId: aws.catalogId, DatabaseName: name, MaxResults: 100 };
  const pages = aws.pacer.pages((NextToken) =>
    plainPage(new GetTablesCommand({ ...input, NextToken }), "TableList", (command) => aws.glue.send(command)),
  );
  const tables = new Map<string, RawTable>();
  try {
    for await (const page of pages) {
      const found = named(page, "TableList").filter(([table]) => coversTable(scope, { database: name, name: table }));
      for (const [table, entry] of found)
        tables.set(table, stowEntry({ name: table, entry, partitions: "unsaved", findings: NOTHING }, shelf));
      progress.advance(found.length);
    }
    return { name, entry, tables: { items: [...tables.values()], whole: true }, findings: [] };
  } catch (error) {
    throwIfFatal(error);
    const unread = finding("tables-unreadable", `Glue would not list the tables of ${name}: ${describeError(error)}`);
    return { name, entry, tables: { items: [...tables.values()], whole: false }, findings: [unread] };
  }
}

function named(page: object, list: string): Named[] {
  const entries = listedIn(page, list);
  redact(entries);
  return entries.map((entry) => [textAt(entry, "Name") ?? "", entry]);
}
