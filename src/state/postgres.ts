import knex, { type Knex } from "knex";
import pg from "pg";
import { Fault, messageOf } from "../catalog/fault.js";
import type { PostgresAddress } from "../config/state-address.js";
import { DISCREET, type Dialect } from "./dialect.js";

const ADVISORY_LOCK = 0x756e676c;
/** An index entry holds about 2,700 bytes, and the target shares them. */
const MAX_KEY_BYTES = 2000;
const CONNECT_TIMEOUT_MS = 15_000;
const QUERY_TIMEOUT_MS = 300_000;

const SSL_MODES = ["disable", "require", "verify-ca", "verify-full"];
const LOCAL_HOST = /^(localhost|127(\.\d+){3}|\[?::1\]?|(\/|%2f).*)$/i;

/** The network's codes, and SQLSTATEs for a lost connection, a server that stops or starts, and a deadlock. */
const PASSING_CODES = /^(ECONNRESET|ECONNREFUSED|EPIPE|ETIMEDOUT|EAI_AGAIN|08...|57P0[123]|25P03|40P01)$/;
const PASSING_WORDS = /Connection terminated|not queryable|Connection ended|already complete/i;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/password|SASL/i, "Check the user, and the password in PGPASSWORD or in the URL."],
  [
    /SSL|TLS|certificate|encryption/i,
    "Check sslmode and sslrootcert. Off this host, sslmode is verify-full by default.",
  ],
  [/permission denied/i, "The user must own the schema, or be allowed to create it."],
  [/database .* does not exist/i, "Create the database. unglue makes its own schema and tables in it."],
];

/** `patienceMs` is how long a transaction of a stalled process may keep others waiting. */
export function postgres(address: PostgresAddress, patienceMs: number): Dialect {
  const schema = schemaOf(address);
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const connection = {
    connectionString: withTls(address.withPassword()).href,
    fallback_application_name: "unglue",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    keepAlive: true,
    types: { getTypeParser: (oid: number) => types.getTypeParser(oid) },
  };
  // PgBouncer refuses this as a parameter of the connection.
  const afterCreate = (client: pg.Client, done: (error?: unknown) => void): void =>
    void client.query(`SET idle_in_transaction_session_timeout = ${Math.ceil(patienceMs)}`).then(() => done(), done);
  const pool = { min: 0, max: 4, afterCreate };
  return {
    label: `state store ${address}`,
    exists: () => true,
    connect: () => knex({ ...DISCREET, client: "pg", connection, searchPath: [schema], pool }),
    async prepare(database) {
      const encoding = await selected<string>(database, "current_setting('server_encoding')");
      if (encoding !== "UTF8")
        throw new Fault(`The state store ${address} has the encoding ${encoding}`, "Use a database with UTF8.");
      // The server hides what a user may not read, and the store would pass for an empty one.
      if (await isClosed(database, schema)) throw new Error(`permission denied for the schema ${schema} or its tables`);
    },
    exclude: (transaction) => selected(transaction, `pg_advisory_xact_lock(${ADVISORY_LOCK})`),
    async found(transaction) {
      // IF NOT EXISTS would need the right to create a schema, even where an administrator has made it.
      if (!(await transaction("pg_namespace").where({ nspname: schema }).first("oid")))
        await transaction.schema.createSchema(schema);
    },
    confirmAddress: () => {},
    pin: async (rows) => (await rows.select("token").forKeyShare()).length > 0,
    now: (database) => selected(database, "(extract(epoch from clock_timestamp()) * 1000)::bigint"),
    canIndex: (key) => !key.includes("\0") && Buffer.byteLength(key) <= MAX_KEY_BYTES,
    mayPass: (error) =>
      PASSING_CODES.test(String((error as NodeJS.ErrnoException).code)) || PASSING_WORDS.test(messageOf(error)),
    explain(failure, error) {
      const reason = messageOf(error).split(" - ").at(-1) ?? "";
      const [, hint = "Check that the server is up and within reach. The next pass takes up where this one stopped."] =
        HINTS.find(([words]) => words.test(reason)) ?? [];
      return new Fault(`${failure}: ${reason}`, hint);
    },
  };
}

export function schemaOf(address: PostgresAddress): string {
  return address.withPassword().searchParams.get("schema") || "unglue";
}

/** Gives the TLS options libpq's meanings and variables. Its default may fall back to plain text; ours does not. */
function withTls(url: URL): URL {
  const { searchParams: parameters } = url;
  const host = parameters.get("host") || url.hostname || process.env.PGHOST || "localhost";
  const option = (name: string): string | undefined => parameters.get(name) || process.env[`PG${name.toUpperCase()}`];
  const mode = option("sslmode") || (LOCAL_HOST.test(host) ? "disable" : "verify-full");
  if (!SSL_MODES.includes(mode))
    throw new Fault(`The state store cannot use sslmode=${mode}`, `Choose one of ${SSL_MODES.join(", ")}.`);
  for (const name of ["sslrootcert", "sslcert", "sslkey"]) {
    const path = option(name);
    if (path && path !== "system") parameters.set(name, path);
    else parameters.delete(name);
  }
  parameters.set("sslmode", mode);
  parameters.set("uselibpqcompat", "true");
  return url;
}

async function isClosed(database: Knex, schema: string): Promise<boolean> {
  const hidden = await database("pg_namespace")
    .join("pg_class", "relnamespace", "pg_namespace.oid")
    .where({ nspname: schema, relname: "knex_migrations" })
    .whereRaw("NOT (has_schema_privilege(pg_namespace.oid, 'USAGE') AND has_table_privilege(pg_class.oid, 'SELECT'))")
    .first("relname");
  return hidden !== undefined;
}

async function selected<T>(database: Knex, expression: string): Promise<T> {
  return (await database.raw(`SELECT ${expression} AS value`)).rows[0].value;
}
