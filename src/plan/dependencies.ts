import { finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import { sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { followsGlue } from "../catalog/status.js";
import { keyOf, type Planned } from "./estate.js";
import { structureOf } from "./fields.js";
import { stepsOf } from "./plan.js";
import { hasGrant } from "./policies.js";
import type { Obstacle, Subject } from "./subject.js";

/** Each object comes in a later wave than all that it reads. Translation has already blocked any circle. */
export function inWaves<T>(items: readonly T[], subjectOf: (item: T) => Subject): T[][] {
  const views = new Map(
    items
      .map(subjectOf)
      .filter(({ desired }) => desired?.derivation)
      .map((subject) => [keyOf(subject), subject]),
  );
  const depths = new Map<string, number>();
  const depthOf = (key: string): number => {
    const reads = views.get(key)?.desired?.derivation?.reads;
    if (reads && !depths.has(key)) depths.set(key, 1 + Math.max(0, ...reads.map((name) => depthOf(sourceKey(name)))));
    return depths.get(key) ?? 0;
  };
  const waves = groupBy(items, (item) => (views.size > 0 ? depthOf(keyOf(subjectOf(item))) : 0));
  return [...waves].sort(([a], [b]) => a - b).map(([, wave]) => wave);
}

/**
 * Why a view's statements must wait: something that it reads will not be there as Glue has it.
 * Its name could even be that of someone else's table, from which the view would read wrong rows.
 */
export function dependencyObstacle(
  { subject, plan }: Planned,
  earlier: ReadonlyMap<string, Planned>,
): Obstacle | undefined {
  if (!subject.desired?.derivation || subject.obstacle || plan.status === "released") return undefined;
  const rewrites = stepsOf(plan).some(({ kind }) => kind === "create-view" || kind === "replace-query");
  const newcomers = stepsOf(plan).flatMap(({ kind, principal }) => (kind === "grant" && principal) || []);
  const lacking = subject.desired.derivation.reads
    .flatMap((name) => earlier.get(sourceKey(name)) ?? [])
    .find(
      (each) =>
        (rewrites && !standsAsWanted(each)) || (hasWaiting(subject) && opensTooMuch(each)) || shutsOut(each, newcomers),
    );
  if (!lacking?.subject.desired) return undefined;
  const { status, findings } = lacking.plan;
  const cause = findings.findLast(({ severity }) => severity === "error") ?? findings.at(-1);
  const label = sourceLabel(lacking.subject.desired);
  const chain =
    cause?.code === "view-dependency"
      ? cause.message.replace(/^It reads/, () => `${label}, which reads`)
      : `${label}, which is ${status} (${cause?.code}).`;
  return {
    status: "blocked",
    finding: finding("view-dependency", `It reads ${chain}`),
    waitsFor: lacking.subject.obstacle?.waitsFor,
  };
}

/** Some reader may have the view only once it, or one below it, has its new query. */
export function hasWaiting({ desired }: Subject): boolean {
  return desired?.access?.grantees.some(({ waits }) => waits) ?? false;
}

/** It keeps an old query, which a grant on a view above it would open. */
function opensTooMuch({ subject, plan }: Planned): boolean {
  return hasWaiting(subject) && !followsGlue(plan.status);
}

/** It is held back, and these may not have it as it stands. A grant on a view above it would let them in. */
function shutsOut({ plan }: Planned, principals: readonly string[]): boolean {
  if (principals.length === 0 || followsGlue(plan.status) || plan.status === "released") return false;
  const grants = plan.status === "failed" ? [] : (faceOf(plan.relations)?.grants ?? []);
  return principals.some((principal) => !hasGrant(grants, { principal, privilege: "SELECT" }));
}

function standsAsWanted({ subject: { desired }, plan }: Planned): boolean {
  // A view is translated against a released table as that stands.
  if (plan.status === "released") return true;
  const face = faceOf(plan.relations);
  if (!face || !desired || plan.status === "failed" || unityLabel(face.name) !== unityLabel(desired.target))
    return false;
  return structureOf(plan.relations).columns === structureOf(desired.relations).columns;
}
