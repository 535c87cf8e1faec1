import type { Inventory, InventoryTable } from "../../catalog/inventory.js";
import { type SourceName, schemaLabel } from "../../catalog/name.js";
import { type Asset, type AssetName, assetKey, MAX_VALUE_BYTES } from "./asset.js";
import { estateAssets, type Naming } from "./estate.js";
import { pruned } from "./lineage.js";
import { storageAssets } from "./storage.js";
import { containerAssets, type UnityTypes } from "./unity.js";

/** How many assets an account that holds none would get. Most need not be made to be counted. */
export function takeCensus(
  inventory: Inventory,
  naming: Naming,
  types: UnityTypes,
  isGone: (table: SourceName) => boolean,
): number {
  let count = 0;
  const schemas = new Set<string>();

  /** Counts what `tableAssets` would give, but for the folders and schemas that tables share. Those it returns. */
  const standIn = ({ kind, sketch }: InventoryTable): Asset[] | undefined => {
    if (kind === "view" || !sketch?.outline.face || !fitsOneMapping(sketch.listed)) return undefined;
    const { sourceLocation, listed, outline } = sketch;
    const { face, table, location, format } = outline;
    const relations = table && table !== face ? 2 : 1;
    // The Glue table, each relation with the process that leads to it, and the columns of all.
    count += 1 + 2 * relations + listed.columns + (format === "delta" ? listed.columns : outline.columns);
    const shared: Asset[] = [];
    for (const path of location === sourceLocation ? [location] : [sourceLocation, location]) {
      const folders = storageAssets(path);
      if (folders.length > 0) count++;
      shared.push(...folders);
    }
    if (face && schemas.size < schemas.add(schemaLabel(face)).size)
      shared.push(...containerAssets(naming.metastoreId, types, face));
    return shared;
  };

  const optional = new Set<string>();
  const isAbsent = (name: AssetName): boolean => optional.has(assetKey(name));
  for (const asset of estateAssets(inventory, naming, types, isGone, standIn)) {
    if (asset.optional) optional.add(assetKey(asset));
    else if (pruned(asset, isAbsent)) count++;
  }
  return count;
}

/** A mapping that is too long for one process makes more of them. It holds each name twice, at worst all escaped. */
function fitsOneMapping({ columns, characters }: { columns: number; characters: number }): boolean {
  return 2 * 6 * characters + 30 * columns <= MAX_VALUE_BYTES / 2;
}
