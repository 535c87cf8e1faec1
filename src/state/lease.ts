import { randomUUID } from "node:crypto";
import type { Knex } from "knex";
import { Fault } from "../catalog/fault.js";
import { type Shard, shardLabel } from "../catalog/shard.js";
import type { Connection, Fence } from "./connection.js";
import { type Holder, hasExited, thisProcess } from "./holder.js";

const RENEWALS_IN_A_TERM = 6;

/** The tokens of leases that this process gave up, and could not delete. It need not wait for those to run out. */
const abandoned = new Set<string>();

/** Another process may write to the target, so this one may not. */
export class LeaseHeld extends Fault {}

/** This process held the lease, and stalled for so long that another took it over. */
export class LeaseLost extends LeaseHeld {
  constructor() {
    super("Another unglue took the lease over, so this pass stops", "It finishes the job.");
  }
}

export interface Claim {
  readonly target: string;
  /** Shards of one count hold their leases side by side. Any other two claims on a target shut each other out. */
  readonly shard?: Shard;
  readonly termMs: number;
}

interface LeaseRow extends Holder {
  /** Followed by the shard, if there is one. */
  readonly target: string;
  readonly token: string;
  readonly expires_at: string;
}

/** The right to write to one target, or one shard of it. Two processes never hold it together. */
export class Lease {
  private readonly timer: NodeJS.Timeout;
  private renewal: Promise<void> | undefined;
  private lost = false;

  private constructor(
    private readonly connection: Connection,
    private readonly mine: Pick<LeaseRow, "target" | "token">,
    private readonly termMs: number,
    private age: () => number,
  ) {
    this.timer = setInterval(() => this.confirm().catch(() => {}), termMs / RENEWALS_IN_A_TERM).unref();
    connection.fences.add(this.fence);
  }

  /** A dead holder's lease is taken over at once if it was on this host, and otherwise when its term is up. */
  static async acquire(connection: Connection, claim: Claim): Promise<Lease> {
    const { target, shard, termMs } = claim;
    const mine = { target: shard ? `${target} ${shardLabel(shard)}` : target, token: randomUUID() };
    const age = stopwatch();
    await connection.transaction(async (transaction) => {
      await connection.dialect.exclude(transaction);
      const rows: LeaseRow[] = await transaction("leases").whereNot({ token: mine.token });
      const now = await connection.dialect.now(transaction);
      for (const rival of rows.filter((row) => row.target === mine.target || isOtherwiseShared(row, claim))) {
        const { token, expires_at } = rival;
        // It may have renewed, or let go, since it was read.
        if (isOver(rival, now)) await transaction("leases").where({ token, expires_at }).delete();
        if (await transaction("leases").where({ token }).first()) throw heldBy(rival, mine.target, target);
      }
      await transaction("leases")
        .insert({ ...mine, ...thisProcess(), expires_at: new Date(now + termMs).toISOString() })
        .onConflict("target")
        .ignore();
    });
    return new Lease(connection, mine, termMs, age);
  }

  static async isHeld(connection: Connection, target: string): Promise<boolean> {
    return connection.read(async (database) => {
      const row: LeaseRow | undefined = await database("leases").where({ target }).first();
      return row !== undefined && !isOver(row, await connection.dialect.now(database));
    });
  }

  /** Called before each request that writes. Once it resolves, nobody can take over for most of a term. */
  async confirm(): Promise<void> {
    if (!this.lost && this.age() >= this.termMs / RENEWALS_IN_A_TERM / 2) {
      // A stall may fall between a renewal and its answer.
      do {
        this.renewal ??= this.renew().finally(() => {
          this.renewal = undefined;
        });
        await this.renewal;
      } while (!this.lost && this.age() >= this.termMs / 2);
    }
    if (this.lost) throw new LeaseLost();
  }

  /** Where the database is out of reach, the lease is left to run out. */
  async release(): Promise<void> {
    clearInterval(this.timer);
    this.connection.fences.delete(this.fence);
    await this.connection.read((database) => this.row(database).delete()).catch(() => abandoned.add(this.mine.token));
  }

  private readonly fence: Fence = async (transaction) => {
    this.lost ||= !(await this.connection.dialect.pin(this.row(transaction)));
    if (this.lost) throw new LeaseLost();
  };

  private async renew(): Promise<void> {
    const age = stopwatch();
    const renewed = await this.connection.read(async (database) => {
      const now = await this.connection.dialect.now(database);
      return this.row(database).update({ expires_at: new Date(now + this.termMs).toISOString() });
    });
    this.lost ||= renewed === 0;
    this.age = age;
  }

  private row(database: Knex): Knex.QueryBuilder {
    return database("leases").where(this.mine);
  }
}

/** The wall clock can be set back, and the steady one stands still while a machine sleeps. */
function stopwatch(): () => number {
  const [wall, steady] = [Date.now(), performance.now()];
  return () => Math.max(Date.now() - wall, performance.now() - steady);
}

function isOver(row: LeaseRow, now: number): boolean {
  return Date.parse(row.expires_at) < now || abandoned.has(row.token) || hasExited(row);
}

function isOtherwiseShared(row: LeaseRow, { target, shard }: Claim): boolean {
  const [, name, count] = /^(.*?)(?: \d+\/(\d+))?$/.exec(row.target) ?? [];
  return name === target && Number(count ?? 1) !== (shard?.count ?? 1);
}

function heldBy(rival: LeaseRow, wanted: string, target: string): LeaseHeld {
  const part = rival.target === target ? "this target" : `shard${rival.target.slice(target.length)} of this target`;
  const wait =
    rival.target === wanted
      ? "Wait for it to finish, or stop it if it is a daemon"
      : "Stop it first: all must have the same N in --shard";
  return new LeaseHeld(
    `Another unglue is applying to ${part}: process ${rival.pid} on ${rival.host} holds the lease`,
    `${wait}. If it is dead, the lease ends at ${rival.expires_at}.`,
  );
}
