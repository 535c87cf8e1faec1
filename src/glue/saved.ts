import { isDeepStrictEqual } from "node:util";
import { Fault } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import { coversTable, reachesDatabase, type Scope } from "../catalog/glob.js";
import { sourceKey } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { unabridged, withEntry } from "./abridged.js";
import type { Reading } from "./definitions.js";
import { NOTHING } from "./members.js";
import { type Entry, linkTarget, type RawDatabase, type RawTable, textAt } from "./raw.js";
import { savedAccess } from "./saved-access.js";
import { HOW_TO_SAVE, readSavedFiles, type SavedFile } from "./saved-files.js";
import { gather, type SavedEntry, SavedListing } from "./saved-listings.js";
import { placePartitions } from "./saved-partitions.js";
import { savedDefinitions } from "./saved-pipelines.js";
import { savedTags } from "./saved-tags.js";
import { toDatabase, toTable } from "./snapshot.js";

const THE_CATALOG = "";

/** An entry, with what there is to say about how it was saved. */
interface Definition {
  readonly entry: Entry;
  readonly findings: readonly Finding[];
}

/** Reads a file, or a folder of files, saved with the AWS CLI or by `unglue export`. */
export function readSavedCatalog(path: string, scope: Scope, codePage?: string): Reading {
  const saved = readSavedFiles(path, codePage);
  const { files, manifests, pipelines, findings } = saved;
  if (files.length === 0) throw new Fault(`${path} holds no saved Glue databases, tables or partitions`, HOW_TO_SAVE);

  const databaseList = gather(files, "databases", catalogOf).get(THE_CATALOG) ?? new SavedListing();
  const databases = definitions(databaseList, databaseMeaning);
  const tableLists = gather(files, "tables", (file, entry) => databaseOf(file, entry, databases));
  const tables = new Map([...tableLists].map(([database, list]) => [database, tableDefinitions(database, list)]));
  const names = [...tables].flatMap(([database, defined]) => [...defined.keys()].map((name) => ({ database, name })));
  const partitions = placePartitions(files, names, scope);
  const catalogIdOf = (database: string): string | undefined =>
    textAt(databases.get(database)?.entry ?? tableLists.get(database)?.entries[0]?.entry, "CatalogId");
  const tags = savedTags(files, catalogIdOf);
  const { access, findings: unsaved } = savedAccess(files);
  const notes = groupBy(
    manifests.flatMap(({ objects }) => objects),
    ({ database, table = "" }) => sourceKey({ database, name: table }),
  );

  function rawTable(database: string, name: string, { entry, findings }: Definition): RawTable {
    const key = sourceKey({ database, name });
    const [list, noted = []] = [partitions.byTable.get(key), notes.get(key)];
    const unlisted = noted.some((note) => note.partitionsUnreadable) ? "unreadable" : "unsaved";
    const remarks = [...noted.flatMap((note) => note.findings), ...findings, ...(list?.findings ?? [])];
    const table: Omit<RawTable, "entry"> = {
      name,
      partitions: list ? { items: list.entries.map((saved) => saved.entry), whole: list.whole } : unlisted,
      tags: tags.ofTable({ database, name }),
      findings: remarks.length > 0 ? remarks : NOTHING,
    };
    return withEntry(table, entry);
  }

  function rawDatabase(database: string): RawDatabase {
    const list = tableLists.get(database) ?? new SavedListing();
    const implied = { Name: database, CatalogId: catalogIdOf(database) };
    const { entry, findings } = databases.get(database) ?? { entry: implied, findings: [] };
    const items = [...(tables.get(database) ?? [])]
      .filter(([name]) => coversTable(scope, { database, name }))
      .map(([name, definition]) => rawTable(database, name, definition));
    const noted = notes.get(sourceKey({ database, name: "" }))?.flatMap((note) => note.findings) ?? [];
    return {
      name: database,
      entry,
      tables: { items, whole: list.whole },
      tags: tags.ofDatabase(database),
      findings: [...noted, ...findings, ...list.findings],
    };
  }

  const all = [...new Set([...databases.keys(), ...tableLists.keys()])];
  return {
    databases: {
      items: all.filter((name) => reachesDatabase(scope, name)).map(rawDatabase),
      // Tables of a database that the list lacks show the list to be stale.
      whole: databaseList.whole && all.length === databases.size,
    },
    filtered: manifests.some(({ filtered }) => filtered),
    access,
    pipelines,
    definitions: savedDefinitions(path, saved, codePage),
    findings: [
      ...manifests.flatMap((m) => m.findings),
      ...findings,
      ...databaseList.findings,
      ...partitions.findings,
      ...unsaved,
    ],
  };
}

/** A tag search that finds nothing prints an empty DatabaseList too, so only the name shows an empty catalog. */
function catalogOf(file: SavedFile, entry?: Entry): string | undefined {
  return entry || file.named === "databases" ? THE_CATALOG : undefined;
}

/** Tables listed through a link carry its target's name, so there only the file's name shows what was asked for. */
function databaseOf(file: SavedFile, entry: Entry | undefined, known: Map<string, Definition>): string | undefined {
  const subject = file.exported?.database ?? file.subject;
  const named = subject !== undefined && known.has(subject) ? subject : subject?.toLowerCase();
  if (!entry) return named !== undefined && (known.size === 0 || known.has(named)) ? named : undefined;
  const stated = textAt(entry, "DatabaseName");
  if (!stated) return named ?? "default";
  const link = named === undefined ? undefined : known.get(named);
  return link && linkTarget(link.entry) === stated ? named : stated;
}

function tableDefinitions(database: string, list: SavedListing): Map<string, Definition> {
  const meaning = (entry: Entry): unknown =>
    toTable({ name: "", entry: unabridged(entry), partitions: "unsaved", findings: [] }, { name: database }, false);
  return definitions(list, meaning, ({ entry, file }) =>
    textAt(entry, "DatabaseName")
      ? []
      : [
          finding(
            "database-assumed",
            `${file.label} gives the table no DatabaseName, so it is taken to be in ${database}`,
          ),
        ],
  );
}

function databaseMeaning(entry: Entry): unknown {
  return toDatabase({ name: "", entry, tables: { items: [], whole: false }, findings: [] }, false);
}

/** By name. Copies are compared by `meaning`, so that the way in which a time is written makes no conflict. */
function definitions(
  list: SavedListing,
  meaning: (entry: Entry) => unknown,
  remarks: (saved: SavedEntry) => Finding[] = () => [],
): Map<string, Definition> {
  const defined = new Map<string, Definition>();
  for (const [name, [first, ...copies]] of groupBy(list.entries, ({ entry }) => textAt(entry, "Name"))) {
    if (!first) continue;
    if (name === undefined) {
      for (const label of new Set([first, ...copies].map(({ file }) => file.label))) {
        list.doubt(finding("entry-malformed", `${label}: an entry has no Name, and is left out`));
      }
      continue;
    }
    const findings = remarks(first);
    const other = copies.find(({ entry }) => !isDeepStrictEqual(meaning(entry), meaning(first.entry)));
    if (other) {
      const where = `${first.file.label} and again in ${other.file.label}`;
      findings.push(finding("entry-conflict", `${name} is defined in ${where}, and the two differ`));
    }
    defined.set(name, { entry: first.entry, findings });
  }
  return defined;
}
