import type { Applied } from "../catalog/applied.js";
import { tableOf } from "../catalog/marker.js";
import { schemaLabel, sourceKey, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { Relation } from "../catalog/relation.js";
import { Claims } from "./claims.js";
import { keyOf, type Planned } from "./estate.js";
import { showsAnew, stepsOf } from "./plan.js";
import type { DatabasePlan } from "./plan-database.js";
import { grantsLess } from "./policies.js";
import { relationsOf } from "./subject.js";

/** What a pass over a few tables knows of the rest. */
interface Rest {
  readonly claims: Claims<string>;
  /** The keys of our tables, by the path that Glue had for them. */
  readonly origins: ReadonlyMap<string | undefined, readonly string[]>;
  /** The labels of the schemas that do not exist yet. */
  readonly missing: ReadonlySet<string>;
  /** The keys of all that is read, however indirectly, by a view with grants of ours. */
  readonly exposed: ReadonlySet<string>;
  /** The keys of the objects that go ahead. */
  readonly cleared: ReadonlySet<string>;
}

/** What only a pass over the whole estate can judge. The first that applies is the reason given. */
const REASONS: Readonly<Record<string, (planned: Planned, rest: Rest) => boolean>> = {
  "an earlier change is unfinished": ({ subject }) =>
    subject.holding.record?.intent !== undefined || subject.holding.key !== keyOf(subject),
  "it is not where it was last seen": ({ subject: { holding } }) =>
    (holding.record?.places.length ?? 0) > holding.found.length,
  "it reads something that must wait": ({ subject: { desired } }, { cleared }) =>
    desired?.kind === "view" &&
    !(desired.derivation?.whole && desired.derivation.reads.every((name) => cleared.has(sourceKey(name)))),
  "its name or path is not free": ({ subject, plan }, { claims }) =>
    (subject.obstacle !== undefined && subject.obstacle.finding.code !== "hazard") ||
    (subject.holding.found.length === 0 &&
      plan.relations.some((each) =>
        claims.collision(each.name, tableOf([each])?.location, (key) => key !== keyOf(subject)),
      )),
  "it may be another table under a new name": ({ subject: { desired, holding } }, { origins }) =>
    holding.found.length === 0 && (origins.get(desired?.sourceLocation) ?? []).some((key) => key !== holding.key),
  "it moves": ({ subject: { holding }, plan }) =>
    holding.found.length > 0 && placesOf(relationsOf(holding)) !== placesOf(plan.relations),
  "its schema is new": ({ plan }, { missing }) => plan.relations.some(({ name }) => missing.has(schemaLabel(name))),
  // The brake weighs all of a pass's revokes together, so many small passes must not make them.
  "it loses a grant": ({ plan }) =>
    stepsOf(plan).some(({ kind }) => kind === "revoke") ||
    (plan.access !== undefined && grantsLess(plan.access.had, plan.access.granted).length > 0),
  "a view with grants reads it": ({ subject, plan }, { exposed }) =>
    subject.obstacle?.finding.code === "hazard" || (exposed.has(keyOf(subject)) && showsAnew(plan)),
};

export interface Sorted {
  readonly alone: readonly Planned[];
  /** Why each of the others waits for a whole pass, by key. */
  readonly waiting: ReadonlyMap<string, string>;
}

/** Picks the plans that are right whatever the unread tables hold. Each view must come after what it reads. */
export function sortAlone(
  objects: readonly Planned[],
  databases: readonly DatabasePlan[],
  records: ReadonlyMap<string, Applied>,
): Sorted {
  const cleared = new Set<string>();
  const missing = new Set(databases.flatMap(({ creates }) => [...creates.values()]));
  const located = [...records.keys()].filter((key) => records.get(key)?.sourceLocation);
  const origins = groupBy(located, (key) => records.get(key)?.sourceLocation);
  const rest = { claims: claimsOf(records), origins, missing, exposed: exposedBy(records), cleared };
  const waiting = new Map<string, string>();
  const alone = objects.filter((planned) => {
    if (!planned.subject.desired) return false;
    const [reason] = Object.entries(REASONS).find(([, applies]) => applies(planned, rest)) ?? [];
    if (reason) waiting.set(keyOf(planned.subject), reason);
    else cleared.add(keyOf(planned.subject));
    return !reason;
  });
  return { alone, waiting };
}

function claimsOf(records: ReadonlyMap<string, Applied>): Claims<string> {
  const claims = new Claims<string>();
  for (const [holder, { places, fields, intent }] of records) {
    for (const { name } of places) claims.add({ name, location: fields?.location, holder });
    for (const claim of intent?.creating ?? []) claims.add({ ...claim, holder });
  }
  return claims;
}

function exposedBy(records: ReadonlyMap<string, Applied>): Set<string> {
  const readsOf = (record: Applied | undefined): string[] => record?.reads?.reads.map(sourceKey) ?? [];
  const exposed = new Set([...records.values()].filter(({ granted }) => granted).flatMap(readsOf));
  for (const key of exposed) for (const below of readsOf(records.get(key))) exposed.add(below);
  return exposed;
}

function placesOf(relations: readonly Relation[]): string {
  return JSON.stringify(relations.map((each) => [unityLabel(each.name), tableOf([each])?.location]));
}
