import { Fault } from "../catalog/fault.js";
import { coversTable, matchesTable } from "../catalog/glob.js";
import { parseSourceKey, type SourceName, sourceKey, sourceLabel } from "../catalog/name.js";
import type { Stage } from "../catalog/stage.js";
import { VERIFICATIONS, type Verification } from "../catalog/verification.js";
import type { Mappings } from "../config/mappings.js";
import { toSnapshot } from "../glue/snapshot.js";
import { isRefused, refusal, refused } from "../plan/cutover.js";
import { keyOf, type Planned } from "../plan/estate.js";
import { exposuresOf } from "../plan/exposure.js";
import { columnsText } from "../plan/fields.js";
import { showsAnew } from "../plan/plan.js";
import { grantsLess } from "../plan/policies.js";
import { markOn } from "../plan/stage.js";
import { relationsOf } from "../plan/subject.js";
import { buildReport, type Report } from "../report/report.js";
import { listedSchema } from "../translate/listed-schema.js";
import { UnityCatalog } from "../unity/unity-catalog.js";
import { apply } from "./apply.js";
import { withCutoverLease } from "./cutover-lease.js";
import { freshSurvey } from "./fresh-survey.js";
import { unknownWriters, withLags, writerFinder } from "./glue-writers.js";
import { Journal } from "./journal.js";
import { readLive } from "./live-snapshot.js";
import { outcomesOf } from "./outcomes.js";
import type { Pass } from "./pass-context.js";
import { type Pushed, push } from "./push.js";
import { rememberOutcomes } from "./remember.js";
import { readSource } from "./source.js";
import { type Survey, survey } from "./survey.js";
import { type Surroundings, withTargets } from "./targets.js";

export interface Cutover {
  readonly glob: string;
  readonly to: Stage;
  readonly preview: boolean;
}

/** Plans the whole estate, as names, paths and views need, and acts on the matching tables alone. */
export async function runCutover(
  cutover: Cutover,
  given: Surroundings,
  mappings: Mappings,
  { waitSeconds, signal }: { readonly waitSeconds: number; readonly signal: AbortSignal },
): Promise<Report> {
  // A glob takes no notice of shards, so all of them make way.
  const surroundings = { ...given, settings: { ...given.settings, shard: undefined } };
  const { settings, progress } = surroundings;
  const saved =
    settings.from === undefined ? undefined : { snapshot: toSnapshot(await readSource(settings, progress)) };
  const work = (held: Surroundings): Promise<Report> =>
    withTargets(held, cutover.preview ? "read" : "write", async (targets) => {
      const source = saved ?? (await readLive(cutover.preview ? "plan" : "sync", held, targets, false));
      const unity = new UnityCatalog(targets.unity, settings.unity);
      return cutoverPass(cutover, { ...source, full: false, signal, settings, mappings, targets, unity, progress });
    });
  return cutover.preview ? work(surroundings) : withCutoverLease(surroundings, waitSeconds, signal, work);
}

export async function cutoverPass(cutover: Cutover, ordinary: Pass): Promise<Report> {
  const [planned, pass] = await freshSurvey({
    ...ordinary,
    retry: true,
    requests: await requestsOf(cutover, ordinary),
  });
  const { snapshot, targets } = pass;
  const matched = planned.objects.filter(isAsked);
  if (matched.length === 0) {
    throw new Fault(
      `${cutover.glob} matches nothing that could be ${cutover.to}`,
      "Give a database or a glob on db.table, by the names in Glue. `unglue status` lists them.",
    );
  }
  const chosen = unlessExposed(matched, planned);
  const going = chosen.filter(({ plan }) => !isRefused(plan));
  const revokes = going.some(({ plan: { access } }) => access && grantsLess(access.had, access.granted).length > 0);
  const brake = revokes ? planned.findings.filter(({ code }) => code === "mass-removal") : [];

  let done: readonly Planned[] = going;
  let pushed: Pushed = { counts: null, findings: [] };
  if (!cutover.preview && brake.length === 0 && going.length > 0) {
    const journal = new Journal(pass, await targets.state.history.startHintedRun());
    done = (await apply({ ...planned, databases: [], objects: going }, pass, journal)).objects;
    pushed = await recordEstate({ ...pass, retry: false, requests: undefined });
  }
  const left = chosen.filter(({ plan }) => isRefused(plan));
  const objects = outcomesOf([], [...done, ...left]);
  return buildReport({
    command: "cutover",
    rehearsal: targets.rehearsal,
    target: targets.unity.label,
    stopped: brake.length > 0,
    cutover: { ...cutover, refused: left.length },
    objects: withLags(objects, snapshot.pipelines),
    purview: pushed.counts,
    lineage: [],
    findings: [
      ...pass.mappings.findings,
      ...snapshot.findings,
      ...brake,
      ...(cutover.to === "released" ? unknownWriters(snapshot.pipelines) : []),
      ...pushed.findings,
    ],
  });
}

async function requestsOf({ glob, to }: Cutover, { snapshot, settings, targets }: Pass): Promise<Pass["requests"]> {
  const matches = (table: SourceName): boolean => matchesTable(glob, table) && coversTable(settings.scope, table);
  if (to !== "released") return (table) => (matches(table) ? { to } : undefined);
  const verifications = await targets.state.notes<Verification[]>(VERIFICATIONS).all();
  const writersOf = writerFinder(snapshot);
  const tables = snapshot.databases.items.flatMap(({ tables }) => tables.items.filter(matches));
  const sources = new Map(tables.map((table) => [sourceKey(table), table]));
  return (table) => {
    if (!matches(table)) return undefined;
    const key = sourceKey(table);
    const source = sources.get(key);
    const schema = source && listedSchema(source);
    const evidence = {
      verifications: verifications.get(key) ?? [],
      daysNeeded: settings.policy.verifiedDays,
      writers: source ? writersOf(source) : [],
    };
    return { to, evidence, columns: schema && columnsText([...schema.data, ...schema.keys]) };
  };
}

/** What is no table by nature has no stage, and a view has none short of released. */
function isAsked({ subject: { request, desired, holding } }: Planned): boolean {
  if (!request) return false;
  if (markOn(holding) === "released") return true;
  const relations = relationsOf(holding);
  if (relations.length === 0 && (!desired || desired.refusal === "skipped")) return false;
  return (
    request.to === "released" || (desired ? desired.kind === "table" : relations.some(({ kind }) => kind === "table"))
  );
}

/** Some steps are safe only after those of an object that this cutover leaves alone, and these are a sync's work. */
function unlessExposed(matched: readonly Planned[], { objects, rules }: Survey): Planned[] {
  const exposures = exposuresOf(objects, rules);
  const readers = new Map(exposures.flatMap(({ view, below }) => below.map((key) => [key, keyOf(view.subject)])));
  const byKey = new Map(objects.map((each) => [keyOf(each.subject), each]));
  const going = new Set(matched);
  const behindBelow = ({ subject }: Planned): string | undefined => {
    const reached = new Set(subject.desired?.derivation?.reads.map(sourceKey));
    for (const key of reached) {
      const below = byKey.get(key);
      if (below && !going.has(below) && showsAnew(below.plan)) return key;
      for (const name of below?.subject.desired?.derivation?.reads ?? []) reached.add(sourceKey(name));
    }
    return undefined;
  };
  const labelOf = (key: string): string => sourceLabel(parseSourceKey(key));
  return matched.map((planned) => {
    const { subject } = planned;
    const view = readers.get(keyOf(subject));
    const below = subject.request?.to === "released" ? undefined : behindBelow(planned);
    const message = view
      ? `${labelOf(view)} reads it, and has grants to lose first.`
      : below && `It reads ${labelOf(below)}, which has yet to be brought up to date.`;
    if (!message) return planned;
    const why = refusal(message, "Run `unglue sync` first.");
    return { subject, plan: refused({ current: relationsOf(subject.holding) }, [why]) };
  });
}

/** Brings `status` and Purview up to date from a new reading, in which a refused table is just as a sync sees it. */
async function recordEstate(pass: Pass): Promise<Pushed> {
  const { databases, objects } = await survey(pass);
  await rememberOutcomes(withLags(outcomesOf(databases, objects), pass.snapshot.pipelines), pass);
  const standing = objects.filter(({ plan }) => plan.status !== "pending");
  return push("sync", standing, pass);
}
