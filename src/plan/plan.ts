import type { Applied } from "../catalog/applied.js";
import type { Caller } from "../catalog/current.js";
import { digestOfTexts } from "../catalog/digest.js";
import type { Finding } from "../catalog/finding.js";
import type { Cause, ChangeKind } from "../catalog/outcome.js";
import type { Packed } from "../catalog/packed.js";
import type { Grant, Relation } from "../catalog/relation.js";
import type { Status } from "../catalog/status.js";
import type { Policy } from "../config/settings-schema.js";
import type { Protection } from "../translate/access/protect.js";

/** What the planner must know beyond the three sides of the diff. */
export interface Rules {
  readonly policy: Policy;
  readonly ownerId: string;
  readonly caller: Caller;
  /** Globs on the Glue tables that may take over a table which is already at their name and path. */
  readonly adopt: readonly string[];
  /** locations.yaml as it now stands. */
  mapLocation(location: string): string;
  /** The grants on each catalog and schema, by label. Null where they could not be read. */
  readonly grantsAbove: ReadonlyMap<string, readonly Grant[] | null>;
  /** How much of Lake Formation's permissions was read. */
  readonly accessRead?: "whole" | "part";
  /** No record will be saved, so those in the plan need not be whole. */
  readonly dryRun?: boolean;
  /** Set once the workspace has refused to alter the table in place. */
  readonly recreate?: boolean;
}

/** One field in which Unity Catalog is not as desired. Undefined: it has no value on that side. */
export interface Difference {
  readonly field: string;
  readonly desired: string | undefined;
  readonly current: string | undefined;
  readonly applied: string | undefined;
  readonly cause: Cause;
  /** For a partition: it and all the others that differ as it does. */
  readonly partitions?: Packed<PartitionSides>;
}

export type PartitionSides = readonly [
  key: string,
  desired: string | null,
  current: string | null,
  applied: string | null,
];

export interface Step {
  readonly kind: ChangeKind;
  readonly sql: string;
  /** Whom a grant is for. */
  readonly principal?: string;
}

export interface Change {
  readonly kind: ChangeKind;
  readonly differences: readonly Difference[];
  /** None where the change is withheld. */
  readonly steps: readonly Step[];
}

/** A grant that someone else made, and the catalog or schema that it is inherited from. */
export interface OthersGrant extends Grant {
  readonly from?: string;
}

/** Who has what on one object once its plan has run. */
export interface AccessOutcome {
  /** The grants that are ours to revoke, before and after. */
  readonly had: readonly Grant[];
  readonly granted: readonly Grant[];
  readonly protection?: Pick<Protection, "grants" | "withheld">;
  /** Whether the object will have the masks, and show the rows, that its protection was worked out for. */
  readonly isProtected?: boolean;
  /** What others granted beyond Lake Formation, and what they revoked of ours. */
  readonly foreign: readonly OthersGrant[];
  readonly revokedByOthers: readonly Grant[];
}

/** What one pass does about one database, table or view. */
export interface ObjectPlan {
  readonly status: Status;
  /** In the order in which they run. */
  readonly changes: readonly Change[];
  readonly findings: readonly Finding[];
  /** What will stand in Unity Catalog once the steps have run. */
  readonly relations: readonly Relation[];
  readonly access?: AccessOutcome;
  /** The record to save before the first step. */
  readonly before?: Applied;
  /** The record to keep after the last step, and the source key to keep it under. Null: forget the object. */
  readonly after?: { readonly key: string; readonly record: Applied | null };
}

export function stepsOf(plan: ObjectPlan): Step[] {
  const { changes } = plan;
  return changes.length === 1 ? [...(changes[0]?.steps ?? [])] : changes.flatMap((change) => change.steps);
}

/** Whether a step takes away something that only a fresh, whole reading of the object can put back. */
export function isDestructive(plan: ObjectPlan): boolean {
  return stepsOf(plan).some(({ kind }) => kind === "drop" || kind === "replace-query");
}

/** Stands for these statements on this target, and for nothing else. */
export function checksumOf(target: string, plans: readonly ObjectPlan[]): string {
  function* texts(): Generator<string> {
    yield target;
    for (const plan of plans) for (const { sql } of stepsOf(plan)) yield sql;
  }
  return digestOfTexts(texts());
}

export function changesAccess(plan: ObjectPlan): boolean {
  return stepsOf(plan).some(
    ({ kind }) => kind === "grant" || kind === "revoke" || kind === "mask" || kind === "row-filter",
  );
}

/** Whether a step can change what a view above the object shows. */
export function showsAnew(plan: ObjectPlan): boolean {
  return stepsOf(plan).some(
    ({ kind }) => kind === "replace-query" || kind === "create-view" || kind === "create-table",
  );
}
