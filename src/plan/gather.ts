import type { Current } from "../catalog/current.js";
import type { Desired } from "../catalog/desired.js";
import { coversTable, matchesTable, type Scope } from "../catalog/glob.js";
import { parseSourceKey, type SourceName, sourceKey, unityLabel } from "../catalog/name.js";
import { sortedBy } from "../catalog/order.js";
import type { Snapshot } from "../catalog/source.js";
import { keyOf } from "./estate.js";
import { withObstacles } from "./obstacles.js";
import { isTouchable } from "./ownership.js";
import type { Rules } from "./plan.js";
import { withReadings } from "./readings.js";
import { markOn } from "./stage.js";
import { type Holding, locationOf, OVERTAKEN, type Request, relationsOf, type Subject } from "./subject.js";

export interface Estate {
  readonly snapshot: Snapshot;
  readonly scope: Scope;
  readonly desired: readonly Desired[];
  readonly current: Current;
  readonly holdings: ReadonlyMap<string, Holding>;
  readonly requests?: Requests;
  /** Whether a table may have come to Glue after the snapshot was read, which then proves nothing. */
  isNewer?(table: SourceName): boolean;
}

/** What a cutover asks of each table, if anything. */
export type Requests = (table: SourceName) => Request | undefined;

const NOTHING_FOUND: Holding["found"] = [];

/** Pairs each Glue table with what is ours for it, and adds what is ours for tables that Glue did not list. */
export function gatherSubjects(estate: Estate, rules: Rules): Subject[] {
  const unlisted = new Map(estate.holdings);
  for (const desired of estate.desired) unlisted.delete(sourceKey(desired));
  const isAbsent = absenceTest(estate);
  const isGone = ({ key, record }: Holding): boolean => {
    const table = parseSourceKey(key);
    // One that was being renamed may live on under its new name, where this pass did not look.
    const mayLiveOn = record?.intent !== undefined && !isAbsent(parseSourceKey(record.intent.key));
    return isAbsent(table) && !estate.isNewer?.(table) && !mayLiveOn;
  };
  const vacated = new Map<string | undefined, Holding>();
  const renaming = new Map<string, Holding>();
  const wanted = new Set(estate.desired.map(sourceKey));
  for (const holding of unlisted.values()) {
    if (markOn(holding) === "released") continue;
    const successor = holding.record?.intent?.key ?? "";
    if (wanted.has(successor)) renaming.set(successor, holding);
    else if (locationOf(holding) && isGone(holding)) vacated.set(locationOf(holding), holding);
  }
  const adopted = adoption(estate, rules);

  const listed = estate.desired.map((desired): Subject => {
    const own = estate.holdings.get(sourceKey(desired)) ?? { key: sourceKey(desired), found: NOTHING_FOUND };
    if (relationsOf(own).length > 0 || markOn(own) === "released") return { desired, holding: own, depth: "listed" };
    // Glue has no rename: a new table on the path of one that is gone is the only sign of one.
    const path = desired.outline.location ?? (desired.sourceLocation && rules.mapLocation(desired.sourceLocation));
    const predecessor = renaming.get(own.key) ?? vacated.get(path);
    if (predecessor) {
      vacated.delete(locationOf(predecessor));
      unlisted.delete(predecessor.key);
    }
    return { desired, holding: predecessor ?? adopted(desired) ?? own, depth: "listed" };
  });
  const rest = sortedBy(unlisted.values(), ({ key }) => key).map(
    (holding): Subject => ({ holding, gone: isGone(holding), depth: "listed" }),
  );
  const { requests } = estate;
  const asked = (subject: Subject): Subject => {
    const request = requests?.(subject.desired ?? parseSourceKey(subject.holding.key));
    return request ? { ...subject, request } : subject;
  };
  // A rename that was begun before the snapshot holds nothing up: the snapshot has the last word on that one.
  const yielding = (subject: Subject): Subject => {
    const successor = subject.holding.record?.intent?.key ?? keyOf(subject);
    const overtaken = successor !== keyOf(subject) && estate.isNewer?.(parseSourceKey(successor));
    return overtaken ? { ...subject, obstacle: OVERTAKEN } : subject;
  };
  return withReadings(withObstacles([...listed, ...rest].map(asked), estate.current).map(yielding));
}

/** Whether the snapshot proves that a table which it does not hold is gone. */
export function absenceTest({ snapshot, scope }: Pick<Estate, "snapshot" | "scope">): (table: SourceName) => boolean {
  const listings = new Map(snapshot.databases.items.map(({ name, tables }) => [name, tables]));
  return (table) => coversTable(scope, table) && (listings.get(table.database) ?? snapshot.databases).whole;
}

function adoption({ current, holdings }: Estate, rules: Rules): (desired: Desired) => Holding | undefined {
  if (rules.adopt.length === 0) return () => undefined;
  const free = new Map(current.found.filter(isTouchable).map((found) => [unityLabel(found.name), found]));
  for (const { found } of holdings.values()) for (const { name } of found) free.delete(unityLabel(name));
  return (desired) => {
    const found = free.get(unityLabel(desired.target));
    const samePath = found?.location !== undefined && found.location === desired.outline.location;
    if (!samePath || !rules.adopt.some((glob) => matchesTable(glob, desired))) return undefined;
    free.delete(unityLabel(desired.target));
    return { key: sourceKey(desired), found: [found] };
  };
}
