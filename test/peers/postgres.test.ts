import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { parseStateAddress } from "../../src/config/state-address.js";
import { LeaseHeld } from "../../src/state/lease.js";
import { StateStore } from "../../src/state/store.js";
import { glueTable } from "../acceptance/tables.js";
import { objectOf, startWorld, type World } from "../acceptance/world.js";
import { loopbackCertificate } from "../servers/tls.js";
import { documentStories } from "../state/document-stories.js";
import { leaseStories } from "../state/lease-stories.js";
import { ledgerStories } from "../state/ledger-stories.js";
import { shardStories } from "../state/shard-stories.js";
import { throughPgBouncer } from "./pgbouncer.js";
import { PASSWORD, type Postgres, startPostgres } from "./postgres.js";

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server?.close());

async function provide(world: World): Promise<void> {
  world.env.UNGLUE_STATE = await server.database();
}

async function estate(): Promise<{ world: World; url: string }> {
  const world = await startWorld({ settings: { unity: { concurrency: 1 } } });
  world.hold(...["a", "b", "c"].map((name) => glueTable(`db.${name}`)));
  return { world, url: await server.database() };
}

async function open(url: string, leaseSeconds?: number): Promise<StateStore> {
  const store = await StateStore.open(parseStateAddress(url), "target", { readonly: false, leaseSeconds });
  onTestFinished(() => store.close());
  return store;
}

/** Does the deed once, when a table has been created and unglue has yet to hear of it. */
function afterCreating({ databricks }: World, name: string, deed: () => void): void {
  databricks.intercept = ({ text, phase }) => {
    if (phase !== "after" || !text.startsWith("CREATE") || !text.includes(`\`db\`.\`${name}\``)) return undefined;
    databricks.intercept = undefined;
    deed();
    return undefined;
  };
}

describe("the lease", () => leaseStories(provide));
describe("documents", () => documentStories(provide));
describe("the ledger", () => ledgerStories(provide));
describe("shards", () => shardStories(provide));

test("plan, sync and status work as with a file, and nothing shows the password", async () => {
  const { world, url } = await estate();
  const outputs = [await world.run("plan", "--state", url)];
  expect(await server.query(url, "SELECT 1 FROM pg_namespace WHERE nspname = 'unglue'")).toEqual([]);
  outputs.push(await world.run("sync", "--state", url), await world.run("status", "db.none", "--state", url));
  outputs.push(await world.run("sync", "--state", url.replace("hunter2", "hunter2x")));

  expect(outputs.map(({ code }) => code)).toEqual([0, 0, 1, 1]);
  expect(outputs[0]?.stdout).toMatch(/--state '?postgres:\/\/app@127/);
  expect(outputs[3]?.stderr).toMatch(/password authentication failed.*PGPASSWORD/s);
  expect(JSON.stringify([outputs, await server.query(url, "SELECT * FROM unglue.runs")])).not.toContain("hunter2");
  expect(readdirSync(world.cwd)).not.toContain("state");

  world.write("unglue.yaml", { state: url.replace(/app:.*@/, "") });
  Object.assign(world.env, { PGUSER: "app", PGPASSWORD: PASSWORD });
  expect(await world.report("status", "db.a")).toMatchObject({ runs: [{ id: 1 }], statements: [{ outcome: "done" }] });
  expect((await world.report("sync")).sent).toEqual([]);
  await world.report("sync", "--rehearse");
  expect(readdirSync(join(world.cwd, "state"))).toEqual(["rehearsal.db"]);
});

test("a pass outlives a crash of the server, and the next finishes one that was killed", async () => {
  const { world, url } = await estate();
  world.env.UNGLUE_STATE = url;
  const killed = world.start("sync");
  afterCreating(world, "a", () => killed.child.kill("SIGKILL"));
  await killed.exit;
  afterCreating(world, "b", () => server.crash());

  const report = await world.converge();

  expect(["a", "b", "c"].map((name) => objectOf(report, `db.${name}`).status)).toEqual([
    "in-sync",
    "applied",
    "applied",
  ]);
  expect((await world.report("status", "db.b")).statements).toMatchObject([{ outcome: "done" }]);
});

test("a pass stops when the server stays down, and the next takes up its work", async () => {
  const { world, url } = await estate();
  world.env.UNGLUE_STATE = url;
  let restart = (): void => {};
  afterCreating(world, "a", () => {
    restart = server.outage();
  });

  const stopped = await world.run("sync").finally(() => restart());

  expect(stopped.code).toBe(1);
  expect(stopped.stderr).toMatch(/Cannot use the state store.*The next pass takes up/s);
  expect(stopped.stderr).not.toContain("hunter2");
  await world.converge();
  expect(world.databricks.statements.filter((sql) => sql.includes("USING PARQUET"))).toHaveLength(3);
}, 120_000);

test("it works through PgBouncer", async () => {
  const { world, url } = await estate();
  world.env.UNGLUE_STATE = await throughPgBouncer(url);

  expect(await world.converge()).toMatchObject({ summary: { applied: 4 } });
  expect(await server.query(url, "SELECT key FROM unglue.objects WHERE key = 'db.a'")).toHaveLength(1);
});

test("processes that start together migrate once, lease once, and lose no change to a shared document", async () => {
  const url = await server.database();
  const stores = await Promise.all(Array.from({ length: 8 }, () => open(url)));
  await Promise.all(stores.map((store) => store.notes<number>("sum").amend("n", (n = 0) => n + 1)));
  const leases = await Promise.allSettled(stores.map((store) => store.lease()));

  expect(await stores[0]?.notes("sum").get("n")).toBe(8);
  expect(leases.filter((lease) => lease.status === "rejected" && lease.reason instanceof LeaseHeld)).toHaveLength(7);
  for (const lease of leases) if (lease.status === "fulfilled") await lease.value.release();
});

test("a host whose clock runs ahead takes no lease early", async () => {
  const url = await server.database();
  const lease = await (await open(url)).lease();
  const rival = await open(url);
  vi.setSystemTime(Date.now() + 86_400_000);
  onTestFinished(() => void vi.useRealTimers());

  await expect(rival.lease()).rejects.toThrow(LeaseHeld);
  await lease.release();
});

test("ids go past 32 bits, and the history is pruned", async () => {
  const url = await server.database();
  const { history } = await open(url);
  await server.query(
    url,
    "SELECT setval('unglue.runs_id_seq', 2147483647), setval('unglue.statements_id_seq', 2147483647)",
  );
  const underWay = await history.startRun();
  for (let count = 0; count < 310; count++) {
    const run = await history.startRun();
    await history.sending(run, "db.gone", "SELECT 1");
    await history.finishRun(run, { kind: "finished", summary: {}, purview: null, findings: [] });
  }

  expect(underWay).toBe(2 ** 31);
  expect((await history.runs(1000)).length).toBeLessThan(305);
  expect((await history.runs(1))[0]?.id).toBe(2 ** 31 + 310);
  expect(await history.sending(underWay, "db.t", "SELECT 1")).toBe(2 ** 31 + 310);
});

test("TLS is verified as sslmode says", async () => {
  const url = await server.database();
  const [named, { caFile }] = [url.replace("127.0.0.1", "localhost"), await loopbackCertificate()];

  await expect(open(`${named}?sslmode=verify-full`)).rejects.toThrow(/self.signed certificate/);
  await expect(open(`${named}?sslmode=prefer`)).rejects.toThrow("cannot use sslmode=prefer");
  await open(`${named}?sslmode=verify-full&sslrootcert=${caFile}`);
  await open(`${url}?sslmode=require`);

  const sessions = "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE usename = 'app'";
  expect(await server.query(url, `${sessions} AND datname = current_database()`)).toEqual([
    { ssl: true },
    { ssl: true },
  ]);
});

test("a store that the user may not read is not taken for an empty one", async () => {
  const { world, url } = await estate();
  await world.report("sync", "--state", url);
  await server.query(url, `CREATE ROLE viewer LOGIN PASSWORD '${PASSWORD}'`);
  const asViewer = () => world.run("plan", "--state", url.replace("//app:", "//viewer:"));

  for (const right of ["USAGE ON SCHEMA", "SELECT ON ALL TABLES IN SCHEMA"]) {
    expect(await asViewer()).toMatchObject({ code: 1, stderr: expect.stringContaining("permission denied") });
    await server.query(url, `GRANT ${right} unglue TO viewer`);
  }

  expect((await asViewer()).code).toBe(0);
});

test("a user needs only a schema of its own, in a UTF-8 database", async () => {
  const url = await server.database("");
  await expect(open(url)).rejects.toThrow("permission denied");
  await server.query(url, "CREATE SCHEMA migration AUTHORIZATION app; CREATE TABLE knex_migrations (name text)");
  expect(await (await open(`${url}?schema=migration`)).history.startRun()).toBe(1);
  await expect(open(await server.database("OWNER app ENCODING LATIN1"))).rejects.toThrow("has the encoding LATIN1");
});
