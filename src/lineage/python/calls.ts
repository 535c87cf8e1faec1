import { auditMethod } from "./audit-calls.js";
import { columnMethod } from "./columns.js";
import { DICT_METHODS, LIST_METHODS, update } from "./containers.js";
import { attribute } from "./expressions.js";
import { frameMethod } from "./frames.js";
import { callFunction, inherit, instantiate, lookUp } from "./functions.js";
import { SINK_METHODS, SOURCE_METHODS } from "./glue-io.js";
import { PARSER_METHODS } from "./job-arguments.js";
import { callLibrary } from "./library.js";
import type { Call, Machine } from "./machine.js";
import { DELTA_METHODS, READER_METHODS, WRITER_METHODS } from "./spark-io.js";
import { STRING_METHODS } from "./strings.js";
import { field, type Syntax } from "./syntax.js";
import { fixedText, itemsOf, iterate, type Scope, Slots, show, UNKNOWN, type Value } from "./value.js";

const BUILDERS = {
  reader: READER_METHODS,
  writer: WRITER_METHODS,
  source: SOURCE_METHODS,
  sink: SINK_METHODS,
  delta: DELTA_METHODS,
  parser: PARSER_METHODS,
};

function argumentsOf(node: Syntax | undefined, scope: Scope, machine: Machine): Omit<Call, "line"> {
  const args: Value[] = [];
  const named = new Slots();
  for (const child of node?.type === "generator_expression" ? [node] : (node?.children ?? [])) {
    if (child.type === "keyword_argument") {
      const [name, value] = [field(child, "name")?.text ?? "", machine.evaluate(field(child, "value"), scope)];
      named.set(name, machine.audit?.screened(name, value) ?? value);
    } else if (child.type === "dictionary_splat")
      update(named, machine.evaluate(child.children[0], scope), machine.heap);
    else if (child.type === "list_splat") {
      const items = machine.evaluate(child.children[0], scope);
      named.open ||= !itemsOf(items);
      args.push(...iterate(items));
    } else args.push(machine.evaluate(child, scope));
  }
  return { args, named };
}

export function evaluateCall(node: Syntax, scope: Scope, machine: Machine): Value {
  const callee = field(node, "function");
  const receiver = callee?.type === "attribute" ? field(callee, "object") : undefined;
  const method = callee && receiver && field(callee, "attribute");
  const self = machine.evaluate(receiver ?? callee, scope);
  const call = { ...argumentsOf(field(node, "arguments"), scope, machine), line: (method ?? node).line };
  if (!method) {
    const name = self.kind === "unknown" && self.path === "getattr" ? fixedText(call.args[1]) : undefined;
    if (name) machine.audit?.doubt(call.line, "a call of getattr()");
    return name ? attribute(call.args[0] ?? UNKNOWN, name, call.line, machine) : invoke(self, call, machine);
  }
  const name = method.text;
  if (receiver.text.startsWith("super(") && receiver.type === "call") {
    const inherited = inherit(lookUp(scope, "__base__"), name);
    return invoke(inherited, { ...call, args: [lookUp(scope, "self") ?? UNKNOWN, ...call.args] }, machine);
  }
  auditMethod(self, name, call, machine);
  switch (self.kind) {
    case "text":
      return STRING_METHODS.get(name)?.(self.text, call) ?? UNKNOWN;
    case "list":
      return LIST_METHODS.get(name)?.(self.slots, call, machine.heap) ?? UNKNOWN;
    case "dict": {
      const value = DICT_METHODS.get(name)?.(self.slots, call, machine.heap) ?? UNKNOWN;
      return machine.audit?.screened(show(call.args[0]), value) ?? value;
    }
    case "frame": {
      // `df.na.drop` drops rows, not columns.
      const onNulls = self.frame.kind === "opaque" && self.frame.operation === "na" && /\bna$/.test(receiver.text);
      return frameMethod(self, onNulls && name === "drop" ? "dropna" : name, call, machine);
    }
    case "column":
      return columnMethod(self.expression, name, call);
    case "builder":
      return BUILDERS[self.role].get(name)?.(self, call, machine, name) ?? self;
    case "unknown":
      return callLibrary(`${self.path}.${name}`, call, machine, receiver.text.slice(-40));
    default:
      return invoke(attribute(self, name, call.line, machine), call, machine);
  }
}

export function invoke(callee: Value | undefined, call: Call, machine: Machine): Value {
  if (callee?.kind === "function") return callFunction(callee, call, machine);
  if (callee?.kind === "class") return instantiate(callee, call, machine);
  if (callee?.kind !== "partial") return callLibrary(callee?.kind === "unknown" ? callee.path : "?", call, machine);
  const named = new Slots([...(callee.named ?? []), ...call.named]);
  named.open = call.named.open || (callee.named?.open ?? false);
  return invoke(callee.callee, { args: [...callee.args, ...call.args], named, line: call.line }, machine);
}
