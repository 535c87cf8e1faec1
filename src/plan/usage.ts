import type { Applied, Failure, Usage } from "../catalog/applied.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf } from "../catalog/marker.js";
import { schemaLabel, type UnityName } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { spotsOf } from "../catalog/outline.js";
import { someOf } from "../catalog/prose.js";
import type { Grant } from "../catalog/relation.js";
import { type Shard, shardLabel } from "../catalog/shard.js";
import { followsGlue } from "../catalog/status.js";
import { grantUsage, revokeUsage } from "../sql/alter.js";
import { unplanned, wakings } from "./dormant-grants.js";
import { outlineAfter, type Planned } from "./estate.js";
import { resting } from "./failure.js";
import { describeGrants } from "./others-access.js";
import type { OthersGrant, Rules, Step } from "./plan.js";
import type { DatabasePlan } from "./plan-database.js";
import { grantsLess, hasGrant } from "./policies.js";

/** The key of the record of our USE grants. Several databases can share a schema, so it is none of theirs. */
export const USAGE_KEY = "%usage";

/** The key of the record that says which USE statements failed lately. Each shard sends its own. */
export function usageFailureKey(shard: Shard | undefined): string {
  return shard ? `${USAGE_KEY} ${shardLabel(shard)}` : USAGE_KEY;
}

export interface UsageStep extends Step, Usage {
  readonly kind: "grant" | "revoke";
  readonly principal: string;
}

export interface UsagePlan {
  readonly steps: readonly UsageStep[];
  readonly findings: readonly Finding[];
}

/** USE CATALOG and USE SCHEMA for whoever holds a grant of ours below them. Nothing else is granted above a table. */
export function planUsage(objects: readonly Planned[], records: ReadonlyMap<string, Applied>, rules: Rules): UsagePlan {
  if (!rules.accessRead) return { steps: [], findings: [] };
  const ours = records.get(USAGE_KEY)?.usage ?? [];
  const standing = new Map<string, Applied | null | undefined>(records);
  for (const { subject, plan } of objects) {
    const { after } = plan;
    if (after) standing.set(subject.holding.key, null).set(after.key, after.record?.granted && after.record);
  }
  const needed = new Map<string, Usage>();
  const need = (name: UnityName, { principal }: Grant, among: Map<string, Usage>): void => {
    for (const on of labelsAbove(name)) among.set(keyOf({ on, principal }), { on, principal });
  };
  // These are never taken away, but a record alone gives none: Lake Formation may have revoked its grant since.
  const spared = new Map<string, Usage>();
  for (const record of standing.values()) {
    for (const { name } of record?.places.slice(-1) ?? [])
      for (const grant of record?.granted ?? []) need(name, grant, spared);
  }
  // Lake Formation may call for others' grants on a table that was not read, and those need their USE too.
  const unread = unplanned(objects, records);
  for (const { name, grants = [] } of unread) for (const grant of grants) need(name, grant, spared);
  const doubtful = new Map<string, Usage>();
  for (const { name, granted = [] } of unread) for (const grant of granted) need(name, grant, doubtful);
  for (const planned of objects) {
    const { plan } = planned;
    const [due, doubted] = [plan.access?.protection?.grants ?? [], unchecked(planned, rules)];
    // The relations are read from a shelf, and most objects have no grants.
    const face = due.length + doubted.length > 0 ? faceOf(plan.relations) : undefined;
    if (!face) continue;
    const stands = (grant: Grant): boolean => hasGrant(face.grants, grant);
    for (const grant of doubted.filter(stands)) need(face.name, grant, doubtful);
    for (const grant of due.filter(stands)) need(face.name, grant, isProven(grant, planned) ? needed : spared);
  }

  const inView = new Set(
    objects.flatMap((each) => spotsOf(outlineAfter(each)).flatMap(({ name }) => labelsAbove(name))),
  );
  const has = ({ on, principal }: Usage): boolean => {
    const grants = rules.grantsAbove.get(on);
    if (grants === null) return ours.some((each) => keyOf(each) === keyOf({ on, principal }));
    return [privilegeOn(on), "ALL_PRIVILEGES"].some((privilege) => hasGrant(grants ?? [], { principal, privilege }));
  };
  const lacking = [...needed.values()].filter((usage) => inView.has(usage.on) && !has(usage));
  const woken = wakings(lacking, objects, unread, rules);
  const waking = [...new Map(woken.map(({ grant }) => [JSON.stringify(grant), grant])).values()];
  // Memberships are not read, so one group's USE may wake another's grant.
  const dormant = new Set([...doubtful.values()].flatMap((usage) => (has(usage) ? [] : usage.on)));
  const waiting = lacking.filter(({ on }) => dormant.has(on));
  const withheld = new Set([...woken.map(({ usage }) => usage), ...waiting]);
  const grants = lacking.filter((usage) => !withheld.has(usage));
  const idle = ours.filter((usage) => !needed.has(keyOf(usage)) && !spared.has(keyOf(usage)));
  // Once its last table has left, no object brings a schema into view.
  const elsewhere = new Set(unread.flatMap(({ name }) => labelsAbove(name)));
  const isVacant = (on: string): boolean => Boolean(rules.grantsAbove.get(on)) && !elsewhere.has(on);
  const revokes = rules.accessRead === "whole" ? idle.filter(({ on }) => inView.has(on) || isVacant(on)) : [];
  return {
    steps: [
      ...revokes.map((usage): UsageStep => ({ ...usage, kind: "revoke", sql: revokeUsage(usage) })),
      ...grants.map((usage): UsageStep => ({ ...usage, kind: "grant", sql: grantUsage(usage) })),
    ],
    findings: withholdings(waking, waiting),
  };
}

/** Those of its catalog and its schema. */
export function labelsAbove(name: UnityName): string[] {
  return [name.catalog, schemaLabel(name)];
}

function withholdings(waking: readonly OthersGrant[], waiting: readonly Usage[]): Finding[] {
  const others = finding(
    "grant-withheld",
    `USE grants would wake what others granted: ${describeGrants(waking)}. Withheld without --allow inherited-access`,
    "Revoke that grant, or run with --allow inherited-access",
  );
  const ours = finding(
    "grant-withheld",
    `USE is withheld from ${someOf(waiting.map(({ principal, on }) => `${principal} on ${on}`))}. It could wake grants of ours that could not be checked.`,
    "Run a pass that reads Lake Formation whole, and every table that has grants of ours.",
  );
  return [...(waking.length > 0 ? [others] : []), ...(waiting.length > 0 ? [ours] : [])];
}

/** Our grants that stay only because a partial reading revokes nothing. */
function unchecked({ subject, plan }: Planned, rules: Rules): readonly Grant[] {
  const whole = rules.accessRead === "whole" && subject.desired?.access?.whole !== false;
  return whole ? [] : grantsLess(plan.access?.granted ?? [], plan.access?.protection?.grants ?? []);
}

/** Whether the grant is known to show no more than it should. Another's may, on a table that lacks its new masks. */
function isProven(grant: Grant, { subject, plan }: Planned): boolean {
  const grantee = subject.desired?.access?.grantees.find(({ principal }) => principal === grant.principal);
  const fits = followsGlue(plan.status) || plan.access?.isProtected === true;
  return !grantee?.unproven && (fits || hasGrant(plan.access?.granted ?? [], grant));
}

/** Puts each step with the first database that uses its schema or catalog. Those that failed lately rest. */
export function withUsage(
  databases: readonly DatabasePlan[],
  steps: readonly UsageStep[],
  failure: Failure | undefined,
  now: number,
): DatabasePlan[] {
  const byDatabase = groupBy(steps, ({ on }) => firstToUse(databases, on) ?? databases[0]);
  const rest = resting(failure, steps.map(({ sql }) => sql).sort(), now);
  return databases.map((plan) => {
    const usage = byDatabase.get(plan);
    if (!usage || plan.status === "failed") return plan;
    if (rest) return { ...plan, status: "failed", findings: [...plan.findings, rest.finding] };
    const changes = [...groupBy(usage, ({ kind }) => kind)].map(([kind, each]) => ({
      kind,
      differences: [],
      steps: each,
    }));
    return {
      ...plan,
      status: plan.status === "in-sync" ? "pending" : plan.status,
      changes: [...plan.changes, ...changes],
    };
  });
}

/** `label` is a catalog's or a schema's. */
export function firstToUse(databases: readonly DatabasePlan[], label: string): DatabasePlan | undefined {
  return databases.find(({ database }) =>
    database.schemas.some((schema) => schema.catalog === label || schemaLabel(schema) === label),
  );
}

export function isUsage(step: Step): step is UsageStep {
  return "on" in step;
}

export function keyOf({ on, principal }: Usage): string {
  return JSON.stringify([on, principal.toLowerCase()]);
}

function privilegeOn(label: string): string {
  return label.includes(".") ? "USE_SCHEMA" : "USE_CATALOG";
}
