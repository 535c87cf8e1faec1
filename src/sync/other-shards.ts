import type { Applied } from "../catalog/applied.js";
import type { Found } from "../catalog/current.js";
import { marked } from "../catalog/marker.js";
import { parseSourceKey, type SourceName, sourceKey, unityLabel } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import { DEFAULT_PARTITION } from "../catalog/partition-path.js";
import { isDelta } from "../catalog/relation.js";
import { fallsTo, shardOf } from "../catalog/shard.js";
import type { Snapshot, SourceTable } from "../catalog/source.js";
import { targetName } from "../translate/names.js";
import type { Pass } from "./pass-context.js";

const AT_WORK = "at work";

/**
 * The snapshot to translate. A shard does not list the others' partitions, so it takes their word: such a table is
 * translated as if it had one in a key=value folder, unless its own shard last found that its partitions block it.
 */
export async function withOthersVerdicts({ snapshot, settings: { shard, from }, targets }: Pass): Promise<Snapshot> {
  if (!shard || from !== undefined) return snapshot;
  const known = await targets.state.objects.allAs(
    ({ findings }) =>
      findings.filter(
        ({ code, severity }) => severity === "error" && (code.startsWith("partition") || code === "needs-decoding"),
      ),
    ['"severity":"error"'],
  );
  const assumed = (table: SourceTable): SourceTable => {
    if (table.partitionKeys.length === 0 || fallsTo(shard, table.database)) return table;
    const verdicts = known.get(sourceKey(table)) ?? [];
    const items = [{ values: table.partitionKeys.map(() => DEFAULT_PARTITION), format: table.storage }];
    return amended(table, { partitions: { items, whole: true }, findings: [...table.findings, ...verdicts] });
  };
  const items = snapshot.databases.items.map((database) => ({
    ...database,
    tables: { ...database.tables, items: database.tables.items.map(assumed) },
  }));
  return { ...snapshot, databases: { ...snapshot.databases, items } };
}

/** Gives what stands under the name of another shard's table, marked if that shard's record says so. It costs no call. */
export function othersTables(
  { snapshot, mappings, settings: { shard, unity } }: Pass,
  records: ReadonlyMap<string, Applied>,
): (found: Found) => Found | undefined {
  const tables = shard ? snapshot.databases.items.flatMap(({ tables }) => tables.items) : [];
  const labelOf = (table: SourceTable): string => unityLabel(targetName(table, mappings));
  const keys = new Map(tables.map((table) => [labelOf(table), sourceKey(table)]));
  for (const table of tables) if (fallsTo(shard, table.database)) keys.delete(labelOf(table));
  return (found) => {
    const label = unityLabel(found.name);
    const key = keys.get(label);
    if (key === undefined) return undefined;
    const justMade = records.get(key)?.places.some(({ id, name }) => id === undefined && unityLabel(name) === label);
    return justMade && found.relation && isDelta(found.relation)
      ? { ...found, relation: marked(found.relation, unity.ownerId, key) }
      : found;
  };
}

/** Other shards write while this one reads Glue, and may have read it later. What they have made since is not gone. */
export function newcomerTest({ settings: { shard }, knownBefore }: Pass): (table: SourceName) => boolean {
  return (table) => knownBefore !== undefined && !fallsTo(shard, table.database) && !knownBefore.has(sourceKey(table));
}

/** While a shard sends statements, the others can tell. Undefined if the signal came first. */
export function whileAtWork<T>(pass: Pass, work: () => Promise<T>): Promise<T | undefined> {
  return inTurn(`${AT_WORK} ${pass.settings.shard?.index}`, pass, work, pass.signal);
}

/** Whether another shard may still be sending the statements that this record announces. A dead one is not. */
export async function isInOthersHands({ intent }: Applied, { settings: { shard }, targets }: Pass): Promise<boolean> {
  if (!shard || !intent) return false;
  const { index } = shardOf(parseSourceKey(intent.key).database, shard.count);
  return index !== shard.index && targets.state.isAnyonesTurn(`${AT_WORK} ${index}`);
}

/** Shards do this one at a time. Undefined if the signal came while it waited. */
export function inTurn<T>(
  what: string,
  { settings, targets }: Pass,
  work: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  return settings.shard ? targets.state.inTurn(what, work, signal) : work();
}
