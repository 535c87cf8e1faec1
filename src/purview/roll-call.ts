import type { AssetRecord } from "../catalog/inventory.js";
import { type Asset, assetKey, isColumn, ownerOf, parseAssetKey } from "./assets/asset.js";
import type { Records } from "./records.js";

/** Ticks the wanted assets off against one estate's records as they go by. */
export class RollCall {
  /** All but the columns. */
  readonly wanted = new Map<string, Pick<Asset, "origin">>();
  /** By qualified name: an account that gains the scanner's types leaves ours behind, with what stewards wrote there. */
  private readonly unanswered = new Map<string, AssetRecord[]>();
  /** The tables none of whose columns has gone by. Their records stay on the shelf. */
  private readonly uncalled: Set<string>;

  constructor(
    private readonly records: Records,
    private readonly estate: string,
  ) {
    this.uncalled = new Set(records.tables());
    this.expect(records.main.values());
  }

  *through(assets: Iterable<Asset>): Generator<Asset> {
    for (const asset of assets) {
      const table = ownerOf(asset);
      if (table !== undefined && this.uncalled.delete(table)) this.expect(this.records.columnsOf(table).values());
      this.unanswered.delete(asset.qualifiedName);
      if (!this.records.isEmpty && !isColumn(asset)) this.wanted.set(assetKey(asset), { origin: asset.origin });
      yield asset;
    }
  }

  /** One at a time: after a pass over a few tables, that is nearly all of them. */
  *unwanted(): Generator<AssetRecord> {
    for (const records of this.unanswered.values()) yield* records;
    for (const table of this.uncalled) yield* this.ours(this.records.columnsOf(table).values());
  }

  /** All but the columns'. */
  mainRecords(): AssetRecord[] {
    return this.ours(this.records.main.values());
  }

  private expect(records: Iterable<AssetRecord>): void {
    for (const record of this.ours(records)) {
      const { qualifiedName } = parseAssetKey(record.key);
      this.unanswered.set(qualifiedName, [...(this.unanswered.get(qualifiedName) ?? []), record]);
    }
  }

  private ours(records: Iterable<AssetRecord>): AssetRecord[] {
    return [...records].filter(({ origin }) => origin?.estate === this.estate);
  }
}
