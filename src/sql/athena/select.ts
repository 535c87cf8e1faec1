import { has, type Node, nth, partOf, partsOf } from "../parse-tree.js";
import { at, refuse } from "../untranslatable.js";
import type { Env, Query } from "./env.js";
import { translateFrom } from "./from.js";
import { type Item, renamed, selectList } from "./outputs.js";
import { filterOf } from "./predicates.js";
import { withDraws } from "./random.js";
import { fieldOf } from "./references.js";
import { holdsKind } from "./sql-type.js";
import { nameOf, pathOf, unsupported } from "./syntax.js";
import { bare, type Value } from "./value.js";
import { orderBy, sortKeyOf } from "./window.js";

const DRAW = /\btransform\(array\(rand\(\)\)/;
const CLAUSE = /^(SetQuantifier|SelectList|WhereClause|GroupBy|HavingClause|WindowDefinition)$/;

/** One SELECT. Every star is spelt out and every column qualified, so Spark has no name left to resolve its own way. */
export function translateSelect(node: Node, sortItems: readonly Node[], outer: Env): Query {
  const from = translateFrom(
    node.parts.filter(({ rule }) => !CLAUSE.test(rule)),
    outer,
  );
  const windows = new Map(partsOf(node, "WindowDefinition").map((each) => [nameOf(nth(each, 0)), nth(each, 1)]));
  const env = outer.over(from?.columns ?? []).with({ windows, sources: new Set() });
  const items = partsOf(partOf(node, "SelectList"), "SelectItem").flatMap((item) => at(item, () => itemsOf(item, env)));
  const distinct = has(partOf(node, "SetQuantifier"), "DISTINCT");
  if (distinct && items.some(({ type }) => holdsKind(type, "map"))) refuse("Spark has no DISTINCT on maps", node);
  const filter = (keyword: string, clause: Node | undefined): string =>
    clause ? `${keyword} ${bare(filterOf(nth(clause, 0), env))}` : "";
  const list = selectList(items);
  const lines = [
    `SELECT${distinct ? " DISTINCT" : ""}${list.sql}`,
    from ? `FROM ${from.sql}` : "",
    filter("WHERE", partOf(node, "WhereClause")),
    groupBy(partOf(node, "GroupBy"), items, env),
    filter("HAVING", partOf(node, "HavingClause")),
    ordering(sortItems, items, env),
  ];
  return { sql: lines.filter(Boolean).join("\n"), outputs: list.outputs };
}

function itemsOf(item: Node, env: Env): readonly Item[] {
  const [first, alias] = item.parts;
  const sources = new Set<string>();
  const translate = (node: Node): Value => env.with({ sources }).value(node);
  if (!first || first.rule === "SelectAllWithoutTable") return env.here.scope.columns;
  if (first.rule !== "TableAllColumns") {
    const { sql, type, constant } = withDraws(first, env.with({ sources }));
    const name = alias
      ? nameOf(alias)
      : (first.rule === "Dereference" ? [nameOf(nth(first, 1))] : pathOf(first))?.at(-1);
    return [{ sql, type, constant, name, sources: [...sources] }];
  }
  const path = pathOf(nth(first, 0));
  const columns = path ? env.here.scope.under(path) : [];
  const aliased = partOf(item, "ColumnAliases") ? item : first;
  if (columns.length > 0) return renamed(columns, aliased);
  const row = translate(nth(first, 0));
  if (row.type.kind !== "struct") unsupported(first);
  return renamed(
    row.type.fields.map(({ name }, index) => ({ ...fieldOf(row, index), name, sources: [...sources] })),
    aliased,
  );
}

/** Spark takes a number here for a position, as Trino does, so a constant of ours must not look like one. */
function keyText(value: Value): string {
  return /^-?\d+$/.test(bare(value)) ? `CAST(${bare(value)} AS int)` : bare(value);
}

function positionOf(node: Node, items: readonly Item[]): string | undefined {
  const [text = ""] = node.rule === "IntegerLiteral" ? node.tokens : [];
  if (text && !items[Number(text) - 1]) refuse(`the select list has no position ${text}`, node);
  return text || undefined;
}

function groupBy(clause: Node | undefined, items: readonly Item[], env: Env): string {
  if (!clause) return "";
  const quantifier = partOf(clause, "SetQuantifier");
  if (has(quantifier, "DISTINCT")) refuse("Spark has no GROUP BY DISTINCT", clause);
  const terms = (set: Node): readonly Node[] =>
    set.parts.flatMap((term) => (term.rule === "RowConstructor" ? term.parts : term));
  const keys = (set: Node): string =>
    terms(set)
      .map((term) => positionOf(term, items) ?? keyText(env.value(term)))
      .join(", ");
  const elements = clause.parts
    .filter((part) => part !== quantifier)
    .map((element) => {
      if (element.rule === "GroupingSet") return keys(element);
      const sets = element.parts.map((set) => `(${keys(set)})`).join(", ");
      return `${element.rule === "MultipleGroupingSets" ? "GROUPING SETS " : element.rule.toUpperCase()}(${sets})`;
    });
  const list = elements.filter(Boolean).join(", ");
  return list && `GROUP BY ${list}`;
}

/** A name here is first looked for among the query's own columns. */
export function ordering(sortItems: readonly Node[], items: readonly Item[], env: Env): string {
  const within = env.over(items.map((item) => ({ ...item, qualifiers: [] })));
  return orderBy(
    sortItems.map((item) => {
      const position = positionOf(nth(item, 0), items);
      const value = items[Number(position) - 1] ?? within.value(nth(item, 0));
      if (!position && DRAW.test(value.sql) && !items.some(({ sql }) => sql === value.sql)) {
        refuse("ORDER BY would draw random() again", item);
      }
      const index = items.findIndex(({ sql }) => sql === value.sql);
      return sortKeyOf(item, { ...value, sql: index < 0 ? keyText(value) : String(index + 1) });
    }),
  );
}
