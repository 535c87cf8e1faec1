import type { Progress } from "../catalog/progress.js";
import type { Snapshot } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import type { Settings } from "../config/settings.js";
import type { Requests } from "../plan/gather.js";
import type { UnityCatalog } from "../unity/unity-catalog.js";
import type { PartitionLedger } from "./partition-ledger.js";
import type { Targets } from "./targets.js";

/** How one pass differs from the next. */
export interface PassOptions {
  /** Read tags and partitions from Unity Catalog, and every asset from Purview, rather than trust the state. */
  readonly full: boolean;
  readonly adopt?: readonly string[];
  /** Try failed objects again now, whatever their interval. */
  readonly retry?: boolean;
  /** Apply nothing unless the plan has this checksum. */
  readonly checksum?: string;
  /** Once aborted, the objects under way are finished and no other is begun. */
  readonly signal?: AbortSignal;
  /** Told the number under which the history keeps this pass. */
  readonly onRun?: (id: number) => void;
}

/** All that the stages of a pass share. */
export interface Pass extends PassOptions {
  readonly settings: Settings;
  readonly mappings: Mappings;
  readonly snapshot: Snapshot;
  readonly targets: Targets;
  readonly unity: UnityCatalog;
  readonly progress: Progress;
  /** Where Glue is read live. */
  readonly ledger?: PartitionLedger;
  /** For a shard: the keys on record when it began to read live Glue, and those that renames were on their way to. */
  readonly knownBefore?: ReadonlySet<string>;
  readonly requests?: Requests;
}
