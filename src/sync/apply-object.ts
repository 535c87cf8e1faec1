import { setTimeout as sleep } from "node:timers/promises";
import type { Applied } from "../catalog/applied.js";
import { messageOf } from "../catalog/fault.js";
import { finding } from "../catalog/finding.js";
import type { Grant } from "../catalog/relation.js";
import { keyOf, type Planned } from "../plan/estate.js";
import { nextFailure } from "../plan/failure.js";
import { isDestructive, type ObjectPlan, type Step, stepsOf } from "../plan/plan.js";
import { planObject, planRestore } from "../plan/plan-object.js";
import { OVERTAKEN, type Subject } from "../plan/subject.js";
import { RETRIES, waitBefore } from "../unity/back-off.js";
import { type Trouble, troubleOf } from "../unity/trouble.js";
import type { Entry, Journal } from "./journal.js";
import { lookAgain } from "./look.js";
import { isInOthersHands } from "./other-shards.js";
import type { Pass } from "./pass-context.js";
import { isSameRecord } from "./stowed-records.js";
import type { Survey } from "./survey.js";

/** However much each attempt gets done. */
const MAX_ATTEMPTS = 100;

/** The steps that a re-create can stand in for, since it is not certain that every workspace takes them for every format. */
const REPLACEABLE: ReadonlySet<Step["kind"]> = new Set(["add-column", "comment", "properties", "mark"]);

interface Stumble {
  readonly error: unknown;
  readonly trouble: Trouble;
  /** Undefined where it was a reading that failed. */
  readonly step?: Step;
}

/** The records to write once a plan has run, which after a rename in Glue move to a new key. */
export function recordsAfter({ subject: { holding }, plan: { after } }: Planned): Entry[] {
  if (!after) return [];
  if (after.key !== holding.key)
    return [
      [holding.key, null],
      [after.key, after.record],
    ];
  return isSameRecord(after.record, holding.record) ? [] : [[after.key, after.record, holding.record]];
}

/**
 * Carries out one object's plan. No statement is ever sent again blindly: after any doubt the object is read anew and
 * planned anew, which is also how the next pass takes up what a crash left.
 */
export class ObjectApplier {
  private subject: Subject;
  private stepsDone = 0;
  private closed = false;

  constructor(
    private readonly planned: Planned,
    private readonly survey: Pick<Survey, "rules" | "records">,
    private readonly pass: Pass,
    private readonly journal: Journal,
  ) {
    this.subject = planned.subject;
  }

  /** Makes its revokes ahead of its turn, and tells whether they were made. */
  async close(): Promise<boolean> {
    this.closed = true;
    return !("error" in (await this.persist(undefined, (subject) => planRestore(subject, this.survey.rules))));
  }

  /** Gives the plan as it was carried out, or with the status `failed`. */
  async apply(): Promise<ObjectPlan> {
    // What was read for the plan may be minutes old, and a grant made since would go with the table.
    const first = this.closed || isDestructive(this.planned.plan) ? undefined : this.planned.plan;
    const result = await this.persist(first, (subject, recreate) =>
      planObject(subject, { ...this.survey.rules, recreate }),
    );
    if ("error" in result) return this.fail(result);
    return this.closed && (result.status === "pending" || result.status === "in-sync") ? this.planned.plan : result;
  }

  private async persist(
    first: ObjectPlan | undefined,
    replan: (subject: Subject, recreate: boolean) => ObjectPlan | undefined,
  ): Promise<ObjectPlan | Stumble> {
    let told = first;
    let recreate = false;
    for (let [attempt, stalls] = [1, 0]; ; attempt++) {
      const before = this.stepsDone;
      const plan = attempt === 1 && first ? first : await this.planAfresh((subject) => replan(subject, recreate));
      const stumble = "error" in plan ? plan : await this.run(plan);
      if (!("error" in plan)) {
        // A retry only finishes what the first plan set out, so that plan tells the story, unless something came between.
        if (!told || recreate || (plan.status !== "pending" && plan.status !== "in-sync")) told = plan;
        if (!stumble) return told;
      }
      if (!stumble) continue;
      stalls = this.stepsDone > before ? 0 : stalls + 1;
      recreate = stumble.trouble === "unsupported" && !recreate && this.mayRecreate(stumble);
      const hopeful = recreate || stumble.trouble === "passing" || stumble.trouble === "stale";
      if (!hopeful || stalls > RETRIES || attempt === MAX_ATTEMPTS) return stumble;
      await sleep(waitBefore(stalls, this.pass.settings.unity.retryDelay));
    }
  }

  private async planAfresh(replan: (subject: Subject) => ObjectPlan | undefined): Promise<ObjectPlan | Stumble> {
    const look = async (depth: "managed" | "whole"): Promise<ObjectPlan> => {
      this.subject = await lookAgain(this.subject, depth, this.survey.rules, this.pass);
      return replan(this.subject) ?? { status: "in-sync", changes: [], findings: [], relations: [] };
    };
    try {
      if (this.subject.depth === "whole") return await look("whole");
      const plan = await look("managed");
      return isDestructive(plan) && !this.subject.gone ? await look("whole") : plan;
    } catch (error) {
      return stumbleOf(error);
    }
  }

  private async run(plan: ObjectPlan): Promise<Stumble | undefined> {
    const steps = stepsOf(plan);
    if (steps.length > 0 && !(await this.announce(plan, steps))) {
      this.subject = { ...this.subject, obstacle: OVERTAKEN };
      return { error: new Error(OVERTAKEN.finding.message), trouble: "stale" };
    }
    const strangers = new Map<string | undefined, unknown>();
    for (const step of steps) {
      try {
        await this.journal.send(keyOf(this.subject), step.sql, { repeatable: false });
      } catch (error) {
        // A principal that does not exist holds nobody else's grant back.
        if (troubleOf(error) !== "no-principal") return { ...stumbleOf(error), step };
        strangers.set(step.principal, error);
      }
      this.stepsDone++;
    }
    const known = (grants?: readonly Grant[]): Grant[] | undefined =>
      grants?.filter(({ principal }) => !strangers.has(principal));
    const record = plan.after?.record && {
      ...plan.after.record,
      grants: known(plan.after.record.grants),
      granted: known(plan.after.record.granted),
    };
    const after = plan.after && { ...plan.after, record: record ?? null };
    await this.journal.save(recordsAfter({ subject: this.subject, plan: { ...plan, after } }));
    this.subject = {
      ...this.subject,
      holding: { ...this.subject.holding, key: after?.key ?? this.subject.holding.key, record: record ?? undefined },
    };
    // One of others' grants is simply gone with its principal. One of ours is tried again later.
    const missing = plan.access?.granted.find(({ principal }) => strangers.has(principal));
    return missing && stumbleOf(strangers.get(missing.principal));
  }

  private async fail({ error, trouble }: Stumble): Promise<ObjectPlan> {
    const { desired, holding } = this.subject;
    // If a mask failed, whoever leans on it must lose the wider grant that they had.
    // A cutover that fails is called off, so that no later pass makes it unasked.
    const restored =
      (holding.record?.intent?.held ||
        holding.record?.intent?.stage ||
        (holding.record?.granted && trouble !== "no-principal")) &&
      (await this.persist(undefined, (subject) => planRestore(subject, this.survey.rules)));
    let message = messageOf(error).replace(/(?<![.!?])$/, ".");
    if (restored && "error" in restored) {
      message += ` Putting it back as it should be failed too: ${messageOf(restored.error)}`;
    } else if (restored) {
      const [kind] = restored.changes.map((change) => change.kind);
      if (kind)
        message += kind === "restore" ? " The old table was put back." : " The grants that lean on it were revoked.";
    }
    if (trouble !== "passing") {
      const { record = { places: [] } } = this.subject.holding;
      await this.remember({ ...record, failure: nextFailure(record.failure, desired, message, Date.now()) });
    }
    this.journal.failed(error);
    const { plan } = this.planned;
    return { ...plan, status: "failed", findings: [...plan.findings, finding("statement-failed", message)] };
  }

  /** A drop that was not in the approved plan is not made. */
  private mayRecreate({ step }: Stumble): boolean {
    return step !== undefined && REPLACEABLE.has(step.kind) && this.pass.checksum === undefined;
  }

  /** False if another shard has come between. */
  private async announce(plan: ObjectPlan, steps: readonly Step[]): Promise<boolean> {
    const { key, record } = this.subject.holding;
    if (record && (await isInOthersHands(record, this.pass))) return false;
    // A drop leaves nothing to finish, but another shard may have read Glue later, and found the table under a new name.
    const claim = this.pass.settings.shard &&
      record && { ...record, intent: record.intent ?? { key, fields: [], creating: [] } };
    const before = plan.before ?? claim;
    if (!before) return true;
    const opens = steps.some(({ kind }) => kind === "grant" || kind === "replace-query");
    return (await this.remember(before)) && (!opens || this.journal.relyOnReads(before, this.survey.records));
  }

  private async remember(record: Applied): Promise<boolean> {
    const { holding } = this.subject;
    const saved = await this.journal.save([[holding.key, record, holding.record]]);
    if (saved) this.subject = { ...this.subject, holding: { ...holding, record } };
    return saved;
  }
}

function stumbleOf(error: unknown): Stumble {
  const trouble = troubleOf(error);
  if (!trouble) throw error;
  return { error, trouble };
}
