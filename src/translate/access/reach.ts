import type { Slice } from "../../catalog/rights.js";
import type { Parameters, SourceTable } from "../../catalog/source.js";
import type { Resource, TagExpression } from "../../catalog/source-access.js";
import type { GrantIndex } from "./grant-index.js";

/** How much of one table a grant's resource takes in. `unknown`: what would tell was not read. */
export type Reach =
  | { readonly kind: "slice"; readonly slice: Slice }
  | { readonly kind: "none" }
  | { readonly kind: "unknown" | "doubtful"; readonly why: string };

export interface Site {
  readonly table: SourceTable;
  /** In lower case. */
  readonly columns: readonly string[];
  /** Those of them that Glue has as partition keys. */
  readonly keys: readonly string[];
  readonly index: GrantIndex;
  /** Lake Formation may be hiding tags from this caller. */
  readonly filtered: boolean;
}

export function reachOf(resource: Resource, site: Site): Reach {
  const { index, table } = site;
  switch (resource.kind) {
    case "table":
      return { kind: "slice", slice: { columns: resource.columns } };
    case "filter": {
      const filter = index.filter(table, resource.filter);
      if (!filter) return { kind: "unknown", why: `the data cell filter ${resource.filter} was not read` };
      return { kind: "slice", slice: { columns: filter.columns, rows: filter.rows } };
    }
    case "named-tags": {
      const expression = index.access.expressions.get(resource.name);
      return expression
        ? byTags(expression, site)
        : { kind: "unknown", why: `the tag expression ${resource.name} was not read` };
    }
    case "tags":
      return byTags(resource.expression, site);
  }
}

/** Column by column, on the tags in effect. A column that is added later has its table's. */
function byTags(expression: TagExpression, { table: { tags }, columns, filtered }: Site): Reach {
  if (!tags || tags.assumed || filtered)
    return { kind: "unknown", why: "a grant goes by LF-tags, and the table's were not read in full" };
  const matches = (own: Parameters | undefined, anyValue = false): boolean =>
    expression.length > 0 &&
    expression.every(({ key, values }) => {
      const value = valueIn(own, key) ?? valueIn(tags.table, key);
      return value !== undefined && (values.includes(value) || (anyValue && values.includes("*")));
    });
  const levels = [undefined, ...columns.map((column) => tags.columns.get(column))];
  if (levels.some((own) => matches(own, true) !== matches(own))) {
    return { kind: "doubtful", why: "a grant goes by the tag value *, whose meaning AWS does not document" };
  }
  const byDefault = matches(undefined);
  const names = columns.filter((column) => matches(tags.columns.get(column)) !== byDefault);
  if (names.length === (byDefault ? columns.length || -1 : 0)) return { kind: "none" };
  return { kind: "slice", slice: { columns: { mode: byDefault ? "except" : "only", names } } };
}

/** Lake Formation folds keys and values to lower case, as an expression has them. A saved file need not. */
function valueIn(tags: Parameters | undefined, key: string): string | undefined {
  for (const [own, value] of tags ?? []) if (own.toLowerCase() === key) return value.toLowerCase();
  return undefined;
}
