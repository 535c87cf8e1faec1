import { has, type Node, nth, wordsOf } from "../parse-tree.js";
import { literal } from "../quote.js";
import { refuse } from "../untranslatable.js";
import { coerce, commonTypeOf } from "./coerce.js";
import { comparable, compare, mayBeNaN } from "./compare.js";
import type { Env } from "./env.js";
import { inQuery } from "./in-query.js";
import type { Constructs } from "./literals.js";
import { BOOLEAN, innerTypes, STRING, typeName } from "./sql-type.js";
import { unsupported } from "./syntax.js";
import { bare, condition, listOf, type Value } from "./value.js";

type Predicate = (left: Value, node: Node, env: Env) => Value;

const PREDICATES: Readonly<Record<string, Predicate>> = {
  Comparison: (left, node, env) => compare(operatorOf(node), left, env.value(nth(node, 1))),
  NullPredicate: (left, node) => condition(`${left.sql} IS ${not(node)}NULL`),
  DistinctFrom(left, node, env) {
    const [a, b] = comparable([left, env.value(nth(node, 0))]);
    return condition(`${a.sql} IS ${not(node)}DISTINCT FROM ${b.sql}`);
  },
  Between(left, node, env) {
    const [from, to] = [env.value(nth(node, 0)), env.value(nth(node, 1))];
    if (mayBeNaN(to) || (to.constant === undefined && [left, from].some(mayBeNaN)))
      return condition(`${not(node)}(${compare(">=", left, from).sql} AND ${compare("<=", left, to).sql})`);
    const [value, low, high] = comparable([left, from, to]);
    return condition(`${value.sql} ${not(node)}BETWEEN ${low.sql} AND ${high.sql}`);
  },
  InList(left, node, env) {
    const items = node.parts.map((part) => env.value(part));
    const [value, ...list] = comparable([left, ...items]);
    const isPlain = innerTypes(value.type).length === 0 && !(mayBeNaN(left) && items.some(mayBeNaN));
    if (isPlain) return condition(`${value.sql} ${not(node)}IN (${listOf(list)})`);
    return condition(`${not(node)}(${items.map((item) => bare(compare("=", left, item))).join(" OR ")})`);
  },
  InSubquery: (left, node, env) => inQuery(left, has(node, "NOT"), node, env.query(nth(node, 0)), env),
  QuantifiedComparison(left, node, env) {
    const form = `${operatorOf(node)} ${wordsOf(nth(node, 1))}`;
    if (!/^(= ANY|= SOME|<> ALL)$/.test(form)) refuse(`Spark has no ${form}`);
    return inQuery(left, form === "<> ALL", node, env.query(nth(node, 2)), env);
  },
  Like: like,
};

/** A NULL on either side of these is a NULL result. */
const STRICT: ReadonlySet<string> = new Set(["Comparison", "Like"]);

export const LOGIC: Constructs = {
  And: (node, env) => junction("AND", node, env),
  Or: (node, env) => junction("OR", node, env),
  LogicalNot: (node, env) => condition(`NOT ${truth(nth(node, 0), env).sql}`),
  Exists: (node, env) => condition(`EXISTS (${env.query(nth(node, 0)).sql})`),
  JoinColumnEquality: (node, env) => compare("=", env.value(nth(node, 0)), env.value(nth(node, 1))),
  Predicated(node, env) {
    const predicate = nth(node, 1);
    const apply = (): Value =>
      (PREDICATES[predicate.rule] ?? unsupported(predicate))(env.value(nth(node, 0)), predicate, env);
    return STRICT.has(predicate.rule) ? apply() : env.keepingNulls("a predicate", apply);
  },
};

export function truth(node: Node, env: Env): Value {
  const value = env.value(node);
  if (value.type.kind !== "boolean" && value.type.kind !== "null")
    refuse(`${typeName(value.type)} is no condition`, node);
  return coerce(value, BOOLEAN);
}

/** A condition of which it only matters whether it is true, as in WHERE or WHEN. */
export function filterOf(node: Node, env: Env): Value {
  return truth(node, env.with({ filters: new Map(predicatesOf(node, false)) }));
}

function predicatesOf(node: Node, underNot: boolean): [Node, boolean][] {
  if (node.rule === "Predicated") return [[nth(node, 1), underNot]];
  if (node.rule === "LogicalNot") return predicatesOf(nth(node, 0), !underNot);
  const passesTruthOn = /^(And|Or|ParenthesizedExpression)$/.test(node.rule);
  return passesTruthOn ? node.parts.flatMap((part) => predicatesOf(part, underNot)) : [];
}

/** A long chain is written flat, since Spark's parser has a limit on nesting. */
function junction(keyword: string, node: Node, env: Env): Value {
  const operands = env.keepingNulls(keyword, () => node.parts.map((part) => ({ part, value: truth(part, env) })));
  const texts = operands.map(({ part, value }) =>
    part.rule === node.rule || (part.rule === "Predicated" && !value.sql.includes(" OR ")) ? bare(value) : value.sql,
  );
  return condition(texts.join(` ${keyword} `));
}

function not(node: Node): string {
  return has(node, "NOT") ? "NOT " : "";
}

function operatorOf(node: Node): string {
  return wordsOf(nth(node, 0)).replace("!=", "<>");
}

/** To Spark a backslash is the escape unless told otherwise. To Trino there is none. */
function like(left: Value, node: Node, env: Env): Value {
  const [pattern, escapeValue] = node.parts.map((part) => env.value(part));
  if (
    !pattern ||
    commonTypeOf([left.type.kind === "char" ? STRING : left.type, pattern.type, STRING]).kind !== "string"
  )
    unsupported(node);
  const head = `${left.sql} ${not(node)}LIKE`;
  if (escapeValue) {
    if (escapeValue.constant?.length !== 1) refuse("the escape of LIKE must be one literal character");
    return condition(`${head} ${pattern.sql} ESCAPE ${escapeValue.sql}`);
  }
  const plain = pattern.constant?.replaceAll("\\", "\\\\");
  return condition(`${head} ${plain === undefined ? `replace(${bare(pattern)}, '\\\\', '\\\\\\\\')` : literal(plain)}`);
}
