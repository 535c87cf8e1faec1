import { type SourceName, sourceKey } from "../catalog/name.js";
import { keyOf, type Planned } from "./estate.js";
import { type Rules, showsAnew, stepsOf } from "./plan.js";
import { planRestore } from "./plan-object.js";
import type { Subject } from "./subject.js";

/** A view with grants to lose, over objects that are about to show something else. */
export interface Exposure {
  readonly view: Planned;
  /** The keys of those objects. They must wait for the revokes, although the view's own turn comes after theirs. */
  readonly below: readonly string[];
}

export function exposuresOf(objects: readonly Planned[], rules: Rules): Exposure[] {
  const changing = new Set(objects.filter(({ plan }) => showsAnew(plan)).map(({ subject }) => keyOf(subject)));
  const readsBelow = standingReads(objects.map(({ subject }) => subject));
  return objects.flatMap((view) => {
    const { key, record } = view.subject.holding;
    if (!record?.granted || !record.reads || view.plan.status === "in-sync") return [];
    const below = readsBelow(key).filter((each) => changing.has(each));
    const revokes = below.length > 0 && stepsOf(planRestore(view.subject, rules)).some(({ kind }) => kind === "revoke");
    return revokes ? [{ view, below }] : [];
  });
}

/** Gives the keys of all that a view reads as it stands, however indirectly. */
export function standingReads(subjects: readonly Subject[]): (view: string) => string[] {
  const direct = new Map<string, readonly SourceName[]>();
  for (const { holding } of subjects) if (holding.record?.reads) direct.set(holding.key, holding.record.reads.reads);
  return (view) => {
    const reached = new Set([view]);
    for (const each of reached) for (const name of direct.get(each) ?? []) reached.add(sourceKey(name));
    return [...reached].slice(1);
  };
}
