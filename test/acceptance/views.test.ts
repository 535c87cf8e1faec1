import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { grantsOf, tablesIn } from "../change/unity-contents.js";
import { athenaView, deltaTable, glueTable, hiveView } from "./tables.js";
import { codesOf, objectOf, startWorld, statementsOf } from "./world.js";

const ID = { id: "bigint" };
const createdIn = (statements: string[]) =>
  statements.flatMap((sql) => /^CREATE (?:EXTERNAL TABLE|VIEW) (\S+)/.exec(sql)?.[1]?.replaceAll("`", "") ?? []);

test("views are created after what they read, across databases, under mapped names, and give lineage", async () => {
  const world = await startWorld({ purview: true });
  world.write("mappings/names.yaml", [{ match: "z.*", to: "lake.bronze.{table}" }]);
  world.hold(
    athenaView("a.top", "SELECT id + 1 AS next FROM m.middle", { next: "bigint" }),
    athenaView(
      "m.middle",
      'WITH base AS (SELECT * FROM base) SELECT id FROM base WHERE id IN (SELECT id FROM "AwsDataCatalog".z.base)',
      ID,
      "z",
    ),
    deltaTable("z.base"),
  );
  const order = ["lake.bronze.base", "main.m.middle", "main.a.top"];

  await world.run("export", "--out", "bundle");
  const planned = await world.report("plan");
  const report = await world.converge();

  const files = readdirSync(join(world.cwd, "bundle/unity")).map((name) =>
    readFileSync(join(world.cwd, "bundle/unity", name), "utf8"),
  );
  for (const statements of [report.sent, statementsOf(planned.objects), files.join("").split("\n")])
    expect(createdIn(statements)).toEqual(order);
  expect(tablesIn(world.databricks.unity, "a").get("top")?.comment).toBeUndefined();
  expect(report.lineage.filter(({ via }) => via.startsWith("view:"))).toEqual([
    {
      via: "view:m.middle",
      inputs: ["z.base"],
      outputs: ["m.middle"],
      columns: [{ from: "z.base.id", to: "m.middle.id" }],
    },
    {
      via: "view:a.top",
      inputs: ["m.middle"],
      outputs: ["a.top"],
      columns: [{ from: "m.middle.id", to: "a.top.next" }],
    },
  ]);
});

test("a view over something blocked, missing or circular is blocked with the chain, and follows when that changes", async () => {
  const world = await startWorld();
  const views = [
    athenaView("db.outer", "SELECT id FROM inner_view", ID),
    athenaView("db.inner_view", "SELECT id FROM t", ID),
    athenaView("db.lost", "SELECT id FROM nowhere", ID),
    athenaView("db.ping", "SELECT id FROM pong", ID),
    athenaView("db.pong", "SELECT id FROM ping", ID),
  ];
  world.hold(...views, glueTable("db.t", { parameters: { table_type: "ICEBERG" } }));

  const report = await world.converge();

  const why = (name: string) => objectOf(report, `db.${name}`).findings[0]?.message;
  expect(why("outer")).toBe("It reads db.inner_view, which reads db.t, which is blocked (iceberg).");
  expect(why("lost")).toContain("db.nowhere, which is not among");
  expect(why("ping")).toBe("It reads db.pong, which reads db.ping, and so goes round in a circle.");
  world.hold(...views, glueTable("db.t"));
  expect((await world.converge()).summary).toMatchObject({ applied: 3, blocked: 3 });
});

test("a view never reads someone else's table that has the name, nor one whose create failed", async () => {
  const world = await startWorld();
  for (const sql of ["CREATE SCHEMA main.db", "CREATE TABLE main.db.taken (id bigint)"])
    world.databricks.unity.execute(sql);
  world.hold(
    ...["taken", "failing"].flatMap((name) => [
      glueTable(`db.${name}`),
      athenaView(`db.over_${name}`, `SELECT id FROM ${name}`, ID),
    ]),
  );
  world.databricks.intercept = ({ text }) =>
    text.startsWith("CREATE EXTERNAL") ? { sqlError: "[PERMISSION_DENIED] No" } : undefined;

  const report = await world.report("sync");

  expect(objectOf(report, "db.over_taken").findings[0]?.message).toBe(
    "It reads db.taken, which is withheld (name-taken).",
  );
  expect(objectOf(report, "db.over_failing").findings[0]?.message).toBe(
    "It reads db.failing, which is failed (statement-failed).",
  );
  world.databricks.intercept = undefined;
  expect(objectOf(await world.converge("--retry"), "db.over_failing").status).toBe("applied");
});

test("a view is updated in place with its grants, alone if need be, and can become a table and back", async () => {
  const world = await startWorld();
  const hold = (v: ReturnType<typeof glueTable>) => world.hold(glueTable("db.t"), v);
  const kind = () => tablesIn(world.databricks.unity, "db").get("v")?.table_type;
  hold(athenaView("db.v", "SELECT id FROM t", ID));
  await world.converge();
  world.databricks.unity.execute("GRANT SELECT ON TABLE main.db.v TO analysts");

  hold(athenaView("db.v", "SELECT id, email FROM t", { ...ID, email: "varchar" }));
  expect((await world.converge("--include", "db.v")).sent).toEqual([
    expect.stringMatching(/^ALTER VIEW `main`.`db`.`v` AS SELECT/),
  ]);
  hold(glueTable("db.v"));
  await world.converge();
  expect(kind()).toBe("EXTERNAL");
  hold(athenaView("db.v", "SELECT id, email FROM t", { ...ID, email: "varchar" }));
  await world.converge();

  expect(kind()).toBe("VIEW");
  expect(grantsOf(world.databricks.unity, "main.db.v")).toEqual(["analysts SELECT"]);
});

test("each kind of view is decoded, and one that cannot be blocks only itself", async () => {
  const world = await startWorld();
  const dialects = (name: string, stale: string) => ({
    ...hiveView(`db.${name}`, "", ID),
    ViewDefinition: {
      Representations: [
        { Dialect: "ATHENA", ViewOriginalText: 'SELECT id / 2 AS "id" FROM "t"', IsStale: stale.includes("A") },
        { Dialect: "SPARK", ViewOriginalText: "SELECT nvl(id, 0) FROM `t`", IsStale: stale.includes("S") },
      ],
    },
  });
  world.hold(
    glueTable("db.t"),
    hiveView("db.hive", "select `t`.`id` from t -- as written", ID),
    dialects("both_fresh", ""),
    dialects("spark_stale", "S"),
    dialects("all_stale", "AS"),
    hiveView("db.garbled", "/* Presto View: ... */", ID),
    athenaView("db.deep", `SELECT ${"(".repeat(5000)}id${")".repeat(5000)} FROM t`, ID),
    athenaView("db.odd", "SELECT\n  st_area(id) FROM t", ID),
    athenaView("db.federated", "SELECT id FROM dynamo.db.t", ID),
    athenaView("db.out_of_date", "SELECT * FROM t", ID),
  );

  const report = await world.converge();

  const sql = (name: string) => statementsOf([objectOf(report, `db.${name}`)]).join();
  expect(sql("hive")).toMatch(/select `t`.`id` from `main`.`db`.`t`/);
  expect(sql("both_fresh")).toContain("nvl(id, 0)");
  expect(sql("spark_stale")).toContain(" div 2");
  const blocked = report.objects.filter(({ status }) => status === "blocked");
  expect(Object.fromEntries(blocked.map(({ name, findings }) => [name, findings[0]?.message]))).toEqual({
    all_stale: "It has no SQL that is up to date for Spark or Athena.",
    deep: "Line 1, column 308: its brackets nest more than 300 deep.",
    federated: "Line 1, column 16: dynamo.db.t is in another catalog than Glue's.",
    garbled: "Its text is not the base64 of a view's JSON.",
    odd: "Line 2, column 3: the function st_area() has no faithful translation.",
    out_of_date: "It is stale: it declares 1 columns, and its query now gives 2.",
  });
});

test("an override stands in for a translation, and is stale once Glue's view changes, until it is edited", async () => {
  const world = await startWorld();
  const hold = (sql: string) => world.hold(glueTable("db.z"), athenaView("db.v", sql, ID));
  const codes = async () => codesOf(objectOf(await world.converge(), "db.v"));
  const query = "CREATE OR REPLACE VIEW v AS\nSELECT id FROM main.db.z; -- it's ours\n";
  world.write("mappings/views/db.v.sql", query);
  hold("SELECT st_area(id) FROM z");
  expect(await codes()).toEqual(["view-override"]);
  expect(tablesIn(world.databricks.unity, "db").get("v")?.view_definition).toContain("SELECT id FROM main.db.z\n");

  hold("SELECT st_length(id) FROM z");
  rmSync(join(world.cwd, "state"), { recursive: true });
  expect(await codes()).toEqual(["view-override-stale"]);
  world.write("mappings/views/db.v.sql", `${query}  \r\n`);
  expect(await codes()).toEqual(["view-override-stale"]);
  world.write("mappings/views/db.v.sql", `-- Reviewed\n${query}`);
  expect(await codes()).toEqual(["view-override"]);
});

test.each([
  ["SELECT 1;\nDROP TABLE t", "1: an override is one query"],
  ["SELECT 1\n) UNION (SELECT 2", "2: the brackets do not match"],
  ["SELECT\n'${x}'", "2: Spark substitutes"],
  ["SELECT 'x", "1: this quote is never closed"],
  ["", "1: expected a query"],
])("the override %j is refused with its line", async (text, message) => {
  const world = await startWorld();
  world.write("mappings/views/db.v.sql", text);

  expect(await world.run("plan")).toMatchObject({ code: 1, stderr: expect.stringContaining(`db.v.sql:${message}`) });
});

test("a Spark view that was saved with settings that bear on its rows has a warning that names them", async () => {
  const world = await startWorld();
  const saved = (name: string, settings: Record<string, string>) => ({
    ...hiveView(`db.${name}`, "SELECT id FROM t", ID),
    Parameters: Object.fromEntries(
      Object.entries(settings).map(([key, to]) => [`view.sqlConfig.spark.sql.${key}`, to]),
    ),
  });
  const harmless = {
    "session.timeZone": "Etc/UTC",
    "shuffle.partitions": "8",
    "legacy.createHiveTableByDefault": "false",
  };
  world.hold(
    glueTable("db.t"),
    saved("plain", harmless),
    saved("local", { ...harmless, "session.timeZone": "America/New_York", "ansi.enabled": "false" }),
  );

  const report = await world.converge();

  expect(objectOf(report, "db.plain").findings).toEqual([]);
  expect(objectOf(report, "db.local").findings).toMatchObject([
    {
      code: "view-settings",
      message: expect.stringMatching(
        /with spark.sql.ansi.enabled=false.* spark.sql.session.timeZone=America\/New_York, and/,
      ),
    },
  ]);
});
