import { randomUUID } from "node:crypto";
import PQueue from "p-queue";
import type { Applied } from "../catalog/applied.js";
import { Fault, messageOf } from "../catalog/fault.js";
import { parseSourceKey, sourceKey } from "../catalog/name.js";
import { fallsTo } from "../catalog/shard.js";
import { SqlError } from "../catalog/wire.js";
import { troubleOf } from "../unity/trouble.js";
import { isOvertaken, showsAsRead } from "./overtaking.js";
import type { Pass } from "./pass-context.js";

/** When this many objects in a row run out of retries, the trouble is not with them. */
const GIVE_UP_AFTER = 20;

/** A record to save, or null to forget it, and the one that was read under that key. */
export type Entry = readonly [key: string, record: Applied | null, read?: Applied];

class Overtaken extends Fault {}

/** The only way in which a pass writes: under the lease, and with everything written down. */
export class Journal {
  private exhaustedInARow = 0;
  private readonly inFlight: PQueue;

  constructor(
    private readonly pass: Pass,
    private readonly run: number,
  ) {
    this.inFlight = new PQueue({ concurrency: pass.settings.unity.concurrency });
  }

  async send(key: string, sql: string, { repeatable }: { readonly repeatable: boolean }): Promise<void> {
    const { targets, unity } = this.pass;
    const { history } = targets.state;
    const id = await history.sending(this.run, key, sql);
    try {
      await this.inFlight.add(async () => {
        await targets.confirmLease();
        await (repeatable ? unity.repeat(sql) : unity.send(sql));
      });
    } catch (error) {
      await history.answered(id, error instanceof SqlError ? "refused" : "unknown", messageOf(error));
      throw error;
    }
    this.exhaustedInARow = 0;
    await history.answered(id, "done");
  }

  /** Tells whether all were saved. A shard leaves alone a record that another has taken over since it was read. */
  async save(entries: readonly Entry[]): Promise<boolean> {
    const { targets, settings } = this.pass;
    const isContested = ([, , read]: Entry): boolean => settings.shard !== undefined && read !== undefined;
    await targets.confirmLease();
    await targets.state.applied.write(
      entries.filter((each) => !isContested(each)).map(([key, record]) => [key, record]),
    );
    let saved = true;
    for (const entry of entries.filter(isContested)) saved = (await this.saveUnlessOvertaken(entry)) && saved;
    return saved;
  }

  /**
   * Tells whether all that other shards keep below this view is as it was read, and makes them plan again before they
   * change it. Each read Glue at its own time, so a grant that is right for one may open the other's new query. The
   * view's own record must be saved first, for them to find.
   */
  async relyOnReads(view: Applied, read: ReadonlyMap<string, Applied>): Promise<boolean> {
    const { targets, settings } = this.pass;
    const keysBelow = (record?: Applied): string[] => record?.reads?.reads.map(sourceKey) ?? [];
    const below = new Set(settings.shard && keysBelow(view));
    for (const key of below) {
      const own = fallsTo(settings.shard, parseSourceKey(key).database);
      const record = own ? await targets.state.applied.get(key) : read.get(key);
      const relied = (stored?: Applied): Applied | null => (stored ? { ...stored, reliedOn: randomUUID() } : null);
      if (!own && !(await this.amendUnless(key, (stored) => !showsAsRead(stored, record), relied))) return false;
      for (const next of keysBelow(record)) below.add(next);
    }
    return true;
  }

  /** For a record that other shards write too. */
  async amend(key: string, change: (record: Applied) => Partial<Applied>): Promise<void> {
    await this.pass.targets.confirmLease();
    await this.pass.targets.state.applied.amend(key, (record = { places: [] }) => ({ ...record, ...change(record) }));
  }

  /** Notes why an object failed, and stops the pass if Databricks seems to be down altogether. */
  failed(error: unknown): void {
    if (troubleOf(error) !== "passing" || ++this.exhaustedInARow < GIVE_UP_AFTER) return;
    throw new Fault(
      `Databricks is not answering: ${messageOf(error)}`,
      "Try again later. The next pass takes up where this one stopped.",
    );
  }

  private saveUnlessOvertaken([key, record, read]: Entry): Promise<boolean> {
    return this.amendUnless(
      key,
      (stored) => isOvertaken(key, stored, read, this.pass.settings.shard),
      () => record,
    );
  }

  private async amendUnless(
    key: string,
    objects: (stored: Applied | undefined) => boolean,
    change: (stored: Applied | undefined) => Applied | null,
  ): Promise<boolean> {
    try {
      await this.pass.targets.state.applied.amend(key, (stored) => {
        // To write the same record back could bring it to life again, just as the other shard removes it.
        if (objects(stored)) throw new Overtaken(`Another shard has taken over ${key}`);
        return change(stored);
      });
      return true;
    } catch (error) {
      if (error instanceof Overtaken) return false;
      throw error;
    }
  }
}
