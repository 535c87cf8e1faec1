import { isClone } from "../catalog/clone.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf, withStageMark } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { NOBODY } from "../catalog/rights.js";
import { accessRecords, settleAccess } from "./access.js";
import { stepsToSettle } from "./access-steps.js";
import { ownerObjection } from "./ownership.js";
import type { ObjectPlan, Rules } from "./plan.js";
import { placesOf, underWay } from "./record.js";
import { markBefore } from "./stage.js";
import { relationsIn, type Standing } from "./standing.js";
import { stepsBetween } from "./steps.js";
import { readsOf, type Subject, unclaimedOf } from "./subject.js";
import { claimRecord } from "./unclaimed.js";

/** Even what is left as it stands loses the grants that Lake Formation no longer gives. */
export function leave(
  subject: Subject,
  standing: Standing,
  rules: Rules,
  status: ObjectPlan["status"],
  findings: readonly Finding[],
): ObjectPlan {
  const { holding, desired, gone } = subject;
  const { key, record } = holding;
  const { current, interrupted } = standing;
  const actual = relationsIn(standing.actual);
  if (current.length === 0) return { status, changes: [], findings, relations: [] };
  // A clone that has taken the old table's name cannot be dropped to make way for it. The next pass goes forward.
  if (interrupted && actual.some(isClone)) {
    return { status, changes: [], findings, relations: actual, after: record && { key, record } };
  }
  const access = desired ? desired.access : gone && rules.accessRead === "whole" ? NOBODY : undefined;
  const stage = markBefore(holding);
  const owned = !ownerObjection(holding.found, false, rules);
  const ours = owned && stage !== "released";
  // This calls off any cutover, so the marks that it has changed go back.
  const calledOff = owned && record?.intent?.stage !== undefined;
  const goal = calledOff ? current.map((relation) => withStageMark(relation, stage)) : current;
  const settlement = settleAccess(
    {
      goal,
      current,
      actual,
      access: ours ? access : undefined,
      record,
      unclaimed: unclaimedOf(holding),
      onlyRevoke: true,
    },
    rules,
  );
  const steps = stepsToSettle(interrupted ? actual : current, settlement);
  const kept = accessRecords(settlement, record);
  // The fields stay listed: one that was half written is still no edit of anyone else's.
  const intent = record?.intent && {
    key,
    fields: record.intent.fields,
    partitions: record.intent.partitions,
    creating: [],
  };
  return {
    status,
    changes:
      steps.length > 0 ? [{ kind: interrupted || calledOff ? "restore" : "revoke", differences: [], steps }] : [],
    findings,
    relations: settlement.relations,
    access: settlement,
    before: { ...underWay({ key, fields: [], creating: current, holds: interrupted }, record, standing), stage },
    after: {
      key,
      record: {
        ...record,
        ...kept.after,
        ...claimRecord(subject, settlement.relations, settlement.had),
        limited: record?.limited,
        reads: readsOf(holding),
        places: placesOf(current, standing, steps),
        stage,
        intent,
      },
    },
  };
}

export function planOrphan(subject: Subject, standing: Standing, rules: Rules): ObjectPlan {
  const { key, found } = subject.holding;
  const forget = { key, record: null };
  const [first] = standing.current;
  if (!first) return { status: "in-sync", changes: [], findings: [], relations: [], after: forget };
  const orphan = finding(
    "orphan",
    `It is gone from Glue, and ${unityLabel((faceOf(standing.current) ?? first).name)} is still there.`,
  );
  if (rules.policy.deletes === "keep") return leave(subject, standing, rules, "orphaned", [orphan]);
  if (relationsIn(standing.actual).some(isClone)) {
    const kept = finding("clone-kept", "It is a managed clone, and may hold the last copy of its rows.");
    return leave(subject, standing, rules, "orphaned", [orphan, kept]);
  }
  const notOurs = ownerObjection(found, false, rules);
  if (notOurs) return leave(subject, standing, rules, "withheld", [orphan, notOurs]);
  const steps = stepsBetween(relationsIn(standing.actual), []);
  const changes = steps.length > 0 ? [{ kind: "drop", differences: [], steps } as const] : [];
  return { status: steps.length > 0 ? "pending" : "in-sync", changes, findings: [], relations: [], after: forget };
}
