import type { AssetLedger, AssetRecord } from "../catalog/inventory.js";
import { batches, groupBy } from "../catalog/order.js";
import type { Progress } from "../catalog/progress.js";
import { assetKey, referents, stages } from "./assets/asset.js";
import { BODY_LIMIT, bounded, jsonBytes, URL_LIMIT } from "./batching.js";
import type { DataMap } from "./data-map.js";
import { claimedRecord, type Difference, settledRecord } from "./diff.js";
import { entityBody, placeholder } from "./entity-body.js";
import type { Failures } from "./failures.js";
import { type Glossary, termKey } from "./glossary.js";
import { Refusal } from "./halt.js";
import { entityKey, GUID_PARAMETER_BYTES } from "./survey.js";

/** Assets are finished so many at a time, so that an outage leaves few of them half done. */
const ROUND = 500;

export interface WriteOptions {
  readonly ledger: AssetLedger;
  readonly collection?: string;
  readonly progress: Progress;
}

/** Makes changes in Purview, and keeps the ledger true at every point between two requests. */
export class Writer {
  private readonly guids = new Map<Difference, string>();
  private readonly uncreated = new Set<string>();

  constructor(
    private readonly dataMap: DataMap,
    private readonly failures: Failures,
    private readonly glossary: Glossary,
    private readonly options: WriteOptions,
    /** Is told of the changes that were made whole. */
    private readonly onDone: (changes: readonly Difference[]) => void,
  ) {}

  async write(changes: readonly Difference[]): Promise<void> {
    this.guids.clear();
    for (const change of changes) {
      if (change.found) this.guids.set(change, change.found.guid);
      else this.uncreated.add(assetKey(change.asset));
    }
    for (const round of stages(changes, ({ asset }) => asset).flatMap((stage) => batches(stage, ROUND))) {
      const ready = round.filter(({ asset }) => !referents(asset).some((name) => this.uncreated.has(assetKey(name))));
      await this.upsert(
        ready.filter(({ found }) => !found),
        this.options.collection,
      );
      await this.claim(ready.filter(({ found, newOwners }) => found && newOwners));
      await this.upsert(ready.filter(({ found, upsert }) => found && upsert));
      await this.finish(ready.filter((change) => this.guids.has(change)));
      this.options.progress.advance(round.length);
    }
  }

  private async upsert(changes: readonly Difference[], collection?: string): Promise<void> {
    const bodyOf = ({ asset, found, contacts }: Difference): object => entityBody(asset, found, contacts);
    const attempt = async (some: readonly Difference[]): Promise<void> => {
      const entities = some.map((change, n) => ({ guid: placeholder(n), ...bodyOf(change) }));
      const assigned = await this.dataMap.upsert(entities, collection);
      for (const [n, change] of some.entries()) {
        this.guids.set(change, assigned[placeholder(n)] ?? change.found?.guid ?? (await this.guidOf(change)));
        this.uncreated.delete(assetKey(change.asset));
      }
      // With no record, the next pass would take a new asset of a scanner's type, or its owners, for someone else's.
      await this.claim(some.filter(({ found, created, newOwners }) => !found && (created || newOwners)));
    };
    for (const batch of bounded(changes, BODY_LIMIT, (change) => jsonBytes(bodyOf(change)))) {
      await this.isolate(batch, attempt);
    }
  }

  /** A repeated upsert changes nothing, and its reply may then name no guid. */
  private async guidOf({ asset }: Difference): Promise<string> {
    const entities = await this.dataMap.findByName(asset.typeName, [asset.qualifiedName]);
    const entity = entities.find((entity) => entityKey(entity) === assetKey(asset));
    if (!entity) throw new Refusal(404, `it was taken, but is not found as ${asset.qualifiedName}`);
    return entity.guid;
  }

  private async finish(changes: readonly Difference[]): Promise<void> {
    await this.claim(changes.filter(({ attach, assign }) => attach.length + assign.length > 0));
    await this.attach(changes);
    await this.assign(changes);
    for (const change of changes) await this.remove(change);
    const whole = changes.filter(({ asset }) => !this.failures.has(asset));
    await this.options.ledger.save(whole.map((change) => this.record(change)));
    this.onDone(whole);
  }

  /** Claimed first: after a crash, nothing else would tell what we added from what a steward did. */
  private async claim(changes: readonly Difference[]): Promise<void> {
    if (changes.length > 0) await this.options.ledger.save(changes.map((each) => claimedRecord(each, this.guid(each))));
  }

  private async attach(changes: readonly Difference[]): Promise<void> {
    const pairs = changes.flatMap((change) => change.attach.map((name) => ({ name, change })));
    await this.bestow(pairs, (name, guids) => this.dataMap.classify(name, guids));
  }

  private async assign(changes: readonly Difference[]): Promise<void> {
    const pairs = changes.flatMap((change) =>
      change.assign.flatMap((term) => {
        const name = this.glossary.guid(termKey(term));
        if (!name)
          this.failures.note(change.asset, `the term ${termKey(term)} cannot be had: ${this.glossary.trouble}`);
        return name ? [{ name, change }] : [];
      }),
    );
    await this.bestow(pairs, (term, guids) => this.dataMap.assign(term, guids));
  }

  /** Gives each named thing to its assets, many at a time. */
  private async bestow(
    pairs: readonly { name: string; change: Difference }[],
    give: (name: string, guids: string[]) => Promise<void>,
  ): Promise<void> {
    for (const [name, group] of groupBy(pairs, (pair) => pair.name)) {
      const changes = group.map(({ change }) => change);
      const guidsOf = (some: readonly Difference[]): string[] => some.map((change) => this.guid(change));
      for (const batch of batches(changes, BODY_LIMIT.count))
        await this.isolate(batch, (some) => give(name, guidsOf(some)));
    }
  }

  private async remove(change: Difference): Promise<void> {
    for (const name of change.detach) {
      await this.isolate([change], () => this.dataMap.declassify(this.guid(change), name));
    }
    for (const { guid, relationshipGuid } of change.unassign) {
      await this.isolate([change], () => this.dataMap.unassign(guid, this.guid(change), relationshipGuid));
    }
    for (const batch of bounded(change.leftovers, URL_LIMIT, () => GUID_PARAMETER_BYTES)) {
      // Forgotten first: a record that outlived its entity would hide the part's return.
      await this.options.ledger.forget(batch.map(entityKey));
      await this.isolate([change], () => this.dataMap.delete(batch.map(({ guid }) => guid)));
    }
  }

  private isolate(
    batch: readonly Difference[],
    attempt: (some: readonly Difference[]) => Promise<void>,
  ): Promise<void> {
    return this.failures.isolate(batch, attempt, ({ asset }) => asset);
  }

  private record(change: Difference): AssetRecord {
    return settledRecord(change, this.guid(change));
  }

  private guid(change: Difference): string {
    return this.guids.get(change) as string;
  }
}
