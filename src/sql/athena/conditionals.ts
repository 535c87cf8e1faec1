import { type Node, nth, partsOf } from "../parse-tree.js";
import { refuse } from "../untranslatable.js";
import { unify } from "./coerce.js";
import { compare } from "./compare.js";
import type { Env } from "./env.js";
import type { Constructs } from "./literals.js";
import { filterOf } from "./predicates.js";
import { NULL } from "./sql-type.js";
import { bare, listOf, type Value } from "./value.js";

export const CONDITIONALS: Constructs = {
  SearchedCase: (node, env) => caseOf(node, (test) => filterOf(test, env), env),
  SimpleCase: (node, env) => caseOf(node, (test) => compare("=", env.value(nth(node, 0)), env.value(test)), env),
};

type Form = (args: readonly Node[], env: Env) => Value;

/** They look like functions, but evaluate only some of their arguments. */
export const SPECIAL_FORMS: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["coalesce", coalesce],
  [
    "if",
    ([test, result, otherwise, ...more], env) => {
      if (!test || !result || more.length > 0) refuse("if() takes two or three arguments");
      return choice(
        [env.keepingNulls("a condition", () => filterOf(test, env))],
        [result, ...(otherwise ? [otherwise] : [])],
        env,
      );
    },
  ],
  [
    "nullif",
    ([first, second, ...more], env) => {
      if (!first || !second || more.length > 0) refuse("nullif() takes two arguments");
      const [value, other] = [env.value(first), env.keepingNulls("nullif()", () => env.value(second))];
      const equal = bare(compare("=", value, other));
      const plain = equal === `${value.sql} = ${other.sql}`;
      return {
        sql: plain ? `nullif(${listOf([value, other])})` : `IF(${equal}, NULL, ${bare(value)})`,
        type: value.type,
      };
    },
  ],
  [
    "try",
    ([only, ...more], env) =>
      only && more.length === 0
        ? env.with({ attempt: { failures: 0 } }).value(only)
        : refuse("try() takes one argument"),
  ],
]);

function coalesce(args: readonly Node[], env: Env): Value {
  const leading = env.keepingNulls("coalesce()", () => args.slice(0, -1).map((arg) => env.value(arg)));
  const values = unify([...leading, ...args.slice(-1).map((arg) => env.value(arg))]);
  return { sql: `coalesce(${listOf(values)})`, type: values[0]?.type ?? NULL };
}

function caseOf(node: Node, test: (node: Node) => Value, env: Env): Value {
  const clauses = partsOf(node, "WhenClause");
  const last = nth(node, -1);
  const tests = env.keepingNulls("a condition", () => clauses.map((clause) => test(nth(clause, 0))));
  return choice(
    tests,
    [...clauses.map((clause) => nth(clause, 1)), ...(last.rule === "WhenClause" ? [] : [last])],
    env,
  );
}

/** A result beyond the last test is the ELSE. */
function choice(tests: readonly Value[], results: readonly Node[], env: Env): Value {
  const values = unify(results.map((result) => env.value(result)));
  const arms = values.map((value, at) => {
    const test = tests[at];
    return test ? `WHEN ${bare(test)} THEN ${bare(value)}` : `ELSE ${bare(value)}`;
  });
  return { sql: `CASE ${arms.join(" ")} END`, type: values[0]?.type ?? NULL };
}
