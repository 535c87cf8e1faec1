import { finding } from "../catalog/finding.js";
import { parseSourceKey, type SourceName, sourceKey, sourceLabel } from "../catalog/name.js";
import { keyOf, type Planned } from "./estate.js";
import { type Rules, stepsOf } from "./plan.js";
import { heldBack, planRestore } from "./plan-object.js";
import { markOn } from "./stage.js";
import type { Subject } from "./subject.js";

/** A view with grants to lose, over objects that are about to show something else. */
export interface Exposure {
  readonly view: Planned;
  /** The keys of those objects. They must wait for the revokes, although the view's own turn comes after theirs. */
  readonly below: readonly string[];
}

export function exposuresOf(objects: readonly Planned[], rules: Rules): Exposure[] {
  const changing = new Set(
    objects
      .filter(({ plan }) => stepsOf(plan).some(({ kind }) => /^(replace-query|create-view|create-table)$/.test(kind)))
      .map(({ subject }) => keyOf(subject)),
  );
  const readsBelow = standingReads(objects.map(({ subject }) => subject));
  return objects.flatMap((view) => {
    const { key, record } = view.subject.holding;
    if (!record?.granted || !record.reads || view.plan.status === "in-sync") return [];
    const below = readsBelow(key).filter((each) => changing.has(each));
    const revokes = below.length > 0 && stepsOf(planRestore(view.subject, rules)).some(({ kind }) => kind === "revoke");
    return revokes ? [{ view, below }] : [];
  });
}

/**
 * Gives a function that holds back a view which is to read new tables, while a view above it has grants of ours and
 * rights that this pass did not read whole. Its readers would see those tables, whether or not they may.
 */
export function unreadViewGuard(subjects: readonly Subject[], rules: Rules): (planned: Planned) => Planned {
  const readsBelow = standingReads(subjects);
  const readers = new Map<string, string>();
  for (const { desired, holding, gone } of subjects) {
    const known = gone ? rules.accessRead === "whole" : desired?.access?.whole;
    if (known || !holding.record?.granted || markOn(holding) === "released") continue;
    for (const key of readsBelow(holding.key)) readers.set(key, holding.key);
  }
  return (planned) => {
    const reader = readers.size > 0 && readers.get(keyOf(planned.subject));
    if (!reader || !readsMore(planned)) return planned;
    const label = sourceLabel(parseSourceKey(reader));
    const why = finding(
      "access-unknown",
      `Its new query would show other tables through ${label}, whose rights this pass did not read whole.`,
      `Sync it together with ${label}, and with Lake Formation's permissions, tags and filters.`,
    );
    return heldBack(planned, { status: "withheld", finding: why }, rules);
  };
}

function readsMore({ subject: { desired, holding }, plan }: Planned): boolean {
  if (!desired?.derivation || !stepsOf(plan).some(({ kind }) => kind === "replace-query" || kind === "create-view"))
    return false;
  const before = new Set(holding.record?.reads?.reads.map(sourceKey));
  return !desired.derivation.whole || desired.derivation.reads.some((name) => !before.has(sourceKey(name)));
}

/** Gives the keys of all that a view reads as it stands, however indirectly. */
function standingReads(subjects: readonly Subject[]): (view: string) => string[] {
  const direct = new Map<string, readonly SourceName[]>();
  for (const { holding } of subjects) if (holding.record?.reads) direct.set(holding.key, holding.record.reads.reads);
  return (view) => {
    const reached = new Set([view]);
    for (const each of reached) for (const name of direct.get(each) ?? []) reached.add(sourceKey(name));
    return [...reached].slice(1);
  };
}
