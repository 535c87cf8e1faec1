import type { CodeTable } from "./code-table.js";

export const VIEW_CODES = {
  "view-sql": {
    severity: "error",
    meaning: "The view's SQL cannot be read, or holds something that has no faithful translation.",
    remedy: "Write its query in Databricks SQL in mappings/views/<db>.<view>.sql, and check its rows against Athena's.",
  },
  "view-dependency": {
    severity: "error",
    meaning: "The view reads something that is missing, blocked, held back or circular.",
    remedy: "Mend the last link of the chain, or bring it into scope. The view is tried again on each pass.",
  },
  "view-utc-only": {
    severity: "warning",
    meaning: "The view gives Athena's answer for times written in UTC, and fails on one with another offset.",
    remedy: "If the data has other offsets, apply AT TIME ZONE where the time is parsed, or write an override.",
  },
  "view-settings": {
    severity: "warning",
    meaning:
      "A Spark view was saved with a time zone or other settings that may change its rows, and they are not carried over.",
    remedy: "If its query depends on them, write an override that does not, such as one that names the zone.",
  },
  "view-override": {
    severity: "info",
    meaning: "A file in mappings/views stands in for the view's translation.",
    remedy: "Delete the file to have the view translated.",
  },
  "view-override-stale": {
    severity: "warning",
    meaning: "The view changed in Glue after its override was applied, so the two may now give other rows.",
    remedy: "Bring the override in line. Any edit of the file, a comment included, counts as a review.",
  },
} as const satisfies CodeTable;
