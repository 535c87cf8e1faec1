import type { Knex } from "knex";
import { Fault } from "../catalog/fault.js";
import type { StateAddress } from "../config/state-address.js";
import { Connection } from "./connection.js";
import type { Dialect } from "./dialect.js";
import * as first from "./migrations/001-first.js";
import * as notes from "./migrations/002-notes.js";

interface Migration {
  up(database: Knex): Promise<void>;
  pretend?(database: Knex): Promise<void>;
}

/** In order. One that has been released is never edited. */
const MIGRATIONS: ReadonlyMap<string, Migration> = new Map([
  ["001-first", first],
  ["002-notes", notes],
]);

const migrationSource: Knex.MigrationSource<string> = {
  getMigrations: async () => [...MIGRATIONS.keys()],
  getMigrationName: (name) => name,
  getMigration: async (name) => ({
    up: async (database) => MIGRATIONS.get(name)?.up(database),
    down: () => Promise.reject(new Error("The state's format only moves forward")),
  }),
};

/** Opened only to read, it is left as it was, and one that was never written reads as an empty store. */
export async function openDatabase(address: StateAddress, readonly: boolean, termMs: number): Promise<Connection> {
  const dialect =
    typeof address === "string"
      ? (await import("./sqlite.js")).sqlite(address)
      : (await import("./postgres.js")).postgres(address, termMs);
  if (readonly && !dialect.exists()) return openDatabase(":memory:", false, termMs);
  const database = dialect.connect();
  try {
    await dialect.prepare(database, readonly);
    const done = await completedMigrations(database, dialect);
    if (!readonly && done < MIGRATIONS.size) await migrate(database, dialect);
    if (readonly && done === 0) return await database.destroy().then(() => openDatabase(":memory:", false, termMs));
    if (readonly) for (const migration of [...MIGRATIONS.values()].slice(done)) await migration.pretend?.(database);
    return new Connection(database, dialect);
  } catch (error) {
    await database.destroy();
    throw error instanceof Fault ? error : dialect.explain(`Cannot open the ${dialect.label}`, error);
  }
}

async function completedMigrations(database: Knex, { label }: Dialect): Promise<number> {
  if (!(await database.schema.hasTable("knex_migrations"))) return 0;
  const names: string[] = await database("knex_migrations").pluck("name");
  const unknown = names.find((name) => !MIGRATIONS.has(name));
  if (unknown === undefined) return names.length;
  throw new Fault(
    `The ${label} was written by a newer version of unglue (format ${unknown})`,
    "Upgrade unglue. The state was left as it is.",
  );
}

/** In one transaction, so that neither a kill nor a second process can leave it half done. */
async function migrate(database: Knex, dialect: Dialect): Promise<void> {
  await database.transaction(async (transaction) => {
    await dialect.exclude(transaction);
    await dialect.found(transaction);
    await transaction.migrate.latest({ migrationSource });
  });
}
