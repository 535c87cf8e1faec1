import type { Finding } from "../catalog/finding.js";
import { coversTable } from "../catalog/glob.js";
import { parseSourceKey, type SourceName, sourceKey } from "../catalog/name.js";
import type { Outcome } from "../catalog/outcome.js";
import type { Snapshot } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import { sortAlone } from "../plan/alone.js";
import { keyOf } from "../plan/estate.js";
import { stepsOf } from "../plan/plan.js";
import { rawName, targetName } from "../translate/names.js";
import { isView } from "../translate/shape.js";
import { NamedCatalog } from "../unity/named-catalog.js";
import { apply } from "./apply.js";
import { Journal } from "./journal.js";
import { readLiveNamed } from "./live-snapshot.js";
import { NearbyRecords } from "./nearby-records.js";
import { outcomesOf } from "./outcomes.js";
import type { Pass, PassOptions } from "./pass-context.js";
import { rememberSome } from "./remember.js";
import { type Survey, survey } from "./survey.js";
import { type Surroundings, withTargets } from "./targets.js";

/** Each round reads one more level of what the hinted views read. A view that lies deeper waits. */
const MAX_ROUNDS = 4;

export interface HintedResult {
  readonly outcomes: readonly Outcome[];
  /** About the reading as a whole. */
  readonly findings: readonly Finding[];
  /** Why a table is left to the next whole pass, by key. */
  readonly waiting: ReadonlyMap<string, string>;
  /** The keys of the tables that failed, were not read in full, or were not begun before a stop. */
  readonly unfinished: ReadonlySet<string>;
}

type Base = Omit<Pass, "snapshot" | "unity">;
type ReadNamed = (names: readonly SourceName[]) => Promise<Snapshot>;

/** Syncs a few of its own tables to Unity Catalog without listing either estate. It leaves databases and Purview alone. */
export function runHintedPass(
  hints: readonly SourceName[],
  surroundings: Surroundings,
  mappings: Mappings,
  options: Pick<PassOptions, "signal" | "onRun">,
): Promise<HintedResult> {
  const { settings, progress } = surroundings;
  return withTargets(surroundings, "write", (targets) => {
    const base = { ...options, full: false, settings, mappings, targets, progress };
    return hintedPass(hints, base, (names) => readLiveNamed(names, base));
  });
}

export async function hintedPass(
  hints: readonly SourceName[],
  base: Base,
  readNamed: ReadNamed,
): Promise<HintedResult> {
  const records = await NearbyRecords.open(base.targets.state);
  const { pass, planned } = await surveyWithReads(hints, records, base, readNamed);
  // A newcomer's name or path may be any other table's.
  const hasNewcomer = planned.objects.some(({ subject }) => subject.holding.found.length === 0);
  const rest = hasNewcomer ? await records.all() : planned.records;
  const { alone, waiting } = sortAlone(planned.objects, planned.databases, rest);
  const hasWork = alone.some(({ plan }) => stepsOf(plan).length > 0);
  const outcomes = outcomesOf(
    [],
    hasWork ? await applyAlone({ ...planned, databases: [], objects: alone }, pass) : alone,
  );
  await rememberSome(outcomes, pass);

  const read = pass.snapshot.databases.items.flatMap(({ tables }) => tables.items);
  const shown = new Set(read.map(sourceKey));
  const absent = hints.map(sourceKey).filter((key) => !shown.has(key));
  return {
    outcomes,
    findings: pass.snapshot.findings,
    waiting: new Map([...waiting, ...absent.map((key) => [key, "Glue does not show it"] as const)]),
    unfinished: new Set([
      ...read.filter(({ partitions }) => partitions === "unreadable").map(sourceKey),
      ...planned.objects.filter(({ plan }) => plan.status === "failed").map(({ subject }) => keyOf(subject)),
      ...outcomes
        .filter(({ status }) => status === "failed" || status === "pending")
        .map(({ database, name }) => sourceKey({ database, name: name ?? "" })),
    ]),
  };
}

/** A view's query and grants rest on what it reads, so that is read too. */
async function surveyWithReads(
  hints: readonly SourceName[],
  nearby: NearbyRecords,
  base: Base,
  readNamed: ReadNamed,
): Promise<{ pass: Pass; planned: Survey }> {
  const keys = new Set(hints.map(sourceKey));
  const add = (names: readonly SourceName[] = []): void => {
    for (const name of names) if (coversTable(base.settings.scope, name)) keys.add(sourceKey(name));
  };
  for (let round = 1; ; round++) {
    for (const key of keys) add(nearby.farReaching.get(key)?.reads?.reads);
    const records = await nearby.around(keys);
    const pass = narrowed(await readNamed([...keys].map(parseSourceKey)), records, base);
    // A view's query may name any table, and only its record tells where that one stands.
    const hasView = pass.snapshot.databases.items.some(({ tables }) => tables.items.some(isView));
    const planned = await survey(pass, { records: hasView ? await nearby.all() : records });
    const before = keys.size;
    for (const { subject } of planned.objects) add(subject.desired?.derivation?.reads);
    if (keys.size === before || round === MAX_ROUNDS) return { pass, planned };
  }
}

function narrowed(snapshot: Snapshot, records: Survey["records"], base: Base): Pass {
  const { settings, mappings, targets } = base;
  const read = snapshot.databases.items.flatMap(({ tables }) => tables.items);
  const names = read.flatMap((table) => {
    const target = targetName(table, mappings);
    return [target, rawName(target), ...(records.get(sourceKey(table))?.places ?? []).map(({ name }) => name)];
  });
  return {
    ...base,
    snapshot,
    settings: { ...settings, scope: { ...settings.scope, only: new Set(read.map(sourceKey)) } },
    unity: new NamedCatalog(targets.unity, settings.unity, names),
  };
}

async function applyAlone(planned: Survey, pass: Pass): Promise<Survey["objects"]> {
  const run = await pass.targets.state.history.startHintedRun();
  pass.onRun?.(run);
  return (await apply(planned, pass, new Journal(pass, run))).objects;
}
