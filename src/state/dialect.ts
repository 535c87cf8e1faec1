import type { Knex } from "knex";
import type { Fault } from "../catalog/fault.js";

/** All in which the two kinds of database differ. */
export interface Dialect {
  /** Such as "state file state/unglue.db". */
  readonly label: string;
  /** Where it is false, the store reads as empty. */
  exists(): boolean;
  connect(): Knex;
  /** Checks the database, and readies it for a writer. */
  prepare(database: Knex, readonly: boolean): Promise<void>;
  /** Throws if the address now leads to another database, where a second process could take the same lease. */
  confirmAddress(): void;
  /** First in a transaction. Of the transactions that call it, one runs at a time. */
  exclude(transaction: Knex): Promise<void>;
  /** Readies an empty database for its first migration. */
  found(transaction: Knex): Promise<void>;
  /** Whether the query finds a row. If so, nobody can delete it before the transaction ends. */
  pin(rows: Knex.QueryBuilder): Promise<boolean>;
  /** Milliseconds by the one clock that all who share the database can agree on. */
  now(database: Knex): Promise<number>;
  /** Whether the text can be a key as it is. */
  canIndex(key: string): boolean;
  /** Whether the same work may succeed on a new connection. */
  mayPass(error: unknown): boolean;
  explain(failure: string, error: unknown): Fault;
}

/** knex would print to stdout, and put a statement's values into its error. */
export const DISCREET: Knex.Config = { log: { warn: () => {}, error: () => {} }, compileSqlOnError: false };
