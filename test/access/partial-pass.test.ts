import { describe, expect, test } from "vitest";
import { messagesOf } from "../acceptance/pipelines.js";
import { athenaView, glueTable } from "../acceptance/tables.js";
import { LAKE, objectOf, startWorld, type World } from "../acceptance/world.js";
import { grantsOf, tablesIn } from "../change/unity-contents.js";
import { role, selectFor } from "../report/retailer.js";

const view = (label: string, from: string) => athenaView(label, `SELECT id FROM ${from}`, { id: "bigint" });
const [open, secret, top] = [glueTable("hr.open"), glueTable("hr.secret"), view("sales.top", "hr.middle")];
const run = (world: World, sql: string) => world.databricks.unity.execute(sql);
const readersOfTop = (world: World) => grantsOf(world.databricks.unity, "main.sales.top");
const hideSales = (world: World) =>
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "sales" });

function permit(world: World, ...labels: string[]): void {
  world.glue.permissions = [selectFor("others", "hr.secret"), ...labels.map((label) => selectFor("analysts", label))];
}

async function synced(entries: Parameters<World["hold"]>, ...permitted: string[]): Promise<World> {
  const world = await startWorld({ settings: { policy: { allow: ["mass-removal"] } } });
  world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
  world.hold(...entries);
  permit(world, ...permitted);
  await world.report("sync");
  return world;
}

/** Analysts read hr.open through two views. */
async function chain(): Promise<World> {
  const world = await synced([open, secret, top, view("hr.middle", "hr.open")], "hr.open", "hr.middle", "sales.top");
  expect(readersOfTop(world)).toEqual(["analysts SELECT"]);
  return world;
}

async function expectHeld(world: World, label: string, ...flags: string[]): Promise<void> {
  const report = await world.report("sync", ...flags);
  expect(report.sent.join()).not.toContain("secret");
  expect(messagesOf(objectOf(report, label), "hazard").join()).toMatch(/sales\.top.*--allow under-view/);
}

describe("under a view that keeps its readers", () => {
  test("nothing shows other rows while that view is out of scope or unreadable, and a whole pass revokes first", async () => {
    const world = await chain();
    permit(world, "hr.open", "sales.top");
    world.hold(open, secret, top, glueTable("hr.middle", { columns: { id: "bigint" }, location: "s3://lake/secret/" }));
    await expectHeld(world, "hr.middle", "--include", "hr.*");
    world.hold(open, secret, top, view("hr.middle", "hr.secret"));
    await expectHeld(world, "hr.middle", "--include", "hr.*");
    await expectHeld(world, "hr.middle", "--exclude", "hr.secret", "--exclude", "sales.*");
    hideSales(world);
    await expectHeld(world, "hr.middle");

    world.glue.heal();

    expect((await world.converge()).sent.join()).toMatch(/REVOKE.*`top`.*`secret`/s);
  });

  test("nor where the view is someone else's, or released, until that is allowed", async () => {
    const [given, released] = await Promise.all([chain(), chain()]);
    run(given, "ALTER VIEW main.sales.top OWNER TO `bob`");
    await released.report("cutover", "sales.top", "--to", "released", "--allow", "unverified");

    for (const world of [given, released]) {
      world.hold(open, secret, top, view("hr.middle", "hr.secret"));
      await expectHeld(world, "hr.middle");
    }

    expect((await released.report("sync", "--allow", "under-view")).sent.join()).toContain("`secret`");
  });

  test("a change goes ahead where its readers may have the new rows, or the rows are the same", async () => {
    const world = await chain();
    permit(world, "hr.secret", "hr.middle", "sales.top");
    world.hold(glueTable("hr.open", { format: "orc" }), secret, top, view("hr.middle", "hr.secret"));

    expect((await world.report("sync", "--include", "hr.*")).summary).toEqual({ applied: 3, "in-sync": 1 });
  });
});

test("a name that a view still reads goes to no other table", async () => {
  const world = await synced([open, secret, view("sales.top", "hr.open")]);
  world.write("mappings/names.yaml", [
    { match: "hr.open", to: "main.hr.old" },
    { match: "hr.secret", to: "main.hr.open" },
  ]);

  const narrow = await world.report("sync", "--include", "hr.*", "--allow", "rename");

  expect(messagesOf(objectOf(narrow, "hr.secret"), "hazard").join()).toContain("sales.top reads the name main.hr.open");
  for (const _ of [1, 2]) await world.report("sync", "--allow", "rename");
  await world.expectSettled();
  expect(tablesIn(world.databricks.unity, "hr").get("open")?.storage_location).toBe(`${LAKE}/hr/secret`);
});

test("no view is made over a stranger's table that has taken the name of one out of scope", async () => {
  const world = await synced([open]);
  run(world, "DROP TABLE main.hr.open");
  run(world, `CREATE TABLE main.hr.open (id BIGINT) USING PARQUET LOCATION '${LAKE}/stranger'`);
  world.hold(open, view("sales.top", "hr.open"));

  expect(objectOf(await world.report("sync", "--include", "sales.*"), "sales.top").status).toBe("blocked");
});

test("a view gets no new reader while the table below it is held at its old files", async () => {
  const over = view("sales.top", "hr.open");
  const world = await synced([glueTable("hr.open", { location: "s3://lake/secret/" }), over]);
  permit(world, "hr.open", "sales.top");
  world.hold(glueTable("hr.open", { columns: { id: "bigint" } }), over);

  await world.report("sync");

  expect(readersOfTop(world)).toEqual([]);
});

test("a view is not taken back and granted while the one below it has its old query", async () => {
  const world = await synced([open, secret, top, view("hr.middle", "hr.secret")], "hr.open");
  await world.report("cutover", "sales.top", "--to", "released", "--allow", "unverified");
  permit(world, "hr.open", "hr.middle", "sales.top");
  world.hold(open, secret, top, view("hr.middle", "hr.open"));

  const refused = await world.report("cutover", "sales.top", "--to", "mirrored");

  expect([refused.sent, objectOf(refused, "sales.top").findings.at(-1)?.message]).toEqual([
    [],
    expect.stringContaining("It reads hr.middle"),
  ]);
});

test("a narrow pass wakes no grant that a whole one leaves dormant", async () => {
  const world = await synced([open, secret]);
  run(world, "GRANT SELECT ON SCHEMA main.hr TO `analysts`");
  permit(world, "hr.open");

  expect((await world.report("sync", "--include", "hr.open")).sent.join()).not.toContain("USE");
});

test("nor does it revoke the USE that a table out of scope needs", async () => {
  const world = await synced([secret, glueTable("sales.t")]);
  run(world, "GRANT SELECT ON TABLE main.sales.t TO `analysts`");
  permit(world, "sales.t");
  expect((await world.report("sync")).sent.join()).toContain("GRANT USE CATALOG");

  expect((await world.report("sync", "--include", "hr.*")).sent).toEqual([]);
});
