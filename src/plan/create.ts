import type { Desired } from "../catalog/desired.js";
import { marked } from "../catalog/marker.js";
import { sourceKey } from "../catalog/name.js";
import { unlessEmpty } from "../catalog/packed.js";
import { textMapOf } from "../catalog/relation.js";
import { accessRecords, settleAccess } from "./access.js";
import { stepsToSettle } from "./access-steps.js";
import { changesOf } from "./changes.js";
import { assign } from "./diff.js";
import { DELTA_SCHEMA, fieldsOf } from "./fields.js";
import { inheritanceObjections } from "./others-access.js";
import { partitionsOf } from "./partition-diff.js";
import type { ObjectPlan, Rules } from "./plan.js";
import { readsRecords } from "./readings.js";
import { underWay } from "./record.js";
import type { Standing } from "./standing.js";
import type { Subject } from "./subject.js";

const NOTHING_STANDS: Standing = { actual: [], current: [], interrupted: false };

/** Whether neither Unity Catalog nor the state has heard of the object, and nothing speaks against making it. */
export function isNewcomer({ holding, request }: Subject, desired: Desired, rules: Rules): boolean {
  const unknown = holding.found.length === 0 && !holding.record;
  return unknown && !request && inheritanceObjections(desired, rules).length === 0;
}

/** The plan that `follow` would make for a newcomer. With only one side to go by, it needs no diff. */
export function create(subject: Subject, desired: Desired, rules: Rules): ObjectPlan {
  const key = sourceKey(desired);
  const goal = desired.relations.map((relation) => marked(relation, rules.ownerId, key));
  const settlement = settleAccess({ goal, current: [], access: desired.access, record: undefined }, rules);
  const { relations } = settlement;
  const kept = accessRecords(settlement, undefined);
  const reads = readsRecords(subject, desired.derivation, true);
  const partitions = unlessEmpty(partitionsOf(goal));
  const fields = rules.dryRun ? undefined : fieldsOf(desired.relations);
  const before = fields && {
    ...underWay(
      { key, fields: [...fields.keys()], partitions, creating: relations, holds: false },
      undefined,
      NOTHING_STANDS,
    ),
    ...kept.before,
    reads: reads.before,
    fields: {},
  };
  if (fields) assign(fields, DELTA_SCHEMA, desired.schemaDigest);
  const record = {
    fields: fields && textMapOf(fields),
    partitions,
    places: relations.map(({ name }) => ({ name })),
    sourceLocation: desired.sourceLocation,
    grants: kept.after.grants,
    granted: kept.after.granted,
    limited: kept.after.limited,
    reads: reads.after,
  };
  return {
    status: "pending",
    changes: changesOf(stepsToSettle([], settlement), [], false),
    findings: settlement.findings.length > 0 ? [...desired.findings, ...settlement.findings] : desired.findings,
    relations,
    access: settlement,
    before,
    after: { key, record },
  };
}
