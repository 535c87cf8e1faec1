import { digest } from "../catalog/digest.js";
import { parseSourceKey, type SourceName, sourceKey } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import type { Outcome } from "../catalog/outcome.js";
import { callsFor, type LastListing, type Listable } from "../catalog/partition-listing.js";
import type { Settings } from "../config/settings.js";
import type { NewListing, PartitionKeeper } from "../glue/partition-rows.js";
import type { PartitionRows } from "../glue/raw.js";
import { tablesToSpare } from "../plan/partition-budget.js";
import type { StateStore } from "../state/store.js";
import type { Targets } from "./targets.js";

/** One note for each database, since a pass renews the time of every table that it lists. */
const LISTINGS = "partition-listings";
/** One for each table, written only when its partitions change. */
const COPIES = "partition-copies";

type DatabaseNote = readonly (readonly [table: string, LastListing])[];

/**
 * Remembers when each table's partitions were listed, and spends a pass's budget of calls. A table that is spared is
 * planned from a copy of its last listing, so its shape, findings and status are just as they were.
 */
export class PartitionLedger implements PartitionKeeper {
  private readonly definitions = new Map<string, string>();
  private readonly spared = new Map<string, PartitionRows>();
  /** Not saved yet: listings by table, and the databases whose notes have changed. */
  private readonly fresh = new Map<string, [SourceName, NewListing]>();
  private readonly changed = new Set<string>();

  private constructor(
    private readonly state: StateStore,
    private readonly settings: Settings["glue"],
    private readonly everything: boolean,
    private readonly last: Map<string, Map<string, LastListing>>,
  ) {}

  /** With `everything`, it spares no table. */
  static async open(state: StateStore, settings: Settings["glue"], everything: boolean): Promise<PartitionLedger> {
    const notes = await state.notes<DatabaseNote>(LISTINGS).all();
    const last = new Map([...notes].map(([database, tables]) => [database, new Map(tables)]));
    return new PartitionLedger(state, settings, everything, last);
  }

  async spare(tables: readonly Listable[]): Promise<(table: SourceName) => PartitionRows | undefined> {
    for (const table of tables) this.definitions.set(sourceKey(table), table.definition);
    const { partitionCalls: calls, partitionHours } = this.settings;
    const budget = { calls, dueBefore: Date.now() - partitionHours * 3_600_000 };
    for (const table of this.everything ? [] : tablesToSpare(tables, (each) => this.lastOf(each), budget)) {
      const copy = await this.state.notes<PartitionRows>(COPIES).get(sourceKey(table));
      if (copy && digest(copy) === this.lastOf(table)?.digest) this.spared.set(sourceKey(table), copy);
      else this.distrust(table);
    }
    return (table) => this.spared.get(sourceKey(table));
  }

  isSpared(table: SourceName): boolean {
    return this.spared.has(sourceKey(table));
  }

  pagesOf(table: SourceName): number {
    return this.lastOf(table)?.pages ?? 1;
  }

  listed(table: SourceName, listing: NewListing | undefined): void {
    this.spared.delete(sourceKey(table));
    if (listing) this.fresh.set(sourceKey(table), [table, listing]);
    else this.distrust(table);
  }

  /** Comes before any statement, so that no copy is older than what Unity Catalog was given. */
  async save({ confirmLease }: Targets, isGone: (table: SourceName) => boolean = () => false): Promise<void> {
    const copies = new Map<string, PartitionRows | null>();
    const overBudget = this.callsForAll() > this.settings.partitionCalls;
    for (const [key, [table, { rows, at, pages, newestAt }]] of this.fresh) {
      const [last, now] = [this.lastOf(table), digest(rows)];
      const kept = (overBudget || last?.kept === true) && rows.findings.length === 0;
      if (kept && !(last?.kept && last.digest === now)) copies.set(key, rows);
      const changedAt = last ? (last.digest === now ? last.changedAt : at) : Math.min(newestAt, at);
      this.note(table, { at, changedAt, pages, definition: this.definitions.get(key) ?? "", digest: now, kept });
    }
    this.fresh.clear();
    for (const [database, tables] of this.last) {
      for (const name of tables.keys()) {
        const key = sourceKey({ database, name });
        if (this.definitions.has(key) || !isGone({ database, name })) continue;
        tables.delete(name);
        this.changed.add(database);
        copies.set(key, null);
      }
    }
    const notes = [...this.changed].map((database): [string, DatabaseNote | null] => {
      const tables = [...(this.last.get(database) ?? [])];
      return [database, tables.length > 0 ? tables : null];
    });
    this.changed.clear();
    await confirmLease();
    await this.state.notes<PartitionRows>(COPIES).write(copies);
    await this.state.notes<DatabaseNote>(LISTINGS).write(notes);
  }

  /** The time goes into reports alone. In an object's own row, it would have every pass rewrite them all. */
  stamped(outcomes: readonly Outcome[]): readonly Outcome[] {
    if (this.last.size === 0) return outcomes;
    return outcomes.map((outcome) => {
      const last = outcome.name === null ? undefined : this.lastOf({ database: outcome.database, name: outcome.name });
      return last ? amended(outcome, { partitionsListedAt: new Date(last.at).toISOString() }) : outcome;
    });
  }

  private callsForAll(): number {
    let calls = 0;
    for (const key of this.definitions.keys())
      calls += callsFor(this.fresh.get(key)?.[1].pages ?? this.pagesOf(parseSourceKey(key)));
    return calls;
  }

  private lastOf({ database, name }: SourceName): LastListing | undefined {
    return this.last.get(database)?.get(name);
  }

  /** Has the table listed by every pass, until one succeeds. */
  private distrust(table: SourceName): void {
    const last = this.lastOf(table);
    if (last?.kept) this.note(table, { ...last, kept: false });
  }

  private note({ database, name }: SourceName, listing: LastListing): void {
    this.last.set(database, (this.last.get(database) ?? new Map()).set(name, listing));
    this.changed.add(database);
  }
}
