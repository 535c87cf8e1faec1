import { type Call, callWith, type Machine } from "./machine.js";
import { descendants, field, type Syntax } from "./syntax.js";
import {
  dict,
  either,
  external,
  list,
  NONE,
  newScope,
  type Scope,
  Slots,
  UNKNOWN,
  type Value,
  type ValueOf,
} from "./value.js";

const MAX_CALL_DEPTH = 24;

export function lookUp(scope: Scope, name: string): Value | undefined {
  for (let at: Scope | undefined = scope; at; at = at.parent) {
    const value = (at.declared.get(name) ?? at.slots).get(name);
    if (value) return value;
  }
  return undefined;
}

function parametersOf(node: Syntax): Syntax[] {
  return (field(node, "parameters")?.children ?? []).filter(({ type }) => !type.endsWith("separator"));
}

/** With the stars of `*args` and `**kwargs`. */
function nameOf(parameter: Syntax): string {
  return /^\**[\p{L}\p{N}_]*/u.exec(parameter.text)?.[0] ?? "";
}

export function defineFunction(node: Syntax, decorators: readonly string[], scope: Scope, machine: Machine): Value {
  if (decorators.some((decorator) => /udf\b/.test(decorator))) return external("pyspark.sql.functions.udf()");
  const defaults = new Map<string, Value>();
  for (const parameter of parametersOf(node)) {
    const value = field(parameter, "value");
    if (value) defaults.set(nameOf(parameter), machine.evaluate(value, scope));
  }
  if (!machine.called.has(node)) machine.called.set(node, false);
  return { kind: "function", node, scope, defaults, decorators };
}

export function callFunction(callee: ValueOf<"function">, call: Call, machine: Machine): Value {
  const { node } = callee;
  if (machine.stack.length >= MAX_CALL_DEPTH || machine.stack.filter((active) => active === node).length > 2) {
    if (movesData(node)) machine.recorder.unresolved(call.line, "a call that is recursive or nested too deeply");
    return UNKNOWN;
  }
  const scope = newScope(callee.scope);
  const [args, named] = [[...call.args], new Map(call.named)];
  for (const name of parametersOf(node).map(nameOf)) {
    if (name.startsWith("**")) scope.slots.set(name.slice(2), dict(named, call.named.open));
    else if (name.startsWith("*")) scope.slots.set(name.slice(1), list(args.splice(0), call.named.open));
    else {
      const fallback = call.named.open ? undefined : callee.defaults.get(name);
      const value = args.shift() ?? named.get(name) ?? fallback ?? UNKNOWN;
      scope.slots.set(name, machine.audit?.screened(name, value) ?? value);
      named.delete(name);
    }
  }
  machine.called.set(node, true);
  machine.stack.push(node);
  const body = field(node, "body");
  if (node.type === "lambda") scope.returned.push(machine.evaluate(body, scope));
  else if (machine.execute(body, scope) === "normal") scope.returned.push(NONE);
  machine.stack.pop();
  const generates = node.text.includes("yield") && [...descendants(node)].some(({ type }) => type === "yield");
  return generates ? UNKNOWN : either(scope.returned, call.line);
}

export function defineClass(node: Syntax, scope: Scope, machine: Machine): Value {
  const bases = (field(node, "superclasses")?.children ?? []).map((base) => machine.evaluate(base, scope));
  const body = field(node, "body");
  // A method does not see its class's names, but it does see `super`.
  const enclosing = newScope(scope);
  enclosing.slots.set("__base__", bases[0] ?? UNKNOWN);
  const inner = newScope(enclosing);
  machine.execute(body, inner);
  const slots = new Slots();
  for (const [name, value] of inner.slots)
    slots.set(name, value.kind === "function" ? { ...value, scope: enclosing } : value);
  const annotated = (body?.children ?? []).flatMap(({ children: [line] }) =>
    line?.type === "assignment" && field(line, "type") ? (field(line, "left")?.text ?? []) : [],
  );
  const inherited = bases.flatMap((base) => (base.kind === "class" ? base.fields : []));
  return { kind: "class", slots, bases, fields: [...new Set([...inherited, ...annotated])] };
}

export function inherit(type: Value | undefined, name: string): Value | undefined {
  const pending = new Set([type]);
  for (const candidate of pending) {
    if (candidate?.kind !== "class") continue;
    if (candidate.slots.has(name)) return candidate.slots.get(name);
    for (const base of candidate.bases) pending.add(base);
  }
  return undefined;
}

export function member(owner: ValueOf<"object" | "class">, name: string, line: number, machine: Machine): Value {
  const own = owner.kind === "object" ? owner.slots.get(name) : undefined;
  if (own) return own;
  const type = owner.kind === "object" ? owner.type : owner;
  const value = inherit(type, name) ?? external(`?.${name}`);
  if (value.kind !== "function" || value.decorators.includes("staticmethod")) return value;
  if (value.decorators.includes("classmethod")) return { kind: "partial", callee: value, args: [type ?? UNKNOWN] };
  if (owner.kind === "class") return value;
  if (value.decorators.some((one) => one.endsWith("property"))) return machine.invoke(value, callWith([owner], line));
  return { kind: "partial", callee: value, args: [owner] };
}

export function instantiate(type: ValueOf<"class">, call: Call, machine: Machine): Value {
  const self: Value = { kind: "object", slots: new Slots(), type };
  const initialiser = inherit(type, "__init__");
  if (initialiser) machine.invoke(initialiser, { ...call, args: [self, ...call.args] });
  else {
    // A dataclass or a named tuple.
    for (const [position, name] of type.fields.entries()) {
      const value = argumentFor(call, position, name);
      if (value) self.slots.set(name, value);
    }
    const finish = inherit(type, "__post_init__");
    if (finish) machine.invoke(finish, callWith([self], call.line));
  }
  return self;
}

function argumentFor({ args, named }: Call, position: number, name: string): Value | undefined {
  return args[position] ?? named.get(name) ?? (named.open ? UNKNOWN : undefined);
}

/** By its text alone, for a function that is not followed. */
export function movesData({ text }: Syntax): boolean {
  return /from_(catalog|options|jdbc_conf)\b|\.(getSink|sql|table|writeTo)\(|\.(read|write)(Stream)?[\s\\]*\.|\bwr\.\w+\./.test(
    text,
  );
}
