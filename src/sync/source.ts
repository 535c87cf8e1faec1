import type { Progress } from "../catalog/progress.js";
import type { Snapshot } from "../catalog/source.js";
import type { Settings } from "../config/settings.js";
import type { Reading } from "../glue/definitions.js";
import type { PartitionKeeper } from "../glue/partition-rows.js";
import { toPipelines } from "../glue/pipelines.js";
import type { RawCatalog } from "../glue/raw.js";
import { toSnapshot } from "../glue/snapshot.js";

/** Reads Glue, live or from saved files. Only live reading loads the AWS clients. */
export async function readSource(
  settings: Settings,
  progress: Progress,
  keeper?: PartitionKeeper,
): Promise<RawCatalog> {
  const { definitions, ...catalog } = await read(settings, progress, keeper);
  return definitions ? { ...catalog, pipelines: await toPipelines(definitions, catalog) } : catalog;
}

/** Also gathers what the handover needs, which costs more calls and a second trace of each job. */
export async function readForExport(settings: Settings, progress: Progress): Promise<RawCatalog> {
  const { definitions, ...catalog } = await read({ ...settings, shard: undefined }, progress, undefined, true);
  if (!definitions) return catalog;
  const { toWorkload } = await import("../glue/job-work.js");
  const pipelines = await toPipelines(definitions, catalog);
  return { ...catalog, pipelines: { ...pipelines, workload: await toWorkload(definitions, catalog) } };
}

async function read(
  { from, glue, scope, encoding, shard }: Settings,
  progress: Progress,
  keeper?: PartitionKeeper,
  history = false,
): Promise<Reading> {
  if (from === undefined) {
    const { readLiveCatalog } = await import("../glue/live.js");
    return readLiveCatalog({ ...glue, history }, scope, progress, shard, keeper);
  }
  progress.begin(`Reading ${from}`);
  return (await import("../glue/saved.js")).readSavedCatalog(from, scope, encoding);
}

/** Lists no tables or partitions of a live catalog. */
export async function readPermissions(
  settings: Settings,
  progress: Progress,
): Promise<Pick<Snapshot, "access" | "findings">> {
  const { from, glue } = settings;
  if (from !== undefined) return toSnapshot(await read(settings, progress));
  return toSnapshot(await (await import("../glue/live.js")).readLivePermissions(glue, progress));
}
