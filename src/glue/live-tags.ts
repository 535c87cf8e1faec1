import {
  GetResourceLFTagsCommand,
  type LFTag,
  ListLFTagsCommand,
  type Resource,
  SearchDatabasesByLFTagsCommand,
  SearchTablesByLFTagsCommand,
} from "@aws-sdk/client-lakeformation";
import { type Finding, finding } from "../catalog/finding.js";
import { amended } from "../catalog/on-demand.js";
import { batches } from "../catalog/order.js";
import type { Progress } from "../catalog/progress.js";
import { describeError, kindOf } from "./aws-errors.js";
import type { Aws } from "./connect.js";
import { mapBounded } from "./pacer.js";
import { type Entry, entriesAt, type RawDatabase, type RawTable, textAt } from "./raw.js";
import { searchedTable, TagIndex } from "./tag-index.js";

const VALUES_IN_A_SEARCH = 50;

export interface Tagged {
  readonly databases: readonly RawDatabase[];
  readonly findings: readonly Finding[];
}

/** Adds LF-tags to the databases and tables. Whatever goes wrong in Lake Formation is a finding, and never a fault. */
export async function withTags(
  aws: Aws,
  databases: readonly RawDatabase[],
  progress: Progress,
  { few }: { readonly few?: boolean } = {},
): Promise<Tagged> {
  try {
    progress.begin("Reading LF-tags");
    const terms = await searchTerms(aws);
    // A search goes through the whole estate, so a few tables are cheaper to ask about.
    const index = few && terms.length > 0 ? undefined : await search(aws, terms, databases, progress);
    if (!index) return { databases: await askOneByOne(aws, databases, progress), findings: [] };
    const tagged = databases.map((database) => {
      const tag = (table: RawTable): RawTable => withTagsOf(index, database.name, table);
      const tables = { ...database.tables, items: database.tables.items.map(tag) };
      return { ...database, tables, tags: index.tagsOfDatabase(database.name, true) };
    });
    return { databases: tagged, findings: [] };
  } catch (error) {
    return { databases, findings: [unreadable(error)] };
  }
}

function withTagsOf(index: TagIndex, database: string, table: RawTable): RawTable {
  return amended(table, { tags: index.tagsOf({ database, name: table.name }, true) });
}

function unreadable(error: unknown): Finding {
  return finding("tags-unreadable", `Lake Formation would not give LF-tags: ${describeError(error)}`);
}

/** One key for each search, because the keys of an expression are ANDed. */
async function searchTerms({ lakeFormation, catalogId, pacer }: Aws): Promise<LFTag[]> {
  const input = { CatalogId: catalogId, ResourceShareType: "ALL", MaxResults: 1000 } as const;
  const terms: LFTag[] = [];
  for await (const page of pacer.pages((NextToken) =>
    lakeFormation.send(new ListLFTagsCommand({ ...input, NextToken })),
  )) {
    for (const { TagKey, TagValues = [] } of page.LFTags ?? []) {
      terms.push(...batches(TagValues, VALUES_IN_A_SEARCH).map((values) => ({ TagKey, TagValues: values })));
    }
  }
  return terms;
}

/** Undefined where search is denied or does not exist. */
async function search(
  { lakeFormation, catalogId, pacer }: Aws,
  terms: readonly LFTag[],
  databases: readonly RawDatabase[],
  progress: Progress,
): Promise<TagIndex | undefined> {
  const index = new TagIndex();
  const owners = new Map(databases.map(({ name, entry }) => [name, textAt(entry, "CatalogId")]));
  // A search also finds what other accounts share, which can have the same name as something here.
  const isOurs = (database: string, owner?: string): boolean =>
    owners.has(database) && (!owner || (owners.get(database) ?? owner) === owner);

  async function searchFor(term: LFTag): Promise<void> {
    const input = (NextToken?: string) => ({ CatalogId: catalogId, Expression: [term], MaxResults: 100, NextToken });
    for await (const page of pacer.pages((at) => lakeFormation.send(new SearchDatabasesByLFTagsCommand(input(at))))) {
      for (const hit of page.DatabaseList ?? []) {
        const name = hit.Database?.Name ?? "";
        if (isOurs(name, hit.Database?.CatalogId)) index.addDatabase(name, entriesAt(hit, "LFTags"));
      }
    }
    for await (const page of pacer.pages((at) => lakeFormation.send(new SearchTablesByLFTagsCommand(input(at))))) {
      for (const hit of entriesAt(page, "TableList")) {
        const table = searchedTable(hit);
        if (table && isOurs(table.database, textAt(hit.Table, "CatalogId"))) index.addTable(table, hit);
      }
      progress.advance();
    }
  }

  try {
    await mapBounded(terms, searchFor);
    return index;
  } catch (error) {
    if (kindOf(error) !== "refused") throw error;
    progress.note(`LF-tags cannot be searched (${describeError(error)}); asking table by table`);
    return undefined;
  }
}

async function askOneByOne(aws: Aws, databases: readonly RawDatabase[], progress: Progress): Promise<RawDatabase[]> {
  const index = new TagIndex();
  return mapBounded(databases, async (database) => {
    const { name, tables } = database;
    if (tables.items.length === 0) return database;
    try {
      const reply = await askFor(aws, { Database: { CatalogId: aws.catalogId, Name: name } });
      index.addDatabase(name, entriesAt(reply, "LFTagOnDatabase"));
    } catch (error) {
      return { ...database, findings: [...database.findings, unreadable(error)] };
    }
    const items = await mapBounded(tables.items, (table) =>
      askForTable(aws, index, name, table).finally(() => progress.advance()),
    );
    return { ...database, tables: { ...tables, items }, tags: index.tagsOfDatabase(name, true) };
  });
}

async function askForTable(aws: Aws, index: TagIndex, database: string, table: RawTable): Promise<RawTable> {
  const name = { database, name: table.name };
  const Table = { CatalogId: aws.catalogId, DatabaseName: database, Name: table.name };
  const columns = [...entriesAt(table.entry.StorageDescriptor, "Columns"), ...entriesAt(table.entry, "PartitionKeys")];
  try {
    const reply = await askFor(aws, { Table });
    index.addTable(name, reply);
    // moto gives the tags of columns only when they are asked for by name.
    if (!reply.LFTagsOnColumns && columns.length > 0) {
      const ColumnNames = columns.flatMap((column) => textAt(column, "Name") ?? []);
      index.addTable(name, await askFor(aws, { TableWithColumns: { ...Table, ColumnNames } }));
    }
    return withTagsOf(index, database, table);
  } catch (error) {
    return amended(table, { findings: [...table.findings, unreadable(error)] });
  }
}

async function askFor({ lakeFormation, catalogId, pacer }: Aws, resource: Resource): Promise<Entry> {
  const command = new GetResourceLFTagsCommand({ CatalogId: catalogId, Resource: resource });
  return { ...(await pacer.call(() => lakeFormation.send(command))) };
}
