import type { InventoryTable } from "../catalog/inventory.js";
import { sourceKey } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { Detection, Pipelines } from "../catalog/pipeline.js";
import type { ClassificationRule } from "../config/mapping-schemas.js";
import { classifySensitive } from "../translate/classify.js";

/** Adds what the jobs' sensitive-data steps look for: to the columns that a step is narrowed to, or else to the table. */
export function sensitiveMarker(
  pipelines: Pipelines | undefined,
  earlier: readonly Detection[],
  rules: readonly ClassificationRule[],
): (table: InventoryTable) => InventoryTable {
  if (!rules.some(({ sensitive }) => sensitive)) return (table) => table;
  const { items: jobs = [], whole = false } = pipelines?.jobs ?? {};
  const steps = groupBy(
    [...earlier, ...jobs.flatMap(({ flow }) => flow?.sensitive ?? [])],
    ({ dataset }) => dataset?.kind === "table" && sourceKey(dataset),
  );
  const allRead = whole && jobs.every(({ flow }) => flow);

  return (table) => {
    const classificationsWhole = table.classificationsWhole && allRead;
    if (!steps.has(sourceKey(table))) return { ...table, classificationsWhole };
    const known = new Set(table.columns.map(({ name }) => name.toLowerCase()));
    const marks = (steps.get(sourceKey(table)) ?? []).map(({ entityTypes, columns = [] }) => ({
      names: entityTypes.flatMap((type) => classifySensitive(type, rules)),
      columns: columns.map((name) => name.toLowerCase()).filter((name) => known.has(name)),
    }));
    const added = (own: readonly string[], column?: string): string[] => {
      const fitting = marks.filter(({ columns }) => (column ? columns.includes(column) : columns.length === 0));
      return [...new Set([...own, ...fitting.flatMap(({ names }) => names)])].sort();
    };
    return {
      ...table,
      classificationsWhole,
      classifications: added(table.classifications),
      columns: table.columns.map((each) => ({
        ...each,
        classifications: added(each.classifications, each.name.toLowerCase()),
      })),
    };
  };
}
