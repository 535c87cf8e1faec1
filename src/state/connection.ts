import type { Knex } from "knex";
import pRetry from "p-retry";
import { digest } from "../catalog/digest.js";
import { Fault } from "../catalog/fault.js";
import type { Dialect } from "./dialect.js";
import { GroupCommit } from "./group-commit.js";

/** About half a minute in all, which lets a server restart. */
const RETRIES = { retries: 7, minTimeout: 250 };
const LONE_SURROGATE = /\p{Surrogate}/u;
const DIGESTED = "\u0001";

/** Throws unless this process may still write, and keeps that true until the transaction ends. */
export type Fence = (transaction: Knex) => Promise<void>;

/** The one way to the database. Work may run twice, where a connection is lost before its answer comes. */
export class Connection {
  readonly fences = new Set<Fence>();
  private readonly writes = new GroupCommit<Knex>((work) => this.fenced(work, false));
  /** The retries have run out. Until work succeeds again, none waits that long a second time. */
  private isDown = false;

  constructor(
    private readonly database: Knex,
    readonly dialect: Dialect,
  ) {}

  async read<T>(work: (database: Knex) => PromiseLike<T>): Promise<T> {
    try {
      this.dialect.confirmAddress();
      const shouldRetry = ({ error }: { error: Error }): boolean => !this.isDown && this.dialect.mayPass(error);
      const result = await pRetry(async () => work(this.database), { ...RETRIES, shouldRetry });
      this.isDown = false;
      return result;
    } catch (error) {
      this.isDown ||= this.dialect.mayPass(error);
      throw error instanceof Fault ? error : this.dialect.explain(`Cannot use the ${this.dialect.label}`, error);
    }
  }

  /** For a reading in several queries, between which another process might move a document from one key to another. */
  atOneMoment<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    return this.read((database) => database.transaction(work, { isolationLevel: "repeatable read" }));
  }

  /** All of the work or none, and only while every lease that was taken here is still held. */
  write<T>(work: (transaction: Knex) => PromiseLike<T>, { exclusive = false } = {}): Promise<T> {
    return exclusive ? this.fenced(work, true) : this.writes.add(work);
  }

  /** With no fence: for the leases themselves. */
  transaction<T>(work: (transaction: Knex) => PromiseLike<T>): Promise<T> {
    return this.read((database) => database.transaction(async (transaction) => work(transaction)));
  }

  /** A key as it is stored. One that the database would refuse or mangle goes by its digest. */
  key(key: string): string {
    const plain = this.dialect.canIndex(key) && !LONE_SURROGATE.test(key) && !isDigested(key);
    return plain ? key : DIGESTED + digest(key, 64);
  }

  close(): Promise<void> {
    return this.database.destroy();
  }

  private fenced<T>(work: (transaction: Knex) => PromiseLike<T>, exclusive: boolean): Promise<T> {
    return this.transaction(async (transaction) => {
      if (exclusive) await this.dialect.exclude(transaction);
      for (const fence of [...this.fences]) await fence(transaction);
      return work(transaction);
    });
  }
}

export function isDigested(stored: string): boolean {
  return stored.startsWith(DIGESTED);
}

/** Free text for people to read. PostgreSQL holds no NUL. */
export function storable(text: string): string {
  return text.replaceAll("\0", "\uFFFD");
}
