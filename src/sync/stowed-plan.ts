import { hasManyPartitions } from "../catalog/relation.js";
import { asJson, type Shelf, type Stowage, stowing } from "../catalog/shelf.js";
import { asRelations } from "../catalog/stowed-relations.js";
import type { Planned } from "../plan/estate.js";
import type { AccessOutcome, Change, ObjectPlan } from "../plan/plan.js";
import { relationsOf } from "../plan/subject.js";

/** The statements lie apart, as plain texts: in JSON, their line ends and quotes would be escaped. */
const asChanges: Stowage<readonly Change[]> = {
  slots: 2,
  put(changes, shelf) {
    const ticket = shelf.put(
      changes.map((change) => ({ ...change, steps: change.steps.map((step) => ({ ...step, sql: "" })) })),
    );
    shelf.putTexts(changes.flatMap(({ steps }) => steps.map(({ sql }) => sql)));
    return ticket;
  },
  get(shelf, slot) {
    const changes = shelf.get(slot) as Change[];
    const statements = (shelf.get(slot + 1) as string[]).values();
    for (const { steps } of changes) for (const step of steps) Object.assign(step, { sql: statements.next().value });
    return changes;
  },
};

const stowPlan = stowing<ObjectPlan>({
  changes: asChanges,
  findings: asJson(),
  relations: asRelations,
  before: asJson(),
  after: asJson(),
});

/** The same plan, with all that grows with the table's columns on the shelf. */
export function stowed({ subject, plan }: Planned, shelf: Shelf): Planned {
  if (hasManyPartitions(plan.relations) || hasManyPartitions(relationsOf(subject.holding))) return { subject, plan };
  return { subject, plan: stowPlan({ ...plan, access: plan.access && outcomeOf(plan.access) }, shelf) };
}

/** Without all that the planner worked out on the way to it. Undefined where there is nothing to tell. */
function outcomeOf({ had, granted, protection, foreign, revokedByOthers }: AccessOutcome): AccessOutcome | undefined {
  const { grants = [], withheld = new Map() } = protection ?? {};
  if (had.length + granted.length + foreign.length + revokedByOthers.length + grants.length + withheld.size === 0)
    return undefined;
  return { had, granted, foreign, revokedByOthers, protection: protection && { grants, withheld } };
}
