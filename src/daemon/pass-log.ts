import type { Logger } from "pino";
import { hasFailures, isGuarded, type Report, summaryOf } from "../report/report.js";
import type { HintedResult } from "../sync/hinted-pass.js";
import { type Gap, gapsOf } from "./gaps.js";

const LINES_LOGGED = 100;

/** One pass's log. Its entries carry the run's number from the moment that it has one. */
export class PassLog {
  readonly startedAt = Date.now();
  run: number | undefined;

  constructor(public log: Logger) {}

  numbered(run: number): Logger {
    this.run = run;
    this.log = this.log.child({ run });
    return this.log;
  }

  finished(report: Report, gaps: readonly Gap[]): void {
    const { rehearsal, stopped, summary, purview, findings } = report;
    this.troubles(report.objects, gaps);
    const level = isGuarded(report) || hasFailures(report) || gaps.length > 0 ? "warn" : "info";
    this.log[level]({ rehearsal, stopped, summary, purview, findings, seconds: this.seconds() }, "pass finished");
  }

  hinted(tables: number, { outcomes, findings, waiting }: HintedResult): void {
    this.troubles(outcomes, gapsOf({ findings, objects: outcomes }));
    this.log.info(
      { tables, summary: summaryOf(outcomes), waiting: Object.fromEntries(waiting), seconds: this.seconds() },
      "hinted pass finished",
    );
  }

  private troubles(objects: Report["objects"], gaps: readonly Gap[]): void {
    const failed = objects.filter(({ status }) => status === "failed");
    for (const { database, name, findings } of failed.slice(0, LINES_LOGGED))
      this.log.warn({ database, name, error: findings.at(-1)?.message }, "an object failed");
    for (const { what, subject, cause } of gaps.slice(0, LINES_LOGGED))
      this.log.warn({ what, subject, error: cause.message, hint: cause.remedy }, "a part of the source was not read");
  }

  private seconds(): number {
    return (Date.now() - this.startedAt) / 1000;
  }
}
