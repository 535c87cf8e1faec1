import type { AssetRecord, Inventory } from "../catalog/inventory.js";
import type { Link } from "../catalog/lineage.js";
import { parseSourceKey, type SourceName, sourceKey } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";

const labelOf = ({ kind, name }: { kind: string; name: string }): string => `${kind}:${name}`;

/**
 * A table that a pass does not see drops out of its crawler's outputs, and is a mere folder to a job that gives its
 * path. Such a job or crawler counts as unread, unless it joins a table that it did not before and so has changed.
 */
export function withLinksHeld(
  inventory: Inventory,
  records: readonly AssetRecord[],
  isGone: (table: SourceName) => boolean,
): Inventory {
  const { lineage, tables } = inventory;
  if (!lineage?.links.some(dependsOnScope)) return inventory;
  const present = new Set(tables.map(sourceKey));
  const origins = groupBy(
    records.flatMap(({ origin }) => (origin?.tables ? [origin] : [])),
    labelOf,
  );
  const held = new Set<string>();
  for (const [label, links] of groupBy(lineage.links, labelOf)) {
    const before = new Set(origins.get(label)?.flatMap((origin) => origin.tables ?? []));
    const now = links.flatMap(datasetsOf).flatMap((dataset) => (dataset.kind === "table" ? sourceKey(dataset) : []));
    const unseen = [...before].some((key) => !present.has(key) && !isGone(parseSourceKey(key)));
    if (unseen && links.some(dependsOnScope) && now.every((key) => before.has(key) || !present.has(key)))
      held.add(label);
  }
  const links = lineage.links.filter((link) => !held.has(labelOf(link)));
  return { ...inventory, lineage: { ...lineage, links, unread: [...lineage.unread, ...held] } };
}

function datasetsOf({ inputs, outputs }: Link): Link["inputs"] {
  return [...inputs, ...outputs];
}

function dependsOnScope(link: Link): boolean {
  return link.kind === "crawler" || datasetsOf(link).some(({ kind }) => kind === "path");
}
