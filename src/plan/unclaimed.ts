import type { Applied } from "../catalog/applied.js";
import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { protect } from "../translate/access/protect.js";
import { describeGrants } from "./others-access.js";
import type { Rules } from "./plan.js";
import { grantsLess } from "./policies.js";
import { type Subject, unclaimedOf, watchesGrants } from "./subject.js";

/** Whether the record has yet to tell of the grants that a claim goes by. */
export function lacksGrantsToClaim(subject: Subject): boolean {
  const { record } = subject.holding;
  return !record?.grants && isInDoubt(subject) && watchesGrants(subject);
}

/** What to remember for a later claim. An empty list says that the grants were read, so that once is enough. */
export function claimRecord(
  subject: Subject,
  relations: readonly Relation[],
  ours: readonly Grant[],
): Pick<Applied, "grants" | "unclaimed"> | undefined {
  if (!isInDoubt(subject)) return undefined;
  const { unclaimed = subject.holding.record?.unclaimed } = subject.holding;
  const grants = faceOf(relations)?.grants ?? [];
  return {
    grants: watchesGrants(subject) || grants.length > 0 ? grants : undefined,
    unclaimed: unclaimed && grantsLess(unclaimed, ours),
  };
}

/** Against any change of structure under a grant that may be ours, and that Lake Formation does not bear out. */
export function unclaimedObjections(
  { access, relations }: Desired,
  unclaimed: readonly Grant[],
  { policy }: Rules,
): Finding[] {
  const face = unclaimed.length > 0 && !policy.allow.includes("unclaimed-grants") && faceOf(relations);
  if (!face) return [];
  const due = access?.whole ? protect(face, access, { rows: false, columns: [] }).grants : [];
  const isProven = ({ principal }: Grant): boolean =>
    !access?.grantees.some((each) => each.principal === principal && each.unproven);
  const doubtful = grantsLess(unclaimed, due.filter(isProven));
  return doubtful.length > 0 ? [unclaimedFinding(describeGrants(doubtful))] : [];
}

export function unclaimedFinding(what: string): Finding {
  return finding(
    "hazard",
    `${what}, which unglue may have granted before its state was lost. Withheld without --allow unclaimed-grants`,
    "Sync with Lake Formation read whole. If that does not call for the grant, revoke it and run sync --full, or run with --allow unclaimed-grants",
  );
}

function isInDoubt({ holding }: Subject): boolean {
  return !holding.record?.fields || holding.record.unclaimed !== undefined || unclaimedOf(holding).length > 0;
}
