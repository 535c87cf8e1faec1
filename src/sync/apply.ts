import { messageOf } from "../catalog/fault.js";
import { finding } from "../catalog/finding.js";
import { schemaLabel } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import { batches } from "../catalog/order.js";
import { spotsOf } from "../catalog/outline.js";
import { dependencyObstacle, inWaves } from "../plan/dependencies.js";
import { keyOf, outlineAfter, type Planned } from "../plan/estate.js";
import { exposuresOf } from "../plan/exposure.js";
import { nextFailure } from "../plan/failure.js";
import { stepsOf } from "../plan/plan.js";
import type { DatabasePlan } from "../plan/plan-database.js";
import { isUsage, type UsageStep, usageFailureKey } from "../plan/usage.js";
import { troubleOf } from "../unity/trouble.js";
import { ObjectApplier, recordsAfter } from "./apply-object.js";
import { applyUsage } from "./apply-usage.js";
import { inParallel } from "./in-parallel.js";
import type { Entry, Journal } from "./journal.js";
import { inTurn, whileAtWork } from "./other-shards.js";
import type { Pass } from "./pass-context.js";
import { isSameRecord } from "./stowed-records.js";
import type { Survey } from "./survey.js";

const RECORDS_AT_ONCE = 1000;

/** Carries out a survey's plans. In what it gives back, `pending` has become `applied` or `failed`, unless the pass was told to stop. */
export async function apply(survey: Survey, pass: Pass, journal: Journal): Promise<Survey> {
  const work = (): Promise<Survey> => applyAll(survey, pass, journal);
  return survey.objects.some(hasWork) ? ((await whileAtWork(pass, work)) ?? survey) : work();
}

function hasWork({ plan }: Planned): boolean {
  return stepsOf(plan).length > 0;
}

async function applyAll(survey: Survey, pass: Pass, journal: Journal): Promise<Survey> {
  const { concurrency } = pass.settings.unity;
  const idle = survey.objects.filter((each) => !hasWork(each));
  for (const some of batches(idle, RECORDS_AT_ONCE))
    await journal.save([...some.flatMap(recordsAfter), ...some.flatMap(lastingFailure)]);

  const missing = new Map<string, string>();
  const databases = await applyDatabases(survey, missing, pass, journal);
  pass.progress.begin("Applying", survey.objects.length - idle.length);
  const done = new Map<string, Planned>();
  const closed = new Map<Planned, ObjectApplier>();
  const heldBack = new Map<string, string>();
  await inParallel(exposuresOf(survey.objects, survey.rules), concurrency, async ({ view, below }) => {
    if (pass.signal?.aborted) return;
    const applier = new ObjectApplier(view, survey, pass, journal);
    closed.set(view, applier);
    if (await applier.close()) return;
    for (const key of below)
      heldBack.set(key, `The grants on ${keyOf(view.subject)}, which reads it, could not be revoked first.`);
  });
  const applyOne = async (planned: Planned): Promise<Planned> => {
    const { subject, plan } = planned;
    const working = hasWork(planned);
    // A view that was closed has its grants to get back, though its plan has no steps.
    const reopens = closed.has(planned) && !subject.obstacle;
    if (pass.signal?.aborted)
      return reopens && plan.status === "in-sync" ? { subject, plan: amended(plan, { status: "pending" }) } : planned;
    if (working) pass.progress.advance();
    // Even an idle view can be blocked, and so keeps those above it closed.
    const obstacle = dependencyObstacle(planned, done);
    if (obstacle) {
      const relations = working ? [] : plan.relations;
      return { subject, plan: { status: obstacle.status, changes: [], findings: [obstacle.finding], relations } };
    }
    if (!working && !reopens) return planned;
    const [lacks = heldBack.get(keyOf(subject))] = spotsOf(outlineAfter(planned)).flatMap(
      ({ name }) => missing.get(name.catalog) ?? missing.get(schemaLabel(name)) ?? [],
    );
    const result = lacks
      ? { ...plan, status: "failed" as const, findings: [...plan.findings, finding("statement-failed", lacks)] }
      : await (closed.get(planned) ?? new ObjectApplier(planned, survey, pass, journal)).apply();
    return { subject, plan: result.status === "pending" ? amended(result, { status: "applied" }) : result };
  };
  // The journal bounds the statements in flight. More objects are begun, so that the warehouse never waits for the state.
  const underWay = Math.floor(concurrency * 1.5);
  for (const wave of inWaves(survey.objects, ({ subject }) => subject)) {
    for (const each of await inParallel(wave, underWay, applyOne)) done.set(keyOf(each.subject), each);
  }
  return { ...survey, databases: await withUsageApplied(databases, pass, journal), objects: [...done.values()] };
}

async function withUsageApplied(
  databases: readonly DatabasePlan[],
  pass: Pass,
  journal: Journal,
): Promise<DatabasePlan[]> {
  const usageOf = (plan: DatabasePlan): UsageStep[] => (plan.status === "failed" ? [] : stepsOf(plan).filter(isUsage));
  if (pass.signal?.aborted)
    return databases.map((plan) =>
      plan.status === "applied" && usageOf(plan).length > 0 ? { ...plan, status: "pending" } : plan,
    );
  const steps = databases.flatMap(usageOf);
  if (steps.length === 0) return [...databases];
  // Else one shard could strike a USE off the record just after another has granted it again.
  const refused = await inTurn("usage", pass, () => applyUsage(steps, usageFailureKey(pass.settings.shard), journal));
  return databases.map((plan) => {
    const findings = usageOf(plan).flatMap((step) => refused?.get(step) ?? []);
    return findings.length > 0 ? { ...plan, status: "failed", findings: [...plan.findings, ...findings] } : plan;
  });
}

function lastingFailure({ subject: { holding, desired, obstacle } }: Planned): Entry[] {
  if (!obstacle?.lasting) return [];
  const { key, record = { places: [] } } = holding;
  return [
    [
      key,
      { ...record, failure: nextFailure(record.failure, desired, obstacle.finding.message, Date.now()) },
      holding.record,
    ],
  ];
}

/** Those that create a catalog go first. `missing` learns why each catalog or schema that could not be made is not there. */
async function applyDatabases(
  { databases, records }: Survey,
  missing: Map<string, string>,
  pass: Pass,
  journal: Journal,
): Promise<DatabasePlan[]> {
  const done = new Map<DatabasePlan, DatabasePlan>();
  const makesCatalog = (plan: DatabasePlan): boolean =>
    [...plan.creates.keys()].some(({ kind }) => kind === "create-catalog");
  for (const wave of [databases.filter(makesCatalog), databases.filter((plan) => !makesCatalog(plan))]) {
    await inParallel(wave, wave.some(makesCatalog) ? 1 : pass.settings.unity.concurrency, async (plan) => {
      const settled = isSameRecord(plan.after?.record, records.get(plan.key)) && stepsOf(plan).length === 0;
      if (!settled && !pass.signal?.aborted) done.set(plan, await applyDatabase(plan, missing, journal));
    });
  }
  return databases.map((plan) => done.get(plan) ?? plan);
}

async function applyDatabase(
  plan: DatabasePlan,
  missing: Map<string, string>,
  journal: Journal,
): Promise<DatabasePlan> {
  const { key, before, after, creates } = plan;
  const unmade = new Set(creates.values());
  const lacking = (why: string): void => {
    for (const label of unmade) missing.set(label, `${label} could not be created: ${why}`);
  };
  if (!before || !after) {
    lacking(plan.findings.at(-1)?.message ?? "");
    return plan;
  }
  // USE grants wait until the tables have their masks.
  const steps = stepsOf(plan).filter((step) => !isUsage(step));
  try {
    if (steps.length > 0) await journal.save([[key, before]]);
    for (const step of steps) {
      await journal.send(key, step.sql, { repeatable: true });
      unmade.delete(creates.get(step) ?? "");
    }
    await journal.save([[key, after.record]]);
    return plan.status === "pending" ? { ...plan, status: "applied" } : plan;
  } catch (error) {
    if (!troubleOf(error)) throw error;
    lacking(messageOf(error));
    if (troubleOf(error) !== "passing")
      await journal.save([
        [key, { ...before, failure: nextFailure(before.failure, steps, messageOf(error), Date.now()) }],
      ]);
    journal.failed(error);
    return { ...plan, status: "failed", findings: [...plan.findings, finding("statement-failed", messageOf(error))] };
  }
}
