import type { Applied } from "../catalog/applied.js";
import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf, markerOf } from "../catalog/marker.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { protect } from "../translate/access/protect.js";
import { describeGrants } from "./others-access.js";
import { grantsLess } from "./policies.js";
import { type Subject, unclaimedOf, watchesGrants } from "./subject.js";

/** False from a lost state until a pass has synced the object with Lake Formation read whole. */
export function knowsOurGrants(record: Applied | undefined): boolean {
  return record?.fields !== undefined && record.unclaimed === undefined;
}

/** Whether grants of ours may stand that the record does not know for ours. A table that is being adopted has none. */
export function isUnclaimed(record: Applied | undefined, relations: readonly Relation[]): boolean {
  const face = faceOf(relations);
  return face !== undefined && !knowsOurGrants(record) && markerOf(face) !== undefined;
}

/** Whether there may be grants to claim, and no pass has read them yet. */
export function lacksGrantsToClaim(subject: Subject): boolean {
  const { record } = subject.holding;
  return !knowsOurGrants(record) && !record?.grants && watchesGrants(subject);
}

/** What to remember for a later claim. An empty list says that the grants were read, so that once is enough. */
export function claimRecord(
  subject: Subject,
  relations: readonly Relation[],
  ours: readonly Grant[],
): Pick<Applied, "grants" | "unclaimed"> {
  const grants = faceOf(relations)?.grants ?? [];
  return {
    grants: watchesGrants(subject) || grants.length > 0 ? grants : undefined,
    unclaimed: grantsLess(unclaimedOf(subject.holding), ours),
  };
}

/** Against any change of structure under a grant that may be ours, and that Lake Formation does not bear out. */
export function unclaimedObjections({ access, relations }: Desired, unclaimed: readonly Grant[]): Finding[] {
  const face = unclaimed.length > 0 ? faceOf(relations) : undefined;
  if (!face) return [];
  const due = access?.whole ? protect(face, access, { rows: false, columns: [] }).grants : [];
  const isProven = ({ principal }: Grant): boolean =>
    !access?.grantees.some((each) => each.principal === principal && each.unproven);
  const doubtful = grantsLess(unclaimed, due.filter(isProven));
  if (doubtful.length === 0) return [];
  return [
    finding(
      "access-unknown",
      `${describeGrants(doubtful)}, which unglue may have granted before its state was lost. Lake Formation is not known to allow that after the change.`,
      "Sync with Lake Formation read whole. If the change still waits, revoke that grant and run sync --full.",
    ),
  ];
}
