import type { Field } from "./data-type.js";
import type { ColumnChoice } from "./source-access.js";

/** Some columns of some rows. */
export interface Slice {
  readonly columns: ColumnChoice;
  /** In PartiQL. Undefined: all rows. */
  readonly rows?: string;
}

/** What one AWS principal may do with one table, all its grants taken together. */
export interface Holder {
  readonly principal: string;
  /** From principals.yaml. */
  readonly to: readonly string[];
  /** It reads a cell that any of these holds. */
  readonly reads: readonly Slice[];
  /** Of ALTER, DELETE, DROP and INSERT. */
  readonly writes: readonly string[];
  /** What Unity Catalog cannot give it, and why. */
  readonly withheld: readonly string[];
}

/** What one Unity principal should have. */
export interface Grantee {
  readonly principal: string;
  readonly reads: readonly Slice[];
  readonly modify: boolean;
  /** It may keep the grant if it has one, but what it would rest on was not read. */
  readonly unproven?: true;
  /** It may have a view only once that, and each view below it, has left its old query. */
  readonly waits?: true;
}

export interface DesiredAccess {
  readonly holders: readonly Holder[];
  readonly grantees: readonly Grantee[];
  /** As Glue lists them, with the partition keys last. */
  readonly columns: readonly Field[];
  readonly keys: readonly string[];
  /** Lake Formation, and not IAM, says who may read it. */
  readonly governed: boolean;
  /** Only then may anything be revoked. */
  readonly whole: boolean;
}

export const NOBODY: DesiredAccess = { holders: [], grantees: [], columns: [], keys: [], governed: false, whole: true };

export function isEverything(reads: readonly Slice[]): boolean {
  return reads.some(
    ({ rows, columns }) => rows === undefined && columns.mode === "except" && columns.names.length === 0,
  );
}

export function holdsColumn({ mode, names }: ColumnChoice, column: string): boolean {
  return names.includes(column.toLowerCase()) === (mode === "only");
}

/** One line of the report's `access`. */
export interface AccessRow {
  readonly database: string;
  readonly name: string;
  readonly target: string | null;
  /** In AWS. Null for a grant in Unity Catalog that Lake Formation does not give. */
  readonly principal: string | null;
  /** In Unity Catalog. Null where principals.yaml maps it to nobody. */
  readonly to: string | null;
  readonly before: string;
  readonly after: string;
  /** Empty where the two are the same. */
  readonly why: string;
}
