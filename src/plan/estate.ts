import type { Current } from "../catalog/current.js";
import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { coversTable, type Scope } from "../catalog/glob.js";
import { parseSourceKey, schemaLabel, sourceKey, sourceLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { type Outline, outlineOf, spotsOf } from "../catalog/outline.js";
import { counted, someOf } from "../catalog/prose.js";
import { followsGlue } from "../catalog/status.js";
import type { Policy } from "../config/settings-schema.js";
import { brake } from "./brake.js";
import { type ObjectPlan, stepsOf } from "./plan.js";
import { grantsLess } from "./policies.js";
import { markOn, stageAsked } from "./stage.js";
import { relationsOf, type Subject } from "./subject.js";

const TABLES_PER_SCHEMA = 10_000;
const SCHEMAS_PER_CATALOG = 10_000;

/** A table or view with its plan. */
export interface Planned {
  readonly subject: Subject;
  readonly plan: ObjectPlan;
}

/** What Glue asks for, if that will stand once the plan has run. It is quicker to read than the plan's own relations. */
export function wantedAfter({ subject, plan }: Planned): Desired | undefined {
  return followsGlue(plan.status) && stageAsked(subject) !== "released" ? subject.desired : undefined;
}

export function outlineAfter(planned: Planned): Outline {
  return wantedAfter(planned)?.outline ?? outlineOf(planned.plan.relations);
}

/** What can only be said of all the plans together. One of severity `error` stops the pass. */
export function estateFindings(
  subjects: readonly Subject[],
  planned: readonly Planned[],
  current: Current,
  scope: Scope,
  policy: Policy,
): Finding[] {
  const ours = subjects.filter(
    ({ holding }) => relationsOf(holding).length > 0 || (holding.record?.places.length ?? 0) > 0,
  );
  const removed = planned.filter(
    ({ subject, plan }) => subject.gone && stepsOf(plan).length > 0 && plan.relations.length === 0,
  );
  const revoked = planned.flatMap(({ plan: { access } }) => (access ? grantsLess(access.had, access.granted) : []));
  const unproven = ours
    .filter(({ desired, gone, holding }) => !desired && !gone && markOn(holding) !== "released")
    .map(({ holding }) => parseSourceKey(holding.key))
    .filter((name) => coversTable(scope, name));
  return [
    ...brake("drop", removed.length, ours.length, policy),
    ...brake("revoke", revoked.length, ours.flatMap(({ holding }) => holding.record?.granted ?? []).length, policy),
    ...(unproven.length > 0
      ? [
          finding(
            "absent-unproven",
            `The listing lacks ${counted(unproven.length, "table")} of ours, but is not whole: ${someOf(unproven.map(sourceLabel))}.`,
          ),
        ]
      : []),
    ...quotaFindings(planned, current),
  ];
}

function quotaFindings(planned: readonly Planned[], current: Current): Finding[] {
  const added = planned
    .filter(({ subject }) => subject.holding.found.length === 0)
    .flatMap((each) => spotsOf(outlineAfter(each)).map(({ name }) => schemaLabel(name)));
  const growing = new Set(added);
  const tables = groupBy([...current.found.map(({ name }) => schemaLabel(name)), ...added], (label) => label);
  const schemas = groupBy(new Set([...current.schemas.keys(), ...growing]), (label) => label.split(".")[0]);
  const over = (holder: string | undefined, count: number, noun: string, quota: number): Finding[] =>
    count > quota
      ? [
          finding(
            "quota-near",
            `${holder} would hold ${counted(count, noun)}, and the default quota is ${quota.toLocaleString("en-US")}.`,
          ),
        ]
      : [];
  return [
    ...[...growing].flatMap((schema) => over(schema, tables.get(schema)?.length ?? 0, "table", TABLES_PER_SCHEMA)),
    ...[...schemas].flatMap(([catalog, each]) => over(catalog, each.length, "schema", SCHEMAS_PER_CATALOG)),
  ];
}

/** The key under which an object is reported. After a rename in Glue, its record may still be under the old one. */
export function keyOf({ desired, holding }: Subject): string {
  return desired ? sourceKey(desired) : holding.key;
}
