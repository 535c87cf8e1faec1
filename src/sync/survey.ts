import type { Applied } from "../catalog/applied.js";
import type { Caller, Current } from "../catalog/current.js";
import { messageOf } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import { coversTable } from "../catalog/glob.js";
import { sourceKey, type UnityName } from "../catalog/name.js";
import { fallsTo } from "../catalog/shard.js";
import type { Snapshot } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import type { Settings } from "../config/settings.js";
import { estateFindings, type Planned } from "../plan/estate.js";
import { rested } from "../plan/failure.js";
import { gatherSubjects } from "../plan/gather.js";
import { needsInspection } from "../plan/inspection.js";
import { holdingsOf } from "../plan/ownership.js";
import { changesAccess, isDestructive, type Rules } from "../plan/plan.js";
import { type DatabasePlan, planDatabases } from "../plan/plan-database.js";
import { planObject } from "../plan/plan-object.js";
import { withReadsRecovered } from "../plan/readings.js";
import { Share } from "../plan/shards.js";
import type { Holding, Subject } from "../plan/subject.js";
import { labelsAbove, USAGE_KEY, usageFailureKey, withUsage } from "../plan/usage.js";
import { ViewsAbove } from "../plan/views-above.js";
import type { Translated } from "../translate/estate.js";
import { mapLocation } from "../translate/locations.js";
import { troubleOf } from "../unity/trouble.js";
import { inspect, readCurrent, readGrantsAbove, withSchemaTags } from "./look.js";
import { newcomerTest, withOthersVerdicts } from "./other-shards.js";
import type { Pass } from "./pass-context.js";
import { planInOrder } from "./plan-in-order.js";
import { readRecords } from "./stowed-records.js";
import { translateAll } from "./translate-all.js";
import { withUnclaimedGrants } from "./unclaimed-grants.js";

/** The plan for the whole estate, or for one shard of it. Making it writes nothing. */
export interface Survey {
  readonly databases: readonly DatabasePlan[];
  readonly objects: readonly Planned[];
  /** The objects of the other shards, as they stand. */
  readonly others: readonly Planned[];
  readonly findings: readonly Finding[];
  readonly rules: Rules;
  readonly records: ReadonlyMap<string, Applied>;
}

interface SurveyOptions {
  readonly dryRun?: boolean;
  /** In place of all that the state holds. */
  readonly records?: Survey["records"];
}

export async function survey(pass: Pass, { dryRun = false, ...given }: SurveyOptions = {}): Promise<Survey> {
  const { settings, mappings, snapshot, progress } = pass;
  const records = given.records ?? (await readRecords(pass.targets.state));
  const tableRecords = new Map([...records].filter(([key]) => key.includes(".")));
  const { current, holdings, desired } = await withUnclaimedGrants(await bothSides(pass, tableRecords), pass);
  const governed = desired.tables.filter(({ access }) => access?.governed).map(({ target }) => target);
  const standing = governed.length > 0 ? namesStanding(holdings, desired) : [];
  const granting = [...tableRecords.values()].flatMap(({ granted, places }) =>
    granted ? places.map(({ name }) => name) : [],
  );
  const used = records.get(USAGE_KEY)?.usage?.map(({ on }) => on) ?? [];
  const parents = [...governed, ...standing, ...granting].flatMap(labelsAbove);
  const grantsAbove = await readGrantsAbove(current, [...parents, ...used], pass);
  const rules = { ...rulesOf(settings, mappings, snapshot, current.caller, pass.adopt ?? []), grantsAbove, dryRun };
  const subjects = gatherSubjects(
    {
      snapshot,
      scope: settings.scope,
      desired: desired.tables,
      current,
      holdings,
      requests: pass.requests,
      isNewer: newcomerTest(pass),
    },
    rules,
  );

  const now = pass.retry ? Number.POSITIVE_INFINITY : Date.now();
  progress.begin("Comparing", subjects.length);
  const share = new Share(settings.shard, rules);
  const above = new ViewsAbove(subjects, rules);
  const all = await planInOrder(
    subjects,
    async (subject) => {
      const result = share.has(subject) ? await planClosely(rested(subject, now), rules, pass) : share.observe(subject);
      progress.advance();
      return result && share.has(subject) ? share.awaiting(above.guarded(result)) : result;
    },
    rules,
    settings.unity.concurrency,
  );
  const objects = share.objects(all);
  const ownDatabases = desired.databases.filter(({ name }) => fallsTo(settings.shard, name));
  const tagged = await withSchemaTags(current, ownDatabases, records, pass);
  const databases = planDatabases(desired.databases, tagged, {
    records,
    rules,
    managedLocation: settings.unity.managedLocation,
    now,
  });
  const usage = share.usage(objects, databases, records);
  return {
    databases: withUsage(
      share.databases(databases),
      usage.steps,
      records.get(usageFailureKey(settings.shard))?.failure,
      now,
    ),
    objects,
    others: share.others,
    findings: [...estateFindings(subjects, all, current, settings.scope, settings.policy), ...usage.findings],
    rules,
    records,
  };
}

/** Where ours stand, but for those that IAM decides. A table whose rename is withheld takes its grants there. */
function namesStanding(holdings: Sides["holdings"], { tables }: Translated): UnityName[] {
  const ungoverned = new Set(tables.filter(({ access }) => !access?.governed).map(sourceKey));
  return [...holdings.values()].flatMap(({ key, found }) => (ungoverned.has(key) ? [] : found.map(({ name }) => name)));
}

interface Sides {
  readonly current: Current;
  readonly holdings: ReadonlyMap<string, Holding>;
  readonly desired: Translated;
}

/** Only translating shows which tables out of scope the views read. Those are then looked for too, lest a name have changed hands. */
async function bothSides(pass: Pass, records: Survey["records"], beyond = new Set<string>()): Promise<Sides> {
  const { scope, unity } = pass.settings;
  const current = await readCurrent(pass, records, beyond);
  const holdings = withReadsRecovered(
    holdingsOf(current.found, records, { ownerId: unity.ownerId, caller: current.caller }),
  );
  const desired = await translateAll(
    await withOthersVerdicts(pass),
    pass.mappings,
    scope,
    holdings,
    pass.requests,
    beyond,
  );
  // A hinted pass brings them into its scope instead.
  const reads =
    scope.only || beyond.size > 0 ? [] : desired.tables.flatMap(({ derivation }) => derivation?.reads ?? []);
  const outside = new Set(reads.filter((name) => !coversTable(scope, name)).map(sourceKey));
  return outside.size > 0 ? bothSides(pass, records, outside) : { current, holdings, desired };
}

export function rulesOf(
  { policy, unity }: Settings,
  mappings: Mappings,
  { access }: Snapshot,
  caller: Caller,
  adopt: readonly string[],
): Rules {
  return {
    policy,
    ownerId: unity.ownerId,
    caller,
    adopt,
    grantsAbove: new Map(),
    accessRead: access && (access.whole ? "whole" : "part"),
    mapLocation: (location) => mapLocation(location, mappings),
  };
}

/** Reads no more of an object than its plan turns out to need. */
async function planClosely(listed: Subject, rules: Rules, pass: Pass): Promise<Planned | undefined> {
  let subject = listed;
  const planned = (): Planned | undefined => {
    const plan = planObject(subject, rules);
    return plan && { subject, plan };
  };
  try {
    if (needsInspection(subject, pass.full))
      subject = await inspect(listed, listed.holding.record?.intent?.held ? "whole" : "managed", pass);
    let first = planned();
    // The state cannot tell a grant that someone else has made since from one that is missing.
    if (first && subject.depth === "listed" && subject.holding.found.length > 0 && changesAccess(first.plan)) {
      subject = await inspect(listed, "managed", pass);
      first = planned();
    }
    // An orphan is dropped for good, so what hangs on it does not matter.
    if (!first || !isDestructive(first.plan) || subject.depth === "whole" || subject.gone) return first;
    subject = await inspect(listed, "whole", pass);
  } catch (error) {
    const trouble = troubleOf(error);
    if (!trouble) throw error;
    subject = {
      ...listed,
      obstacle: {
        status: "failed",
        finding: finding("target-unreadable", messageOf(error)),
        lasting: trouble === "permanent",
      },
    };
  }
  return planned();
}
