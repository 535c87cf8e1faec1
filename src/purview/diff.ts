import type { AssetRecord } from "../catalog/inventory.js";
import { type Asset, type AssetName, type Attributes, assetKey, digestOf } from "./assets/asset.js";
import { type CurationChange, diffCuration } from "./curation.js";
import { attributesFor } from "./entity-body.js";
import type { Glossary } from "./glossary.js";
import { type Entity, linkedGuids } from "./replies.js";

/** The digest of an asset that the next pass must look at again. */
export const UNSETTLED = "";

/** How one asset in Purview differs from what it should be, which may be not at all. */
export interface Difference extends CurationChange {
  readonly asset: Asset;
  readonly found: Entity | undefined;
  readonly upsert: boolean;
  readonly attach: readonly string[];
  readonly detach: readonly string[];
  readonly leftovers: readonly Entity[];
  /** The classifications on it now that we attached. */
  readonly attached: readonly string[];
  /** For the ledger, once all the above is done. */
  readonly digest: string;
  readonly origin: AssetRecord["origin"];
  readonly created: boolean;
}

export interface Evidence {
  readonly estate: string;
  readonly glossary: Glossary;
  readonly digest: string;
  readonly record: AssetRecord | undefined;
  readonly leftovers: readonly Entity[];
  readonly unusable: ReadonlySet<string>;
  readonly find: (name: AssetName) => Entity | undefined;
}

export function diffAsset(asset: Asset, evidence: Evidence): Difference {
  const { digest, record, leftovers, unusable, find } = evidence;
  const found = find(asset);
  // Under another guid it was made anew by someone else, and nothing on it is ours.
  const memory = record?.guid === found?.guid ? record : undefined;
  // Those of another entity are propagated along lineage.
  const present = found?.classifications.filter(({ entityGuid }) => !entityGuid || entityGuid === found.guid) ?? [];
  const attached = present
    .filter(({ typeName, source }) => source !== "DataScan" && memory?.classifications.includes(typeName))
    .map(({ typeName }) => typeName);
  const wanted = [...new Set(asset.classifications?.names)];
  const maintained = asset.upkeep === "ours" || (asset.upkeep === "shared" && memory?.digest !== digest);
  const curation = diffCuration(asset.curation, found, memory, evidence.glossary);
  return {
    asset: found && !maintained ? asFound(asset, found) : asset,
    found,
    origin: originOf(asset, evidence.estate),
    created: asset.upkeep === "shared" ? !found || memory?.created === true : false,
    upsert:
      !found ||
      curation.newOwners ||
      (((maintained && !sameAttributes(asset, found)) || !sameLinks(asset, found, find)) &&
        !knowsLess(asset, found, find)),
    attach: wanted.filter((name) => !unusable.has(name) && !present.some(({ typeName }) => typeName === name)),
    detach: asset.classifications?.whole ? attached.filter((name) => !wanted.includes(name)) : [],
    leftovers,
    attached,
    digest: curation.termsUnread || wanted.some((name) => unusable.has(name)) ? UNSETTLED : digest,
    ...curation,
  };
}

function originOf({ origin }: Asset, estate: string): AssetRecord["origin"] {
  return origin && { ...origin, estate };
}

/** Whether the record says that the asset was pushed as it is wanted now. */
export function isOnRecord(asset: Asset, record: AssetRecord | undefined, estate: string): boolean {
  const [wanted, known] = [asset.origin, record?.origin];
  return (
    record?.digest === digestOf(asset) &&
    known?.estate === (wanted && estate) &&
    known?.kind === wanted?.kind &&
    known?.name === wanted?.name &&
    known?.tables?.join(" ") === wanted?.tables?.join(" ")
  );
}

/** Whether the asset itself changes, apart from the parts that it loses. */
export function isEdit({ upsert, attach, detach, assign, unassign }: Difference): boolean {
  return upsert || attach.length + detach.length + assign.length + unassign.length > 0;
}

export function needsWork(difference: Difference): boolean {
  return isEdit(difference) || difference.leftovers.length > 0;
}

export function settledRecord(difference: Difference, guid: string): AssetRecord {
  const { asset, digest, attached, attach, detach, terms, owners, origin, created } = difference;
  return {
    key: assetKey(asset),
    guid,
    digest,
    classifications: [...attached.filter((name) => !detach.includes(name)), ...attach],
    ...(terms.after.length > 0 && { terms: terms.after }),
    ...(owners.after.length > 0 && { owners: owners.after }),
    ...(origin && { origin }),
    ...(asset.parent?.owner && { partOf: assetKey(asset.parent.target) }),
    ...(created && { created }),
  };
}

/** All that is ours at some point while the change is made. */
export function claimedRecord(difference: Difference, guid: string): AssetRecord {
  const { attached, attach, terms, owners } = difference;
  const claims = { classifications: [...attached, ...attach], terms: terms.during, owners: owners.during };
  return { ...settledRecord(difference, guid), digest: UNSETTLED, ...claims };
}

/** An upsert must carry the mandatory attributes, so one that is only about contacts sends the entity's own values. */
function asFound(asset: Asset, { attributes }: Entity): Asset {
  const kept = Object.entries(attributes).filter(([name, value]) => name in asset.attributes && value !== null);
  return { ...asset, attributes: Object.fromEntries(kept) as Attributes };
}

function sameAttributes(asset: Asset, found: Entity): boolean {
  const entries = Object.entries(attributesFor(asset, found));
  return entries.every(([name, value]) => (found.attributes[name] ?? "") === (value ?? ""));
}

function sameLinks({ upkeep, parent, edges }: Asset, found: Entity, find: Evidence["find"]): boolean {
  if (upkeep === "create-only") return true;
  const links = Object.entries<readonly AssetName[]>({
    ...edges,
    ...(parent && { [parent.attribute]: [parent.target] }),
  });
  return links.every(([attribute, targets]) => {
    const guids = linkedGuids(found, attribute);
    return guids.length === targets.length && targets.every((target) => guids.includes(find(target)?.guid ?? ""));
  });
}

function knowsLess({ partial, edges }: Asset, found: Entity, find: Evidence["find"]): boolean {
  if (!partial || !edges) return false;
  const guids = linkedGuids(found, "inputs");
  return guids.length > edges.inputs.length && edges.inputs.every((input) => guids.includes(find(input)?.guid ?? ""));
}
