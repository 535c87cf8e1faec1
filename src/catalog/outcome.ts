import type { Finding } from "./finding.js";
import { databaseKey, sourceKey } from "./name.js";
import type { Stage } from "./stage.js";
import type { Status } from "./status.js";
import type { Verified } from "./verification.js";

/** Which side moved since the last apply. */
export type Cause = "source" | "target" | "both";

export type ChangeKind =
  | "create-catalog"
  | "create-schema"
  | "create-table"
  | "create-view"
  | "recreate"
  | "restore"
  | "drop"
  | "mark"
  | "add-column"
  | "replace-query"
  | "sync-metadata"
  | "refresh-clone"
  | "comment"
  | "properties"
  | "tags"
  | "function"
  | "mask"
  | "row-filter"
  | "grant"
  | "revoke"
  | "add-partition"
  | "move-partition"
  | "drop-partition";

/** One field, on all three sides. Null: it has no value there. */
export interface FieldReport {
  readonly field: string;
  readonly cause: Cause;
  readonly glue: string | null;
  readonly unity: string | null;
  readonly applied: string | null;
}

export interface ChangeReport {
  readonly kind: ChangeKind;
  readonly cause: Cause;
  /** Empty where the change is withheld. */
  readonly statements: readonly string[];
  readonly withheld?: true;
  /** The first hundred that differ. */
  readonly fields: readonly FieldReport[];
  /** How many differ. */
  readonly count: number;
}

/** One entry of the JSON report's `objects`. */
export interface Outcome {
  readonly kind: "database" | "table" | "view";
  readonly database: string;
  readonly name: string | null;
  readonly target: string | null;
  readonly status: Status;
  /** Null for a database, for what is not in Unity Catalog, and for a view until it is released. */
  readonly stage?: Stage | null;
  readonly format: string | null;
  readonly read: "native" | "decoded" | null;
  readonly location: string | null;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly findings: readonly Finding[];
  readonly changes: readonly ChangeReport[];
  /** In `sync` and `status`: when its partitions were last listed in live Glue. ISO 8601. */
  readonly partitionsListedAt?: string;
  /** In `status`: what `unglue verify` has found. */
  readonly verified?: Verified;
}

export interface AssetCounts {
  readonly create: number;
  readonly update: number;
  readonly retire: number;
  readonly failed: number;
}

/** One entry of the JSON report's `lineage`. */
export interface Edge {
  readonly via: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly columns: readonly { readonly from: string; readonly to: string }[];
}

/** Where an object stands, without the weight of its columns and statements. */
export type Position = Pick<Outcome, "database" | "name" | "status">;

/** The key under which the state store keeps an object. */
export function outcomeKey({ database, name }: Pick<Outcome, "database" | "name">): string {
  return name === null ? databaseKey(database) : sourceKey({ database, name });
}
