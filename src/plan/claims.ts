import { containsLocation, parentLocations } from "../catalog/location.js";
import { type UnityName, unityLabel } from "../catalog/name.js";

export interface Claim<Holder> {
  readonly name: UnityName;
  readonly location?: string;
  readonly holder: Holder;
}

export interface Collision<Holder> extends Claim<Holder> {
  readonly on: "name" | "path";
}

/** Who has which names and paths. A look-up costs the depth of the path, however large the estate. */
export class Claims<Holder> {
  private readonly byName = new Map<string, Claim<Holder>[]>();
  private readonly at = new Map<string, Claim<Holder>[]>();
  private readonly below = new Map<string, Claim<Holder>[]>();

  add(claim: Claim<Holder>): void {
    append(this.byName, unityLabel(claim.name), claim);
    if (claim.location === undefined) return;
    append(this.at, claim.location, claim);
    for (const parent of parentLocations(claim.location)) append(this.below, parent, claim);
  }

  /** The first claim by a rival to this name, or to a path that is, holds or lies inside this one. */
  collision(
    name: UnityName,
    location: string | undefined,
    isRival: (holder: Holder) => boolean,
  ): Collision<Holder> | undefined {
    if (this.byName.size === 0) return undefined;
    const rivalIn = (claims: readonly Claim<Holder>[] | undefined): Claim<Holder> | undefined =>
      claims?.find(({ holder }) => isRival(holder));
    const named = rivalIn(this.byName.get(unityLabel(name)));
    if (named) return { ...named, on: "name" };
    if (location === undefined) return undefined;
    let overlapping = rivalIn(this.at.get(location));
    for (const parent of parentLocations(location)) overlapping ??= rivalIn(this.at.get(parent));
    overlapping ??= rivalIn(this.below.get(location));
    return overlapping && { ...overlapping, on: "path" };
  }
}

/** "is also", "lies inside" or "holds", for a message. */
export function overlapWords(location: string, other: string): string {
  if (location === other) return `${location} is also the path`;
  return `${location} ${containsLocation(other, location) ? "lies inside" : "holds"} ${other}, the path`;
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
