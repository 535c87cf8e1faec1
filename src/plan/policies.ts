import { ROUTINE_PREFIX } from "../catalog/marker.js";
import type { Grant, Policy, Relation } from "../catalog/relation.js";

function isOurPolicy(policy: Policy | undefined): policy is Policy {
  return policy?.function.split(".")[2]?.startsWith(ROUTINE_PREFIX) ?? false;
}

/** Our masks by lower-case column, and our row filter under the empty name. */
export function ourPolicies(relation: Relation | undefined): Map<string, Policy> {
  const filter = relation?.kind === "table" ? relation.rowFilter : undefined;
  const policies = new Map(isOurPolicy(filter) ? [["", filter]] : []);
  for (const { name, mask } of relation?.columns ?? []) if (isOurPolicy(mask)) policies.set(name.toLowerCase(), mask);
  return policies;
}

export function withoutOurPolicies(relation: Relation): Relation {
  if (relation.kind === "view" || ourPolicies(relation).size === 0) return relation;
  return {
    ...relation,
    rowFilter: isOurPolicy(relation.rowFilter) ? undefined : relation.rowFilter,
    columns: relation.columns.map((column) => (isOurPolicy(column.mask) ? { ...column, mask: undefined } : column)),
  };
}

export function isSamePolicy(a: Policy | undefined, b: Policy | undefined): boolean {
  if (a === b) return true;
  const text = (policy: Policy | undefined): string =>
    JSON.stringify([policy?.function, policy?.columns]).toLowerCase();
  return text(a) === text(b);
}

export function hasSamePolicies(a: Relation, b: Relation): boolean {
  const [first, second] = [ourPolicies(a), ourPolicies(b)];
  return first.size === second.size && [...first].every(([key, policy]) => isSamePolicy(policy, second.get(key)));
}

/** Unity Catalog ignores the case of a principal's name. */
export function hasGrant(grants: readonly Grant[], { principal, privilege }: Grant): boolean {
  return grants.some(
    (each) => each.privilege === privilege && each.principal.toLowerCase() === principal.toLowerCase(),
  );
}

export function grantsLess(grants: readonly Grant[], others: readonly Grant[]): Grant[] {
  return grants.filter((grant) => !hasGrant(others, grant));
}

export function grantsUnited(grants: readonly Grant[], others: readonly Grant[]): Grant[] {
  return [...grants, ...grantsLess(others, grants)];
}
