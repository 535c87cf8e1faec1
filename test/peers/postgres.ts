import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import pg from "pg";
import { loopbackCertificate } from "../servers/tls.js";

const DEBIAN = "/usr/lib/postgresql";

/** It needs percent-encoding in a URL. */
export const PASSWORD = "s3cr/et@hunter2";

export interface Postgres {
  /** The URL of a new, empty database that the ordinary user `app` owns. */
  database(options?: string): Promise<string>;
  /** As the superuser, in the URL's database. */
  query(url: string, sql: string): Promise<Record<string, unknown>[]>;
  /** Cuts every connection without a word, and recovers as after a power cut. */
  crash(): void;
  /** Likewise, but it stays down until the returned function is called. */
  outage(): () => void;
  close(): void;
}

/** A real server on loopback, with passwords, TLS on offer, and a collation that is not the order of bytes. */
export async function startPostgres(): Promise<Postgres> {
  const folder = mkdtempSync(join(tmpdir(), "unglue-postgres-"));
  const [data, port, { key, cert }] = [join(folder, "data"), await freePort(), await loopbackCertificate()];
  for (const [name, text] of Object.entries({ key, cert, password: PASSWORD }))
    writeFileSync(join(folder, name), text, { mode: 0o600 });
  // The server refuses to run as root.
  const asOwner = process.getuid?.() === 0 ? ["runuser", "-u", "nobody", "--"] : [];
  if (asOwner.length > 0) execFileSync("chown", ["-R", "nobody", folder]);
  const run = (program: string, ...args: string[]): void => {
    const [command = "", ...rest] = [...asOwner, join(programs(), program), "-D", data, ...args];
    execFileSync(command, rest, { cwd: folder, stdio: "pipe" });
  };
  run("initdb", "-U", "admin", "-A", "scram-sha-256", "--pwfile=password", "-E", "UTF8", "--locale=C", "--no-sync");
  const tls = `-c ssl=on -c ssl_cert_file=${folder}/cert -c ssl_key_file=${folder}/key`;
  const start = (): void => run("pg_ctl", "start", "-l", "log", "-o", `-h 127.0.0.1 -p ${port} -k '' ${tls}`);
  const stop = (): void => run("pg_ctl", "stop", "-m", "immediate");
  start();

  const urlOf = (name: string): string => `postgres://app:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${name}`;
  const query: Postgres["query"] = async (url, sql) => {
    const client = new pg.Client(url.replace("//app:", "//admin:"));
    await client.connect();
    return client
      .query(sql)
      .then(({ rows }) => rows)
      .finally(() => client.end());
  };
  await query(urlOf("postgres"), `CREATE ROLE app LOGIN PASSWORD '${PASSWORD}'`);
  let count = 0;
  return {
    async database(options = "OWNER app LOCALE_PROVIDER icu ICU_LOCALE 'en'") {
      const name = `state${++count}`;
      await query(urlOf("postgres"), `CREATE DATABASE ${name} TEMPLATE template0 ${options}`);
      return urlOf(name);
    },
    query,
    crash() {
      stop();
      start();
    },
    outage() {
      stop();
      return start;
    },
    close() {
      stop();
      rmSync(folder, { recursive: true });
    },
  };
}

function programs(): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
  const folders = [...versions.reverse(), ...(process.env.PATH ?? "").split(delimiter)];
  const found = folders.find((folder) => existsSync(join(folder, "initdb")));
  if (!found) throw new Error(`The peer tests need PostgreSQL 15 or later: initdb on the PATH, or in ${DEBIAN}`);
  return found;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
