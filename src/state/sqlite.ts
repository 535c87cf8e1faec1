import { mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import knex, { type Knex } from "knex";
import { Fault, messageOf } from "../catalog/fault.js";
import { sqliteDriver } from "../config/sqlite-driver.js";
import { DISCREET, type Dialect } from "./dialect.js";

const BUSY_TIMEOUT_MS = 30_000;
const NO_RIGHTS = "Check --state, and run unglue as the user who owns its folder. SQLite writes there even to read.";

export function sqlite(path: string): Dialect {
  const afterCreate = (connection: Database, done: () => void): void => {
    connection.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
    done();
  };
  const inode = (): bigint | undefined => statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
  let opened: bigint | undefined;
  return {
    label: `state file ${path}`,
    exists() {
      try {
        return inode() !== undefined;
      } catch (error) {
        throw new Fault(`Cannot open the state file ${path}: ${messageOf(error)}`, NO_RIGHTS);
      }
    },
    connect() {
      const database = knex({
        ...DISCREET,
        client: "better-sqlite3",
        connection: { filename: path },
        useNullAsDefault: true,
        pool: { afterCreate },
      });
      database.client.driver = sqliteDriver();
      return database;
    },
    async prepare(database, readonly) {
      if (readonly) return;
      mkdirSync(dirname(path), { recursive: true });
      // An intent must be on the disk before the statement that it announces, even if the power fails.
      await database.raw("PRAGMA synchronous = FULL");
      await enterWalMode(database);
      opened = inode();
    },
    confirmAddress() {
      if (opened === undefined || inode() === opened) return;
      throw new Fault(
        `The state file ${path} was moved or deleted while in use`,
        "The next pass opens the file that is there then, or starts a new one.",
      );
    },
    // SQLite waits for the write lock only when a transaction begins with a write.
    exclude: async (transaction) => void (await transaction.raw("PRAGMA application_id = 0x756e676c")),
    found: async () => {},
    pin: async (rows) => (await rows.increment("pid", 0)) > 0,
    now: async () => Date.now(),
    canIndex: () => true,
    mayPass: () => false,
    explain: (failure, error) => new Fault(`${failure}: ${messageOf(error).split(" - ").at(-1)}`, hintFor(error)),
  };
}

function hintFor(error: unknown): string {
  if (isBusy(error)) return "Another process has it locked. End that process, or let it go on if it is stopped.";
  const code = String((error as NodeJS.ErrnoException).code);
  if (/^(SQLITE_(FULL|IOERR)|ENOSPC)/.test(code)) return "Check the room on its disk.";
  if (/^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EPERM|EROFS)/.test(code)) return NO_RIGHTS;
  return "Check --state. If the file is damaged, move it away: unglue knows its own tables by their markers.";
}

/** When two processes make the switch together, SQLite fails one at once instead of letting it wait. */
async function enterWalMode(database: Knex): Promise<void> {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ; await sleep(20)) {
    try {
      return void (await database.raw("PRAGMA journal_mode = WAL"));
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
    }
  }
}

function isBusy(error: unknown): boolean {
  return String((error as NodeJS.ErrnoException).code).startsWith("SQLITE_BUSY");
}
