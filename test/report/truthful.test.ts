import { expect, test } from "vitest";
import { blockersOf } from "../../src/report/blockers.js";
import type { Report } from "../../src/report/report.js";
import { glueTable } from "../acceptance/tables.js";
import { codesOf, LAKE, objectOf, startWorld, type World } from "../acceptance/world.js";
import { verified } from "../cutover/estate.js";
import { role, selectFor } from "./retailer.js";

const tables = (database: string, length: number) => Array.from({ length }, (_, at) => glueTable(`${database}.t${at}`));
const status = async (world: World, ...args: string[]) => (await world.run("status", ...args)).stdout;

async function expectInEveryFormat(world: World, words: string): Promise<void> {
  for (const format of ["text", "markdown", "html"]) expect(await status(world, "--format", format)).toContain(words);
}

test("a database whose tables cannot be listed is a blocker, and is not shown as done", async () => {
  const world = await startWorld();
  world.hold(...tables("db", 1), ...tables("secret", 2));
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "secret" });
  await world.run("sync");

  await expectInEveryFormat(world, "Glue would not list the tables of 1 database");
  expect(await status(world)).toMatch(/^secret +-+ +– /m);
  expect(blockersOf((await world.report("status")).objects)).toMatchObject([{ code: "tables-unreadable" }]);
});

test("a pass that a brake stopped is not told as done, nor hidden by a narrow one", async () => {
  const world = await startWorld({ purview: true, settings: { policy: { deletes: "drop" } } });
  world.hold(...tables("db", 10));
  await world.run("sync");
  world.hold(...tables("db", 1), ...tables("fresh", 1));
  expect((await world.run("sync")).code).toBe(3);
  expect(await status(world)).toMatch(/stopped by a guard, with .*; Purview \d+ assets to create/);

  expect((await world.run("sync", "--include", "db.t0")).code).toBe(0);

  await expectInEveryFormat(world, "A guard stopped the pass");
  const report = await world.report("status");
  expect([report.code, report.stopped, codesOf(report)]).toEqual([0, true, expect.arrayContaining(["mass-removal"])]);
});

test("passes that cannot run show in every format, and for one table", async () => {
  const world = await startWorld();
  world.hold(...tables("db", 1));
  await world.run("sync");
  world.glue.fail("GetDatabases", "expire");
  await world.run("sync");

  await expectInEveryFormat(world, "The latest pass could not run");
  const { runs } = await world.report("status");
  expect(await status(world, "db.t0")).toContain(`What follows is as the pass of ${runs?.[1]?.startedAt} left it.`);
});

test("orphans and what unglue.yaml excludes count neither in the progress nor in the burn-down", async () => {
  const world = await startWorld();
  const acid = glueTable("tmp.acid", { parameters: { transactional: "true" } });
  world.hold(...tables("db", 2), acid);
  await world.run("sync");
  world.configure({ glue: { exclude: ["tmp.*"] } });
  world.hold(...tables("db", 1), acid);

  const { history } = await world.report("sync");

  expect(history?.at(-1)?.summary).toEqual({ "in-sync": 1, orphaned: 1 });
  expect(await status(world)).toMatch(/^db +#+ 100% /m);
});

test("a table that has moved is not shown as verified", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"));
  await world.run("sync");
  await verified(world, [1, 2, 3]);
  expect(await status(world)).toContain("verified on 3 days");

  await world.run("cutover", "db.t", "--to", "mirrored");

  expect(await status(world)).toMatch(/0 verified.*changed since it was compared/s);
});

test("a table whose change is withheld is shown as it stands", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t", { columns: { id: "bigint" } }));
  await world.run("sync");
  world.hold(glueTable("db.t", { location: "s3://lake/new/", columns: { id: "string" } }));

  expect(objectOf(await world.report("plan"), "db.t")).toMatchObject({
    status: "withheld",
    stage: "relocated",
    location: `${LAKE}/db/t`,
    columns: [{ name: "id", type: "bigint" }],
  });
});

test("access names whoever loses a grant, and whoever keeps one that could not be revoked", async () => {
  const world = await startWorld({ settings: { policy: { allow: ["mass-removal"] } } });
  const rows = ({ access = [] }: Report) => access.map(({ to, before, after, why }) => [to, before, after, why]);
  world.write("mappings/principals.yaml", [{ from: role("interns"), to: "interns" }]);
  world.hold(glueTable("db.t"));
  world.glue.permissions = [selectFor("interns", "db.t")];
  await world.run("sync");
  world.glue.permissions = [];
  expect(rows(await world.report("plan"))).toEqual([
    ["interns", "none", "none", expect.stringContaining("loses SELECT")],
  ]);

  world.databricks.intercept = ({ text }) =>
    text.startsWith("REVOKE") ? { sqlError: "[PERMISSION_DENIED] No" } : undefined;
  // The second finds it resting.
  for (const _ of [1, 2]) {
    await world.run("sync");
    expect(rows(await world.report("status"))).toEqual([
      ["interns", "none", "SELECT", expect.stringContaining("failed")],
    ]);
  }
  world.databricks.intercept = () => undefined;
  await world.run("sync", "--retry");

  expect(rows(await world.report("status"))).toEqual([]);
});

test("a job's edges and the waves outlast a pass that cannot read it, and go with the job", async () => {
  const world = await startWorld();
  world.hold(glueTable("raw.a"), glueTable("mart.b"));
  world.glue.objects["s3://scripts/load.py"] = [
    "from pyspark.sql import SparkSession",
    'SparkSession.builder.getOrCreate().table("raw.a").write.insertInto("mart.b")',
  ].join("\n");
  world.glue.jobs = [{ Name: "load", Command: { Name: "glueetl", ScriptLocation: "s3://scripts/load.py" } }];
  const wavesAfterSync = async () => {
    await world.run("sync");
    return (await world.report("status")).waves?.map(({ databases }) => databases.map(({ name }) => name));
  };
  expect(await wavesAfterSync()).toEqual([["raw"], ["mart"]]);

  for (const operation of ["GetJobs", "GetObject"]) {
    world.glue.fail(operation, "deny");
    expect(await wavesAfterSync()).toEqual([["raw"], ["mart"]]);
    world.glue.heal();
  }
  world.glue.jobs = [];

  expect(await wavesAfterSync()).toEqual([["mart", "raw"]]);
});
