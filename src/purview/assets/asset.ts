import { hash } from "node:crypto";
import type { Curation, Origin } from "../../catalog/inventory.js";
import { groupBy } from "../../catalog/order.js";

export interface AssetName {
  readonly typeName: string;
  readonly qualifiedName: string;
}

export type Attributes = Readonly<Record<string, string | number | boolean | null>>;

/** One entity as it should be in Purview. */
export interface Asset extends AssetName {
  /**
   * How far an existing entity is ours to change. `ours`: kept equal. `shared`: a scanner writes it too, so it gets
   * what changes on our side and nothing is cleared. `create-only`: its values are never touched. `reference`: only
   * looked up, for an edge that leads to it.
   */
  readonly upkeep: "ours" | "shared" | "create-only" | "reference";
  /** It is not ours to create. Where it is absent, so are the edges to it. */
  readonly optional?: boolean;
  readonly origin?: Origin;
  /** Null clears a value. */
  readonly attributes: Attributes;
  /** Always set from the child's end: a parent's list would replace the set, and delete the children of others. */
  readonly parent?: Parent;
  /** For a process. */
  readonly edges?: Readonly<Record<"inputs" | "outputs", readonly AssetName[]>>;
  /** Some edges may be missing, so it does not replace a process that has all of these and more. */
  readonly partial?: boolean;
  readonly classifications?: Classifications;
  readonly curation?: Curation;
  readonly parts?: readonly Parts[];
}

export interface Parent {
  readonly attribute: string;
  readonly target: AssetName;
  readonly relationshipType?: string;
  /** The child cannot exist without it. */
  readonly owner?: boolean;
}

export interface Classifications {
  readonly names: readonly string[];
  /** False where some may be missing, so that none may be removed. */
  readonly whole: boolean;
}

/** Related entities that exist only as pieces of an asset. One with the prefix that is not among the names is deleted. */
export interface Parts {
  readonly relationship: string;
  readonly prefix: string;
  readonly qualifiedNames: readonly string[];
}

/** Purview allows 32 KB for a property's name and value together. */
export const MAX_VALUE_BYTES = 30_000;

export function assetKey({ typeName, qualifiedName }: AssetName): string {
  return `${typeName} ${qualifiedName}`;
}

export function nameOf({ typeName, qualifiedName }: AssetName): AssetName {
  return { typeName, qualifiedName };
}

export function parseAssetKey(key: string): AssetName {
  const space = key.indexOf(" ");
  return { typeName: key.slice(0, space), qualifiedName: key.slice(space + 1) };
}

export function referenceTo(name: AssetName): Asset {
  return { ...nameOf(name), upkeep: "reference", optional: true, attributes: {} };
}

/** Nothing refers to a column, and only its own table gives it. */
export function isColumn({ parent }: Asset): boolean {
  return parent?.owner === true;
}

/** The qualified name of a column's table. Undefined for any other asset. */
export function ownerOf({ parent }: Asset): string | undefined {
  return parent?.owner ? parent.target.qualifiedName : undefined;
}

export function digestOf(asset: Asset): string {
  const text = JSON.stringify(asset.origin ? { ...asset, origin: undefined } : asset);
  return hash("sha256", text, "base64url").slice(0, 22);
}

/** What must exist before the asset can be sent. */
export function referents({ parent, edges }: Asset): AssetName[] {
  const above = parent ? [parent.target] : [];
  return edges ? [...above, ...edges.inputs, ...edges.outputs] : above;
}

/** Gives each asset a stage later than those of its referents, which it must have been given first. */
export function stager(): (asset: Asset) => number {
  const depths = new Map<string, number>();
  // A table's columns come one after another, and all refer to it alone.
  let last: { table: string; depth: number } | undefined;
  return (asset) => {
    const table = ownerOf(asset);
    if (table !== undefined && last?.table === table) return last.depth;
    const depth = Math.max(0, ...referents(asset).map((name) => (depths.get(assetKey(name)) ?? -1) + 1));
    last = table === undefined ? undefined : { table, depth };
    if (!isColumn(asset)) depths.set(assetKey(asset), depth);
    return depth;
  };
}

/** Groups assets so that each refers only to earlier groups. */
export function stages<T>(items: Iterable<T>, assetOf: (item: T) => Asset): T[][] {
  const stageOf = stager();
  return [...groupBy(items, (item) => stageOf(assetOf(item))).values()];
}

/** Free text as an attribute's value, cut to what Purview takes. */
export function textValue(text: string | undefined): string | null {
  if (!text) return null;
  if (text.length * 3 <= MAX_VALUE_BYTES || Buffer.byteLength(text) <= MAX_VALUE_BYTES) return text;
  return `${text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_VALUE_BYTES - 3)).read)}…`;
}

/** Purview does this to every qualified name that it stores. */
export function escapeBraces(name: string): string {
  return name.includes("{") || name.includes("}") ? name.replace(/[{}]/g, encodeURIComponent) : name;
}

const ESCAPED = /[%/{}\s]/g;

/** Glue allows any character in a name. Escaped, it can neither pose as a path nor be normalised by Purview. */
export function segment(name: string): string {
  return name.search(ESCAPED) < 0 ? name : name.replace(ESCAPED, encodeURIComponent);
}

export const UNCURATED: Curation = { terms: [], owners: [] };

export function distinctAssets<T extends AssetName>(assets: Iterable<T>): T[] {
  const byKey = new Map<string, T>();
  for (const asset of assets) {
    const key = assetKey(asset);
    if (!byKey.has(key)) byKey.set(key, asset);
  }
  return [...byKey.values()];
}

/** Likewise for the columns of one table, which differ in name alone. */
export function distinctColumns(columns: readonly Asset[]): readonly Asset[] {
  const names = new Set(columns.map(({ attributes }) => escapeBraces(String(attributes.name))));
  return names.size === columns.length ? columns : distinctAssets(columns);
}
