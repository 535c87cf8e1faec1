import type { Derivation } from "./desired.js";
import type { UnityName } from "./name.js";
import type { PartitionEdits, PartitionList } from "./partition-list.js";
import type { Grant, Relation, TextMap } from "./relation.js";
import type { Stage, StageMark } from "./stage.js";

/** What the state store remembers of one object. It is stored as JSON: a change to it needs a migration. */
export interface Applied {
  /** The value that unglue last gave each field. Undefined where that is not known. */
  readonly fields?: TextMap;
  /** The path that unglue last gave each partition. It goes with `fields`. */
  readonly partitions?: PartitionList;
  /** Where its relations were last seen, and their ids once a listing has shown them. */
  readonly places: readonly Place[];
  /** The path in Glue that the table's location was mapped from. */
  readonly sourceLocation?: string;
  /** Tags that others changed, so that an ordinary pass need not read them to know. Null: removed. */
  readonly drifted?: Readonly<Record<string, string | null>>;
  readonly driftedPartitions?: PartitionEdits;
  /** All of them as last known, where access is synced or they hold back a change. */
  readonly grants?: readonly Grant[];
  /** Those that unglue made, which alone it revokes. */
  readonly granted?: readonly Grant[];
  /** One of those is limited by column or row. */
  readonly limited?: true;
  /** After a lost state: the grants that may be ours too, until Lake Formation calls for them or they are gone. */
  readonly unclaimed?: readonly Grant[];
  /** What a view reads, as it stands in Unity Catalog. Older records have no `names`. */
  readonly reads?: Pick<Derivation, "reads" | "whole"> & { readonly names?: TextMap };
  /** The USE grants that unglue made. Only one record has them. */
  readonly usage?: readonly Usage[];
  /** The mark that its relations bear. */
  readonly stage?: StageMark;
  /** Of a released object: its columns at the time, against which the views over it are still translated. */
  readonly columns?: string;
  /** Set anew each time another shard opens a view over the object, so that a plan made before that yields. */
  readonly reliedOn?: string;
  readonly intent?: Intent;
  readonly failure?: Failure;
}

export interface Usage {
  /** The label of a catalog or schema. */
  readonly on: string;
  readonly principal: string;
}

export interface Place {
  readonly name: UnityName;
  readonly id?: string;
}

/** Saved before the first statement and cleared after the last. Where one is left, anything in it may have happened. */
export interface Intent {
  /** The source key that new relations are marked with. After a rename in Glue it is not the record's own. */
  readonly key: string;
  /** The fields being written. */
  readonly fields: readonly string[];
  /** The partitions being written. One that two attempts sent different ways has the unknown location. */
  readonly partitions?: PartitionEdits;
  readonly creating: readonly { readonly name: UnityName; readonly location?: string }[];
  /** Everything about the relations that are being replaced, which is all that is left of them once they are dropped. */
  readonly held?: readonly Held[];
  /** The stage that a cutover is taking it to. */
  readonly stage?: Stage;
}

export interface Held {
  readonly id: string;
  readonly relation: Relation;
}

export interface Failure {
  readonly message: string;
  /** In a row, for the same `attempt`. */
  readonly count: number;
  /** ISO 8601. */
  readonly retryAt: string;
  /** A digest of what was tried. Something else is tried at once. */
  readonly attempt: string;
}
