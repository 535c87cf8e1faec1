import { counted } from "../catalog/prose.js";
import { ATHENA, type Difference, type Verification, type Verified } from "../catalog/verification.js";

const CHECK_WORDS: Readonly<Record<Difference["check"], string>> = {
  columns: "column",
  rows: "rows",
  partition: "rows in",
  nulls: "nulls in",
  sum: "sum of",
  distribution: "rows with",
};

export const VERDICT_WORDS = { passed: "passed", mismatch: "differs", failed: "could not be compared" } as const;

/** "nulls in email". */
export function checkWords({ check, subject }: Difference): string {
  return `${CHECK_WORDS[check]} ${subject}`.trim();
}

/** The names of the expected side and the actual one. */
export function sideNames({ against, target }: { against: string; target: string | null }): [string, string] {
  return against === ATHENA ? ["Athena", "Databricks"] : [target ?? "", against];
}

/** "passed against Athena, 1,200 rows in the newest 3 partitions". */
export function verificationWords({ verdict, against, rows, recent }: Verification): string {
  const extent = rows
    ? `, ${rowWords(rows.expected)}${recent ? ` in the newest ${counted(recent, "partition")}` : ""}`
    : "";
  return `${against === ATHENA ? "Athena" : against}: ${VERDICT_WORDS[verdict]}${extent}`;
}

export function rowWords(digits: string): string {
  return `${BigInt(digits).toLocaleString("en-US")} row${digits === "1" ? "" : "s"}`;
}

/** In a word or two, for a list. Trouble against any side shows. */
export function verifiedWords({ latest, days, outdated }: Verified): string {
  if (outdated) return "changed since it was compared";
  if (latest.some(({ verdict }) => verdict === "mismatch")) return "data differs";
  if (latest.some(({ verdict }) => verdict === "failed")) return "verify failed";
  return days > 0 ? `verified on ${counted(days, "day")}` : "verified";
}
