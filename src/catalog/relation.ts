import type { DataType } from "./data-type.js";
import type { UnityName } from "./name.js";
import type { PartitionList } from "./partition-list.js";

/**
 * A table or view in Unity Catalog, with all that hangs on it. Desired, current and last applied all take this one
 * form. It is plain JSON, and the state store keeps it: a change to it needs a migration.
 */
export type Relation = ExternalTable | View;

export type TextMap = Readonly<Record<string, string>>;

export type UnityFormat = "parquet" | "orc" | "avro" | "csv" | "json" | "text" | "delta";

interface RelationBase {
  readonly name: UnityName;
  /** Partition columns last. Empty for Delta, whose log holds them, unless they were read from Unity Catalog. */
  readonly columns: readonly Column[];
  readonly comment?: string;
  readonly properties: TextMap;
  readonly tags: TextMap;
  readonly grants: readonly Grant[];
}

export interface ExternalTable extends RelationBase {
  readonly kind: "table";
  readonly format: UnityFormat;
  /** Canonical. */
  readonly location: string;
  readonly options: TextMap;
  readonly partitionKeys: readonly string[];
  /** Those in the table's partition log. Undefined where it has none, and Unity Catalog lists its folders instead. */
  readonly partitions?: PartitionList;
  readonly rowFilter?: Policy;
}

export interface View extends RelationBase {
  readonly kind: "view";
  readonly query: string;
}

export interface Column {
  readonly name: string;
  readonly type: DataType;
  readonly comment?: string;
  readonly tags?: TextMap;
  readonly mask?: Policy;
}

export interface Grant {
  readonly principal: string;
  /** As the REST API spells it, such as `ALL_PRIVILEGES`. */
  readonly privilege: string;
}

/** A row filter or column mask: a function's full name, and the columns passed to it. */
export interface Policy {
  readonly function: string;
  readonly columns: readonly string[];
}

/** So many are better left packed where they are than copied. */
export function hasManyPartitions(relations: readonly Relation[]): boolean {
  return relations.some((relation) => relation.kind === "table" && (relation.partitions?.length ?? 0) > 100);
}

export function isDelta(relation: Relation): relation is ExternalTable & { format: "delta" } {
  return relation.kind === "table" && relation.format === "delta";
}

/** For keys that differ from table to table. V8 would work out a layout for each object that `Object.fromEntries` made of them. */
export function textMapOf(entries: Iterable<readonly [string, string]>): TextMap {
  const map: Record<string, string> = Object.create(null);
  for (const [key, value] of entries) map[key] = value;
  return Object.setPrototypeOf(map, Object.prototype);
}

/** The entry under a key that a user chose, which may well be `constructor`. */
export function entryOf(map: TextMap | undefined, key: string): string | undefined {
  return map && Object.hasOwn(map, key) ? map[key] : undefined;
}

export function columnNamed({ columns }: Relation, name: string): Column | undefined {
  return columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}
