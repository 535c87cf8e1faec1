import { has, type Node, nth, partOf, wordsOf } from "../parse-tree.js";
import { refuse } from "../untranslatable.js";
import { SPECIAL_FORMS } from "./conditionals.js";
import type { Env } from "./env.js";
import { rulesFor } from "./functions/allow-list.js";
import type { Call, Rule } from "./functions/rule.js";
import { type Argument, fit, type Lambda } from "./functions/signature.js";
import type { Constructs } from "./literals.js";
import { filterOf } from "./predicates.js";
import { typeName } from "./sql-type.js";
import { isIdentifier, nameOf, pathOf, stringOf, unsupported } from "./syntax.js";
import { bare, listOf, textValue, type Value } from "./value.js";
import { sortKeysOf, windowOf } from "./window.js";

type Clauses = Pick<Call, "distinct" | "filter" | "order" | "ignoreNulls" | "window">;

const NONE: Clauses = { distinct: false, order: [], ignoreNulls: false };
const CLAUSE = /^(SetQuantifier|SortItem|Filter|NullTreatment|Over)$/;

/** Functions, and the syntax that stands for one. */
export const CALLS: Constructs = {
  FunctionCall: functionCall,
  Concatenation: (node, env) => callOn("concat", chainOf(node), env),
  Substring: (node, env) => callOn("substr", node.parts, env),
  Position: (node, env) => callOn("strpos", node.parts.toReversed(), env),
  Extract: (node, env) => callOn(nameOf(nth(node, 0)), node.parts.slice(1), env),
  CurrentDate: (_, env) => invoke("current_date", [], env),
  CurrentTimestamp: (node, env) => (node.tokens.length > 1 ? unsupported(node) : invoke("now", [], env)),
  LocalTimestamp: (node, env) => (node.tokens.length > 1 ? unsupported(node) : invoke("localtimestamp", [], env)),
  Trim(node, env) {
    const side = partOf(node, "TrimsSpecification");
    const args = node.parts.filter((part) => part !== side);
    const name = { LEADING: "ltrim", TRAILING: "rtrim" }[wordsOf(side)] ?? "trim";
    return callOn(name, has(node, "FROM") ? args.toReversed() : args, env);
  },
  ListAgg(node, env) {
    const [value, separator, overflow] = node.parts.filter(({ rule }) => !CLAUSE.test(rule));
    if (!value || overflow || separator?.rule.startsWith("ListAgg")) unsupported(overflow ?? node);
    return invoke(
      "listagg",
      [env.value(value), textValue(separator ? stringOf(separator) : "")],
      env,
      clausesOf(node, env),
    );
  },
};

function chainOf(node: Node): Node[] {
  return node.rule === "Concatenation" ? [...chainOf(nth(node, 0)), nth(node, 1)] : [node];
}

function functionCall(node: Node, env: Env): Value {
  const [head, ...rest] = node.parts;
  const name = (head && pathOf(head)?.join(".")) ?? unsupported(node);
  const args = rest.filter(({ rule }) => !CLAUSE.test(rule));
  if (has(node, "*") && args.length > 0) unsupported(node);
  const form = args.length === rest.length ? SPECIAL_FORMS.get(name) : undefined;
  return form ? form(args, env) : callOn(name, args, env, clausesOf(node, env));
}

function clausesOf(node: Node, env: Env): Clauses {
  const [filter, over] = [partOf(node, "Filter"), partOf(node, "Over")];
  const plain = env.with({ attempt: undefined });
  return {
    distinct: has(partOf(node, "SetQuantifier"), "DISTINCT"),
    filter: filter && filterOf(nth(nth(filter, 0), 0), plain),
    order: sortKeysOf(node, plain),
    ignoreNulls: has(partOf(node, "NullTreatment"), "IGNORE"),
    window: over && windowOf(nth(over, 0), plain),
  };
}

function callOn(name: string, nodes: readonly Node[], env: Env, clauses = NONE): Value {
  const rules = rulesFor(name);
  if (rules.length === 0) refuse(`the function ${name}() has no faithful translation`);
  // An aggregate's arguments are worked out before it, beyond the reach of a `try` around it.
  const inner = rules.some(({ kind }) => kind) ? env.with({ attempt: undefined }) : env;
  const translate = (): Argument[] =>
    nodes.map((node) => (node.rule === "Lambda" ? lambdaOf(node, inner) : inner.value(node)));
  return invoke(
    name,
    rules.some(({ takesNull }) => takesNull) ? env.keepingNulls(`${name}()`, translate) : translate(),
    env,
    clauses,
  );
}

function lambdaOf(node: Node, env: Env): Lambda {
  const names = node.parts.slice(0, -1).filter(isIdentifier).map(nameOf);
  const lambdas = env.here.lambdas + 1;
  const variables = names.map((_, at) => `_${"xyzw"[at] ?? "v"}${lambdas}`);
  return {
    arity: names.length,
    apply(types) {
      const bound = types.map((type, at) => ({
        name: names[at],
        sql: variables[at] ?? "",
        type,
        qualifiers: [],
        sources: [],
      }));
      const body = env.keepingNulls("a lambda", () => env.with({ lambdas }).over(bound).value(nth(node, -1)));
      return { head: variables.length === 1 ? variables.join() : `(${variables.join(", ")})`, body };
    },
  };
}

/** Translates a call of one of Athena's functions on arguments that are translated already. */
export function invoke(name: string, args: readonly Argument[], env: Env, clauses = NONE): Value {
  for (const rule of rulesFor(name)) {
    const fitted = fit(rule.signature, args);
    if (!fitted) continue;
    checkClauses(name, rule, clauses);
    const { values, type } = fitted;
    const again: Call["invoke"] = (other, ...others) =>
      invoke(other, others, env, rulesFor(other).some(({ kind }) => kind) ? clauses : NONE);
    const { rewrite, fails } = rule;
    const result =
      typeof rewrite === "string"
        ? fill(rewrite, values)
        : rewrite({ ...clauses, env, type, invoke: again }, ...values);
    const value = typeof result === "string" ? { sql: result, type } : result;
    return fails ? { ...value, sql: env.checked(value.sql, values, fails) } : value;
  }
  const types = args.map((arg) => ("sql" in arg ? typeName(arg.type) : "a lambda"));
  const literals = rulesFor(name).some(({ signature }) => signature.includes("literal "))
    ? ", or needs a literal where it has none"
    : "";
  return refuse(`${name}(${types.join(", ")}) has no faithful translation${literals}`);
}

function checkClauses(name: string, rule: Rule, { distinct, filter, order, ignoreNulls, window }: Clauses): void {
  const misplaced = Object.entries({
    DISTINCT: distinct && rule.kind !== "aggregate",
    FILTER: filter && rule.kind !== "aggregate",
    "ORDER BY": order.length > 0 && !rule.ordered,
    "IGNORE NULLS": ignoreNulls && !rule.ignoresNulls,
    OVER: window && !rule.kind,
  }).find(([, is]) => is);
  if (misplaced) refuse(`${name}() with ${misplaced[0]} has no faithful translation`);
  if (rule.kind === "window" && !window) refuse(`${name}() needs OVER`);
}

function fill(template: string, values: readonly Value[]): string {
  return template.replace(/\$(\*|[1-9])/g, (mark, which: string, at: number) => {
    if (which === "*") return listOf(values);
    const value = values[Number(which) - 1];
    const isWholeArgument = /(\w\(|, )$/.test(template.slice(0, at)) && /^([,)]| AS )/.test(template.slice(at + 2));
    return value ? (isWholeArgument ? bare(value) : value.sql) : mark;
  });
}
