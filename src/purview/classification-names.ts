import type { InventoryTable } from "../catalog/inventory.js";

/** Every name in use, sorted. */
export function classificationNames(tables: readonly InventoryTable[]): string[] {
  const names = new Set<string>();
  for (const table of tables) {
    for (const name of table.classifications) names.add(name);
    for (const { classifications } of table.columns) for (const name of classifications) names.add(name);
  }
  return [...names].sort();
}

/** Microsoft's names are never ours to create. */
export function isBuiltIn(name: string): boolean {
  return /^microsoft\./i.test(name);
}

export function isLegalName(name: string): boolean {
  return /^[a-zA-Z][\w .]*$/.test(name);
}
