import type { Finding, FindingCode } from "../catalog/finding.js";
import type { Report } from "../report/report.js";
import { labelOf } from "../report/words.js";
import type { Gap } from "./gaps.js";

/** Something that a person should hear of once, for as long as it lasts. */
export interface Notice {
  readonly kind: "pass-failed" | "brake" | "mappings" | "unreadable" | "failure" | "drift";
  /** `db.table`, a database, a finding's code, what was not read, `Purview` or `pass`. */
  readonly subject: string;
  readonly message: string;
  readonly remedy?: string;
}

/** Of what a pass can tell that it is over: of nothing if it failed, and of no object unless it succeeded. */
export type Judged = "nothing" | "pass" | "objects";

const OF_THE_PASS: Partial<Record<FindingCode, Notice["kind"]>> = {
  "mass-removal": "brake",
  "purview-mass-removal": "brake",
  "mappings-broken": "mappings",
};

/** The most urgent first. */
export function noticesOf({ findings, objects, purview }: Report, gaps: readonly Gap[]): Notice[] {
  const notice = (kind: Notice["kind"], subject: string, cause: Finding | undefined): Notice => ({
    kind,
    subject,
    message: cause?.message ?? "It failed.",
    remedy: cause?.remedy,
  });
  const ofThePass = findings.flatMap((each) => {
    const kind = OF_THE_PASS[each.code];
    return kind ? notice(kind, each.code, each) : [];
  });
  const inPurview = findings.findLast(({ code, severity }) => code.startsWith("purview-") && severity === "error");
  return [
    ...ofThePass,
    ...gaps.map(({ subject, cause }) => notice("unreadable", subject, cause)),
    ...(purview?.failed ? [notice("failure", "Purview", inPurview)] : []),
    ...objects.flatMap((each) =>
      each.status === "failed" ? notice("failure", labelOf(each), each.findings.at(-1)) : [],
    ),
    ...objects.flatMap((each) =>
      each.findings.filter(({ code }) => code === "drift").map((drift) => notice("drift", labelOf(each), drift)),
    ),
  ];
}

export function noticeKey({ kind, subject }: Notice): string {
  return `${kind} ${subject}`;
}

/** Tells by its key whether an earlier notice still holds, or may: an object that was not read may well be as it was. */
export function lastingTest(notices: readonly Notice[], judged: Judged): (key: string) => boolean {
  const standing = new Set(notices.map(noticeKey));
  return (key) => {
    if (judged === "nothing" || (judged === "pass" && !/^(pass-failed|mappings|unreadable) /.test(key))) return true;
    const subject = key.slice(key.indexOf(" ") + 1);
    if (standing.has(key) || (key.startsWith("drift ") && standing.has(`failure ${subject}`))) return true;
    const parts = subject.split(".");
    return parts.some((_, last) => standing.has(`unreadable ${parts.slice(0, last + 1).join(".")}`));
  };
}
