import { stripVTControlCharacters } from "node:util";
import { expect, test, vi } from "vitest";
import { glueTable } from "./tables.js";
import { codesOf, LAKE, objectOf, startWorld } from "./world.js";

test("the JSON report has the documented shape", async () => {
  const world = await startWorld();
  const orders = glueTable("raw.orders", { columns: { id: "bigint" }, keys: { day: "date" } });
  world.hold(orders, glueTable("raw.ice", { parameters: { table_type: "ICEBERG" } }));

  const report = await world.report("plan", "--rehearse");

  expect(report).toMatchObject({ version: 1, command: "plan", rehearsal: true, summary: { pending: 2, blocked: 1 } });
  expect(report.purview).toEqual({ create: expect.any(Number), update: 0, retire: 0, failed: 0 });
  expect(objectOf(report, "raw")).toMatchObject({ kind: "database", name: null, target: "main.raw" });
  expect(objectOf(report, "raw.orders")).toMatchObject({
    kind: "table",
    target: "main.raw.orders",
    status: "pending",
    format: "parquet",
    read: "native",
    location: `${LAKE}/raw/orders`,
    columns: [
      { name: "id", type: "bigint" },
      { name: "day", type: "date" },
    ],
    changes: [{ kind: "create-table", cause: "source", statements: [expect.stringMatching(/^CREATE EXTERNAL TABLE/)] }],
  });
  const blocked = objectOf(report, "raw.ice");
  expect(blocked).toMatchObject({ status: "blocked", target: null, changes: [] });
  expect(codesOf(blocked)).toEqual(["iceberg"]);
  expect(Object.keys(blocked.findings[0] ?? {}).sort()).toEqual(["code", "message", "remedy", "severity"]);
  expect(report.lineage).toContainEqual({
    via: "unglue",
    inputs: ["raw.orders"],
    outputs: ["main.raw.orders"],
    columns: expect.arrayContaining([{ from: "raw.orders.id", to: "main.raw.orders.id" }]),
  });
  expect(await world.report("plan")).toMatchObject({ rehearsal: false, purview: null });
});

test("lineage pairs each column with its namesake, as each side spells it", async () => {
  const world = await startWorld();
  const orders = glueTable("raw.orders", {
    columns: { Id: "bigint", day: "date", note: "string" },
    keys: { day: "date" },
  });
  world.hold(orders);
  const pairs = async (command: string) =>
    [...(await world.report(command)).lineage].find(({ via }) => via === "unglue")?.columns;
  const expected = ["Id", "note", "day"].map((name) => ({ from: `raw.orders.${name}`, to: `main.raw.orders.${name}` }));
  expect(await pairs("sync")).toEqual(expected);

  // Its re-creation is withheld, so Unity Catalog keeps the old columns.
  world.hold(glueTable("raw.orders", { columns: { ID: "string", extra: "int" }, keys: { day: "date" } }));

  expect(await pairs("plan")).toEqual([{ from: "raw.orders.ID", to: "main.raw.orders.Id" }, expected[2]]);
});

test("the text plan is grouped, ends in counts and the next command, and is coloured only on request", async () => {
  const world = await startWorld();
  world.hold(glueTable("raw.orders"), glueTable("curated.sales"));

  const plain = (await world.run("plan")).stdout;
  world.env.FORCE_COLOR = "1";
  const coloured = (await world.run("plan")).stdout;

  expect(plain.replace(world.databricks.host, "HOST").replace(/\b[\da-f]{16}\b/g, "SUM")).toBe(`Target: HOST

  + curated -> main.curated  (database)
  + curated.sales -> main.curated.sales  (parquet)

  + raw -> main.raw  (database)
  + raw.orders -> main.raw.orders  (parquet)

Plan: 4 to apply. 4 statements.
Checksum: SUM

Next
  # Read the statements
  unglue plan --format sql
  # Apply exactly this plan
  unglue sync --checksum SUM
`);
  expect(coloured).toContain("\x1b[32m  +");
  expect(stripVTControlCharacters(coloured)).toBe(plain);
});

test("a name cannot move the terminal's cursor", async () => {
  const world = await startWorld();
  world.hold(glueTable("raw.a\x1b[2Jb", { location: "s3://lake/a/" }));
  const { stdout } = await world.run("plan", "--verbose");
  expect(stdout).toContain("raw.a\\u001b[2Jb");
  expect(stdout).not.toContain("\x1b");
});

test("long work shows progress on stderr, and leaves stdout to the result", async () => {
  const world = await startWorld();
  world.hold(glueTable("raw.orders"));
  let progress = "";
  const shown = (): Promise<void> => vi.waitFor(() => expect(progress).toMatch(/ \d+\/\d+ \(\d+ s\)\n/), 120_000);
  world.databricks.intercept = ({ text }) =>
    text.startsWith("CREATE EXTERNAL") ? shown().then(() => undefined) : undefined;

  const { child, exit } = world.start("sync", "--format", "json");
  child.stderr?.on("data", (chunk) => {
    progress += chunk;
  });

  expect(JSON.parse((await exit).stdout).summary).toEqual({ applied: 2 });
  await shown();
  await world.expectSettled();
});
