import type { Knex } from "knex";
import { batches, sortedBy } from "../catalog/order.js";
import { type Connection, isDigested } from "./connection.js";

/** Well under SQLite's limit on the terms of one statement. */
const ROWS_PER_STATEMENT = 200;
const ROWS_PER_PAGE = 1000;

interface Row {
  readonly key: string;
  readonly document: string;
}

/** JSON documents by key, for one target. */
export class Documents<T> {
  constructor(
    private readonly connection: Connection,
    private readonly table: "objects" | "applied" | "assets" | "notes",
    private readonly owner: { readonly target: string; readonly kind?: string },
    /** Brings a document that an older release wrote up to date. */
    private readonly upgraded: (document: T) => T = (document) => document,
  ) {}

  /** In the order of their keys. Sorted here, since each server has a collation of its own. */
  all(): Promise<Map<string, T>> {
    return this.allAs((document) => document);
  }

  /**
   * The same, but of each document only what `keep` makes of it stays in memory. With `fragments`, the database leaves
   * out those whose JSON holds none of them.
   */
  allAs<Kept>(keep: (document: T) => Kept, fragments?: readonly string[]): Promise<Map<string, Kept>> {
    return this.connection.atOneMoment(async (database) => {
      const entries: [string, Kept][] = [];
      for (let rows = await this.page(database, undefined, fragments); ; ) {
        for (const [key, document] of rows.map(entryOf<T>)) entries.push([key, keep(this.upgraded(document))]);
        if (rows.length < ROWS_PER_PAGE) return new Map(sortedBy(entries, ([key]) => key));
        rows = await this.page(database, rows.at(-1), fragments);
      }
    });
  }

  /** For a list that is too large to hold. Documents whose keys start alike mostly come together. */
  async *pages(): AsyncGenerator<T[]> {
    for (let last: Row | undefined; ; ) {
      const rows: Row[] = await this.connection.read((database) => this.page(database, last));
      last = rows.at(-1);
      if (!last) return;
      yield rows.map((row) => this.upgraded(entryOf<T>(row)[1]));
    }
  }

  /** Those of these keys that have one. */
  async some(keys: Iterable<string>): Promise<Map<string, T>> {
    const found = new Map<string, T>();
    const stored = [...keys].map((key) => this.connection.key(key));
    for (const batch of batches(stored, ROWS_PER_STATEMENT)) {
      const rows: Row[] = await this.connection.read((database) =>
        this.rows(database).whereIn("key", batch).select("key", "document"),
      );
      for (const [key, document] of rows.map(entryOf<T>)) found.set(key, this.upgraded(document));
    }
    return found;
  }

  get(key: string): Promise<T | undefined> {
    return this.connection.read((database) => this.find(database, key));
  }

  /** All of them or none. Null removes a document. */
  async write(changes: Iterable<readonly [key: string, document: T | null]>): Promise<void> {
    const latest = [...new Map(changes)];
    if (latest.length > 0) await this.connection.write((transaction) => this.put(transaction, latest));
  }

  /** For a document that several processes write: none of them loses another's change. */
  async amend(key: string, change: (document: T | undefined) => T | null): Promise<void> {
    await this.connection.write(
      async (transaction) => this.put(transaction, [[key, change(await this.find(transaction, key))]]),
      { exclusive: true },
    );
  }

  async clear(): Promise<void> {
    await this.connection.write((transaction) => this.rows(transaction).delete());
  }

  private page(database: Knex, after: Row | undefined, fragments: readonly string[] = []): PromiseLike<Row[]> {
    const rows = this.rows(database).where((either) => {
      for (const fragment of fragments) either.orWhere("document", "like", `%${fragment}%`);
    });
    if (after) rows.where("key", ">", after.key);
    return rows.orderBy("key").limit(ROWS_PER_PAGE).select("key", "document");
  }

  private async find(database: Knex, key: string): Promise<T | undefined> {
    const row: Row | undefined = await this.rows(database)
      .where({ key: this.connection.key(key) })
      .first("key", "document");
    return row && this.upgraded(entryOf<T>(row)[1]);
  }

  private async put(transaction: Knex, changes: readonly (readonly [string, T | null])[]): Promise<void> {
    const { connection, table, owner } = this;
    for (const batch of batches(changes, ROWS_PER_STATEMENT)) {
      const removed = batch.flatMap(([key, document]) => (document === null ? connection.key(key) : []));
      const saved = batch.flatMap((entry) => {
        const key = connection.key(entry[0]);
        return entry[1] === null ? [] : { ...owner, key, document: JSON.stringify(isDigested(key) ? entry : entry[1]) };
      });
      if (removed.length > 0) await this.rows(transaction).whereIn("key", removed).delete();
      if (saved.length === 0) continue;
      await transaction(table)
        .insert(saved)
        .onConflict([...Object.keys(owner), "key"])
        .merge(["document"]);
    }
  }

  private rows(database: Knex): Knex.QueryBuilder {
    return database(this.table).where(this.owner);
  }
}

/** A document under a digest carries its true key with it. */
function entryOf<T>({ key, document }: Row): [string, T] {
  return isDigested(key) ? JSON.parse(document) : [key, JSON.parse(document)];
}
