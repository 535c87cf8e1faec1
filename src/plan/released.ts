import type { Applied } from "../catalog/applied.js";
import { faceOf, withStageMark } from "../catalog/marker.js";
import { isDelta } from "../catalog/relation.js";
import { changesOf } from "./changes.js";
import { columnsText } from "./fields.js";
import type { ObjectPlan, Rules } from "./plan.js";
import { placesOf, underWay } from "./record.js";
import { markBefore } from "./stage.js";
import { relationsIn, type Standing } from "./standing.js";
import { stepsBetween } from "./steps.js";
import type { Subject } from "./subject.js";

/** No statement, whatever Glue, Lake Formation or people have done. The record is kept for the day that it is taken back. */
export function leaveReleased({ holding }: Subject, standing: Standing): ObjectPlan {
  const { key, record, unclaimed = record?.unclaimed } = holding;
  const { current } = standing;
  const places = faceOf(current) ? placesOf(current, standing, []) : (record?.places ?? []);
  return {
    status: "released",
    changes: [],
    findings: [],
    relations: current,
    after: { key, record: releasedRecord({ ...record, places, unclaimed }) },
  };
}

/** Only writes the mark. Grants, masks and tags stay as they are. */
export function release(subject: Subject, standing: Standing, rules: Rules): ObjectPlan {
  const { holding, request } = subject;
  const { key, record } = holding;
  const goal = standing.current.map((relation) => withStageMark(relation, "released"));
  const steps = stepsBetween(relationsIn(standing.actual), goal, rules.recreate);
  if (steps.length === 0) return leaveReleased(subject, standing);
  const holds = standing.interrupted || steps.some(({ kind }) => kind === "drop");
  const before = underWay({ key, fields: [], creating: goal, holds, stage: "released" }, record, standing);
  const face = faceOf(goal);
  const inGlue = request?.to === "released" ? request.columns : undefined;
  // A view over a Delta table goes by Glue's copy of its columns.
  const columns = record?.columns ?? (face && !isDelta(face) ? columnsText(face.columns) : inGlue);
  return {
    status: "pending",
    changes: changesOf(steps, [], true),
    findings: [],
    relations: goal,
    before: { ...before, columns, stage: markBefore(holding) },
    after: { key, record: releasedRecord({ ...record, columns, places: placesOf(goal, standing, steps) }) },
  };
}

function releasedRecord(record: Applied): Applied {
  return { ...record, stage: "released", intent: undefined, failure: undefined };
}
