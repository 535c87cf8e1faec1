import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { type SchemaName, schemaLabel } from "../catalog/name.js";
import { someOf } from "../catalog/prose.js";
import type { Grant } from "../catalog/relation.js";
import { type DesiredAccess, isEverything } from "../catalog/rights.js";
import type { OthersGrant, Rules } from "./plan.js";

const OPENS: ReadonlySet<string> = new Set(["SELECT", "MODIFY", "ALL_PRIVILEGES"]);

export function opens({ privilege }: Grant): boolean {
  return OPENS.has(privilege);
}

export function inheritedGrants(schema: SchemaName, { grantsAbove }: Pick<Rules, "grantsAbove">): OthersGrant[] {
  return [schema.catalog, schemaLabel(schema)].flatMap((from) =>
    (grantsAbove.get(from) ?? []).map((grant) => ({ ...grant, from })),
  );
}

/** Those that let someone read or write more than Lake Formation does. */
export function beyondLakeFormation<T extends Grant>(
  grants: readonly T[],
  { grantees }: DesiredAccess,
  { caller }: Pick<Rules, "caller">,
): T[] {
  return grants.filter(({ principal, privilege }) => {
    const grantee = grantees.find((each) => each.principal.toLowerCase() === principal.toLowerCase());
    const covered = grantee && isEverything(grantee.reads) && (privilege === "SELECT" || grantee.modify);
    return OPENS.has(privilege) && !covered && principal.toLowerCase() !== caller.name.toLowerCase();
  });
}

export function describeGrants(grants: readonly OthersGrant[]): string {
  return someOf(
    grants.map(({ principal, privilege, from }) => `${principal} has ${privilege}${from ? ` on ${from}` : ""}`),
  );
}

/** Against creating a table that Lake Formation restricts, where it would at once be open to others. */
export function inheritanceObjections({ access, target }: Desired, rules: Rules): Finding[] {
  if (!access?.governed || rules.policy.allow.includes("inherited-access")) return [];
  const unread = [target.catalog, schemaLabel(target)].find((label) => rules.grantsAbove.get(label) === null);
  const open = beyondLakeFormation(inheritedGrants(target, rules), access, rules);
  if (open.length === 0 && unread === undefined) return [];
  const why = open.length > 0 ? describeGrants(open) : `the grants on ${unread} cannot be read`;
  return [
    finding(
      "hazard",
      `Lake Formation restricts it, but ${why}. Withheld without --allow inherited-access`,
      "Revoke that grant, or map the table to another schema. If it is intended, run with --allow inherited-access",
    ),
  ];
}
