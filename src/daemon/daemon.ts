import { once } from "node:events";
import cron, { type ScheduledTask } from "node-cron";
import type { Logger } from "pino";
import { watchCalls } from "../catalog/calls.js";
import { Fault } from "../catalog/fault.js";
import type { Finding } from "../catalog/finding.js";
import type { Environment, Settings } from "../config/settings.js";
import type { Report } from "../report/report.js";
import { readStatus } from "../sync/status.js";
import { targetOf } from "../sync/targets.js";
import { followEvents } from "./follow-events.js";
import { Gate } from "./gate.js";
import { Keeper } from "./keeper.js";
import { Metrics } from "./metrics.js";
import { serve } from "./server.js";
import { StatusCache } from "./status-cache.js";
import { Turns } from "./turns.js";
import { Webhook } from "./webhook.js";

const ASK_FOR_LEASE_MS = 10_000;
const READY_AT_LEAST_MS = 900_000;

export interface DaemonOptions {
  readonly settings: Settings;
  readonly env: Environment;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly alwaysFull: boolean;
}

/** A timer around one pass. It runs one at once, and returns when the signal has come and the last pass has wound down. */
export async function runDaemon(options: DaemonOptions): Promise<void> {
  const { settings, env, log, signal } = options;
  const { schedule, auditSchedule, listen } = checked(settings);
  const metrics = new Metrics();
  const webhook = Webhook.from(env, targetOf(settings, env));
  const nextAuditAt = (): number => audits.getNextRun()?.getTime() ?? Number.MAX_SAFE_INTEGER;
  const keeper = new Keeper({ ...options, metrics, webhook, nextAuditAt });
  const status = new StatusCache(async () =>
    withFault(await readStatus(settings, env, undefined), keeper.mappingsFault),
  );

  let readyUntil = 0;
  const unreadiness = (): string | undefined => {
    if (keeper.standingBy || Date.now() < readyUntil) return undefined;
    return readyUntil === 0 ? "No pass has succeeded yet." : "No pass has succeeded lately.";
  };
  const gate = new Gate(listen, env);
  const server = listen === "off" ? undefined : await serve(listen, { gate, metrics, status, log, unreadiness });
  const unwatch = watchCalls((call) => metrics.called(call));

  const turns = new Turns(async () => {
    const startedAt = Date.now();
    if (await keeper.pass(options.alwaysFull)) readyUntil = lapseOf(passes, startedAt, settings);
    status.forget();
  }, signal);
  // Planning can keep the process busy past a tick, which node-cron would then drop, and say so on stdout.
  const timing = { timezone: "UTC", missedExecutionTolerance: Number.POSITIVE_INFINITY, suppressMissedWarning: true };
  const tick = (): void => {
    if (!signal.aborted && !turns.tick()) log.info("a pass is still running, so the next is skipped");
  };
  const passes = cron.schedule(schedule, tick, timing);
  const audits = cron.schedule(auditSchedule, () => turns.audit(), timing);
  const mindLease = (): unknown => (keeper.standingBy ? turns.tick() : turns.between(() => keeper.makeWay()));
  const asking = setInterval(mindLease, ASK_FOR_LEASE_MS);
  log.info({ schedule, auditSchedule, listen: server?.address }, "started");
  if (server && gate.probesOnly) log.warn("only the probes are served, since UNGLUE_STATUS_TOKEN is not set");
  turns.tick();

  const { queueUrl } = settings.daemon;
  if (queueUrl !== undefined) {
    await followEvents({
      scope: settings.scope,
      shard: settings.shard,
      log,
      metrics,
      signal,
      open: async () => (await import("../glue/event-queue.js")).openQueue(queueUrl, settings.glue),
      takesHints: () => turns.idle().then(() => keeper.takesHints),
      hint: (tables) => turns.between(() => keeper.hint(tables)).finally(() => status.forget()),
    });
  }
  if (!signal.aborted) await once(signal, "abort");
  clearInterval(asking);
  await turns.idle();
  for (const task of [passes, audits]) await task.destroy();
  await keeper.resign();
  await server?.close();
  unwatch();
  log.info("stopped");
}

function checked({ daemon, from }: Settings): Settings["daemon"] {
  for (const key of ["schedule", "auditSchedule"] as const) {
    if (!cron.validate(daemon[key]))
      throw new Fault(`daemon.${key} is not a cron expression: "${daemon[key]}"`, 'It looks like "*/5 * * * *".');
    const [day = "*", , weekday = "*"] = daemon[key].trim().split(/\s+/).slice(-3);
    // To crontab either day will do, and node-cron waits for both at once.
    if (/^[^*?]/.test(day) && /^[^*?]/.test(weekday))
      throw new Fault(
        `daemon.${key} names both a day of the month and a day of the week: "${daemon[key]}"`,
        "Put * for one of the two.",
      );
  }
  if (daemon.queueUrl !== undefined && from !== undefined)
    throw new Fault("daemon.queueUrl needs live Glue, and saved files were named", "Leave out one of the two.");
  return daemon;
}

/** By default there is time for two more passes to fail, and for a third to take twice as long as this one. */
function lapseOf(passes: ScheduledTask, startedAt: number, { daemon }: Settings): number {
  const now = Date.now();
  if (daemon.readySeconds !== undefined) return now + daemon.readySeconds * 1000;
  return Math.max(now + READY_AT_LEAST_MS, passes.getNextRuns(3).at(-1)?.getTime() ?? 0) + 2 * (now - startedAt);
}

/** The state has the fault only once a pass has finished with it, and has it for a pass too long. */
function withFault(report: Report, fault: Finding | undefined): Report {
  const others = report.findings.filter(({ code }) => code !== "mappings-broken");
  return { ...report, findings: fault ? [fault, ...others] : others };
}
