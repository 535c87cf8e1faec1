import { faceOf } from "../catalog/marker.js";
import { groupBy } from "../catalog/order.js";
import type { Grant, Relation } from "../catalog/relation.js";
import { revoke } from "../sql/alter.js";
import { dropFunction } from "../sql/create.js";
import type { Settlement } from "./access.js";
import type { Change, Difference, Step } from "./plan.js";
import { grantsLess, hasGrant, ourPolicies } from "./policies.js";
import { canAlter, stepsBetween } from "./steps.js";

/**
 * All the statements from what is there to a settlement. Revokes come first, masks and filters next and grants last,
 * so that no moment between two of them is more open than the start or the end.
 */
export function stepsToSettle(actual: readonly Relation[], settlement: Settlement, recreate = false): Step[] {
  const { relations: goal, had, protection } = settlement;
  const [from, to] = [faceOf(actual), faceOf(goal)];
  const plain = stepsBetween(actual, goal, recreate);
  const functionsOf = (relation: Relation | undefined): Set<string> =>
    new Set([...ourPolicies(relation).values()].map((policy) => policy.function));
  const [before, after] = [functionsOf(from), functionsOf(to)];
  const fresh = new Map(
    protection?.routines
      .filter((each) => after.has(each.function) && !before.has(each.function))
      .map((each) => [each.function, each.sql]),
  );
  const creates = [...fresh.values()].map((sql): Step => ({ kind: "function", sql }));
  // The grants go with a relation that is dropped, but a view outlives its raw table. If the create fails, the old table
  // comes back with its old functions, so those stay.
  if (!from || !to || (plain.some(({ kind }) => kind === "drop") && !canAlter(from, to, recreate)))
    return [...creates, ...plain];

  // Those with a limited grant wait outside while a column is added, since its mask and a new filter take two statements.
  const widens = plain.some(({ kind }) => kind === "add-column");
  const leaving = had.filter(
    (grant) =>
      hasGrant(from.grants, grant) &&
      (!hasGrant(to.grants, grant) || (widens && protection?.limited.has(grant.principal))),
  );
  const revokes = [...groupBy(leaving, ({ principal }) => principal)].map(
    ([principal, grants]): Step => ({
      kind: "revoke",
      sql: revoke(
        from,
        principal,
        grants.map(({ privilege }) => privilege),
      ),
    }),
  );
  const closed = actual.map((relation) =>
    relation === from ? { ...from, grants: grantsLess(from.grants, leaving) } : relation,
  );
  const drops = [...before]
    .filter((name) => !after.has(name))
    .map((name): Step => ({ kind: "function", sql: dropFunction(name) }));
  return [...revokes, ...creates, ...(leaving.length > 0 ? stepsBetween(closed, goal, recreate) : plain), ...drops];
}

/** Others' doings with grants, as drift that no statement follows. */
export function grantDrift({ foreign, revokedByOthers }: Settlement): Change[] {
  const difference = ({ principal, privilege }: Grant, ours: boolean): Difference => {
    const wanted = ours ? privilege : undefined;
    return {
      field: `grant:${principal}`,
      desired: wanted,
      applied: wanted,
      current: ours ? undefined : privilege,
      cause: "target",
    };
  };
  const differences = [
    ...foreign.filter(({ from }) => !from).map((grant) => difference(grant, false)),
    ...revokedByOthers.map((grant) => difference(grant, true)),
  ];
  return differences.length > 0 ? [{ kind: "grant", differences, steps: [] }] : [];
}
