import type { AssetCounts, Outcome } from "../catalog/outcome.js";
import { counted } from "../catalog/prose.js";
import { isStopped, type RunSummary, type Summary } from "../catalog/run.js";
import { STATUSES, type Status } from "../catalog/status.js";
import type { Progress } from "./progress.js";

export const REHEARSAL_NOTE = "Rehearsal: Unity Catalog and Purview are embedded. No workspace or account is touched.";
export const COMMAND_TITLES = {
  plan: "Plan",
  sync: "Sync",
  export: "Export",
  status: "Status",
  cutover: "Cutover",
} as const;
export const CAUSE_WORDS = {
  source: "changed in Glue or the mappings",
  target: "edited in Unity Catalog",
  both: "changed on both sides",
} as const;

const STATUS_WORDS: Readonly<Partial<Record<Status, string>>> = { "in-sync": "in sync", pending: "to apply" };

export function labelOf({ database, name }: Pick<Outcome, "database" | "name">): string {
  return name === null ? database : `${database}.${name}`;
}

/** Names and comments are anyone's text, and must not be able to move a terminal's cursor or forge a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (char) =>
    char === "\n" ? "\\n" : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function statusWord(status: Status): string {
  return STATUS_WORDS[status] ?? status;
}

/** "6 to apply, 3 in sync, 1 blocked". */
export function summaryWords(summary: Summary): string {
  const order = [
    "pending",
    "applied",
    ...STATUSES.filter((status) => status !== "pending" && status !== "applied"),
  ] as const;
  const parts = order.flatMap((status) =>
    summary[status] ? [`${numeral(summary[status])} ${statusWord(status)}`] : [],
  );
  return parts.join(", ") || "no objects";
}

export function progressWords({ done, total }: Progress): string {
  return `${numeral(done)} of ${numeral(total)} tables and views are in sync`;
}

export function percentWords({ percent, total }: Progress): string {
  return total > 0 ? `${percent}%` : "–";
}

export function numeral(count: number): string {
  return count.toLocaleString("en-US");
}

export function assetWords({ create, update, retire, failed }: AssetCounts, done: boolean): string {
  const verbs = done ? ["created", "updated", "retired", "failed"] : ["to create", "to update", "to retire", "failed"];
  const parts = [create, update, retire, failed].flatMap((count, at) =>
    count > 0 ? [`${counted(count, "asset")} ${verbs[at]}`] : [],
  );
  return parts.join(", ") || "in sync";
}

export function runWords({ result }: RunSummary): string {
  if (!result) return "still running, or killed";
  if (result.kind === "aborted") return `could not run: ${result.reason}`;
  const stopped = isStopped(result.findings);
  const purview = result.purview ? `; Purview ${assetWords(result.purview, !stopped)}` : "";
  return `${stopped ? "stopped by a guard, with " : ""}${summaryWords(result.summary)}${purview}`;
}
