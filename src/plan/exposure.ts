import type { Grant } from "../catalog/relation.js";
import { keyOf, type Planned } from "./estate.js";
import { type Rules, showsAnew } from "./plan.js";
import { planRestore } from "./plan-object.js";
import { grantsLess } from "./policies.js";
import type { Subject } from "./subject.js";

/** A view with grants to lose, over objects that are about to show something else. */
export interface Exposure {
  readonly view: Planned;
  /** The keys of those objects. They must wait for the revokes, although the view's own turn comes after theirs. */
  readonly below: readonly string[];
}

export function exposuresOf(objects: readonly Planned[], rules: Rules): Exposure[] {
  const changing = new Map(
    objects.filter(({ plan }) => showsAnew(plan)).map(({ subject }) => [subject.holding.key, keyOf(subject)]),
  );
  return objects.flatMap((view) => {
    const below = view.subject.reading?.opens.flatMap((key) => changing.get(key) ?? []) ?? [];
    return below.length > 0 && grantsToLose(view.subject, rules).length > 0 ? [{ view, below }] : [];
  });
}

/** Those that a view loses before anything changes below it. Even one that is in sync may have to, for a while. */
export function grantsToLose(view: Subject, rules: Rules): Grant[] {
  const { access } = planRestore(view, rules);
  return access ? grantsLess(view.holding.record?.granted ?? [], access.granted) : [];
}
