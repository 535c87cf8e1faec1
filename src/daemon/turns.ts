import PQueue from "p-queue";

/** Runs one pass at a time. A tick during a scheduled pass is dropped; an audit, or a tick during a hinted pass, waits. */
export class Turns {
  private readonly queue = new PQueue({ concurrency: 1 });
  private scheduled = false;
  private auditAsked = false;

  constructor(
    private readonly pass: () => Promise<void>,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether a pass will start because of it. */
  tick(): boolean {
    if (this.scheduled) return false;
    this.scheduled = true;
    void this.between(async () => {
      this.auditAsked = false;
      await this.pass();
      this.scheduled = false;
      if (this.auditAsked) this.tick();
    });
    return true;
  }

  /** Makes sure that a pass starts after now. Whether that must be a full one is in the logbook. */
  audit(): void {
    this.auditAsked = true;
    this.tick();
  }

  /** Waits for its turn. Undefined where the signal came first. */
  between<T>(work: () => Promise<T>): Promise<T | undefined> {
    return this.queue.add(async () => (this.signal.aborted ? undefined : work()));
  }

  idle(): Promise<void> {
    return this.queue.onIdle();
  }
}
