import { parseSourceKey, type SourceName, sourceKey } from "../catalog/name.js";
import type { Snapshot } from "../catalog/source.js";
import { withListing } from "../glue/snapshot.js";
import { keyOf } from "../plan/estate.js";
import { stepsOf } from "../plan/plan.js";
import type { PartitionLedger } from "./partition-ledger.js";
import type { Pass } from "./pass-context.js";
import { type Survey, survey } from "./survey.js";

/**
 * No statement rests on an old listing. A table that the budget spared, and that has work all the same or is read
 * by a view that has, is listed now and planned again. The pass that comes back has the new listings.
 */
export async function freshSurvey(pass: Pass): Promise<[Survey, Pass]> {
  const { ledger } = pass;
  const planned = await survey(pass);
  if (!ledger) return [planned, pass];
  const objects = new Map(planned.objects.map((each) => [keyOf(each.subject), each]));
  const needed = new Set([...objects].filter(([, { plan }]) => stepsOf(plan).length > 0).map(([key]) => key));
  for (const key of needed)
    for (const name of objects.get(key)?.subject.desired?.derivation?.reads ?? []) needed.add(sourceKey(name));
  const stale = [...needed].map(parseSourceKey).filter((table) => ledger.isSpared(table));
  if (stale.length === 0) return [planned, pass];
  return freshSurvey({ ...pass, snapshot: await relisted(stale, pass, ledger) });
}

async function relisted(tables: readonly SourceName[], pass: Pass, ledger: PartitionLedger): Promise<Snapshot> {
  const { settings, snapshot, progress, targets } = pass;
  const { readLivePartitions } = await import("../glue/live-partitions.js");
  const listings = await readLivePartitions(settings.glue, tables, progress, ledger);
  await ledger.save(targets);
  const byKey = new Map(tables.map((table, at) => [sourceKey(table), listings[at]]));
  const items = snapshot.databases.items.map((database) => {
    const items = database.tables.items.map((table) => {
      const listed = byKey.get(sourceKey(table));
      return listed ? withListing(table, listed, snapshot.filtered) : table;
    });
    return { ...database, tables: { ...database.tables, items } };
  });
  return { ...snapshot, databases: { ...snapshot.databases, items } };
}
