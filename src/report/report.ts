import type { Finding } from "../catalog/finding.js";
import type { AssetCounts, Edge, Outcome } from "../catalog/outcome.js";
import type { AccessRow } from "../catalog/rights.js";
import type { Milestone, RunSummary, SentStatement, Summary } from "../catalog/run.js";
import type { Stage } from "../catalog/stage.js";
import { STATUSES } from "../catalog/status.js";
import { type Wave, wavesOf } from "./waves.js";
import { COMMAND_TITLES } from "./words.js";

/** What `--format json` prints. Scripts depend on it, so keys are added and never renamed. */
export interface Report {
  readonly version: 1;
  readonly command: "plan" | "sync" | "status" | "export" | "cutover";
  readonly rehearsal: boolean;
  readonly generatedAt: string;
  /** The workspace's URL, or `rehearsal`. Null for an export. */
  readonly target: string | null;
  readonly checksum?: string;
  /** A guard stopped the whole pass, or would. A finding says which. */
  readonly stopped?: boolean;
  readonly summary: Summary;
  /** About the pass as a whole. */
  readonly findings: readonly Finding[];
  readonly objects: readonly Outcome[];
  readonly purview: AssetCounts | null;
  readonly lineage: Iterable<Edge>;
  /** The databases, in an order to cut them over in. */
  readonly waves?: readonly Wave[];
  /** For `cutover`: what was asked, and how many objects were refused it. */
  readonly cutover?: { readonly glob: string; readonly to: Stage; readonly preview: boolean; readonly refused: number };
  /** Each principal's access to each table, where Lake Formation's permissions were read. */
  readonly access?: readonly AccessRow[];
  /** The burn-down of all that the state holds, whatever this report's scope. Oldest first. */
  readonly history?: readonly Milestone[];
  /** For `status`: the latest passes, newest first. */
  readonly runs?: readonly RunSummary[];
  /** For `status` of one object: the latest statements sent for it. */
  readonly statements?: readonly SentStatement[];
}

interface Parts extends Omit<Report, "version" | "generatedAt" | "summary"> {
  /** The edges of views and jobs, if they are known without going through all the lineage. */
  readonly links?: readonly Edge[];
}

export function buildReport(parts: Parts): Report {
  const { command, rehearsal, target, checksum, stopped, findings, links = parts.lineage, ...rest } = parts;
  const generatedAt = new Date().toISOString();
  return {
    version: 1,
    command,
    rehearsal,
    generatedAt,
    target,
    checksum,
    stopped,
    summary: summaryOf(parts.objects),
    findings,
    ...rest,
    waves: parts.cutover ? undefined : wavesOf(parts.objects, links),
  };
}

export function titleOf({ command, cutover }: Report): string {
  return cutover
    ? `${cutover.preview ? "Preview of the cutover" : "Cutover"} to ${cutover.to}`
    : COMMAND_TITLES[command];
}

export function summaryOf(objects: readonly Pick<Outcome, "status">[]): Summary {
  const counts = STATUSES.map(
    (status) => [status, objects.filter((object) => object.status === status).length] as const,
  );
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

/** Whether a target is other than Glue asks. An object that cannot be translated is no drift. */
export function hasDrift({ summary, purview, objects }: Report): boolean {
  const differs = (["pending", "failed", "withheld", "orphaned"] as const).some((status) => summary[status]);
  return (
    differs ||
    objects.some(({ changes }) => changes.length > 0) ||
    (purview !== null && Object.values(purview).some((count) => count > 0))
  );
}

export function hasFailures({ summary, purview }: Report): boolean {
  return Boolean(summary.failed || purview?.failed);
}

/** Whether a guard stopped the pass, or only the retiring of Purview's assets. */
export function isGuarded({ stopped, findings }: Report): boolean {
  return stopped === true || findings.some(({ code }) => code === "purview-mass-removal");
}
