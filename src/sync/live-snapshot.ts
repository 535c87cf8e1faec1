import type { SourceName } from "../catalog/name.js";
import { fallsTo } from "../catalog/shard.js";
import type { Snapshot } from "../catalog/source.js";
import { toSnapshot } from "../glue/snapshot.js";
import { absenceTest } from "../plan/gather.js";
import { PartitionLedger } from "./partition-ledger.js";
import type { Pass } from "./pass-context.js";
import { readSource } from "./source.js";
import type { Surroundings, Targets } from "./targets.js";

/** Reads live Glue. Only an ordinary sync keeps to the budget for partitions, and a plan notes nothing. */
export async function readLive(
  command: "plan" | "sync",
  { settings, progress }: Surroundings,
  targets: Targets,
  full: boolean,
): Promise<Pick<Pass, "snapshot" | "ledger" | "knownBefore">> {
  const ledger = await PartitionLedger.open(targets.state, settings.glue, full || command === "plan");
  const knownBefore = settings.shard && (await keysOnRecord(targets));
  const snapshot = toSnapshot(await readSource(settings, progress, ledger));
  if (command === "plan") return { snapshot, knownBefore };
  const isGone = absenceTest({ snapshot, scope: settings.scope });
  await ledger.save(targets, (table) => fallsTo(settings.shard, table.database) && isGone(table));
  return { snapshot, ledger, knownBefore };
}

export async function readLiveNamed(
  names: readonly SourceName[],
  { settings, targets, progress }: Pick<Pass, "settings" | "targets" | "progress">,
): Promise<Snapshot> {
  const { readNamedTables } = await import("../glue/live-named.js");
  const ledger = await PartitionLedger.open(targets.state, settings.glue, true);
  const snapshot = toSnapshot(await readNamedTables(settings.glue, names, progress, ledger, settings.shard));
  await ledger.save(targets);
  return snapshot;
}

/** With those that an unfinished rename is on its way to. */
export async function keysOnRecord({ state }: Targets): Promise<Set<string>> {
  const successors = await state.applied.allAs(({ intent }) => intent?.key);
  return new Set([...successors].flatMap(([key, successor = key]) => [key, successor]));
}
