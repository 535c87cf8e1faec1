import type { Finding } from "./finding.js";
import type { Scope } from "./glob.js";
import type { AssetCounts } from "./outcome.js";
import type { Shard } from "./shard.js";
import type { Status } from "./status.js";

/** How many objects have each status. One that none has is left out. */
export type Summary = Readonly<Partial<Record<Status, number>>>;

/** Where all the tables and views stood, from one time until the next milestone. */
export interface Milestone {
  readonly at: string;
  readonly summary: Summary;
}

export type RunResult =
  | {
      readonly kind: "finished";
      /** Where the run was one shard's, all else here is of that shard alone. */
      readonly shard?: Shard;
      readonly scope?: Scope;
      readonly summary: Summary;
      readonly purview: AssetCounts | null;
      readonly findings: readonly Finding[];
    }
  | { readonly kind: "aborted"; readonly reason: string };

export interface RunSummary {
  readonly id: number;
  readonly startedAt: string;
  /** Null while it runs, and for good if it was killed. */
  readonly finishedAt: string | null;
  readonly result: RunResult | null;
}

export interface SentStatement {
  readonly run: number;
  readonly sql: string;
  readonly sentAt: string;
  readonly outcome: "done" | "refused" | "unknown";
  readonly error: string | null;
}

/** Whether a pass with these findings applies nothing. */
export function isStopped(findings: readonly Finding[]): boolean {
  return findings.some(({ code }) => code === "mass-removal" || code === "checksum-mismatch");
}
