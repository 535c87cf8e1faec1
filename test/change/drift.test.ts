import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { deltaTable, gluePartition, glueTable } from "../acceptance/tables.js";
import { codesOf, LAKE, objectOf, startWorld } from "../acceptance/world.js";
import { grantsOf, partitionsOf, tablesIn } from "./unity-contents.js";

test("drift shows all three sides and who moved, and policy.drift decides what follows", async () => {
  const world = await startWorld();
  const { unity } = world.databricks;
  const hold = (comments: Record<string, string>) =>
    world.hold(...Object.entries(comments).map(([name, comment]) => glueTable(`db.${name}`, { comment })));
  hold({ source: "old", target: "old", both: "old", gone: "old" });
  await world.converge();
  hold({ source: "glue", target: "old", both: "glue", gone: "old" });
  for (const name of ["target", "both"]) unity.execute(`COMMENT ON TABLE main.db.${name} IS 'unity'`);
  unity.execute("DROP TABLE main.db.gone");
  const comments = () => Object.fromEntries([...tablesIn(unity, "db")].map(([name, { comment }]) => [name, comment]));

  const plan = await world.report("plan", "--detailed-exitcode");

  expect(plan.code).toBe(2);
  expect(["source", "target", "both"].flatMap((name) => objectOf(plan, `db.${name}`).changes[0]?.fields)).toEqual([
    { field: "comment", cause: "source", glue: "glue", unity: "old", applied: "old" },
    { field: "comment", cause: "target", glue: "old", unity: "unity", applied: "old" },
    { field: "comment", cause: "both", glue: "glue", unity: "unity", applied: "old" },
  ]);
  await world.converge();
  expect(comments()).toEqual({ source: "glue", target: "unity", both: "unity" });
  world.configure({ policy: { drift: "revert" } });
  await world.converge();
  expect(comments()).toEqual({ source: "glue", target: "old", both: "glue", gone: "old" });
});

test("only a full pass sees an edit of partitions, and the passes after it remember", async () => {
  const world = await startWorld({ settings: { policy: { drift: "report" } } });
  const table = glueTable("db.t", { keys: { n: "int" } });
  world.hold(table, gluePartition(table, ["1"]));
  await world.converge();
  world.databricks.unity.execute("ALTER TABLE main.db.t DROP PARTITION (n = 1)");

  expect(objectOf(await world.report("sync"), "db.t").status).toBe("in-sync");
  expect(objectOf(await world.report("sync", "--full"), "db.t").status).toBe("withheld");
  expect(await world.report("sync")).toMatchObject({ summary: { withheld: 1 }, sent: [] });
  world.configure({ policy: { drift: "revert" } });
  await world.converge();
  expect(Object.keys(partitionsOf(world.databricks.unity, "main.db.t"))).toEqual(["n=1"]);
});

test("a name that is taken stays untouched, and --adopt takes only external tables at the same path", async () => {
  const world = await startWorld({ settings: { policy: { deletes: "drop", drift: "revert" } } });
  const { unity } = world.databricks;
  for (const sql of [
    "CREATE CATALOG IF NOT EXISTS main",
    "CREATE SCHEMA main.db",
    "CREATE TABLE main.db.managed (id bigint)",
    "CREATE VIEW main.db.a_view AS SELECT 1",
    `CREATE TABLE main.db.other_path (id bigint) USING PARQUET LOCATION '${LAKE}/other'`,
    `CREATE TABLE main.db.same_path (id bigint) USING PARQUET LOCATION '${LAKE}/db/same_path'`,
    `CREATE TABLE main.db.delta USING DELTA LOCATION '${LAKE}/db/delta'`,
    `CREATE TABLE main.db.squatter (id bigint) USING PARQUET LOCATION '${LAKE}/db/inside/x'`,
    "GRANT SELECT ON TABLE main.db.same_path TO analysts",
  ]) {
    unity.execute(sql);
  }
  const names = ["managed", "a_view", "other_path", "same_path", "inside"];
  world.hold(...names.map((name) => glueTable(`db.${name}`)), deltaTable("db.delta"));
  const before = tablesIn(unity, "db");

  const refused = await world.converge();
  expect(refused).toMatchObject({ summary: { withheld: 6 }, sent: [] });
  expect(codesOf(objectOf(refused, "db.inside"))).toEqual(["path-taken"]);
  expect(objectOf(refused, "db.same_path").findings[0]?.remedy).toContain("--adopt db.same_path");

  expect((await world.converge("--adopt", "db.*")).summary).toMatchObject({ applied: 2, withheld: 4 });
  expect((await world.converge()).summary).toMatchObject({ "in-sync": 3, withheld: 4 });
  expect(grantsOf(unity, "main.db.same_path")).toEqual(["analysts SELECT"]);
  for (const name of ["managed", "a_view", "other_path", "squatter"]) {
    expect(tablesIn(unity, "db").get(name)).toEqual(before.get(name));
  }
});

test("clashing names and paths are found before any statement, and the winner stays the winner", async () => {
  const world = await startWorld();
  world.write("mappings/names.yaml", [{ match: "*.t", to: "main.db.t" }]);
  const first = [glueTable("m.t"), glueTable("z.t"), glueTable("db.outer", { location: "s3://lake/x" })];
  world.hold(...first);
  expect(codesOf(objectOf(await world.converge(), "z.t"))).toEqual(["name-clash"]);

  world.hold(...first, glueTable("a.t"), glueTable("db.inner", { location: "s3://lake/x/y" }));
  for (const lose of [false, true]) {
    if (lose) rmSync(join(world.cwd, "state"), { recursive: true });
    const report = await world.converge();
    expect(
      report.objects.filter(({ status }) => status === "blocked").map(({ database, name }) => `${database}.${name}`),
    ).toEqual(["a.t", "db.inner", "z.t"]);
    expect(report.sent.filter((sql) => sql.includes("TABLE"))).toEqual([]);
  }
});

test("with the state file deleted, every kind of table is known by its marker, and nothing is written", async () => {
  const world = await startWorld({ purview: true });
  const parted = glueTable("db.parted", { keys: { n: "int" }, comment: "kept" });
  const partitions = Array.from({ length: 30 }, (_, n) => gluePartition(parted, [String(n)]));
  world.hold(parted, ...partitions, deltaTable("db.delta"), glueTable("db.decoded", { format: "openx" }));
  await world.converge();
  rmSync(join(world.cwd, "state"), { recursive: true });

  const report = await world.converge();

  expect(report.summary).toEqual({ "in-sync": 4 });
  expect(report.sent.filter((sql) => !/^(SHOW|DESCRIBE)/.test(sql))).toEqual([]);
  expect(report.purview).toMatchObject({ create: 0, update: 0 });
  expect(codesOf(objectOf(report, "db.parted"))).toContain("partition-paths-assumed");
});

test("sync --checksum applies the approved plan and no other", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"));
  const { checksum = "" } = await world.report("plan");
  expect((await world.run("plan")).stdout).toContain(checksum);

  world.hold(glueTable("db.t", { comment: "since" }));
  const refused = await world.report("sync", "--checksum", checksum);
  expect(refused).toMatchObject({ code: 3, sent: [] });
  expect(codesOf(refused)).toContain("checksum-mismatch");

  world.hold(glueTable("db.t"));
  expect(await world.report("sync", "--checksum", checksum)).toMatchObject({ code: 0, summary: { applied: 2 } });
  await world.expectSettled();
});

test("properties that others set are left alone, whatever they are called", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"));
  await world.converge();
  world.databricks.unity.execute("ALTER TABLE main.db.t SET TBLPROPERTIES ('__proto__' = 'a', 'constructor' = 'b')");

  expect(objectOf(await world.report("plan"), "db.t")).toMatchObject({ status: "in-sync", changes: [] });
});
