import { finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { create, isNewcomer } from "./create.js";
import { planCutover } from "./cutover.js";
import type { Planned } from "./estate.js";
import { follow } from "./follow.js";
import { leave, planOrphan } from "./leave.js";
import type { ObjectPlan, Rules } from "./plan.js";
import { leaveReleased, release } from "./released.js";
import { isLeftAlone, markOn, stageAsked } from "./stage.js";
import { type Standing, standingOf } from "./standing.js";
import { isOutOfReach, type Obstacle, type Subject } from "./subject.js";

/** Plans one table or view. Undefined where Glue did not list it, and nothing shows that it is gone. */
export function planObject(subject: Subject, rules: Rules): ObjectPlan | undefined {
  const { desired, obstacle, gone, holding, request } = subject;
  if (isLeftAlone(subject))
    return desired || gone ? leaveReleased(subject, standingOf(subject, rules.ownerId)) : undefined;
  if (obstacle && isOutOfReach(subject)) {
    const findings = [...(desired?.findings ?? []), obstacle.finding];
    return desired || gone ? { status: obstacle.status, changes: [], findings, relations: [] } : undefined;
  }
  const standing = standingOf(subject, rules.ownerId);
  if (request)
    return planCutover(subject, request, standing, rules, () =>
      mirror({ ...subject, request: undefined }, standing, rules),
    );
  const asked = stageAsked(subject);
  if (asked === "released") return release(subject, standing, rules);
  // Until it has been taken back in full, it is only ever put back as it was.
  if (markOn(holding) === "released" && !(asked && desired)) return leave(subject, standing, rules, "released", []);
  return mirror(subject, standing, rules);
}

function mirror(subject: Subject, standing: Standing, rules: Rules): ObjectPlan | undefined {
  const { desired, obstacle, gone } = subject;
  const own = desired?.findings ?? [];
  if (!desired) {
    if (gone) return planOrphan(subject, standing, rules);
    return standing.interrupted ? leave(subject, standing, rules, "pending", []) : undefined;
  }
  const refusal = desired.refusal ?? obstacle?.status;
  if (!refusal)
    return isNewcomer(subject, desired, rules)
      ? create(subject, desired, rules)
      : follow(subject, desired, standing, rules);
  const face = faceOf(standing.current);
  const stale = face ? [finding("target-stale", `${unityLabel(face.name)} stands as an earlier pass left it.`)] : [];
  return leave(subject, standing, rules, refusal, [...own, ...(obstacle ? [obstacle.finding] : []), ...stale]);
}

/** Plans it again, now that something is known to be in its way. */
export function heldBack(planned: Planned, obstacle: Obstacle, rules: Rules): Planned {
  const subject = { ...planned.subject, obstacle };
  return { subject, plan: planObject(subject, rules) ?? planned.plan };
}

/** Puts back what an unfinished re-create took away, whatever Glue says now. */
export function planRestore(subject: Subject, rules: Rules): ObjectPlan {
  return leave(subject, standingOf(subject, rules.ownerId), rules, "failed", []);
}
