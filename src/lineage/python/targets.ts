import { setItem } from "./containers.js";
import type { Machine } from "./machine.js";
import { field, type Syntax } from "./syntax.js";
import { itemsOf, type Scope, show, UNKNOWN, type Value } from "./value.js";

export function bind(name: string, value: Value, scope: Scope, machine: Machine): void {
  machine.heap.set(scope.declared.get(name) ?? scope.slots, name, machine.audit?.screened(name, value) ?? value);
}

/** Stores a value in whatever can stand left of `=`. */
export function assign(target: Syntax | undefined, value: Value, scope: Scope, machine: Machine): void {
  if (!target) return;
  if (target.type === "identifier") bind(target.text, value, scope, machine);
  else if (target.type === "attribute") {
    const owner = machine.evaluate(field(target, "object"), scope);
    const name = field(target, "attribute")?.text ?? "";
    machine.audit?.doubt(target.line, "an assignment to an attribute");
    if (owner.kind === "object" || owner.kind === "class") machine.heap.set(owner.slots, name, value);
  } else if (target.type === "subscript") {
    const container = machine.evaluate(field(target, "value"), scope);
    if (container.kind !== "dict") machine.audit?.doubt(target.line, "an assignment to an item");
    const key = machine.evaluate(field(target, "subscript"), scope);
    setItem(container, key, machine.audit?.screened(show(key), value) ?? value, machine.heap);
  } else if (target.type === "as_pattern_target") assign(target.children[0], value, scope, machine);
  else {
    const items = itemsOf(value);
    const fits = items?.length === target.children.length && !target.text.includes("*");
    for (const [index, part] of target.children.entries())
      assign(part, (fits && items[index]) || UNKNOWN, scope, machine);
  }
}
