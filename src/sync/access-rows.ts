import { type Finding, finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { counted, someOf } from "../catalog/prose.js";
import type { Grant } from "../catalog/relation.js";
import { type AccessRow, type Holder, isEverything, type Slice } from "../catalog/rights.js";
import { outlineAfter, type Planned } from "../plan/estate.js";
import { hasGrant } from "../plan/policies.js";
import { IAM_DECIDES } from "../translate/access/access.js";

/** For an auditor: each principal's access to each table, on both sides. */
export function accessRows(objects: readonly Planned[]): AccessRow[] {
  return objects.flatMap((planned) => {
    const { subject, plan } = planned;
    if (!subject.desired?.access) return [];
    const { database, name, access } = subject.desired;
    const { face } = outlineAfter(planned);
    const table = { database, name, target: face ? unityLabel(face) : null };
    return [
      ...access.holders.flatMap((holder) =>
        (holder.to.length > 0 ? holder.to : [null]).map((to) => ({
          ...table,
          principal: holder.principal,
          to,
          ...compared(holder, to, planned),
        })),
      ),
      ...lapsed(planned, access.holders).map((rights) => ({ ...table, principal: null, before: "none", ...rights })),
      ...(plan.access?.foreign ?? []).map(({ principal, privilege, from }) => {
        const why = `someone else granted it${from ? ` on ${from}` : ""}`;
        return { ...table, principal: null, to: principal, before: "none", after: privilege, why };
      }),
    ];
  });
}

/** Grants of ours to those whom Lake Formation no longer lets in. */
function lapsed({ subject, plan }: Planned, holders: readonly Holder[]): Pick<AccessRow, "to" | "after" | "why">[] {
  const admitted = new Set(holders.flatMap(({ to }) => to).map((name) => name.toLowerCase()));
  const ours = plan.access?.had ?? subject.holding.record?.granted ?? [];
  const unwanted = ours.filter(({ principal }) => !admitted.has(principal.toLowerCase()));
  return [...groupBy(unwanted, ({ principal }) => principal)].map(([to, grants]) => {
    const privileges = (some: readonly Grant[]): string => some.map(({ privilege }) => privilege).join("; ");
    if (plan.status === "failed")
      return { to, after: privileges(grants), why: "the table failed, so it may not be revoked" };
    const staying = grants.filter((grant) => hasGrant(plan.access?.granted ?? ours, grant));
    return staying.length > 0
      ? { to, after: privileges(staying), why: "it stays until Lake Formation's rights can be read whole" }
      : { to, after: "none", why: `it loses ${privileges(grants)}, which Lake Formation no longer gives` };
  });
}

function compared(
  { principal, reads, writes, withheld }: Holder,
  to: string | null,
  { plan }: Planned,
): Pick<AccessRow, "before" | "after" | "why"> {
  if (principal === IAM_DECIDES)
    return { before: "whoever IAM allows", after: "none", why: "the access list is in IAM, and is not known" };
  const before = [...readWords(reads), ...writes].join("; ") || "none that can be told";
  if (to === null) return { before, after: "none", why: "principals.yaml does not map it" };
  const grants = plan.status === "failed" ? [] : (faceOf(plan.relations)?.grants ?? []);
  const has = (privilege: string): boolean => hasGrant(grants, { principal: to, privilege });
  const exact = hasGrant(plan.access?.protection?.grants ?? [], { principal: to, privilege: "SELECT" });
  const after = [
    ...(has("SELECT") ? (exact ? readWords(reads) : ["SELECT, from before"]) : []),
    ...(has("MODIFY") ? ["MODIFY"] : []),
  ];
  const reasons = [...withheld, ...[plan.access?.protection?.withheld.get(to) ?? []].flat()];
  if (has("MODIFY") && writes.includes("DROP")) reasons.push("only an owner can drop a table");
  if (reasons.length === 0 && !(has("SELECT") && exact)) {
    const revoked = plan.access?.revokedByOthers.some((grant) => grant.principal === to);
    reasons.push(
      revoked
        ? "someone revoked it"
        : /^(pending|applied|in-sync)$/.test(plan.status)
          ? "what it rests on was not read whole"
          : `the table is ${plan.status}`,
    );
  }
  return {
    before,
    after: plan.status === "failed" ? "not known" : after.join("; ") || "none",
    why: reasons.join("; "),
  };
}

function readWords(reads: readonly Slice[]): string[] {
  if (isEverything(reads)) return ["SELECT"];
  return reads.map(({ columns: { mode, names }, rows }) => {
    const columns =
      mode === "only" ? ` (${names.join(", ")})` : names.length > 0 ? ` (all but ${names.join(", ")})` : "";
    return `SELECT${columns}${rows === undefined ? "" : ` WHERE ${rows}`}`;
  });
}

export function unmappedFindings(rows: readonly AccessRow[]): Finding[] {
  const unmapped = [
    ...new Set(
      rows.flatMap(({ principal, to }) => (principal && principal !== IAM_DECIDES && to === null ? principal : [])),
    ),
  ];
  return unmapped.length > 0
    ? [
        finding(
          "principals-unmapped",
          `principals.yaml lacks ${counted(unmapped.length, "principal")}: ${someOf(unmapped.sort())}.`,
        ),
      ]
    : [];
}
