import { walk } from "../catalog/breathe.js";
import type { InventoryTable } from "../catalog/inventory.js";

/** Every name in use, sorted. */
export async function classificationNames(tables: readonly InventoryTable[]): Promise<string[]> {
  const names = new Set<string>();
  await walk(tables, (table) => addClassifications(names, table));
  return [...names].sort();
}

function addClassifications(names: Set<string>, table: InventoryTable): void {
  for (const name of table.classifications) names.add(name);
  for (const { classifications } of table.columns) for (const name of classifications) names.add(name);
}

/** Microsoft's names are never ours to create. */
export function isBuiltIn(name: string): boolean {
  return /^microsoft\./i.test(name);
}

export function isLegalName(name: string): boolean {
  return /^[a-zA-Z][\w .]*$/.test(name);
}
