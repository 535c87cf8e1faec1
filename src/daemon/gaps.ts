import type { Finding, FindingCode } from "../catalog/finding.js";
import { isUnlisted } from "../report/caveats.js";
import type { Report } from "../report/report.js";
import { labelOf } from "../report/words.js";

export const UNREADABLES = ["tables", "partitions", "tags", "permissions", "pipelines"] as const;

/** A part of the source that a pass could not read, and so left as it was. */
export interface Gap {
  readonly what: (typeof UNREADABLES)[number];
  /** The database or table, or else `what`. */
  readonly subject: string;
  readonly cause: Finding;
}

const BY_CODE: ReadonlyMap<FindingCode, Gap["what"]> = new Map(UNREADABLES.map((what) => [`${what}-unreadable`, what]));

export function gapsOf({ findings, objects }: Pick<Report, "findings" | "objects">): Gap[] {
  const among = (all: readonly Finding[], subject?: string): Gap[] =>
    all.flatMap((cause) => {
      const what = BY_CODE.get(cause.code);
      return what ? { what, subject: subject ?? what, cause } : [];
    });
  return [...among(findings), ...objects.flatMap((each) => among(each.findings, labelOf(each)))];
}

/** Whether Glue would list the tables of none of its databases. Such a pass keeps nothing in step. */
export function wasBlind({ objects }: Report): boolean {
  const databases = objects.filter(({ kind, status }) => kind === "database" && status !== "skipped");
  return databases.length > 0 && databases.every(isUnlisted);
}
