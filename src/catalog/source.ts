import type { Finding } from "./finding.js";
import type { SourceName } from "./name.js";
import type { Sequence } from "./packed.js";
import type { Pipelines } from "./pipeline.js";
import type { SourceAccess } from "./source-access.js";

export type Parameters = ReadonlyMap<string, string>;

/** What was read from Glue and Lake Formation, and what could not be. Only objects in scope are here. */
export interface Snapshot {
  /** Sorted by name. `whole` says that a database missing here, though in scope, is really gone. */
  readonly databases: Listing<SourceDatabase>;
  /** Lake Formation may be hiding tables and columns from this caller. No listing is then whole. */
  readonly filtered: boolean;
  /** Undefined where Lake Formation's permissions were not read, which is not the same as there being none. */
  readonly access?: SourceAccess;
  /** Undefined where no job, crawler, trigger, workflow or connection was saved. */
  readonly pipelines?: Pipelines;
  /** About the reading as a whole, such as Lake Formation being out of reach. */
  readonly findings: readonly Finding[];
}

/** Only a whole listing can show that something is gone. */
export interface Listing<T> {
  readonly items: readonly T[];
  readonly whole: boolean;
}

export interface SourceDatabase {
  readonly name: string;
  /** Usually the AWS account's number. Saved files may lack it. */
  readonly catalogId?: string;
  readonly description?: string;
  readonly parameters: Parameters;
  /** Set on a resource link: the database that it points at. */
  readonly linkTo?: string;
  readonly federated: boolean;
  /** Sorted by name. Empty and not whole where they were not read. */
  readonly tables: Listing<SourceTable>;
  /** Undefined where they were not read. */
  readonly tags?: DatabaseTags;
  readonly findings: readonly Finding[];
}

/** A Glue table or view. A missing or empty string is undefined. */
export interface SourceTable extends SourceName {
  readonly tableType?: string;
  readonly description?: string;
  readonly owner?: string;
  readonly parameters: Parameters;
  readonly columns: readonly SourceColumn[];
  readonly partitionKeys: readonly SourceColumn[];
  readonly storage: Storage;
  /** Empty unless the table has more than zero buckets. */
  readonly bucketColumns: readonly string[];
  /** `ViewOriginalText`. */
  readonly viewText?: string;
  /** The forms of a multi-dialect view. */
  readonly viewDialects: readonly ViewDialect[];
  /** Set on a resource link: the `db.table` that it points at. */
  readonly linkTo?: string;
  readonly federated: boolean;
  /** Glue failed to create it, and left an empty entry. */
  readonly husk: boolean;
  /** Sorted by values. `unsaved`: the export holds no file of them. `unreadable`: Glue would not list them. */
  readonly partitions: SourcePartitions | "unsaved" | "unreadable";
  /** Undefined where Lake Formation was not read for this table, which is not the same as having no tags. */
  readonly tags?: SourceTags;
  /** What went wrong in reading this entry. One of severity `error` blocks it. */
  readonly findings: readonly Finding[];
}

export interface SourceColumn {
  readonly name: string;
  /** As Glue holds it, which can be any text. */
  readonly type: string;
  readonly comment?: string;
  readonly parameters: Parameters;
}

export interface Storage {
  /** As Glue holds it, less any credentials. */
  readonly location?: string;
  readonly inputFormat?: string;
  readonly serde?: string;
  readonly serdeParameters: Parameters;
  readonly parameters: Parameters;
}

export interface SourcePartitions {
  readonly items: Sequence<SourcePartition>;
  readonly whole: boolean;
}

export interface SourcePartition {
  readonly values: readonly string[];
  /** As Glue holds it, less any credentials. */
  readonly location?: string;
  /** One object for all of a table's partitions that are alike in it. */
  readonly format: Pick<Storage, "inputFormat" | "serde" | "serdeParameters">;
}

export interface ViewDialect {
  readonly dialect: string;
  readonly text: string;
  readonly stale: boolean;
}

export interface SourceTags {
  /** The LF-tags in effect on the table, its database's included. */
  readonly table: Parameters;
  /** By lower-case column name: the LF-tags in which a column differs from its table. */
  readonly columns: ReadonlyMap<string, Parameters>;
  /** False where some may be missing, so that none may be removed. */
  readonly whole: boolean;
  /** Nothing shows that the table does not override its database's values, so no grant may rest on them. */
  readonly assumed?: true;
}

export interface DatabaseTags {
  readonly values: Parameters;
  /** False where some may be missing, so that none may be removed. */
  readonly whole: boolean;
}

/** Gives a function that finds a table by its exact name. Nothing is indexed until it is asked. */
export function tableFinder({ databases }: Snapshot): (name: SourceName) => SourceTable | undefined {
  const listings = new Map(databases.items.map(({ name, tables }) => [name, tables.items]));
  const indexes = new Map<string, Map<string, SourceTable>>();
  return ({ database, name }) => {
    const index = indexes.get(database) ?? new Map(listings.get(database)?.map((table) => [table.name, table]));
    indexes.set(database, index);
    return index.get(name);
  };
}
