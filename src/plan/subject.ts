import type { Applied } from "../catalog/applied.js";
import type { Found } from "../catalog/current.js";
import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { tableOf } from "../catalog/marker.js";
import type { Grant, Relation } from "../catalog/relation.js";
import type { Verification } from "../catalog/verification.js";
import { ourPolicies } from "./policies.js";

/** A found object that unglue may touch. */
export interface Owned extends Found {
  readonly relation: Relation;
}

/** All that is ours, in Unity Catalog and in the state, for one source key. */
export interface Holding {
  readonly key: string;
  readonly found: readonly Owned[];
  readonly record?: Applied;
  /** What a view reads by the names in its query, where no record tells. */
  readonly recovered?: Applied["reads"];
  /** As in a record, where this pass has read them. */
  readonly unclaimed?: Applied["unclaimed"];
}

/** One object's three sides, ready to be planned. */
export interface Subject {
  /** After a rename in Glue, its key is still the old one. */
  readonly holding: Holding;
  /** Undefined where Glue's listing does not have it. */
  readonly desired?: Desired;
  /** A whole listing shows that it has left Glue. */
  readonly gone?: boolean;
  readonly obstacle?: Obstacle;
  readonly reading?: Reading;
  /** What `unglue cutover` asks of it. */
  readonly request?: Request;
  /** How much of the holding was read: the listing, the details that we manage, or everything that hangs on it. */
  readonly depth: "listed" | "managed" | "whole";
}

/** What a view reads, as it stands in Unity Catalog. */
export interface Reading {
  /** Each Unity name in its query, and the key of the object that it means by it, where that is known. */
  readonly names: ReadonlyMap<string, string | undefined>;
  /** The keys of the holdings that our grants on it open, however indirectly. */
  readonly opens: readonly string[];
}

export type Request =
  | { readonly to: "mirrored" | "relocated" }
  | { readonly to: "released"; readonly evidence: Evidence; readonly columns: Applied["columns"] };

/** What a release is judged by. */
export interface Evidence {
  readonly verifications: readonly Verification[];
  readonly daysNeeded: number;
  /** The names of the Glue jobs that write the table. */
  readonly writers: readonly string[];
}

/** Why an object that translates well cannot go ahead. */
export interface Obstacle {
  readonly status: "blocked" | "withheld" | "failed";
  readonly finding: Finding;
  /** The key of our own object that is in the way, and may yet move. */
  readonly waitsFor?: string;
  /** A new failure that asking again will not cure, so that the object should rest. */
  readonly lasting?: boolean;
  /** Another shard is at work on it. */
  readonly overtaken?: boolean;
}

/** Whether the pass must send no statement for it, not even a revoke or a restore. */
export function isOutOfReach({ obstacle }: Subject): boolean {
  return obstacle?.status === "failed" || obstacle?.overtaken === true;
}

export const OVERTAKEN: Obstacle = {
  status: "withheld",
  finding: finding("shard-waiting", "Another shard is at work on it, on a view over it, or on what it reads."),
  overtaken: true,
};

/** What a view reads as it stands. */
export function readsOf({ record, recovered }: Holding): Applied["reads"] {
  return record?.reads ?? recovered;
}

/** The grants that may be ours, although no record says so. */
export function unclaimedOf({ record, unclaimed }: Holding): readonly Grant[] {
  return unclaimed ?? record?.unclaimed ?? [];
}

/** The holding's relations, counting those that are dropped for now and must come back. */
export function relationsOf({ found, record }: Holding): Relation[] {
  return (record?.intent?.held ?? found).map(({ relation }) => relation);
}

export function locationOf(holding: Holding): string | undefined {
  return tableOf(relationsOf(holding))?.location;
}

/** Whether its grants are read along with the other details that we manage. */
export function watchesGrants({ desired, holding }: Subject): boolean {
  const access = desired?.access;
  if (access?.governed || access?.grantees.length || holding.record?.granted) return true;
  // Our masks and filter are about to come off, unless a grant leans on them.
  return access !== undefined && relationsOf(holding).some((relation) => ourPolicies(relation).size > 0);
}
