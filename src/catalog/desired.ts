import type { Finding } from "./finding.js";
import { type SchemaName, type SourceName, sourceKey, type UnityName } from "./name.js";
import type { Outline } from "./outline.js";
import type { Relation, TextMap } from "./relation.js";
import type { DesiredAccess } from "./rights.js";

export type Refusal = "blocked" | "skipped";

/** What one Glue table or view should be in Unity Catalog. */
export interface Desired extends SourceName {
  readonly kind: "table" | "view";
  readonly target: UnityName;
  readonly refusal?: Refusal;
  /** Of the files. */
  readonly format?: string;
  /** The canonical path that Glue reads. */
  readonly sourceLocation?: string;
  /** None if refused. Otherwise one, or a raw table followed by the view that decodes it. */
  readonly relations: readonly Relation[];
  readonly outline: Outline;
  readonly listed: ListedColumns;
  /** For Delta: a digest of Glue's copy of the schema. When it moves, the log has moved. */
  readonly schemaDigest?: string;
  /** Undefined where Lake Formation's permissions were not read. */
  readonly access?: DesiredAccess;
  /** For a view. */
  readonly derivation?: Derivation;
  /** Which lists are known in full. From the others, nothing may be removed. */
  readonly whole: { readonly columns: boolean; readonly partitions: boolean; readonly tags: boolean };
  readonly findings: readonly Finding[];
}

/** What stays in memory of the columns that Glue lists. */
export interface ListedColumns {
  /** How many differ in name. */
  readonly columns: number;
  /** The length of those names together. */
  readonly characters: number;
  /** Whether queries see the very same names, in the same order. */
  readonly unchanged: boolean;
}

/** Where a view's rows come from. */
export interface Derivation {
  readonly reads: readonly SourceName[];
  /** The key of each of those, by the Unity name that the query has for it. */
  readonly names: TextMap;
  /** False for an override, which may read more than we can tell. */
  readonly whole: boolean;
  /** From `db.table.column` to a column of the view. */
  readonly columns: readonly { readonly from: string; readonly to: string }[];
}

type Reads = Pick<Derivation, "reads" | "whole">;

/** All that a view may read while it is between two queries. */
export function readsUnited(old: Reads | undefined, next: Reads | undefined): Reads | undefined {
  const known = [old, next].filter((each) => each !== undefined);
  const reads = new Map(known.flatMap((each) => each.reads).map((name) => [sourceKey(name), name]));
  return known.length > 0 ? { reads: [...reads.values()], whole: known.every(({ whole }) => whole) } : undefined;
}

export interface DesiredDatabase {
  readonly name: string;
  /** The schemas that its tables need. The first stands for the database. None if refused. */
  readonly schemas: readonly SchemaName[];
  readonly comment?: string;
  /** For the first schema. Undefined where they were not read. Unless whole, none may be removed. */
  readonly tags?: { readonly values: TextMap; readonly whole: boolean };
  readonly refusal?: Refusal;
  readonly findings: readonly Finding[];
}
