import { breathe } from "../catalog/breathe.js";
import type { AssetLedger, AssetRecord } from "../catalog/inventory.js";
import { groupBy } from "../catalog/order.js";
import { Shelf } from "../catalog/shelf.js";
import { type Asset, assetKey, ownerOf, parseAssetKey } from "./assets/asset.js";

/** A column's record is four texts: the end of its name, its guid, its digest, and the rest unless that is as before. */
const TEXTS = 4;

type Rest = Omit<AssetRecord, "key" | "guid" | "digest">;

/** The ledger as a pass found it. Nine records in ten are of columns, so those lie on a shelf, a table's together. */
export class Records {
  /** All but the columns', by key. */
  readonly main = new Map<string, AssetRecord>();
  /** By the qualified name of the table, whatever its type. */
  private readonly slots = new Map<string, number[]>();
  private readonly shelf = new Shelf();
  private latest: { readonly table: string; readonly columns: ReadonlyMap<string, AssetRecord> } | undefined;

  static async read(ledger: AssetLedger): Promise<Records> {
    const records = new Records();
    for await (const page of ledger.pages?.() ?? [await ledger.all()]) {
      records.add(page);
      await breathe();
    }
    return records;
  }

  get isEmpty(): boolean {
    return this.main.size + this.slots.size === 0;
  }

  /** The qualified names of the tables that have columns on record. */
  tables(): Iterable<string> {
    return this.slots.keys();
  }

  of(asset: Asset): AssetRecord | undefined {
    const table = ownerOf(asset);
    const key = assetKey(asset);
    return (table && this.columnsOf(table).get(key)) || this.main.get(key);
  }

  /** By key. */
  columnsOf(table: string): ReadonlyMap<string, AssetRecord> {
    if (this.latest?.table === table) return this.latest.columns;
    const columns = new Map<string, AssetRecord>();
    for (const slot of this.slots.get(table) ?? []) {
      const texts = this.shelf.get(slot) as string[];
      let [start, rest] = ["", {} as Rest];
      for (let at = 0; at < texts.length; at += TEXTS) {
        const [end, guid = "", digest = "", json] = texts.slice(at, at + TEXTS);
        if (json) [start, rest] = JSON.parse(json);
        columns.set(start + end, { key: start + end, guid, digest, ...rest });
      }
    }
    this.latest = { table, columns };
    return columns;
  }

  private add(page: readonly AssetRecord[]): void {
    for (const [partOf, records] of groupBy(page, ({ partOf }) => partOf)) {
      if (partOf === undefined) for (const record of records) this.main.set(record.key, record);
      else this.addColumns(parseAssetKey(partOf).qualifiedName, records);
    }
  }

  private addColumns(table: string, records: readonly AssetRecord[]): void {
    const texts: string[] = [];
    let before = "";
    for (const { key, guid, digest, ...rest } of records) {
      const cut = key.indexOf(" ") + 1 + table.length;
      const json = JSON.stringify([key.slice(0, cut), rest]);
      texts.push(key.slice(cut), guid, digest, json === before ? "" : json);
      before = json;
    }
    this.slots.set(table, [...(this.slots.get(table) ?? []), this.shelf.putTexts(texts).slot]);
  }
}
