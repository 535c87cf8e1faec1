import { type Finding, finding } from "../catalog/finding.js";
import type { AssetRecord, Inventory, Origin } from "../catalog/inventory.js";
import { parseSourceKey, type SourceName, sourceKey, sourceLabel, type UnityName } from "../catalog/name.js";
import { sortedBy } from "../catalog/order.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import type { Policy } from "../config/settings-schema.js";
import { excess } from "../plan/brake.js";
import { type Asset, parseAssetKey } from "./assets/asset.js";
import { GLUE_TYPES, isOwnType, PROCESS_TYPE } from "./own-types.js";
import type { RollCall } from "./roll-call.js";

/** What a pass can prove about the objects that its inventory lacks. */
export interface Guards {
  readonly policy: Policy;
  /** Undefined unless a whole listing shows that it has left Glue. An orphan is kept, as its Unity table is. */
  fate(table: SourceName): "dropped" | "orphaned" | undefined;
  isDatabaseGone(name: string): boolean;
  /** Whether Unity Catalog has it once the pass is done. Undefined where it would not say. */
  inUnity(kind: Relation["kind"], name: UnityName): Promise<boolean | undefined>;
}

export interface Staleness {
  /** Those that may retire. */
  readonly records: readonly AssetRecord[];
  /** The Glue tables that are gone but kept, as they should now read. */
  readonly orphans: readonly Asset[];
  readonly findings: readonly Finding[];
}

const GLUE_TABLES: readonly string[] = [GLUE_TYPES.table, GLUE_TYPES.view];

/** What the guards make of the assets that were pushed before and are no longer wanted. */
export function staleness(roll: RollCall, { tables, lineage }: Inventory, guards: Guards | undefined): Staleness {
  const { wanted } = roll;
  if (!guards || roll.unwanted().next().done) return { records: [], orphans: [], findings: [] };
  const present = new Map(tables.map((table) => [sourceKey(table), table]));
  const drops = guards.policy.deletes === "drop";

  const isStale = ({ key, partOf }: AssetRecord, { kind, name, tables: joined = [] }: Origin): boolean => {
    if (kind === "external") return true;
    if (kind === "database") return drops && guards.isDatabaseGone(name);
    if (kind !== "table") {
      const read = lineage?.whole.includes(kind) === true && !lineage.unread.includes(`${kind}:${name}`);
      const missing = joined.filter((table) => !present.has(table)).map(parseSourceKey);
      const isKept = (table: SourceName): boolean =>
        kind === "view" && sourceLabel(table) === name && guards.fate(table) === "orphaned";
      return read && missing.every((table) => guards.fate(table) !== undefined && !isKept(table));
    }
    const table = present.get(name);
    if (!table) return guards.fate(parseSourceKey(name)) === "dropped";
    if (table.status !== "in-sync" || !table.columnsWhole || table.columns.length === 0) return false;
    if (partOf === undefined || !wanted.has(partOf)) return drops || parseAssetKey(key).typeName === PROCESS_TYPE;
    // A Delta table's columns are in its log, so one that Glue's copy has lost may well be in Unity Catalog still.
    return parseAssetKey(key).typeName === GLUE_TYPES.column || !table.relations.some(isDelta);
  };
  const orphanOf = ({ key, origin }: AssetRecord): Asset[] => {
    const asset = parseAssetKey(key);
    if (origin?.kind !== "table" || !GLUE_TABLES.includes(asset.typeName)) return [];
    const source = parseSourceKey(origin.name);
    const orphaned = present.has(origin.name) ? !drops : guards.fate(source) === "orphaned";
    const attributes = { name: source.name, migrationStatus: "orphaned" };
    return orphaned ? [{ ...asset, upkeep: "ours", optional: true, attributes, origin }] : [];
  };
  const [stale, orphans]: [AssetRecord[], Asset[]] = [[], []];
  for (const record of roll.unwanted()) {
    if (record.origin && isStale(record, record.origin)) stale.push(record);
    orphans.push(...orphanOf(record));
  }

  const findings = brakes([...roll.mainRecords(), ...stale], stale, [...wanted.values()], guards.policy);
  return { records: findings.length > 0 ? [] : sortedBy(stale, ({ key }) => key), orphans, findings };
}

/** The asset of a table or view in either catalog, unless it is the scanner's and so never retires. */
function isDeletableTable({ key, partOf, origin, created }: AssetRecord): boolean {
  const { typeName } = parseAssetKey(key);
  return origin?.kind === "table" && !partOf && typeName !== PROCESS_TYPE && (created || isOwnType(typeName));
}

/**
 * It counts objects of Glue, so that a wide table weighs no more than a narrow one: those that would lose all their
 * assets, and those that would lose a table's or view's, as under a new name in Unity Catalog.
 */
function brakes(
  records: readonly AssetRecord[],
  stale: readonly AssetRecord[],
  assets: readonly Pick<Asset, "origin">[],
  policy: Policy,
): Finding[] {
  const groups: readonly [words: string, kinds: readonly Origin["kind"][], everyday: boolean][] = [
    ["assets of {} tables and views", ["table"], false],
    ["lineage of {} jobs, crawlers and views", ["job", "crawler", "view"], true],
  ];
  return groups.flatMap(([words, kinds, everyday]) => {
    const originsOf = (items: readonly { origin?: Origin }[]): Set<string> =>
      new Set(
        items.flatMap(({ origin }) => (origin && kinds.includes(origin.kind) ? `${origin.kind}:${origin.name}` : [])),
      );
    const [living, total] = [originsOf(assets), originsOf(records).size];
    const replaced = originsOf(stale.filter(isDeletableTable));
    const removed = [...originsOf(stale)].filter((origin) => !living.has(origin) || replaced.has(origin)).length;
    const sum = excess(removed, total, policy, everyday);
    const what = words.replace("{}", `${removed} of ${total}`);
    return sum ? [finding("purview-mass-removal", `This pass would retire from Purview the ${what}: ${sum}.`)] : [];
  });
}
