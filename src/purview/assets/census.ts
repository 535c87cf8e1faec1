import type { Inventory, InventoryTable } from "../../catalog/inventory.js";
import type { SourceName } from "../../catalog/name.js";
import { addClassifications } from "../classification-names.js";
import { type AssetName, assetKey, MAX_VALUE_BYTES } from "./asset.js";
import { estateAssets, type Naming } from "./estate.js";
import { pruned } from "./lineage.js";
import { columnsOf, type UnityTypes } from "./unity.js";

/** The most that a column adds to a column mapping: its name twice, each character escaped, and the JSON around it. */
const mappingBytes = ({ name }: { name: string }): number => 2 * 6 * name.length + 30;

/** How many assets an account that holds none would get, and their classifications. Most are columns, which need not be made to be counted. */
export function takeCensus(
  inventory: Inventory,
  naming: Naming,
  types: UnityTypes,
  isGone: (table: SourceName) => boolean,
): { assets: number; classifications: string[] } {
  let count = 0;
  const classifications = new Set<string>();
  const withoutColumns = (table: InventoryTable): InventoryTable => {
    addClassifications(classifications, table);
    const lists = [table.columns, ...table.relations.map((relation) => columnsOf(table, relation))];
    // A mapping that is too long for one process makes more of them.
    if (lists.some((list) => list.reduce((bytes, column) => bytes + mappingBytes(column), 0) > MAX_VALUE_BYTES / 2))
      return table;
    for (const list of lists) count += new Set(list.map(({ name }) => name)).size;
    return { ...table, columns: [], relations: table.relations.map((relation) => ({ ...relation, columns: [] })) };
  };
  const optional = new Set<string>();
  const isAbsent = (name: AssetName): boolean => optional.has(assetKey(name));
  for (const asset of estateAssets(inventory, naming, types, isGone, withoutColumns)) {
    if (asset.optional) optional.add(assetKey(asset));
    else if (pruned(asset, isAbsent)) count++;
  }
  return { assets: count, classifications: [...classifications].sort() };
}
