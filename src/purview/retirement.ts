import type { AssetLedger, AssetRecord } from "../catalog/inventory.js";
import { groupBy } from "../catalog/order.js";
import { parseAssetKey, referenceTo } from "./assets/asset.js";
import { parseUnityName } from "./assets/unity.js";
import { bounded, URL_LIMIT } from "./batching.js";
import type { DataMap } from "./data-map.js";
import { type Difference, UNSETTLED } from "./diff.js";
import type { Failures } from "./failures.js";
import { EXTERNAL_TYPE, GLUE_TYPES, isOwnType, PROCESS_TYPE } from "./own-types.js";
import { type Entity, isScanned, linkedGuids } from "./replies.js";
import type { Guards } from "./stale.js";
import { GUID_PARAMETER_BYTES, type Survey } from "./survey.js";

/** An asset to delete, with the columns that go with it. */
interface Removal {
  readonly record: AssetRecord;
  readonly parts: readonly AssetRecord[];
}

/** These go only once nothing hangs on them, by any of these links. */
const HOLDERS: Readonly<Record<string, readonly string[]>> = {
  [GLUE_TYPES.database]: ["tables"],
  [EXTERNAL_TYPE]: ["inputToProcesses", "outputFromProcesses"],
};

/** Deletes stale assets, each only after reading that it is still ours alone. */
export class Retirement {
  done = 0;
  private unread = 0;
  private readonly removals: Removal[] = [];
  private readonly vanished: AssetRecord[] = [];
  /** No longer ours to retire. */
  private readonly ceded: AssetRecord[] = [];

  constructor(
    private readonly dataMap: DataMap,
    private readonly failures: Failures,
    private readonly options: { readonly ledger: AssetLedger; readonly guards?: Guards },
  ) {}

  get planned(): number {
    return sizeOf(this.removals);
  }

  get due(): number {
    return this.planned + this.unread;
  }

  async examine(stale: readonly AssetRecord[], changes: readonly Difference[], survey: Survey): Promise<void> {
    const leftovers = new Set(changes.flatMap((change) => change.leftovers.map(({ guid }) => guid)));
    const records = stale.filter(({ guid }) => !leftovers.has(guid));
    const keys = new Set(records.map(({ key }) => key));
    const parts = groupBy(records, ({ partOf }) => (partOf && keys.has(partOf) ? partOf : undefined));
    const found = ({ key }: AssetRecord): Entity | undefined => survey.found(parseAssetKey(key));
    // Tables come with their columns, which then need no request of their own.
    for (const wave of [parts.get(undefined) ?? [], records]) {
      const references = wave.map(({ key }) => referenceTo(parseAssetKey(key)));
      await survey.read(
        [],
        references.filter((name) => !survey.covers(name) && !this.failures.has(name)),
      );
    }

    // A process that is about to be rewritten lets go of whatever is stale.
    const rewritten = changes.flatMap(({ found, asset }) => (found && asset.edges ? [found.guid] : []));
    const going = new Set([...leftovers, ...rewritten]);
    const isHeld = (entity: Entity): boolean =>
      (HOLDERS[entity.typeName] ?? []).some((link) => linkedGuids(entity, link).some((guid) => !going.has(guid)));

    for (const record of (parts.get(undefined) ?? []).toSorted((a, b) => rank(a) - rank(b))) {
      const own = parts.get(record.key) ?? [];
      const entity = found(record);
      if ([record, ...own].some(({ key }) => !survey.covers(parseAssetKey(key)))) this.unread++;
      else if (entity?.guid !== record.guid) this.vanished.push(record, ...own);
      else if (!isHeld(entity)) {
        const inUnity = await this.inUnity(record);
        const living = own.filter((part) => found(part)?.guid === part.guid);
        const guids = new Set(living.map(({ guid }) => guid));
        const scanned =
          [record, ...living].some((each) => isScanners(each, found(each) as Entity)) ||
          (record.created === true && linkedGuids(entity, "columns").some((guid) => !guids.has(guid)));
        if (inUnity === undefined) this.unread++;
        else if (inUnity || scanned) this.ceded.push(record, ...own);
        else {
          this.removals.push({ record, parts: living });
          this.vanished.push(...own.filter(({ guid }) => !guids.has(guid)));
          going.add(record.guid);
        }
      }
    }
  }

  async carryOut(): Promise<void> {
    const { ledger } = this.options;
    if (this.vanished.length > 0) await ledger.forget(this.vanished.map(({ key }) => key));
    if (this.ceded.length > 0) await ledger.save(this.ceded.map((record) => ({ ...record, origin: undefined })));
    const remove = async (some: readonly Removal[]): Promise<void> => {
      const records = some.flatMap(({ record, parts }) => [record, ...parts]);
      // Unsettled first: a record that outlived its entity would hide the asset's return.
      await ledger.save(records.map((record) => ({ ...record, digest: UNSETTLED })));
      await this.dataMap.delete(some.map(({ record }) => record.guid));
      await ledger.forget(records.map(({ key }) => key));
      this.done += sizeOf(some);
    };
    for (const batch of bounded(this.removals, URL_LIMIT, () => GUID_PARAMETER_BYTES)) {
      await this.failures.isolate(batch, remove, ({ record }) => parseAssetKey(record.key));
    }
  }

  /** A table that was released, or that someone took over, lives on after Glue has dropped it. */
  private async inUnity({ key }: AssetRecord): Promise<boolean | undefined> {
    const relation = parseUnityName(parseAssetKey(key).qualifiedName);
    return relation ? this.options.guards?.inUnity(relation.kind, relation.name) : false;
  }
}

/** Of a scanner's type, and either not created by us or found by a scan since. */
function isScanners({ created }: AssetRecord, entity: Entity): boolean {
  return !isOwnType(entity.typeName) && (!created || isScanned(entity));
}

/** Edges go first, and what holds others last. */
function rank({ key }: AssetRecord): number {
  const { typeName } = parseAssetKey(key);
  return typeName === PROCESS_TYPE ? 0 : typeName in HOLDERS ? 2 : 1;
}

function sizeOf(removals: readonly Removal[]): number {
  return removals.reduce((sum, { parts }) => sum + 1 + parts.length, 0);
}
