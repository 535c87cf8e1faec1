import type { Applied } from "../catalog/applied.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import { someOf } from "../catalog/prose.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { type DesiredAccess, isEverything } from "../catalog/rights.js";
import { type Protection, protect } from "../translate/access/protect.js";
import { shapeDigest } from "./fields.js";
import { beyondLakeFormation, describeGrants, inheritedGrants } from "./others-access.js";
import type { AccessOutcome, OthersGrant, Rules } from "./plan.js";
import {
  grantsLess,
  grantsUnited,
  hasGrant,
  hasSamePolicies,
  isSamePolicy,
  ourPolicies,
  withoutOurPolicies,
} from "./policies.js";

export interface Settlement extends AccessOutcome {
  readonly protection?: Protection;
  readonly relations: readonly Relation[];
  readonly findings: readonly Finding[];
}

export interface AccessCase {
  /** The relations as the rest of the plan leaves them, with all that hangs on them now. */
  readonly goal: readonly Relation[];
  readonly current: readonly Relation[];
  /** What is really there, where a re-create is half done. */
  readonly actual?: readonly Relation[];
  readonly access: DesiredAccess | undefined;
  readonly record: Applied | undefined;
  readonly unclaimed?: readonly Grant[];
  /** For an object that is otherwise left as it stands. */
  readonly onlyRevoke?: boolean;
}

export function settleAccess(theCase: AccessCase, rules: Rules): Settlement {
  const { goal, current, actual = [], access, record, unclaimed = [], onlyRevoke } = withSuccessorsGrants(theCase);
  const [face, old] = [faceOf(goal), faceOf(current)];
  // An unfinished plan may have stopped short of a grant, or made a revoke. Neither is a revoke of someone else's.
  const unfinished = record?.intent !== undefined;
  const stands = (grant: Grant): boolean => [old, faceOf(actual)].some((each) => hasGrant(each?.grants ?? [], grant));
  const recorded = old ? (record?.granted ?? []).filter((grant) => !unfinished || stands(grant)) : [];
  const untouched = {
    relations: goal,
    had: recorded,
    granted: recorded.filter((grant) => !unfinished || hasGrant(old?.grants ?? [], grant)),
    foreign: [],
    revokedByOthers: [],
    findings: [],
  };
  if (!access || !face) return untouched;

  const inherited = inheritedGrants(face.name, rules);
  const bare = withoutOurPolicies(face);
  const needed = protect(bare, access, { rows: false, columns: [] });
  // With the state lost, a grant on a table of ours that Lake Formation calls for is taken to be ours.
  const claimed = needed.grants.filter((grant) => hasGrant(unclaimed, grant) && hasGrant(face.grants, grant));
  const had = grantsUnited(recorded, claimed);
  const others = beyondLakeFormation<OthersGrant>([...grantsLess(face.grants, had), ...inherited], access, rules);
  // To take a mask off would open its column to those whom others let in.
  const covered = others.length > 0 ? [...ourPolicies(old).keys()] : [];
  const protection =
    covered.length > 0 ? protect(bare, access, { rows: covered.includes(""), columns: covered }) : needed;

  const missing = grantsLess(had, old?.grants ?? []);
  const restores = unfinished || (!onlyRevoke && rules.policy.drift === "revert");
  const inPlace = hasSamePolicies(face, protection.relation);
  if (!access.whole && !inPlace && (had.length > 0 || ourPolicies(old).size > 0)) {
    const frozen = finding(
      "grant-withheld",
      "Its masks or filter would change, but Lake Formation was not read whole. Its access stays as it is.",
    );
    return { ...untouched, had, granted: restores ? grantsLess(had, missing) : had, findings: [frozen] };
  }
  const unproven = new Set(access.grantees.filter((each) => each.unproven).map(({ principal }) => principal));
  const waiting = new Set(access.grantees.filter((each) => each.waits).map(({ principal }) => principal));
  const wanted = protection.grants.filter((grant) => {
    if (onlyRevoke && waiting.has(grant.principal)) return false;
    if (onlyRevoke && !inPlace && protection.limited.has(grant.principal)) return false;
    return hasGrant(had, grant) || !(onlyRevoke || unproven.has(grant.principal));
  });
  // Only proof brings back one that is missing.
  const stays = (grant: Grant): boolean =>
    restores && hasGrant(missing, grant)
      ? !onlyRevoke && hasGrant(wanted, grant) && !unproven.has(grant.principal)
      : hasGrant(wanted, grant) || !access.whole;
  const granted = grantsUnited(had.filter(stays), grantsLess(wanted, [...face.grants, ...had]));
  const revokedByOthers = restores ? [] : missing.filter((grant) => hasGrant(granted, grant));
  const grants = grantsUnited(grantsLess(face.grants, grantsLess(had, granted)), grantsLess(granted, revokedByOthers));
  const settled = { ...(onlyRevoke ? face : protection.relation), grants };

  const foreign = access.governed
    ? others.filter((grant) => grant.from !== undefined || !hasGrant(protection.grants, grant))
    : [];
  return {
    relations: goal.map((relation) => (relation === face ? settled : relation)),
    had,
    granted,
    protection,
    isProtected: !onlyRevoke,
    foreign,
    revokedByOthers: onlyRevoke ? [] : revokedByOthers,
    findings: onlyRevoke ? [] : findingsOf(access, protection, foreign, revokedByOthers),
  };
}

/** Only a whole reading revokes what we granted on a half-made successor, as long as that will show no more than it does. */
function withSuccessorsGrants(theCase: AccessCase): AccessCase {
  const { goal, current, actual = [], access, record } = theCase;
  const successor = record?.intent?.held && !access?.whole ? faceOf(actual) : undefined;
  const made = (record?.granted ?? []).filter((grant) => successor && hasGrant(successor.grants, grant));
  if (made.length === 0 || shapeDigest(actual) !== shapeDigest(goal)) return theCase;
  const policies = ourPolicies(faceOf(goal));
  if (![...ourPolicies(successor)].every(([key, policy]) => isSamePolicy(policy, policies.get(key)))) return theCase;
  const granting = (relations: readonly Relation[]): Relation[] =>
    relations.map((each) => (each === faceOf(relations) ? { ...each, grants: grantsUnited(each.grants, made) } : each));
  return { ...theCase, goal: granting(goal), current: granting(current) };
}

function findingsOf(
  access: DesiredAccess,
  protection: Protection,
  foreign: readonly OthersGrant[],
  revoked: readonly Grant[],
): Finding[] {
  const reasons = [
    ...access.holders.flatMap(({ to, withheld }) =>
      to.length > 0 ? withheld.map((why) => `for ${to.join(" and ")}, ${why}`) : [],
    ),
    ...[...protection.withheld].map(([principal, why]) => `for ${principal}, ${why}`),
  ];
  return [
    ...[...new Set(reasons)].map((reason) => finding("grant-withheld", `Withheld ${reason}.`)),
    ...(foreign.length > 0
      ? [finding("foreign-grant", `${describeGrants(foreign)}, which Lake Formation does not give.`)]
      : []),
    ...(revoked.length > 0
      ? [
          finding(
            "grant-revoked",
            `Revoked in Unity Catalog: ${someOf(revoked.map(({ principal, privilege }) => `${privilege} of ${principal}`))}.`,
          ),
        ]
      : []),
  ];
}

/** Against a change that could show more to those who hold our grants, while it is not known what they may see. */
export function blindnessObjections(
  access: DesiredAccess | undefined,
  current: readonly Relation[],
  record: Applied | undefined,
): Finding[] {
  const face = faceOf(current);
  // One who has all of today's columns may still be denied a new one, by its tags or by a grant that has changed.
  const unsure = record?.granted?.some(
    ({ principal }) => !access?.grantees.some((each) => each.principal === principal && isEverything(each.reads)),
  );
  const leans =
    face?.kind === "view" ? record?.granted?.length : unsure || record?.limited || ourPolicies(face).size > 0;
  const blind = !access?.whole || access.grantees.some(({ unproven }) => unproven);
  return leans && blind
    ? [
        finding(
          "access-unknown",
          "Its grants rest on what it holds now, and Lake Formation's rights were not read whole.",
        ),
      ]
    : [];
}

/** What to remember of a settlement: while its statements run, and after them. */
export function accessRecords(
  { had, granted, protection, relations }: Settlement,
  record: Applied | undefined,
): Record<"before" | "after", Partial<Applied>> {
  const orNothing = (grants: readonly Grant[]): readonly Grant[] | undefined =>
    grants.length > 0 ? grants : undefined;
  const limited = protection
    ? granted.some(({ principal }) => protection.limited.has(principal)) || undefined
    : record?.limited;
  const known = protection || granted.length > 0 ? { grants: orNothing(faceOf(relations)?.grants ?? []) } : {};
  return {
    before: { granted: orNothing(grantsUnited(had, granted)), limited: limited ?? record?.limited },
    after: { granted: orNothing(granted), limited, ...known },
  };
}
