import type { Inventory } from "../../src/catalog/inventory.js";
import { sortedBy } from "../../src/catalog/order.js";
import { exportFiles } from "../../src/purview/export.js";
import { NAMING } from "./estate.js";

/** In name order. */
export function exportedFiles(inventory: Inventory): [name: string, text: string][] {
  return sortedBy([...exportFiles(inventory, NAMING)], ([name]) => name);
}
