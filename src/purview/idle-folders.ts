import type { AssetRecord } from "../catalog/inventory.js";
import { parseAssetKey } from "./assets/asset.js";
import type { RollCall } from "./roll-call.js";

const FOLDER_TYPES: readonly string[] = ["aws_s3_v2_directory", "azure_datalake_gen2_path"];

/**
 * The keys of the folders that no table of this pass lies in. A folder never retires, so its record would outlive its
 * table for good. The record only saves a read, which is all that forgetting one too many costs.
 */
export function idleFolders(records: Iterable<AssetRecord>, { wanted }: RollCall): string[] {
  return [...records]
    .map(({ key }) => key)
    .filter((key) => !wanted.has(key) && FOLDER_TYPES.includes(parseAssetKey(key).typeName));
}
