import { walk } from "../catalog/breathe.js";
import { Shelf } from "../catalog/shelf.js";
import { type Asset, isColumn } from "./assets/asset.js";

/** What an ordinary pass keeps of the estate's assets as they go by. */
export interface Sifted {
  /** Those that differ from the ledger. */
  readonly suspects: readonly Asset[];
  /** The suspects and, in case one leads to them, the outlines of all others but the columns. In their order. */
  readonly assets: readonly Asset[];
  /** Gives an outline's values back. */
  whole(asset: Asset): Asset;
}

export async function sift(all: Iterable<Asset>, changed: (asset: Asset) => boolean): Promise<Sifted> {
  const [assets, suspects]: [Asset[], Asset[]] = [[], []];
  const [shelf, slots] = [new Shelf(), new Map<Asset, number>()];
  await walk(all, (asset) => {
    if (changed(asset)) {
      suspects.push(asset);
      assets.push(asset);
    } else if (!isColumn(asset)) {
      const { typeName, qualifiedName, upkeep, optional, parent, edges } = asset;
      const outline = { typeName, qualifiedName, upkeep, optional, parent, edges, attributes: {} };
      slots.set(outline, shelf.put(asset).slot);
      assets.push(outline);
    }
  });
  const whole = (asset: Asset): Asset => {
    const slot = slots.get(asset);
    return slot === undefined ? asset : (shelf.get(slot) as Asset);
  };
  return { suspects, assets, whole };
}
