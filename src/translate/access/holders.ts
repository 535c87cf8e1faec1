import { groupBy, sortedBy } from "../../catalog/order.js";
import { type Holder, isEverything, type Slice } from "../../catalog/rights.js";
import { ALL_COLUMNS, type ColumnChoice, type SourceGrant } from "../../catalog/source-access.js";
import { reachOf, type Site } from "./reach.js";

const WRITES = ["ALTER", "DELETE", "DROP", "INSERT"];

export interface Effective extends Omit<Holder, "to"> {
  /** False where a grant may give more than can be told. */
  readonly known: boolean;
}

/** Each principal's access to one table in Lake Formation: named grants, wildcards, tag policies and filters, united. */
export function effectiveAccess(site: Site): Effective[] {
  const byPrincipal = groupBy(site.index.reaching(site.table), ({ principal }) => principal);
  return sortedBy(byPrincipal, ([principal]) => principal)
    .map(([principal, grants]) => united(principal, grants, site))
    .filter(({ reads, writes, withheld }) => reads.length + writes.length + withheld.length > 0);
}

function united(principal: string, grants: readonly SourceGrant[], site: Site): Effective {
  const slices: Slice[] = [];
  const [writes, withheld] = [new Set<string>(), new Set<string>()];
  let known = true;
  for (const { resource, permissions, grantable, condition } of grants) {
    const gives = (permission: string): boolean => permissions.includes(permission) || permissions.includes("ALL");
    if (!["SELECT", ...WRITES].some(gives)) continue;
    const reach = reachOf(resource, site);
    if (reach.kind === "none") continue;
    if (reach.kind !== "slice" || condition !== undefined) {
      known &&= reach.kind !== "unknown";
      withheld.add(
        reach.kind === "slice" ? "a grant has a Cedar condition, which Unity Catalog cannot test" : reach.why,
      );
      continue;
    }
    if (grantable.length > 0) withheld.add("the right to pass a grant on is not carried over");
    if (gives("SELECT")) slices.push({ ...reach.slice, columns: topLevel(reach.slice.columns, site, withheld) });
    // On a part of a table, these shrink to DESCRIBE.
    if (isEverything([reach.slice])) for (const permission of WRITES.filter(gives)) writes.add(permission);
  }
  return { principal, reads: merged(slices), writes: [...writes].sort(), withheld: [...withheld], known };
}

/** A mask hides a column whole or not at all. A partition key can never be hidden. */
function topLevel({ mode, names }: ColumnChoice, site: Site, withheld: Set<string>): ColumnChoice {
  const columns = names.flatMap((name) => {
    const path = site.columns.includes(name) ? [] : (/^"([^"]+)"(\.)?/.exec(name) ?? /^([^.]+)(\.)/.exec(name));
    const [, column = name, field] = path ?? [];
    if (field) withheld.add(`only some fields of ${column} are granted, so all of it is masked`);
    return (field && mode === "only") || site.keys.includes(column) ? [] : [column];
  });
  return { mode, names: columns };
}

/** One slice for each row filter, in a fixed order, so that equal rights look equal. */
function merged(slices: readonly Slice[]): Slice[] {
  const groups = sortedBy(
    groupBy(slices, ({ rows }) => rows),
    ([rows = ""]) => rows,
  );
  const all = groups.map(([rows, group]) => ({
    rows,
    columns: group.map(({ columns }) => columns).reduce(union, { mode: "only", names: [] }),
  }));
  return isEverything(all) ? [{ columns: ALL_COLUMNS }] : all;
}

function union(a: ColumnChoice, b: ColumnChoice): ColumnChoice {
  const mode = a.mode === "only" && b.mode === "only" ? "only" : "except";
  const hiddenBy = ({ mode, names }: ColumnChoice, name: string): boolean =>
    names.includes(name) === (mode === "except");
  const names = [...new Set([...a.names, ...b.names])].filter(
    (name) => mode === "only" || (hiddenBy(a, name) && hiddenBy(b, name)),
  );
  return { mode, names: names.sort() };
}
