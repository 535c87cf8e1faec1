import { isDeepStrictEqual } from "node:util";
import type { AssetRecord } from "../catalog/inventory.js";
import type { Account } from "./account.js";
import type { DataMap } from "./data-map.js";
import { type Difference, needsWork, settledRecord, UNSETTLED } from "./diff.js";
import type { Glossary } from "./glossary.js";
import type { Records } from "./records.js";
import type { WriteOptions } from "./writer.js";

/** What must be in the ledger and in the account before a portion of assets is written. */
export class Groundwork {
  private typesDefined = false;

  constructor(
    private readonly dataMap: DataMap,
    private readonly glossary: Glossary,
    private readonly options: Pick<WriteOptions, "ledger" | "progress">,
  ) {}

  async lay({ missing, outdated }: Account, differences: readonly Difference[], records: Records): Promise<void> {
    const corrections = differences.flatMap((difference) => correction(difference, records) ?? []);
    if (corrections.length > 0) await this.options.ledger.save(corrections);
    const total = differences.filter(needsWork).length;
    if (total > 0) this.options.progress.begin("Pushing to Purview", total);
    if (!this.typesDefined) {
      if (Object.values(missing).some((defs) => defs.length > 0)) await this.dataMap.createTypes(missing);
      if (outdated.length > 0) await this.dataMap.updateTypes(outdated);
      this.typesDefined = true;
    }
    await this.glossary.create(differences.flatMap(({ assign }) => assign));
  }
}

/** Notes what is already right, and unsettles the rest, so that an ordinary pass finishes what a full one began. */
function correction(difference: Difference, records: Records): AssetRecord | undefined {
  const before = records.of(difference.asset);
  const after =
    difference.found && !needsWork(difference)
      ? settledRecord(difference, difference.found.guid)
      : before && { ...before, digest: UNSETTLED };
  return isDeepStrictEqual(after, before) ? undefined : after;
}
