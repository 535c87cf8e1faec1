import { type Finding, finding } from "../catalog/finding.js";
import type { SourceName } from "../catalog/name.js";
import { allOnDemand, amended } from "../catalog/on-demand.js";
import { sortedBy } from "../catalog/order.js";
import type { Snapshot, SourceDatabase, SourceTable, Storage, ViewDialect } from "../catalog/source.js";
import { toAccess } from "./access.js";
import { toColumn } from "./column.js";
import { Members, NOTHING } from "./members.js";
import { collected, toPartitions } from "./partition-rows.js";
import { type Entry, isPartitioned, linkTarget, type RawCatalog, type RawDatabase, type RawTable } from "./raw.js";

export function toSnapshot(raw: RawCatalog): Snapshot {
  const { databases, filtered, pipelines } = raw;
  const [access, problems = []] = raw.access ? toAccess(raw.access, raw) : [];
  const findings = [...raw.findings, ...problems, ...(pipelines?.findings ?? [])];
  const items = sortedBy(databases.items, ({ name }) => name).map((database) => toDatabase(database, filtered));
  return { databases: { items, whole: databases.whole && !filtered }, filtered, access, pipelines, findings };
}

export function toDatabase({ name, entry, tables, tags, findings }: RawDatabase, filtered: boolean): SourceDatabase {
  const read = new Members();
  const linkTo = linkTarget(entry);
  const parent = { name, linkTo };
  const items = sortedBy(tables.items, (table) => table.name).map((table) => toLightTable(table, parent, filtered));
  return {
    name,
    catalogId: read.text(entry, "CatalogId"),
    description: read.text(entry, "Description"),
    parameters: read.parameters(entry),
    linkTo,
    federated: Boolean(entry.FederatedDatabase),
    tables: { items, whole: tables.whole && !filtered },
    tags: tags && { ...tags, whole: tags.whole && !filtered },
    findings: withProblems(findings, read),
  };
}

type Parent = Pick<SourceDatabase, "name" | "linkTo">;

export function toTable(raw: RawTable, parent: Parent, filtered: boolean): SourceTable {
  return { database: parent.name, name: raw.name, ...definitionOf({ raw, parent, filtered }) };
}

/** The same, but it reads the entry whenever it is asked for more than its name. Partitions cost too much to read twice. */
export function toLightTable(raw: RawTable, parent: Parent, filtered: boolean): SourceTable {
  const listed = typeof raw.partitions === "string" ? undefined : partitionsOf(raw, filtered);
  return withDefinition({ database: parent.name, name: raw.name }, { raw, parent, filtered, listed });
}

const withDefinition = allOnDemand(definitionOf);

function definitionOf(table: {
  raw: RawTable;
  parent: Parent;
  filtered: boolean;
  listed?: ReturnType<typeof partitionsOf>;
}): Omit<SourceTable, keyof SourceName> {
  const { raw, parent, filtered } = table;
  const { name, entry } = raw;
  const read = new Members();
  const descriptor = read.object(entry, "StorageDescriptor");
  const [partitions, partitionFindings] = table.listed ?? partitionsOf(raw, filtered);
  return {
    tableType: read.text(entry, "TableType"),
    description: read.text(entry, "Description"),
    owner: read.text(entry, "Owner"),
    parameters: read.parameters(entry),
    columns: read.objects(descriptor, "Columns").map((column) => toColumn(column, read)),
    partitionKeys: read.objects(entry, "PartitionKeys").map((column) => toColumn(column, read)),
    storage: toStorage(descriptor, read),
    bucketColumns: Number(descriptor.NumberOfBuckets) > 0 ? read.texts(descriptor, "BucketColumns") : NOTHING,
    viewText: read.text(entry, "ViewOriginalText"),
    viewDialects: toDialects(read.object(entry, "ViewDefinition"), read),
    linkTo: tableLink(entry, read) ?? (parent.linkTo && `${parent.linkTo}.${name}`),
    federated: Boolean(entry.FederatedTable),
    husk: read.object(entry, "Status").State === "FAILED" && !entry.StorageDescriptor,
    partitions,
    tags: raw.tags && filtered ? { ...raw.tags, whole: false } : raw.tags,
    findings: withProblems([...raw.findings, ...partitionFindings], read),
  };
}

/** The table with a newer listing of its partitions. */
export function withListing(
  table: SourceTable,
  listed: Pick<RawTable, "partitions" | "findings">,
  filtered: boolean,
): SourceTable {
  const [partitions, findings] = partitionsOf({ ...listed, name: table.name, entry: {} }, filtered);
  return amended(table, { partitions, findings: [...table.findings, ...listed.findings, ...findings] });
}

function withProblems(findings: readonly Finding[], { problems }: Members): readonly Finding[] {
  if (problems.length === 0) return findings.length > 0 ? findings : NOTHING;
  return [...findings, finding("entry-malformed", `The entry is not as Glue gives it: ${problems.join("; ")}`)];
}

function toStorage(descriptor: Entry, read: Members): Storage {
  const serde = read.object(descriptor, "SerdeInfo");
  return {
    location: read.text(descriptor, "Location"),
    inputFormat: read.text(descriptor, "InputFormat"),
    serde: read.text(serde, "SerializationLibrary"),
    serdeParameters: read.parameters(serde),
    parameters: read.parameters(descriptor),
  };
}

function toDialects(definition: Entry, read: Members): ViewDialect[] {
  return read.objects(definition, "Representations").map((form) => ({
    dialect: read.text(form, "Dialect") ?? "",
    text: read.text(form, "ViewOriginalText") ?? "",
    stale: form.IsStale === true,
  }));
}

function tableLink(entry: Entry, read: Members): string | undefined {
  const target = read.object(entry, "TargetTable");
  const name = read.text(target, "Name");
  return name && `${read.text(target, "DatabaseName") ?? ""}.${name}`;
}

function partitionsOf(raw: RawTable, filtered: boolean): [SourceTable["partitions"], readonly Finding[]] {
  const { partitions } = raw;
  if (typeof partitions === "string")
    return [
      partitions === "unsaved" && !isPartitioned(raw.entry) ? { items: NOTHING, whole: !filtered } : partitions,
      [],
    ];
  const rows = "rows" in partitions ? partitions : collected(partitions);
  return [toPartitions(rows, filtered), rows.findings];
}
