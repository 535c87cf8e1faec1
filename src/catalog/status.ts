export const STATUSES = [
  "in-sync",
  "pending",
  "applied",
  "failed",
  "withheld",
  "blocked",
  "skipped",
  "orphaned",
  "released",
] as const;

/** Where a Glue object stands in Unity Catalog. */
export type Status = (typeof STATUSES)[number];

/** Whether the object is as Glue has it, or will be once its plan has run. */
export function followsGlue(status: Status): boolean {
  return status === "in-sync" || status === "pending" || status === "applied";
}
