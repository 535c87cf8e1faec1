import { existsSync } from "node:fs";
import type { Logger } from "pino";
import { Fault, messageOf } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { SourceName } from "../catalog/name.js";
import { type Progress, silentProgress } from "../catalog/progress.js";
import { shardLabel } from "../catalog/shard.js";
import { loadMappings, type Mappings } from "../config/mappings.js";
import type { Environment, Settings } from "../config/settings.js";
import { isGuarded } from "../report/report.js";
import { LeaseHeld } from "../state/lease.js";
import { type HintedResult, runHintedPass } from "../sync/hinted-pass.js";
import { runPass } from "../sync/pass.js";
import { CUTOVER_TURN, type Surroundings, type Tenure, takeTenure, withStateToRead } from "../sync/targets.js";
import { errorFields } from "./error-fields.js";
import { gapsOf, wasBlind } from "./gaps.js";
import { Logbook } from "./logbook.js";
import type { Metrics } from "./metrics.js";
import { type Judged, type Notice, noticesOf } from "./notices.js";
import { PassLog } from "./pass-log.js";
import type { Webhook } from "./webhook.js";

const GIVEN_UP = new Fault("The daemon was stopped while it was reading Glue");

export interface KeeperOptions {
  readonly settings: Settings;
  readonly env: Environment;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly metrics: Metrics;
  readonly webhook: Webhook | undefined;
  nextAuditAt(): number;
}

/**
 * Runs the daemon's passes, one at a time, and outlives any trouble in them. It keeps the lease only while they run
 * to their end: after a failure a replica may do better, and after the brake someone will want `sync --allow`.
 */
export class Keeper {
  standingBy = false;
  mappingsFault: Finding | undefined;
  private mappings: Mappings;
  private tenure: Tenure | undefined;
  private settled = false;
  /** An audit that the brake stopped stays due, but is not tried on every pass, since it keeps a warehouse running. */
  private auditRestsUntil = 0;
  private mappingsFolder: string | undefined;
  private readonly logbook: Logbook;

  constructor(private readonly options: KeeperOptions) {
    this.mappings = this.readMappings();
    this.logbook = new Logbook(options.settings);
  }

  /** A hinted pass builds on a whole one, under the same lease and with the same mappings. */
  get takesHints(): boolean {
    return this.settled;
  }

  /** Whether it succeeded. It is a full one if an audit is due. */
  async pass(alwaysFull: boolean): Promise<boolean> {
    const { metrics, signal } = this.options;
    const nextAuditAt = this.options.nextAuditAt();
    const run = new PassLog(this.options.log);
    const turn = { startedAt: run.startedAt, nextAuditAt };
    let [full, finished, succeeded] = [alwaysFull, false, false];
    this.reloadMappings();
    try {
      this.tenure ??= await this.takeOver();
      if (!this.tenure) return false;
      const { state } = this.tenure;
      const entry = await this.logbook.begin(state, turn);
      metrics.readAt = entry.readAt;
      full ||= Math.max(entry.auditDueAt, this.auditRestsUntil) <= turn.startedAt;
      const findings = [...this.mappings.findings, ...(this.mappingsFault ? [this.mappingsFault] : [])];
      const onRun = (id: number): void => run.numbered(id).info({ full }, "pass started");
      const report = await runPass(
        "sync",
        this.surroundings(run),
        { ...this.mappings, findings },
        { full, signal, onRun },
      );
      const whole = !signal.aborted && !wasBlind(report);
      finished = !report.stopped;
      if (finished || full) this.auditRestsUntil = finished ? 0 : nextAuditAt;
      await this.logbook.write(state, {
        ...entry,
        readAt: whole && finished ? turn.startedAt : entry.readAt,
        auditDueAt: whole && finished && full ? turn.nextAuditAt : entry.auditDueAt,
      });
      succeeded = whole && finished;
      const gaps = gapsOf(report);
      metrics.reported(report, gaps);
      metrics.passed(full ? "full" : "ordinary", finished ? "finished" : "stopped", run.startedAt);
      if (succeeded) metrics.succeeded(run.startedAt);
      await this.tell(noticesOf(report, gaps), succeeded ? "objects" : "pass", run);
      if (isGuarded(report)) await this.resign();
      run.finished(report, gaps);
    } catch (error) {
      if (error === GIVEN_UP) {
        run.log.info("pass given up");
        return false;
      }
      metrics.passed(full ? "full" : "ordinary", "failed", run.startedAt);
      const fields = errorFields(error);
      await this.tell(
        [{ kind: "pass-failed", subject: "pass", message: fields.error, remedy: fields.hint }],
        "nothing",
        run,
      );
      await this.resign();
      run.log.error(fields, "pass failed");
    }
    this.settled = finished && this.tenure !== undefined;
    return succeeded;
  }

  /** Undefined where nothing can be said of the tables. */
  async hint(tables: readonly SourceName[]): Promise<HintedResult | undefined> {
    if (!this.settled) return undefined;
    const { metrics, signal } = this.options;
    const run = new PassLog(this.options.log);
    try {
      const onRun = (id: number): void => void run.numbered(id);
      const result = await runHintedPass(tables, this.surroundings(run), this.mappings, { signal, onRun });
      metrics.passed("hinted", "finished", run.startedAt);
      run.hinted(tables.length, result);
      return result;
    } catch (error) {
      if (error === GIVEN_UP) return undefined;
      metrics.passed("hinted", "failed", run.startedAt);
      run.log.error(errorFields(error), "hinted pass failed");
      await this.tenure?.confirm().catch(() => this.resign());
      return undefined;
    }
  }

  /** Between two passes, lets a cutover have the lease. Where the state cannot be read, the next pass says so. */
  async makeWay(): Promise<void> {
    if (!(await this.tenure?.state.isAnyonesTurn(CUTOVER_TURN).catch(() => false))) return;
    await this.resign();
    this.setStandby(true);
    this.options.log.info("making way for a cutover");
  }

  async resign(): Promise<void> {
    const { tenure } = this;
    this.tenure = undefined;
    this.settled = false;
    await tenure?.release().catch((error) => this.options.log.warn(errorFields(error), "the lease is left to run out"));
  }

  private async takeOver(): Promise<Tenure | undefined> {
    const { log, metrics } = this.options;
    const stoodBy = this.standingBy;
    try {
      const tenure = await takeTenure(this.options);
      if (stoodBy) log.info("taking over");
      this.setStandby(false);
      return tenure;
    } catch (error) {
      this.setStandby(error instanceof LeaseHeld);
      if (!this.standingBy) throw error;
      if (!stoodBy) log.info({ reason: messageOf(error) }, "standing by");
      metrics.stoodBy();
      const entry = await withStateToRead(this.options, (state) => this.logbook.read(state));
      metrics.readAt = entry?.readAt ?? metrics.readAt;
      return undefined;
    }
  }

  private setStandby(standingBy: boolean): void {
    this.standingBy = standingBy;
    this.options.metrics.standby.set(Number(standingBy));
  }

  /** A folder that has been read once must stay, since without it every table would get another name or path. */
  private readMappings(): Mappings {
    const { mappings, defaultMappings, encoding } = this.options.settings;
    this.mappingsFolder ??= mappings ?? [defaultMappings].find(existsSync);
    return loadMappings(this.mappingsFolder, encoding);
  }

  private reloadMappings(): void {
    const { log, metrics } = this.options;
    try {
      this.mappings = this.readMappings();
      if (this.mappingsFault) log.info("the mappings are mended");
      this.mappingsFault = undefined;
    } catch (error) {
      if (!this.standingBy || !this.mappingsFault)
        log.error(errorFields(error), "the mappings are broken, so the last good ones are used");
      this.mappingsFault = finding("mappings-broken", messageOf(error));
    }
    metrics.mappingsBroken.set(Number(this.mappingsFault !== undefined));
  }

  private async tell(notices: readonly Notice[], judged: Judged, { log, run }: PassLog): Promise<void> {
    const { webhook, metrics, settings } = this.options;
    if (!webhook || !this.tenure) return;
    // What one shard's pass does not mention may still last on another.
    const kind = settings.shard ? `told ${shardLabel(settings.shard)}` : "told";
    try {
      await this.tenure.confirm();
      await webhook.tell(notices, judged, this.tenure.state.notes(kind), run);
    } catch (error) {
      metrics.webhookErrors.inc();
      log.warn(errorFields(error), "the webhook was not told");
    }
  }

  private surroundings(run: PassLog): Surroundings {
    const { settings, env, signal } = this.options;
    const progress: Progress = {
      ...silentProgress,
      note: (message) => run.log.info(message),
      checkpoint() {
        if (signal.aborted) throw GIVEN_UP;
      },
    };
    return { settings, env, progress, tenure: this.tenure };
  }
}
