import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { StateStore } from "../../src/state/store.js";
import { gluePartition, glueTable } from "../acceptance/tables.js";
import { objectOf } from "../acceptance/world.js";
import { AwsError } from "../servers/glue-estate.js";
import { Endless } from "../servers/thrift-warehouse.js";
import { differencesOf, startVerifyWorld, tableOf, type VerifyWorld } from "./engines.js";
import { answering, COLUMNS, type Script } from "./script.js";

async function start(): Promise<VerifyWorld & { aws: Script; azure: Script }> {
  const script = (): Script => ({ columns: { ...COLUMNS, day: "string" }, days: { mon: 2 }, sum: "7", example: "a" });
  const [aws, azure] = [script(), script()];
  const started = await startVerifyWorld({
    athena: answering(aws),
    databricks: answering(azure),
    directResults: false,
  });
  const orders = glueTable("shop.orders", { columns: COLUMNS, keys: { day: "string" } });
  started.world.hold(
    orders,
    gluePartition(orders, ["mon"]),
    glueTable("shop.odd", { columns: { a: "uniontype<int>" } }),
  );
  expect((await started.world.run("sync")).code).toBe(0);
  return { ...started, aws, azure };
}

function storedText({ world }: VerifyWorld): string {
  const folder = join(world.cwd, "state");
  return readdirSync(folder)
    .map((file) => readFileSync(join(folder, file), "latin1"))
    .join("");
}

test("a pass is recorded while another process holds the lease, and a mismatch on a later page ends the streak", async () => {
  const { world, athena, verify, aws, azure } = await start();
  world.configure({ athena: { workgroup: "audit", outputLocation: "s3://results/unglue/" } });
  const daemon = await StateStore.open(join(world.cwd, "state/unglue.db"), world.databricks.host, { readonly: false });
  const lease = await daemon.lease();
  aws.days = Object.fromEntries(Array.from({ length: 2500 }, (_, day) => [`d${day}`, 1]));
  azure.days = { ...aws.days };
  let lost = 0;
  athena.intercept = (operation) => {
    if (operation === "StartQueryExecution" && lost++ === 1) throw new AwsError("InternalServerException", "Lost", 503);
  };

  const passed = await verify();
  await lease.confirm();
  await lease.release().finally(() => daemon.close());
  expect(passed).toMatchObject({ code: 0, summary: { passed: 1, skipped: 1 } });
  expect(passed.stderr).toContain("Scanning shop.orders: the whole table, 4 columns, 1 scan on each side");
  const asked = { WorkGroup: "audit", ResultConfiguration: { OutputLocation: "s3://results/unglue/" } };
  expect([...athena.executions.values()].map(({ input }) => input)).toMatchObject([asked, asked]);
  expect(objectOf(await world.report("status"), "shop.orders").verified).toMatchObject({
    days: 1,
    latest: [
      { target: "main.shop.orders", location: "abfss://lake@acme.dfs.core.windows.net/shop/orders", recent: null },
    ],
  });

  Object.assign(azure.days, { d2498: 0, d2499: 2 });
  const { code, stdout } = await world.run("verify", "shop.orders");
  expect(code).toBe(4);
  expect(stdout).toContain("rows in day=d2499: 1 in Athena, 2 in Databricks");
  expect(objectOf(await world.report("status"), "shop.orders").verified?.days).toBe(0);
  expect((await world.run("status")).stdout).toMatch(/shop\.orders .* data differs/);

  world.hold(glueTable("shop.orders", { columns: { ...COLUMNS, added: "int" }, keys: { day: "string" } }));
  await world.run("sync", "--allow", "drop-partition");
  expect((await world.run("status")).stdout).toMatch(/shop\.orders .* changed since it was compared/);
});

test("no value or sum reaches the state or the page, and a sensitive column's never leave the engines", async () => {
  const started = await start();
  const { world, athena, verify, aws, azure } = started;
  Object.assign(aws, { sum: "31415926535", example: "secret-value" });

  expect(differencesOf(tableOf(await verify("--distribution", "status"), "orders"))).toEqual([
    "sum id: 31415926535 / 7",
    'distribution status = "a": 0 / 2',
    'distribution status = "secret-value": 2 / 0',
  ]);
  const page = await world.run("verify", "--distribution", "status", "--format", "html");
  expect(page.stdout).toContain("some values of status");
  athena.executions.clear();
  expect(JSON.stringify(await verify("--distribution", "email"))).not.toContain("secret-value");
  expect(JSON.stringify([...athena.executions.values()])).not.toContain("secret-value");

  azure.before = () => Promise.reject(new Error("[CAST_INVALID_INPUT] The value 'secret-value' is malformed."));
  const failed = await verify();
  expect(failed).toMatchObject({ code: 1, summary: { failed: 1 } });
  expect(tableOf(failed, "orders").remarks[0]).toContain("is malformed");
  expect(storedText(started)).toContain("Databricks failed with CAST_INVALID_INPUT.");
  expect(storedText(started) + page.stdout).not.toMatch(/secret-value|31415926535/);
});

test("a failed query, a lost page and a missing column are no pass", async () => {
  const { athena, verify, aws, azure } = await start();
  aws.before = () => Promise.reject(new Error("HIVE_BAD_DATA: Not a Parquet file"));
  expect(tableOf(await verify(), "orders")).toMatchObject({
    verdict: "failed",
    remarks: [expect.stringContaining("Athena failed: HIVE_BAD_DATA")],
  });

  aws.before = undefined;
  aws.days = Object.fromEntries(Array.from({ length: 1500 }, (_, day) => [`d${day}`, 1]));
  azure.days = aws.days;
  athena.intercept = (_, reply) => Object.assign(reply, { NextToken: undefined });
  expect(tableOf(await verify(), "orders").remarks).toEqual([expect.stringContaining("do not add up")]);

  athena.intercept = undefined;
  aws.columns = { ...aws.columns, Added: "varchar" };
  expect(differencesOf(tableOf(await verify(), "orders"))).toEqual(["columns added: present / missing"]);
});

test("a signal cancels the queries on both sides, and records nothing", async () => {
  const { world, athena, aws, azure } = await start();
  aws.before = (sql) => (sql.endsWith("LIMIT 0") ? Promise.resolve() : new Promise(() => {}));
  azure.endless = new Endless();
  const { child, exit } = world.start("verify");
  await vi.waitFor(() => expect(athena.executions.size).toBe(2), { timeout: 120_000 });
  await vi.waitFor(() => expect(world.databricks.statements.at(-1)).toMatch(/^SELECT/), { timeout: 120_000 });
  child.kill("SIGINT");

  expect(await exit).toMatchObject({ code: 1, stdout: expect.stringContaining("A signal stopped it.") });
  expect([...athena.executions.values()].map(({ state }) => state)).toEqual(["SUCCEEDED", "CANCELLED"]);
  expect(azure.endless.cancelled).toBe(true);
  expect(objectOf(await world.report("status"), "shop.orders").verified).toBeUndefined();
});

test("a preview sends no query, and --against calls nothing on AWS", async () => {
  const { world, athena, verify } = await start();
  const sessions = world.databricks.sessions;
  const { stdout, code } = await world.run("verify", "--recent", "3", "--format", "sql");
  expect(code).toBe(0);
  expect(stdout).toContain("-- shop.orders: the newest 3 values of day");
  expect(stdout).toMatch(/FROM "shop"\."orders" t\n.*FROM `main`\.`shop`\.`orders` t\n/s);
  expect([athena.executions.size, world.databricks.sessions]).toEqual([0, sessions]);

  world.databricks.unity.execute("CREATE TABLE main.shop.model (id bigint, email string, status string, day string)");
  for (const name of Object.keys(world.env).filter((key) => /^AWS_(ACCESS|SECRET|REGION)/.test(key)))
    delete world.env[name];
  expect((await verify("shop.orders", "--against", "main.shop.model")).summary).toEqual({ passed: 1 });
  expect(athena.executions.size).toBe(0);
  expect(objectOf(await world.report("status"), "shop.orders").verified).toMatchObject({
    days: 0,
    latest: [{ against: "main.shop.model", verdict: "passed" }],
  });
});

test("what cannot be compared is refused with its reason", async () => {
  const { world, athena } = await start();
  const refusals = {
    "--rehearse": "This is a rehearsal, which holds definitions and no data",
    "shop.orders shop.typo": "knows no table called shop.typo",
    "shop --against main.shop.model": "--against takes one table",
    "shop.orders --against main.shop.orders": "is the mirrored table itself",
    "shop.orders --against model": "is not a table's full name",
    "shop.orders --distribution typo": "no scalar column typo",
    "--recent 0": "is not a number of partitions",
    "--tolerance much": "is not a percentage",
    "shop.odd": "It is blocked, and not in Unity Catalog",
  };
  const refuse = async ([args, reason]: [string, string]): Promise<void> => {
    const { code, stdout, stderr } = await world.run("verify", ...args.split(" "));
    expect([code, stdout + stderr], args).toEqual([1, expect.stringContaining(reason)]);
  };
  await Promise.all(Object.entries(refusals).map(refuse));
  expect([...athena.executions.values()].filter(({ input }) => !input.QueryString.endsWith("LIMIT 0"))).toEqual([]);
});

test("a row filter is remarked on and hides values, and no rows behind one are no pass", async () => {
  const { world, verify, aws, azure } = await start();
  world.databricks.unity.execute(
    "CREATE OR REPLACE FUNCTION main.shop.few(`id` bigint) RETURNS boolean RETURN (`id` > 1)",
  );
  world.databricks.unity.execute("ALTER TABLE main.shop.orders SET ROW FILTER main.shop.few ON (id)");
  Object.assign(azure, { days: { mon: 1 }, sum: "6" });
  const table = tableOf(await verify(), "orders");
  expect(table.remarks).toEqual([expect.stringContaining("A row filter applies")]);
  expect(differencesOf(table)).toEqual(["rows: 2 / 1", "sum id: its sum / 14% apart", "partition day=(hidden): 2 / 1"]);

  for (const script of [aws, azure]) Object.assign(script, { days: {}, sum: "0" });
  expect(await verify()).toMatchObject({ code: 1, summary: { failed: 1 } });
});
