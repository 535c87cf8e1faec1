import { has, type Node, nth, partOf, wordsOf } from "../parse-tree.js";
import { identifier, isQuotable } from "../quote.js";
import { at, refuse } from "../untranslatable.js";
import { unify } from "./coerce.js";
import { compare } from "./compare.js";
import type { Env } from "./env.js";
import { columnsOf, renamed } from "./outputs.js";
import { filterOf } from "./predicates.js";
import { type Bound, Scope } from "./scope.js";
import { fromDataType } from "./sql-type.js";
import { isIdentifier, nameOf, unsupported } from "./syntax.js";
import { translateUnnest } from "./unnest.js";
import { bare, listOf } from "./value.js";

/** A FROM clause, or a part of one. */
export interface Source {
  readonly sql: string;
  readonly columns: readonly Bound[];
  readonly isJoin?: boolean;
}

export function translateFrom(nodes: readonly Node[], env: Env): Source | undefined {
  return nodes.reduce<Source | undefined>(
    (left, node) => (left ? crossed(left, node, env) : source(node, undefined, env)),
    undefined,
  );
}

function crossed(left: Source, node: Node, env: Env): Source {
  const right = source(node, left, env);
  return {
    sql: `${left.sql}\nCROSS JOIN ${operand(right)}`,
    columns: [...left.columns, ...right.columns],
    isJoin: true,
  };
}

function isLateral({ parts }: Node): boolean {
  return parts[0]?.rule === "Unnest" || parts[0]?.rule === "Lateral";
}

function operand({ sql, isJoin }: Source): string {
  return isJoin ? `(${sql})` : sql;
}

/** `left` is what stands before it, which UNNEST and LATERAL can see. */
function source(node: Node, left: Source | undefined, env: Env): Source {
  return at(node, () => {
    if (node.rule === "JoinRelation") return join(source(nth(node, 0), undefined, env), node, env);
    if (node.rule !== "AliasedRelation") unsupported(node);
    const name = node.parts.slice(1).filter(isIdentifier).map(nameOf)[0];
    const found = primary(node, name, left, env);
    if (name === undefined) return found;
    return { ...found, columns: renamed(found.columns, node).map((column) => ({ ...column, qualifiers: [[name]] })) };
  });
}

function primary(aliased: Node, name: string | undefined, left: Source | undefined, env: Env): Source {
  const node = nth(aliased, 0);
  const alias = (fallback: string): string =>
    env.alias([name, fallback].find((each) => each && isQuotable(each)) ?? "t");
  const lateral = left ? "LATERAL " : "";
  const inner = left && isLateral(aliased) ? env.over(left.columns) : env;
  switch (node.rule) {
    case "TableRef":
    case "ViewRef":
      return table(node.parts.map(nameOf), alias, env);
    case "ParenthesizedRelation":
      return source(nth(node, 0), undefined, env);
    case "Unnest": {
      const { sql, items } = translateUnnest(node, aliased, alias("u"), inner);
      return { sql: lateral + sql, columns: items.map((item) => ({ ...item, qualifiers: [] })) };
    }
    case "Lateral":
    case "SubqueryRelation": {
      const { sql, outputs } = inner.query(nth(node, 0));
      const own = alias("q");
      return {
        sql: `${node.rule === "Lateral" ? lateral : ""}(\n${sql}\n) AS ${identifier(own)}`,
        columns: columnsOf(outputs, own),
      };
    }
    default:
      return unsupported(partOf(node, "QueryPeriod") ?? node);
  }
}

export function table(path: readonly string[], aliasFor: (fallback: string) => string, env: Env): Source {
  const name = path.at(-1) ?? "";
  const cte = path.length === 1 ? env.here.ctes.get(name) : undefined;
  const alias = aliasFor(name);
  if (cte) return { sql: `${cte.sql} AS ${identifier(alias)}`, columns: columnsOf(cte.outputs, alias, [path]) };
  const { label, sql, columns } = env.translator.table(path);
  const full = [...env.translator.home.slice(0, 3 - path.length), ...path];
  const outputs = columns.map((column) => {
    const lower = column.name.toLowerCase();
    return { name: lower, alias: column.name, type: fromDataType(column.type), sources: [`${label}.${lower}`] };
  });
  return {
    sql: `${sql} AS ${identifier(alias)}`,
    columns: columnsOf(
      outputs,
      alias,
      [0, 1, 2].map((from) => full.slice(from)),
    ),
  };
}

function join(left: Source, node: Node, env: Env): Source {
  if (has(node, "NATURAL")) unsupported(node);
  const kind = has(node, "CROSS") ? "CROSS" : (wordsOf(partOf(node, "JoinType")).split(" ")[0] ?? "") || "INNER";
  const criteria = partOf(node, "JoinCriteria");
  const rightNode = nth(node, criteria ? -2 : -1);
  if (isLateral(rightNode) && (kind === "RIGHT" || kind === "FULL"))
    refuse(`Spark has no ${kind} JOIN of UNNEST or LATERAL`);
  const right = source(rightNode, left, env);
  const head = `${left.sql}\n${kind} JOIN ${operand(right)}`;
  const columns = [...left.columns, ...right.columns];
  if (!criteria) return { sql: head, columns, isJoin: true };
  if (has(criteria, "ON")) {
    const on = filterOf(nth(criteria, 0), env.over(columns).with({ inOuterJoin: kind !== "INNER" }));
    return { sql: `${head} ON ${bare(on)}`, columns, isJoin: true };
  }

  const pairs = criteria.parts.map(nameOf).map((name) => {
    const find = (side: Source): Bound =>
      new Scope(side.columns).resolve([name])?.column ?? refuse(`one side of USING has no column ${name}`);
    return [find(left), find(right)] as const;
  });
  const shared = pairs.map(([a, b]): Bound => {
    const both = unify([a, b]);
    const sql = kind === "FULL" ? `coalesce(${listOf(both)})` : both[kind === "RIGHT" ? 1 : 0].sql;
    return { name: a.name, sql, type: both[0].type, qualifiers: [], sources: [...a.sources, ...b.sources] };
  });
  return {
    sql: `${head} ON ${pairs.map(([a, b]) => bare(compare("=", a, b))).join(" AND ")}`,
    columns: [...shared, ...columns.filter((column) => !pairs.flat().includes(column))],
    isJoin: true,
  };
}
