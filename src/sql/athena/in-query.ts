import type { Node } from "../parse-tree.js";
import { identifier } from "../quote.js";
import { refuse } from "../untranslatable.js";
import { commonTypeOf } from "./coerce.js";
import { comparable } from "./compare.js";
import type { Env, Query } from "./env.js";
import { BOOLEAN, innerTypes } from "./sql-type.js";
import { bare, condition, listOf, type Value } from "./value.js";

/** `left [NOT] IN (query)`. */
export function inQuery(left: Value, negated: boolean, node: Node, { sql, outputs }: Query, env: Env): Value {
  const items = outputs.length > 1 ? left.items : [left];
  if (items?.length !== outputs.length) refuse("the two sides of IN have different numbers of columns");
  const alias = identifier(env.alias("list"));
  const pairs = outputs.map((output, at) => {
    const item = items[at] ?? left;
    const column = { sql: `${alias}.${identifier(output.alias)}`, type: output.type };
    if (innerTypes(commonTypeOf([item.type, output.type])).length > 0)
      refuse("Spark compares NULLs otherwise inside rows and arrays");
    return { column, both: comparable([item, column]) };
  });
  const [wanted, listed] = [listOf(pairs.map(({ both }) => both[0])), listOf(pairs.map(({ both }) => both[1]))];
  const listing = (columns: string): string => `SELECT ${columns} FROM (${sql}) AS ${alias}`;
  const underNot = env.here.filters?.get(node);
  const keepsMatches = underNot === negated;
  if (env.here.inOuterJoin && !keepsMatches)
    refuse("in an outer join's ON, Spark cannot tell an unknown IN from a false one");
  // Trino looks a row up whole, with NULL equal to NULL, except where it makes a join of a filter.
  if (pairs.length > 1 && !keepsMatches) {
    const whole = (side: 0 | 1): string =>
      `array(named_struct(${pairs.map(({ both }, at) => `'_${at}', ${bare(both[side])}`).join(", ")}))`;
    return condition(`${whole(0)} ${negated ? "NOT " : ""}IN (${listing(whole(1))})`);
  }
  const query = pairs.every(({ column, both }) => both[1].sql === column.sql) ? sql : listing(listed);
  const test = (not: boolean): string => `(${wanted}) ${not ? "NOT " : ""}IN (${query})`;
  if (underNot !== undefined) return condition(test(negated));
  // Spark makes a join of it, which gives false for unknown.
  return { sql: `CASE WHEN ${test(negated)} THEN true WHEN ${test(!negated)} THEN false END`, type: BOOLEAN };
}
