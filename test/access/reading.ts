import { coversTable, EVERYTHING, reachesDatabase } from "../../src/catalog/glob.js";
import type { Snapshot } from "../../src/catalog/source.js";
import type { Mappings } from "../../src/config/mappings.js";
import { toSnapshot } from "../../src/glue/snapshot.js";
import { TagIndex } from "../../src/glue/tag-index.js";
import { MAPPINGS } from "../change/faulty-target.js";
import type { Entry } from "../servers/glue-estate.js";
import { DATABASES, type GovernedEstate } from "./governed-estate.js";
import { columnsOf, effectiveTags } from "./lake-formation.js";

/** What of Lake Formation a pass fails to read. `some` is every other permission. */
export type Unread = "all" | "some" | "tags" | "filters";

export const SCHEMAS = ["ab", "c"];

export function mappingsOf({ principals, tables }: GovernedEstate): Mappings {
  const index = (key: "from" | "to", value: "from" | "to") =>
    new Map(
      principals.map((rule) => [
        rule[key],
        principals.filter((each) => each[key] === rule[key]).map((each) => each[value]),
      ]),
    );
  return {
    ...MAPPINGS,
    names: ["a.*", "b.*"].map((match) => ({ match, to: "main.ab.{table}" })),
    tables: tables.filter(({ shape }) => shape === "decoded").map(({ label }) => ({ match: label, read: "exact" })),
    principals: { targets: index("from", "to"), sources: index("to", "from") },
  };
}

export function snapshotOf(estate: GovernedEstate, unread?: Unread, scope = EVERYTHING): Snapshot {
  const whole = <T>(items: T[]) => ({ items, whole: true });
  const lfTags = (...path: string[]) =>
    Object.entries(effectiveTags(estate, ...path)).map(([TagKey, value]) => ({ TagKey, TagValues: [value] }));
  const tableOf = (entry: Entry) => {
    const [database, name, index] = [entry.DatabaseName, entry.Name, new TagIndex()];
    const LFTagsOnColumns = columnsOf(entry).map((Name) => ({ Name, LFTags: lfTags(database, name, Name) }));
    index.addTable({ database, name }, { LFTagsOnTable: lfTags(database, name), LFTagsOnColumns });
    const tags = unread === "all" || unread === "tags" ? undefined : index.tagsOf({ database, name }, true);
    return { name, entry, partitions: whole(estate.partitionsOf(entry)), tags, findings: [] };
  };
  const databases = DATABASES.filter((name) => reachesDatabase(scope, name)).map((name) => {
    const entries = estate
      .entries()
      .filter(({ DatabaseName, Name }) => DatabaseName === name && coversTable(scope, { database: name, name: Name }));
    return { name, entry: { Name: name }, tables: whole(entries.map(tableOf)), findings: [] };
  });
  const access = {
    permissions: estate.permissions.filter((_, at) => unread !== "some" || at % 2),
    filters: unread === "filters" ? [] : estate.cellFilters,
    expressions: estate.tagExpressions,
    whole: unread !== "some",
  };
  return toSnapshot({
    databases: whole(databases),
    filtered: false,
    findings: [],
    access: unread === "all" ? undefined : access,
  });
}
