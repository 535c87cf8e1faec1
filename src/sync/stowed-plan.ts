import type { Desired } from "../catalog/desired.js";
import { allOnDemand, onDemand } from "../catalog/on-demand.js";
import { hasManyPartitions } from "../catalog/relation.js";
import { asJson, detached, type Shelf, type Stowage, stowing, type Ticket } from "../catalog/shelf.js";
import { asRelations } from "../catalog/stowed-relations.js";
import { create, isNewcomer } from "../plan/create.js";
import type { Planned } from "../plan/estate.js";
import type { AccessOutcome, Change, ObjectPlan, Rules, Step } from "../plan/plan.js";
import { relationsOf, type Subject } from "../plan/subject.js";

const withSql = onDemand<Ticket, Pick<Step, "sql">>({ sql: ({ shelf, slot }: Ticket) => shelf.get(slot) as string });

/** Most readers want only the kinds of the steps, so each statement has a slot of its own, just before that of the rest. */
const asChanges: Stowage<readonly Change[]> = {
  put(changes, shelf) {
    for (const { steps } of changes) for (const { sql } of steps) shelf.putText(sql);
    const bare = changes.map(({ kind, differences, steps }) => ({
      kind,
      differences,
      steps: steps.map(({ kind, principal }) => ({ kind, principal })),
    }));
    return shelf.put(bare.length > 0 ? bare : undefined);
  },
  get(shelf, slot) {
    const changes = (shelf.get(slot) ?? []) as Change[];
    let next = slot - changes.reduce((sum, { steps }) => sum + steps.length, 0);
    for (const { steps } of changes) for (const step of steps) withSql(step, { shelf, slot: next++ });
    return changes;
  },
};

/** The changes must come first, lest their statements part the slots of the others. */
const stowPlan = stowing<ObjectPlan>({ changes: asChanges, relations: asRelations, before: asJson(), after: asJson() });
const stowChanges = stowing<Pick<ObjectPlan, "status" | "changes" | "findings">>({ changes: asChanges });

const withRestMadeAgain = allOnDemand(({ subject, rules }: { subject: Subject; rules: Rules }) => {
  const { relations, before, after } = create(subject, subject.desired as Desired, rules);
  return { relations, before, after };
});

/** The same plan, with nothing in the heap that grows with the table's columns. */
export function stowed({ subject, plan }: Planned, shelf: Shelf, rules: Rules): Planned {
  if (hasManyPartitions(plan.relations) || hasManyPartitions(relationsOf(subject.holding))) return { subject, plan };
  const { desired } = subject;
  const { status, changes } = plan;
  // Without access to settle, the rest of such a plan is read once at most.
  if (desired && !desired.access && status === "pending" && isNewcomer(subject, desired, rules))
    return {
      subject,
      plan: withRestMadeAgain(stowChanges({ status, changes, findings: desired.findings }, shelf), { subject, rules }),
    };
  const findings = plan.findings.map((each) => (desired?.findings.includes(each) ? each : detached(each)));
  return {
    subject,
    plan: Object.assign(stowPlan(plan, shelf), { findings, access: plan.access && outcomeOf(plan.access) }),
  };
}

/** Without all that the planner worked out on the way to it. Undefined where there is nothing to tell. */
function outcomeOf(settled: AccessOutcome): AccessOutcome | undefined {
  const { had, granted, protection, isProtected, foreign, revokedByOthers } = settled;
  const { grants = [], withheld = new Map() } = protection ?? {};
  if (had.length + granted.length + foreign.length + revokedByOthers.length + grants.length + withheld.size === 0)
    return undefined;
  return { had, granted, isProtected, foreign, revokedByOthers, protection: protection && { grants, withheld } };
}
