import { existsSync } from "node:fs";
import { messageOf } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { AssetCounts } from "../catalog/outcome.js";
import type { Settings } from "../config/settings.js";
import type { Planned } from "../plan/estate.js";
import { troubleOf } from "../unity/trouble.js";
import { earlierDetections } from "./detections.js";
import { lineageOf } from "./edges.js";
import { inventoryOf } from "./inventory.js";
import type { Pass } from "./pass-context.js";
import { retirementGuards } from "./retirement-guards.js";
import { rehearsalPath } from "./targets.js";

export interface Pushed {
  /** Null where Purview is off. */
  readonly counts: AssetCounts | null;
  readonly findings: readonly Finding[];
}

/** Tells Purview what exists, or counts what it would be told. It comes last, so that it never holds Unity Catalog back. */
export async function push(mode: "plan" | "sync", objects: readonly Planned[], pass: Pass): Promise<Pushed> {
  const { targets, settings, snapshot, progress, signal } = pass;
  if (!targets.purview) return { counts: null, findings: [] };
  // A full reading stays owed until it has run to its end. Making it up takes no full pass, which wakes the warehouse.
  const audits = targets.state.notes<true>("purview audits owed");
  const audit = JSON.stringify([targets.purview.label, settings.shard, settings.scope]);
  if (mode === "sync" && pass.full) await audits.write([[audit, true]]);
  const full = pass.full || (mode === "sync" && (await audits.get(audit)) === true);
  let metastoreId: string;
  try {
    metastoreId = settings.unity.metastoreId ?? (await pass.unity.metastoreId());
  } catch (error) {
    if (!troubleOf(error)) throw error;
    const why = finding(
      "target-unreadable",
      `Purview's names need the metastore's id: ${messageOf(error)}`,
      "Set unity.metastoreId.",
    );
    return { counts: { create: 0, update: 0, retire: 0, failed: objects.length }, findings: [why] };
  }
  const { planPurview, syncPurview } = await import("../purview/push.js");
  const lineage = lineageOf(snapshot, objects, settings.scope);
  const inventory = inventoryOf(snapshot, objects, pass.mappings, lineage, await earlierDetections(mode, pass));
  const options = {
    ledger: targets.state.ledger(targets.purview.label),
    collection: settings.purview.collection,
    metastoreId,
    glueCatalog: glueCatalogName(settings),
    annotate: settings.purview.unityAssets === "annotate",
    guards: retirementGuards(objects, pass),
    empty: targets.rehearsal && !existsSync(rehearsalPath(settings)),
    shard: settings.shard,
    full,
    progress,
    signal,
  };
  const { findings, cutShort, ...counts } = await (mode === "plan" ? planPurview : syncPurview)(
    targets.purview.rest,
    inventory,
    options,
  );
  if (mode === "sync" && full && !cutShort) await audits.write([[audit, null]]);
  return { counts, findings };
}

/** What stands for the Glue catalog in Purview's names. */
export function glueCatalogName({ glue, unity }: Settings): string {
  // Not the id in Glue's answers: saved files may lack it, and the same table must keep its name however it is read.
  return glue.catalogId ?? unity.ownerId;
}
