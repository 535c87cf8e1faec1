import { type SourceName, sourceKey } from "../catalog/name.js";
import type { DatabaseTags, SourceTags } from "../catalog/source.js";
import { entriesAt, isEntry, textAt } from "./raw.js";
import type { SavedFile } from "./saved-files.js";
import { searchedTable, TagIndex } from "./tag-index.js";

export interface SavedTags {
  ofTable(table: SourceName): SourceTags | undefined;
  ofDatabase(name: string): DatabaseTags | undefined;
}

/** A saved search shows only what matched its expression, so its tags are whole only where an export of ours says so. */
export function savedTags(files: readonly SavedFile[], catalogOf: (database: string) => string | undefined): SavedTags {
  const index = new TagIndex();
  // An export gives each table all its tags, so a table that it leaves out must not inherit any.
  const exportedDatabases = new TagIndex();
  const [whole, searched] = [new Set<string>(), new Set<string>()];
  for (const { pages, exported } of files) {
    const vouched = new Set(exported?.wholeTags);
    for (const { entries } of pages.filter((page) => page.kind.endsWith("-tags"))) {
      for (const hit of entries.filter(isEntry)) {
        const table = searchedTable(hit);
        const database = table?.database ?? textAt(hit.Database, "Name");
        const owner = textAt(hit.Table ?? hit.Database, "CatalogId");
        if (!database || (owner && owner !== (catalogOf(database) ?? owner))) continue;
        if (table) index.addTable(table, hit);
        else (exported ? exportedDatabases : index).addDatabase(database, entriesAt(hit, "LFTags"));
        if (table && !exported) searched.add(sourceKey(table));
        if (vouched.has(table?.name ?? database)) whole.add(sourceKey(table ?? { database, name: "" }));
      }
    }
  }
  return {
    ofTable(table) {
      if (!index.mentions(table)) return undefined;
      const tags = index.tagsOf(table, whole.has(sourceKey(table)));
      const isSure = (tags.whole || searched.has(sourceKey(table))) && !index.isDisputed(table);
      return isSure ? tags : { ...tags, assumed: true };
    },
    ofDatabase: (database) =>
      [exportedDatabases, index]
        .find((each) => each.mentions({ database, name: "" }))
        ?.tagsOfDatabase(database, whole.has(sourceKey({ database, name: "" }))),
  };
}
