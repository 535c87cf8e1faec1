import { type SourceName, sourceKey } from "../catalog/name.js";
import { sortedBy } from "../catalog/order.js";
import type { DatabaseTags, Parameters, SourceTags } from "../catalog/source.js";
import { type Entry, entriesAt, textAt } from "./raw.js";

type Tags = Map<string, string>;

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

/** Gathers Lake Formation's replies, which may or may not repeat inherited tags, and works out what is in effect. */
export class TagIndex {
  private readonly databases = new Map<string, Tags>();
  private readonly tables = new Map<string, { own: Tags; columns: Map<string, Tags> }>();
  private readonly disputed = new Set<Tags | undefined>();

  addDatabase(name: string, lfTags: readonly Entry[]): void {
    this.databases.set(name, this.withTags(this.databases.get(name), lfTags));
  }

  /** `reply` is an entry of SearchTablesByLFTags, or all of GetResourceLFTags. */
  addTable(table: SourceName, reply: Entry): void {
    const key = sourceKey(table);
    const known = this.tables.get(key) ?? { own: new Map(), columns: new Map() };
    this.tables.set(key, known);
    const onDatabase = entriesAt(reply, "LFTagOnDatabase");
    if (onDatabase.length > 0) this.addDatabase(table.database, onDatabase);
    this.withTags(known.own, entriesAt(reply, "LFTagsOnTable"));
    for (const column of entriesAt(reply, "LFTagsOnColumns")) {
      const name = textAt(column, "Name")?.toLowerCase();
      if (name) known.columns.set(name, this.withTags(known.columns.get(name), entriesAt(column, "LFTags")));
    }
  }

  /** Whether any reply spoke of the table or of its database. */
  mentions(table: SourceName): boolean {
    return this.databases.has(table.database) || this.tables.has(sourceKey(table));
  }

  /** Whether two replies gave the table, its database or one of its columns different values for a key. */
  isDisputed(name: SourceName): boolean {
    const { own, columns } = this.tables.get(sourceKey(name)) ?? {};
    return [this.databases.get(name.database), own, ...(columns?.values() ?? [])].some((tags) =>
      this.disputed.has(tags),
    );
  }

  tagsOfDatabase(name: string, whole: boolean): DatabaseTags {
    return { values: sortedMap(this.databases.get(name) ?? []), whole };
  }

  tagsOf(name: SourceName, whole: boolean): SourceTags {
    const known = this.tables.get(sourceKey(name));
    const table = sortedMap(new Map([...(this.databases.get(name.database) ?? []), ...(known?.own ?? [])]));
    const columns = [...(known?.columns ?? [])]
      .map(
        ([column, tags]) => [column, sortedMap([...tags].filter(([key, value]) => table.get(key) !== value))] as const,
      )
      .filter(([, tags]) => tags.size > 0);
    return { table, columns: sortedMap(columns), whole };
  }

  /** A resource holds one value for a key, though `TagValues` is a list. */
  private withTags(known: Tags | undefined, lfTags: readonly Entry[]): Tags {
    const tags = known ?? new Map();
    for (const tag of lfTags) {
      const key = textAt(tag, "TagKey");
      const [value]: unknown[] = [tag.TagValues].flat();
      if (!key || typeof value !== "string") continue;
      if ((tags.get(key) ?? value) !== value) this.disputed.add(tags);
      tags.set(key, value);
    }
    return tags;
  }
}

/** The table that an entry of SearchTablesByLFTags is about. */
export function searchedTable(hit: Entry): SourceName | undefined {
  const [database, name] = [textAt(hit.Table, "DatabaseName"), textAt(hit.Table, "Name")];
  return database && name ? { database, name } : undefined;
}

/** The tags as SearchTablesByLFTags would give them. */
export function toSearchHit({ database, name }: SourceName, { table, columns }: SourceTags): Entry {
  return {
    Table: { DatabaseName: database, Name: name },
    LFTagsOnTable: lfTags(table),
    LFTagsOnColumns: [...columns].map(([Name, tags]) => ({ Name, LFTags: lfTags(tags) })),
  };
}

/** The tags as SearchDatabasesByLFTags would give them. */
export function toDatabaseHit(Name: string, { values }: DatabaseTags): Entry {
  return { Database: { Name }, LFTags: lfTags(values) };
}

function lfTags(tags: Parameters): Entry[] {
  return [...tags].map(([TagKey, value]) => ({ TagKey, TagValues: [value] }));
}

function sortedMap<T>(pairs: Iterable<readonly [string, T]>): ReadonlyMap<string, T> {
  const sorted = sortedBy(pairs, ([key]) => key);
  return sorted.length > 0 ? new Map(sorted) : NONE;
}
