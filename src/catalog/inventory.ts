import type { Desired } from "./desired.js";
import type { Lineage, Link } from "./lineage.js";
import type { SourceName } from "./name.js";
import type { Relation } from "./relation.js";
import type { Status } from "./status.js";

/** Both estates as a data steward should see them: what Purview is told. */
export interface Inventory {
  /** Sorted by name. */
  readonly databases: readonly InventoryDatabase[];
  /** Sorted by database, then name. Blocked and skipped tables are here too. */
  readonly tables: readonly InventoryTable[];
  /** Of jobs, crawlers and views. Undefined where none was read. */
  readonly lineage?: Lineage;
  /** All the classifications that the rules could give. Which of them are in use, only the tables tell. */
  readonly possibleClassifications?: readonly string[];
}

export interface InventoryDatabase {
  readonly name: string;
  readonly description?: string;
}

export interface InventoryTable extends SourceName {
  readonly kind: "table" | "view";
  readonly description?: string;
  readonly format?: string;
  /** The canonical location of the files that Glue reads. Undefined where there are none, as for a stream. */
  readonly location?: string;
  /** Glue's own, partition keys last. */
  readonly columns: readonly InventoryColumn[];
  /** False where Lake Formation may be hiding some, so that none may be removed. */
  readonly columnsWhole: boolean;
  /** The names of the table's own classifications. */
  readonly classifications: readonly string[];
  /** False where LF-tags could not be read whole, so that no classification may be removed. */
  readonly classificationsWhole: boolean;
  /** As it stands once the pass is done, so never `pending` or `applied`. */
  readonly status: Status;
  /** What exists for it in Unity Catalog: nothing, one relation, or a raw table followed by the view that decodes it. */
  readonly relations: readonly Relation[];
  /** The Glue tables and views that a view reads. */
  readonly reads?: readonly SourceName[];
  readonly curation?: Curation;
  /** Enough to count its assets by, where its relations are those that Glue asks for. */
  readonly sketch?: Pick<Desired, "sourceLocation" | "outline" | "listed">;
}

export interface InventoryColumn {
  readonly name: string;
  readonly type: string;
  readonly comment?: string;
  readonly partitionKey: boolean;
  /** They hold for the Unity column of the same name too, whatever its case. */
  readonly classifications: readonly string[];
  readonly curation?: Curation;
}

export interface Term {
  readonly glossary: string;
  readonly name: string;
}

/** What glossary.yaml gives a table or column. */
export interface Curation {
  readonly terms: readonly Term[];
  /** Entra object ids, in lower case. */
  readonly owners: readonly string[];
}

/** The object of Glue that an asset stands or falls with. */
export interface Origin {
  readonly kind: "database" | "table" | "external" | Link["kind"];
  /** For a table, its source key. */
  readonly name: string;
  /** The source keys of the tables that a link joins. */
  readonly tables?: readonly string[];
}

/** What the state store remembers of one asset that was pushed. */
export interface AssetRecord {
  /** The asset's type and qualified name. */
  readonly key: string;
  readonly guid: string;
  /** A digest of what was sent. */
  readonly digest: string;
  /** The classifications that we attached, and so may remove. */
  readonly classifications: readonly string[];
  /** Likewise the terms, as `name@glossary`, and the owners. */
  readonly terms?: readonly string[];
  readonly owners?: readonly string[];
  /** An asset without one is never retired. `estate` tells apart the catalogs and metastores that share an account. */
  readonly origin?: Origin & { readonly estate: string };
  /** The key of a column's table. */
  readonly partOf?: string;
  /** On a scanner's type: it was we who created it. */
  readonly created?: boolean;
}

export interface AssetLedger {
  all(): Promise<readonly AssetRecord[]>;
  /** The same, a part at a time, from a ledger that may be too large to hold. */
  pages?(): AsyncIterable<readonly AssetRecord[]>;
  save(records: readonly AssetRecord[]): Promise<void>;
  forget(keys: readonly string[]): Promise<void>;
}
