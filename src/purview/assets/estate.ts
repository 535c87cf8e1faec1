import type { Inventory, InventoryTable } from "../../catalog/inventory.js";
import { type SourceName, sourceKey, sourceLabel, unityLabel } from "../../catalog/name.js";
import { type Asset, assetKey, distinctColumns, isColumn } from "./asset.js";
import { glueDatabaseAsset, glueTableAssets } from "./glue.js";
import { mapped, migrationLineage, namesakeFlows, processAsset } from "./lineage.js";
import { linkAssets, type Sides, unityViewAssets } from "./links.js";
import { storageAssets } from "./storage.js";
import { type UnityTypes, unityAssets } from "./unity.js";

export interface Naming {
  readonly metastoreId: string;
  /** Names the Glue catalog in qualified names, such as an account number or `default`. */
  readonly glueCatalog: string;
}

/**
 * Every asset once, each after those that it refers to. No edge leads to a table that `isGone`.
 * They are made a table at a time, since a large estate has millions. `standIn` may give others for a table's own.
 */
export function* estateAssets(
  { databases, tables, lineage }: Inventory,
  naming: Naming,
  types: UnityTypes,
  isGone: (table: SourceName) => boolean = () => false,
  standIn?: (table: InventoryTable) => Iterable<Asset> | undefined,
): Generator<Asset> {
  const { glueCatalog } = naming;
  const given = new Set<string>();
  const isNew = (asset: Asset): boolean => given.size < given.add(assetKey(asset)).size;

  yield* databases.map((database) => glueDatabaseAsset(glueCatalog, database));
  for (const source of tables) {
    const origin = { kind: "table", name: sourceKey(source) } as const;
    for (const asset of standIn?.(source) ?? tableAssets(sidesOf(source, naming, types))) {
      // Folders and schemas outlive any one table.
      if (asset.upkeep !== "create-only") yield Object.assign({ origin }, asset);
      else if (isColumn(asset) || isNew(asset)) yield asset;
    }
  }
  const context = {
    glueCatalog,
    isGone,
    links: lineage?.links ?? [],
    tables: new Map(tables.map((table) => [sourceKey(table), table])),
    sidesOf: (source: InventoryTable) => sidesOf(source, naming, types),
  };
  for (const assets of [unityViewAssets(context), linkAssets(context)]) {
    for (const asset of assets) if (isNew(asset)) yield asset;
  }
}

function sidesOf(source: InventoryTable, { glueCatalog, metastoreId }: Naming, types: UnityTypes): Sides {
  const unity = source.relations.map((relation) => ({
    relation,
    ...unityAssets(metastoreId, types, source, relation),
  }));
  return { source, glue: glueTableAssets(glueCatalog, source), unity };
}

function* tableAssets({ source, glue, unity }: Sides): Generator<Asset> {
  const label = sourceLabel(source);
  const [raw, target] = [unity.at(-2), unity.at(-1)];
  const migration = target && migrationLineage(label, glue, target);

  function* storage(location: string | undefined, step: string, name: string, reader: Asset): Generator<Asset> {
    const folders = storageAssets(location);
    const folder = folders.at(-1);
    yield* folders;
    if (folder) yield processAsset(glue.table, step, `Files of ${name}`, folder, reader);
  }

  yield { ...glue.table, parts: [...(glue.table.parts ?? []), ...(migration ? [migration.overflow] : [])] };
  yield* glue.columns;
  yield* storage(source.location, "storage", label, glue.table);
  for (const { relation, containers, table, columns } of unity) {
    yield* [...containers, table, ...distinctColumns(columns)];
    if (relation.kind === "table" && relation.location !== source.location) {
      yield* storage(relation.location, "unity-storage", unityLabel(relation.name), table);
    }
  }
  yield* migration?.processes ?? [];
  if (raw && target) {
    const decoding = processAsset(glue.table, "decoding", `Decode ${label}`, raw.table, target.table);
    yield* mapped(decoding, namesakeFlows(raw, target));
  }
}
