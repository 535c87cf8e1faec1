import { shardLabel } from "../catalog/shard.js";
import type { Settings } from "../config/settings.js";
import type { StateStore } from "../state/store.js";

const KIND = "daemon";

/** What a daemon leaves to whichever holds its lease next. Times are in milliseconds since 1970. */
interface Entry {
  /** When the last successful pass began. Before there is one, when the first began. */
  readonly readAt: number;
  readonly auditSchedule: string;
  /** From then on every pass is a full one, until one has run to its end. */
  readonly auditDueAt: number;
}

export interface Turn {
  readonly startedAt: number;
  /** The first time on the audit schedule after the start. */
  readonly nextAuditAt: number;
}

/** Keeps the lag and the audit in the state, so that neither starts afresh with a restart or a takeover. */
export class Logbook {
  private readonly key: string;

  constructor(private readonly settings: Settings) {
    this.key = settings.shard ? shardLabel(settings.shard) : "all";
  }

  read(state: StateStore): Promise<Entry | undefined> {
    return state.notes<Entry>(KIND).get(this.key);
  }

  async begin(state: StateStore, { startedAt, nextAuditAt }: Turn): Promise<Entry> {
    const { auditSchedule } = this.settings.daemon;
    const last = await this.read(state);
    if (last?.auditSchedule === auditSchedule) return last;
    return this.write(state, { readAt: last?.readAt ?? startedAt, auditSchedule, auditDueAt: nextAuditAt });
  }

  async write(state: StateStore, entry: Entry): Promise<Entry> {
    await state.notes<Entry>(KIND).write([[this.key, entry]]);
    return entry;
  }
}
