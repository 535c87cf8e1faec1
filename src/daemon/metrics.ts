import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { type Call, SERVICES } from "../catalog/calls.js";
import { STATUSES } from "../catalog/status.js";
import { isGuarded, type Report } from "../report/report.js";
import { type Gap, UNREADABLES } from "./gaps.js";

const PASS_KINDS = ["ordinary", "full", "hinted"] as const;
const PASS_RESULTS = ["finished", "stopped", "failed"] as const;

export type PassKind = (typeof PASS_KINDS)[number];

export class Metrics {
  readonly registry = new Registry();
  /** What the lag counts from. */
  readAt = Date.now();
  readonly standby = this.gauge("standby", "1 while another process holds the lease.");
  readonly mappingsBroken = this.gauge("mappings_broken", "1 while the last good mappings stand in for broken ones.");
  readonly events = this.counter("events_total", "Messages of the event queue, by what came of them.", ["result"]);
  readonly queueErrors = this.counter("queue_errors_total", "Failures to use the event queue.");
  readonly webhookErrors = this.counter("webhook_errors_total", "Failures to deliver to the webhook.");
  readonly eventLag = this.histogram(
    "event_lag_seconds",
    "From a message's arrival in the queue until its tables were done.",
  );
  private readonly braked = this.gauge("braked", "1 if a brake tripped in the last whole pass.");
  private readonly objects = this.gauge("objects", "Objects by status, after the last whole pass.", ["status"]);
  private readonly unreadable = this.gauge("unreadable", "Listings that the last whole pass could not read.", ["what"]);
  private readonly purviewFailed = this.gauge("purview_failed_assets", "Assets that failed in the last whole pass.");
  private readonly lastSuccess = this.gauge("last_success_timestamp_seconds", "When a whole pass last succeeded.");
  private readonly lag = this.gauge("lag_seconds", "The age of the last reading of all Glue that was applied.");
  private readonly passes = this.counter("passes_total", "Passes, by kind and result.", ["kind", "result"]);
  private readonly durations = this.histogram("pass_duration_seconds", "How long passes took.", ["kind"]);
  private readonly calls = this.counter("calls_total", "Requests sent, retries included.", ["service"]);
  private readonly throttles = this.counter("throttles_total", "Requests that were throttled.", ["service"]);

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // A series that starts at 1 shows no increase, so an alert would miss the first failure.
    for (const service of SERVICES) for (const counter of [this.calls, this.throttles]) counter.inc({ service }, 0);
    for (const kind of PASS_KINDS) for (const result of PASS_RESULTS) this.passes.inc({ kind, result }, 0);
  }

  called({ service, throttled }: Call): void {
    this.calls.inc({ service });
    if (throttled) this.throttles.inc({ service });
  }

  passed(kind: PassKind, result: (typeof PASS_RESULTS)[number], startedAt: number): void {
    this.passes.inc({ kind, result });
    this.durations.observe({ kind }, (Date.now() - startedAt) / 1000);
  }

  succeeded(startedAt: number): void {
    this.readAt = startedAt;
    this.lastSuccess.setToCurrentTime();
  }

  reported(report: Report, gaps: readonly Gap[]): void {
    for (const status of STATUSES) this.objects.set({ status }, report.summary[status] ?? 0);
    for (const what of UNREADABLES) this.unreadable.set({ what }, gaps.filter((gap) => gap.what === what).length);
    this.purviewFailed.set(report.purview?.failed ?? 0);
    this.braked.set(Number(isGuarded(report)));
  }

  /** The holder of the lease speaks for the estate. */
  stoodBy(): void {
    this.standby.set(1);
    this.objects.reset();
    this.unreadable.reset();
    this.purviewFailed.set(0);
    this.braked.set(0);
  }

  text(): Promise<string> {
    this.lag.set((Date.now() - this.readAt) / 1000);
    return this.registry.metrics();
  }

  private gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name: `unglue_${name}`, help, labelNames, registers: [this.registry] });
  }

  private counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `unglue_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, labelNames: string[] = []): Histogram {
    const buckets = [1, 2, 5, 15, 60, 300, 900, 3600];
    return new Histogram({ name: `unglue_${name}`, help, labelNames, buckets, registers: [this.registry] });
  }
}
