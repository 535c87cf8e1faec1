import PQueue from "p-queue";
import pRetry from "p-retry";
import { Fault } from "../catalog/fault.js";
import type { Progress } from "../catalog/progress.js";
import { type ErrorKind, kindOf } from "./aws-errors.js";
import { CallRate } from "./call-rate.js";

const MAX_CONCURRENCY = 8;

/** Twelve attempts wait out a minute or more of throttling. A wrong host should be known in a second. */
const ATTEMPTS: Readonly<Record<ErrorKind, number>> = {
  throttled: 12,
  transient: 5,
  unreachable: 2,
  credentials: 1,
  refused: 1,
};

/** Sends calls with back-off. The SDK's own retries are off: they give all kinds of error one budget. */
export class Pacer {
  private readonly queue = new PQueue({ concurrency: MAX_CONCURRENCY });
  private readonly stopping = new AbortController();
  private readonly rate: CallRate;
  private throttled = false;
  private givenUpInARow = 0;

  /** `ceiling` is in calls a second. */
  constructor(
    private readonly progress: Progress,
    ceiling?: number,
  ) {
    this.rate = new CallRate(ceiling);
  }

  /** A call keeps its place while it backs off, so that waiting lowers the rate. */
  call<T>(send: () => Promise<T>): Promise<T> {
    const failures = new Map<ErrorKind, number>();
    const shouldRetry = ({ error }: { error: Error }): boolean => {
      const kind = kindOf(error);
      const count = (failures.get(kind) ?? 0) + 1;
      failures.set(kind, count);
      if (kind === "throttled" && count === ATTEMPTS.throttled) this.gaveUp();
      return count < ATTEMPTS[kind];
    };
    const backOff = { retries: Number.POSITIVE_INFINITY, minTimeout: 100, maxTimeout: 15_000, randomize: true };
    return this.queue.add(() => pRetry(() => this.attempt(send), { ...backOff, shouldRetry }));
  }

  /** Only a missing token ends a listing: a page can be short or empty. */
  async *pages<T extends { NextToken?: string }>(send: (token?: string) => Promise<T>): AsyncGenerator<T> {
    const seen = new Set<string | undefined>();
    let token: string | undefined;
    do {
      if (seen.has(token)) throw new Error("the service gave the same page token twice");
      seen.add(token);
      const page = await this.call(() => send(token));
      yield page;
      token = page.NextToken;
    } while (token);
  }

  /** Fails the calls that are still waiting. */
  stop(): void {
    this.stopping.abort(new Error("the reading was stopped"));
  }

  private async attempt<T>(send: () => Promise<T>): Promise<T> {
    this.stopping.signal.throwIfAborted();
    this.progress.checkpoint?.();
    const ticket = await this.rate.turn(this.stopping.signal).finally(() => this.stopping.signal.throwIfAborted());
    try {
      const reply = await send();
      this.rate.answered();
      this.givenUpInARow = 0;
      return reply;
    } catch (error) {
      if (kindOf(error) === "throttled") this.slowDown(ticket);
      throw error;
    }
  }

  /** Each of thousands of calls would otherwise wait out its own attempts, and press on the limit for hours. */
  private gaveUp(): void {
    if (++this.givenUpInARow < MAX_CONCURRENCY) return;
    const hint = "Other callers use up its limit. Try again later, or ask AWS for a higher one.";
    this.stopping.abort(new Fault("AWS keeps throttling every call", hint));
  }

  private slowDown(ticket: number): void {
    if (!this.throttled) this.progress.note("AWS is throttling calls; slowing down");
    this.throttled = true;
    this.rate.throttled(ticket);
  }
}

/** Works on a few items at a time, so that listings finish one after another, and a fault leaves the rest unstarted. */
export async function mapBounded<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const queue = new PQueue({ concurrency: MAX_CONCURRENCY });
  try {
    return await queue.addAll(items.map((item) => () => work(item)));
  } finally {
    queue.clear();
  }
}
