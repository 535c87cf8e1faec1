import { breathe } from "../catalog/breathe.js";
import { messageOf } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import { isStopped } from "../catalog/run.js";
import type { Mappings } from "../config/mappings.js";
import { toSnapshot } from "../glue/snapshot.js";
import { keyOf } from "../plan/estate.js";
import { checksumOf, isDestructive } from "../plan/plan.js";
import { buildReport, type Report } from "../report/report.js";
import { UnityCatalog } from "../unity/unity-catalog.js";
import { accessRows, unmappedFindings } from "./access-rows.js";
import { apply } from "./apply.js";
import { edgesOf } from "./edges.js";
import { freshSurvey } from "./fresh-survey.js";
import { withLags } from "./glue-writers.js";
import { Journal } from "./journal.js";
import { readLive } from "./live-snapshot.js";
import { withHistory } from "./milestones.js";
import { inTurn } from "./other-shards.js";
import { outcomesOf } from "./outcomes.js";
import { rememberLineageAndAccess } from "./page-notes.js";
import type { Pass, PassOptions } from "./pass-context.js";
import { type Pushed, push } from "./push.js";
import { rememberOutcomes } from "./remember.js";
import { readSource } from "./source.js";
import { type Survey, survey } from "./survey.js";
import { type Surroundings, withTargets } from "./targets.js";

/** Enough for a chain of objects, each of which waits for the next to give up its name or path. */
const MAX_ROUNDS = 5;

/** One pass, from reading Glue to the report. */
export async function runPass(
  command: "plan" | "sync",
  surroundings: Surroundings,
  mappings: Mappings,
  options: PassOptions,
): Promise<Report> {
  const { settings, progress } = surroundings;
  // Bad files should leave nothing behind. But live Glue is read under the lease, lest an older reading undo a newer one.
  const saved =
    settings.from === undefined ? undefined : { snapshot: toSnapshot(await readSource(settings, progress)) };
  return withTargets(surroundings, command === "plan" ? "read" : "write", async (targets) => {
    const start = async (): Promise<Pass> => {
      const unity = new UnityCatalog(targets.unity, settings.unity);
      const source = saved ?? (await readLive(command, surroundings, targets, options.full));
      return { ...options, ...source, settings, mappings, targets, unity, progress };
    };
    if (command === "plan") return withHistory(await planPass(await start()), targets.state);
    const { history } = targets.state;
    const run = await history.startRun();
    options.onRun?.(run);
    try {
      const report = await withHistory(await syncPass(await start(), run), targets.state);
      await history.finishRun(run, {
        kind: "finished",
        shard: settings.shard,
        scope: settings.scope,
        summary: report.summary,
        purview: report.purview,
        findings: report.findings,
      });
      return report;
    } catch (error) {
      await history.finishRun(run, { kind: "aborted", reason: messageOf(error) });
      throw error;
    }
  });
}

export async function planPass(pass: Pass): Promise<Report> {
  const planned = await survey(pass, { dryRun: true });
  return reportOf("plan", planned, await pushAll("plan", planned, pass), pass);
}

export async function syncPass(pass: Pass, run: number): Promise<Report> {
  const report = await syncListed(...(await freshSurvey(pass)), run);
  return pass.ledger ? { ...report, objects: pass.ledger.stamped(report.objects) } : report;
}

async function syncListed(planned: Survey, pass: Pass, run: number): Promise<Report> {
  const findings = [...planned.findings, ...approvalFindings(planned, pass)];
  if (isStopped(findings))
    return reportOf("sync", { ...planned, findings }, await pushAll("plan", planned, pass), pass);

  const journal = new Journal(pass, run);
  let done = await apply(planned, pass, journal);
  let again: Pass = { ...pass, full: false, retry: false };
  for (let round = 1, last = done; round < MAX_ROUNDS && unblocked(last) && pass.checksum === undefined; round++) {
    const [next, listed] = await freshSurvey(again);
    again = listed;
    if (isStopped(next.findings)) break;
    last = await apply(next, pass, journal);
    done = merged(done, last);
  }
  // An object that a stop left pending does not exist yet.
  const settled = done.objects.filter(({ plan }) => plan.status !== "pending");
  const report = reportOf("sync", done, await pushAll("sync", { ...done, objects: settled }, pass), pass);
  await breathe();
  await inTurn("record", pass, async () => {
    const standing = await rememberOutcomes(report.objects, pass);
    await rememberLineageAndAccess(pass.targets.state, report, standing, pass.snapshot.pipelines);
  });
  return report;
}

/** Purview's types, folders and rate limit are common to all shards, so they take turns to write to it. */
async function pushAll(mode: "plan" | "sync", { objects, others }: Survey, pass: Pass): Promise<Pushed> {
  const work = (): Promise<Pushed> => push(mode, others.length > 0 ? [...objects, ...others] : objects, pass);
  if (mode === "plan" || !pass.targets.purview) return work();
  return (await inTurn("purview", pass, work, pass.signal)) ?? { counts: null, findings: [] };
}

function approvalFindings(planned: Survey, pass: Pass): Finding[] {
  if (pass.checksum === undefined) return [];
  const actual = checksum(planned, pass);
  if (pass.checksum === actual) return [];
  return [finding("checksum-mismatch", `The plan's checksum is now ${actual}, not ${pass.checksum}.`)];
}

function checksum({ databases, objects }: Survey, { targets }: Pass): string {
  return checksumOf(targets.unity.label, [...databases, ...objects.map(({ plan }) => plan)]);
}

/** Whether an object that stood in another's way has just moved or gone. */
function unblocked({ objects }: Survey): boolean {
  const moved = new Set(
    objects
      .filter(({ plan }) => plan.status !== "failed" && plan.status !== "pending")
      // One that a crash cut short kept its old place reserved until now.
      .filter(({ plan, subject }) => isDestructive(plan) || subject.holding.record?.intent)
      .map(({ subject }) => keyOf(subject)),
  );
  return objects.some(({ subject }) => moved.has(subject.obstacle?.waitsFor ?? ""));
}

/** A later round speaks only for the objects that had to wait. */
function merged(first: Survey, later: Survey): Survey {
  const latest = new Map(later.objects.map((each) => [keyOf(each.subject), each]));
  return {
    ...first,
    objects: first.objects.map((each) => (each.subject.obstacle?.waitsFor && latest.get(keyOf(each.subject))) || each),
  };
}

function reportOf(command: "plan" | "sync", planned: Survey, pushed: Pushed, pass: Pass): Report {
  const { snapshot, mappings, targets } = pass;
  const access = accessRows(planned.objects);
  return buildReport({
    command,
    rehearsal: targets.rehearsal,
    target: targets.unity.label,
    checksum: checksum(planned, pass),
    stopped: isStopped(planned.findings),
    objects: withLags(outcomesOf(planned.databases, planned.objects), snapshot.pipelines),
    purview: pushed.counts,
    ...edgesOf(snapshot, planned.objects, pass.settings.scope),
    access: snapshot.access && access,
    findings: [
      ...mappings.findings,
      ...snapshot.findings,
      ...planned.findings,
      ...unmappedFindings(access),
      ...pushed.findings,
    ],
  });
}
