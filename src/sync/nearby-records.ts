import type { Applied } from "../catalog/applied.js";
import { databaseKey, parseSourceKey } from "../catalog/name.js";
import type { StateStore } from "../state/store.js";
import { readRecords } from "./stowed-records.js";

type Records = ReadonlyMap<string, Applied>;

/** A view, an unfinished change, and a table that is held at Glue's files. No other bears on a table that stands. */
const FAR_REACHING = ['"reads":', '"intent":', '"stage":"mirrored"'];

/** What a pass over a few tables knows of the state. The largest estates take seconds to read whole. */
export class NearbyRecords {
  private whole: Promise<Records> | undefined;

  private constructor(
    private readonly state: StateStore,
    readonly farReaching: Records,
  ) {}

  static async open(state: StateStore): Promise<NearbyRecords> {
    return new NearbyRecords(state, await readRecords(state, FAR_REACHING));
  }

  /** Enough to plan these tables, so long as none is a view. */
  async around(keys: ReadonlySet<string>): Promise<Records> {
    const databases = new Set([...keys].map((key) => databaseKey(parseSourceKey(key).database)));
    return new Map([...this.farReaching, ...(await this.state.applied.some([...databases, ...keys]))]);
  }

  all(): Promise<Records> {
    this.whole ??= readRecords(this.state);
    return this.whole;
  }
}
