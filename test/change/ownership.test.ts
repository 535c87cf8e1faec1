import { expect, test } from "vitest";
import { deltaTable, glueTable } from "../acceptance/tables.js";
import { codesOf, LAKE, objectOf, startWorld } from "../acceptance/world.js";
import { grantsOf, tablesIn, tagsOf } from "./unity-contents.js";

const HARSH = { settings: { policy: { deletes: "drop", drift: "revert", allow: ["mass-removal"] } } };

test("a table that another unglue has marked since is no longer ours to drop", async () => {
  const world = await startWorld(HARSH);
  const { unity } = world.databricks;
  world.hold(glueTable("db.t"));
  await world.converge();
  // The second pass learns the table's id, which the change of marker leaves as it is.
  await world.report("sync");
  const marker = tablesIn(unity, "db").get("t")?.properties["unglue.source"].replace("default:", "other:");
  unity.execute(`ALTER TABLE main.db.t SET TBLPROPERTIES ('unglue.source' = '${marker}')`);
  world.hold();

  expect(await world.report("sync")).toMatchObject({ code: 0, sent: [] });
});

test("a copy that bears our marker, and a managed table under our name, are not ours to drop", async () => {
  const world = await startWorld(HARSH);
  const { unity } = world.databricks;
  world.hold(glueTable("db.t"), glueTable("db.u"));
  await world.converge();
  const [t, u] = ["t", "u"].map((name) => tablesIn(unity, "db").get(name)?.properties["unglue.source"]);
  unity.execute(
    `CREATE TABLE main.db.copy (id bigint) USING PARQUET LOCATION '${LAKE}/copy' TBLPROPERTIES ('unglue.source' = '${t}')`,
  );
  world.databricks.misreport = (_, { status, body }) => ({
    status,
    body: JSON.parse(JSON.stringify(body), (_, value) =>
      value?.properties?.["unglue.source"] === u ? { ...value, table_type: "MANAGED" } : value,
    ),
  });
  world.hold();

  expect(await world.report("sync")).toMatchObject({ code: 0, sent: ["DROP TABLE `main`.`db`.`t`"] });
});

test("a Delta table that someone else made where ours failed is not marked as ours", async () => {
  const world = await startWorld(HARSH);
  const { unity } = world.databricks;
  world.hold(deltaTable("db.t"));
  world.databricks.intercept = ({ text }) => (text.includes("USING DELTA") ? { status: 503 } : undefined);
  expect((await world.report("sync")).code).toBe(4);
  world.databricks.intercept = undefined;
  unity.execute(`CREATE TABLE main.db.t USING DELTA LOCATION '${LAKE}/db/t'`);
  unity.execute("ALTER TABLE main.db.t SET OWNER TO stewards");

  const report = await world.report("sync");

  expect([report.sent, codesOf(objectOf(report, "db.t"))]).toEqual([[], ["name-taken"]]);
  expect(tagsOf(unity, "tables", "main.db.t")).toEqual({});
});

test("a table that our group owns is altered, but not made anew, which would change its owner", async () => {
  const world = await startWorld();
  world.databricks.setup.groups = ["migrators"];
  world.hold(glueTable("db.t"));
  await world.converge();
  world.databricks.unity.execute("ALTER TABLE main.db.t SET OWNER TO migrators");

  world.hold(glueTable("db.t", { comment: "New" }));
  expect(objectOf(await world.report("plan"), "db.t")).toMatchObject({
    status: "pending",
    changes: [{ kind: "comment" }],
  });
  world.hold(glueTable("db.t", { format: "orc" }));
  const report = await world.converge();
  expect([report.sent, codesOf(objectOf(report, "db.t"))]).toEqual([[], ["owner-changed"]]);
});

test("tables that trade their paths are told so, and the remedy frees both", async () => {
  const world = await startWorld({ settings: { policy: { drift: "revert" } } });
  const { unity } = world.databricks;
  const at = (name: string, folder: string) => glueTable(`db.${name}`, { location: `s3://lake/${folder}` });
  world.hold(at("live", "blue"), at("spare", "green"), at("other", "red"));
  await world.converge();
  unity.execute("GRANT SELECT ON TABLE main.db.live TO analysts");
  world.hold(at("live", "green"), at("spare", "blue"), at("other", "green/x"));

  const held = await world.converge();
  const remedyOf = (name: string) => objectOf(held, `db.${name}`).findings[0]?.remedy;
  expect(held.sent).toEqual([]);
  expect([remedyOf("live"), remedyOf("spare")]).toEqual(Array(2).fill(expect.stringContaining("traded places")));
  expect(remedyOf("other")).toContain("as soon as");

  unity.execute("DROP TABLE main.db.spare");
  await world.converge("--include", "db.live", "--include", "db.spare");
  const paths = ["live", "spare"].map((name) => tablesIn(unity, "db").get(name)?.storage_location);
  expect(paths).toEqual([`${LAKE}/green`, `${LAKE}/blue`]);
  expect(grantsOf(unity, "main.db.live")).toEqual(["analysts SELECT"]);
});
