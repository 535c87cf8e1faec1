import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf, isRaw } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { firstOf } from "../catalog/packed.js";
import { someOf } from "../catalog/prose.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import type { Stage } from "../catalog/stage.js";
import { blindnessObjections } from "./access.js";
import { carry } from "./carry.js";
import { isStructure, parseDetail } from "./fields.js";
import { objectionsTo } from "./guards.js";
import { inheritanceObjections } from "./others-access.js";
import { ownerObjection } from "./ownership.js";
import { eachField, fieldCount } from "./partition-diff.js";
import type { Difference, Rules } from "./plan.js";
import { markOn } from "./stage.js";
import { stepsBetween } from "./steps.js";
import { type Holding, unclaimedOf } from "./subject.js";
import { unclaimedObjections } from "./unclaimed.js";

/** Which differences a pass settles, and why it leaves the others. */
export interface Decision {
  /** Whether the structure is to be the desired one, or stays as it is. */
  readonly reshape: boolean;
  readonly followed: readonly Difference[];
  readonly withheld: readonly Difference[];
  readonly findings: readonly Finding[];
}

export interface Case {
  readonly desired: Desired;
  readonly holding: Holding;
  readonly current: readonly Relation[];
  readonly differences: readonly Difference[];
  /** The stage that a cutover is taking it to. */
  readonly asked: Stage | undefined;
}

export function decide(theCase: Case, rules: Rules): Decision {
  const { desired, holding, current, differences } = theCase;
  const isDrift = ({ cause }: Difference): boolean => cause !== "source" && rules.policy.drift === "report";
  const drift = differences.filter(isDrift);
  const findings = drift.length > 0 ? [driftFinding(drift, current)] : [];
  const wanted = differences.filter((difference) => !isDrift(difference));

  const notOurs = differences.length > 0 && ownerObjection(holding.found, false, rules);
  if (notOurs) return { reshape: false, followed: [], withheld: differences, findings: [...findings, notOurs] };

  if (!drift.some(({ field }) => isStructure(field))) {
    const objections = reshapingObjections(theCase, wanted, rules);
    if (objections.length === 0) return { reshape: true, followed: wanted, withheld: drift, findings };
    findings.push(...objections);
  }
  const fits = fitsAsItStands(desired.relations, current, differences);
  const followed = wanted.filter(fits);
  const withheld = differences.filter((each) => isStructure(each.field) || (isDrift(each) && fits(each)));
  return { reshape: false, followed, withheld, findings };
}

function reshapingObjections(
  { desired, holding, current, asked }: Case,
  followed: readonly Difference[],
  rules: Rules,
): Finding[] {
  const newName = !current.some(({ name }) => unityLabel(name) === unityLabel(desired.target));
  const opened = newName ? inheritanceObjections(desired, rules) : [];
  if (current.length === 0) return opened;
  if (!(rules.recreate || followed.some(({ field }) => isStructure(field)))) return [];
  const drops = stepsBetween(current, carry(desired.relations, current), rules.recreate).some(
    ({ kind }) => kind === "drop",
  );
  const notOurs = ownerObjection(holding.found, drops, rules);
  const place = {
    mappedFrom: holding.record?.sourceLocation,
    cutover: asked !== undefined,
    inPlace: markOn(holding) === "mirrored",
  };
  const objections = objectionsTo({ desired, current, followed, ...place }, rules);
  const showsMore = followed.some(({ field }) => field === "columns" || field === "query" || field === "format");
  const blind = showsMore ? blindnessObjections(desired.access, current, holding.record) : [];
  const doubts = blind.length === 0 ? unclaimedObjections(desired, unclaimedOf(holding), rules) : [];
  return [...(notOurs ? [notOurs] : []), ...objections, ...opened, ...blind, ...doubts];
}

/** While the structure waits, new partitions and other details still follow, as far as they make sense in the old one. */
function fitsAsItStands(
  desired: readonly Relation[],
  current: readonly Relation[],
  differences: readonly Difference[],
): (difference: Difference) => boolean {
  const face = faceOf(current);
  const layoutMoves = differences.some(({ field }) =>
    /^(format|location|options|partition-keys|partitioning)$/.test(field),
  );
  const names = (relation: Relation | undefined): Set<string> =>
    new Set(relation?.columns.map(({ name }) => name.toLowerCase()));
  const [here, there] = [names(face), names(faceOf(desired))];
  return ({ field }) => {
    const detail = parseDetail(field);
    if (!detail || !face || (isDelta(face) && detail.kind !== "tag")) return false;
    if (detail.kind === "partition") return !layoutMoves;
    return detail.column === undefined || (here.has(detail.column) && there.has(detail.column));
  };
}

function driftFinding(drift: readonly Difference[], current: readonly Relation[]): Finding {
  if (!faceOf(current)) {
    return finding(
      "drift",
      "It was dropped in Unity Catalog.",
      "Set policy.drift to revert to have it back, or exclude it.",
    );
  }
  const both = drift.some(({ cause }) => cause === "both") ? ", and Glue changed too" : "";
  const fields = firstOf(eachField(drift), 3).map(({ field }) => field);
  // An ordinary pass takes tags from the state, which does not tell on which of the two the edit was made.
  const raw = drift.some(({ field }) => field.startsWith("tag:")) && current.find(isRaw);
  const where = raw ? ` Look at the tags of ${unityLabel(raw.name)} too.` : "";
  return finding("drift", `Edited in Unity Catalog${both}: ${someOf(fields, 3, fieldCount(drift))}.${where}`);
}
