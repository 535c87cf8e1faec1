import { setTimeout as sleep } from "node:timers/promises";
import type { Applied } from "../catalog/applied.js";
import type { AssetLedger, AssetRecord } from "../catalog/inventory.js";
import type { Outcome } from "../catalog/outcome.js";
import type { Shard } from "../catalog/shard.js";
import { DEFAULT_LEASE_SECONDS } from "../config/settings-schema.js";
import type { StateAddress } from "../config/state-address.js";
import type { Connection } from "./connection.js";
import { openDatabase } from "./database.js";
import { Documents } from "./documents.js";
import { History } from "./history.js";
import { Lease, LeaseHeld } from "./lease.js";
import { upgradedRecord } from "./older-records.js";

const ASK_AGAIN_MS = 250;

export interface StoreOptions {
  readonly readonly: boolean;
  readonly leaseSeconds?: number;
}

/** What unglue remembers about one Unity Catalog target. Objects go by their source keys. */
export class StateStore {
  /** Where each object stood after the last pass that looked at it. */
  readonly objects: Documents<Outcome>;
  readonly applied: Documents<Applied>;
  readonly history: History;
  private readonly turns = new Set<Lease>();

  private constructor(
    private readonly connection: Connection,
    private readonly target: string,
    private readonly termMs: number,
  ) {
    this.objects = new Documents(connection, "objects", { target });
    this.applied = new Documents(connection, "applied", { target }, upgradedRecord);
    this.history = new History(connection, target);
  }

  static async open(address: StateAddress, target: string, options: StoreOptions): Promise<StateStore> {
    const termMs = (options.leaseSeconds ?? DEFAULT_LEASE_SECONDS) * 1000;
    return new StateStore(await openDatabase(address, options.readonly, termMs), target, termMs);
  }

  /** From now until it is released, every write to this store is made only if the lease is still held. */
  lease(shard?: Shard): Promise<Lease> {
    return Lease.acquire(this.connection, { target: this.target, shard, termMs: this.termMs });
  }

  /** For work on what shards share: it waits until no other process is at the same. Undefined if the signal came first. */
  async inTurn<T>(what: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T | undefined> {
    const claim = { target: `${this.target} ${what}`, termMs: this.termMs };
    for (; !signal?.aborted; await sleep(ASK_AGAIN_MS)) {
      const turn = await Lease.acquire(this.connection, claim).catch((error: unknown) => {
        if (!(error instanceof LeaseHeld)) throw error;
      });
      if (!turn) continue;
      this.turns.add(turn);
      try {
        return await work();
      } finally {
        this.turns.delete(turn);
        await turn.release();
      }
    }
    return undefined;
  }

  isAnyonesTurn(what: string): Promise<boolean> {
    return Lease.isHeld(this.connection, `${this.target} ${what}`);
  }

  async confirmTurns(): Promise<void> {
    for (const turn of this.turns) await turn.confirm();
  }

  /** What one feature keeps between passes, apart from every other kind. */
  notes<T>(kind: string): Documents<T> {
    return new Documents(this.connection, "notes", { target: this.target, kind });
  }

  /** What was pushed to one Purview account. */
  ledger(account: string): AssetLedger {
    const assets = new Documents<AssetRecord>(this.connection, "assets", { target: account });
    return {
      all: async () => [...(await assets.all()).values()],
      pages: () => assets.pages(),
      save: (records) => assets.write(records.map((record) => [record.key, record])),
      forget: (keys) => assets.write(keys.map((key) => [key, null])),
    };
  }

  /** For a rehearsal that starts afresh, whose two targets go by one name. The history stays. */
  async forgetTarget(): Promise<void> {
    for (const table of ["objects", "applied", "assets", "notes"] as const)
      await new Documents(this.connection, table, { target: this.target }).clear();
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
