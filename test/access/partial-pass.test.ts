import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { messagesOf } from "../acceptance/pipelines.js";
import { athenaView, glueTable } from "../acceptance/tables.js";
import { LAKE, objectOf, startWorld, type World } from "../acceptance/world.js";
import { get, grantsOf, tablesIn } from "../change/unity-contents.js";
import { role, selectFor } from "../report/retailer.js";
import type { Call } from "../servers/databricks.js";

const view = (label: string, from: string) => athenaView(label, `SELECT id FROM ${from}`, { id: "bigint" });
const [open, secret, top] = [glueTable("hr.open"), glueTable("hr.secret"), view("sales.top", "hr.middle")];
const run = (world: World, sql: string) => world.databricks.unity.execute(sql);
const readersOfTop = (world: World) => grantsOf(world.databricks.unity, "main.sales.top");
const hideSales = (world: World) =>
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "sales" });
const pathOfOpen = (world: World) => tablesIn(world.databricks.unity, "hr").get("open")?.storage_location;
const HAND_OVER = [
  { match: "hr.open", to: "main.hr.old" },
  { match: "hr.secret", to: "main.hr.open" },
];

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

/** A sync that is told to stop while it creates its first table. */
async function drained(world: World): Promise<Awaited<ReturnType<World["report"]>>> {
  const { child, exit } = world.start("sync", "--format", "json");
  world.databricks.intercept = async ({ kind, text }) => {
    if (kind !== "statement" || !/^CREATE.*TABLE/.test(text)) return undefined;
    world.databricks.intercept = undefined;
    child.kill("SIGTERM");
    await sleep(500);
    return undefined;
  };
  return JSON.parse((await exit).stdout);
}

describe("a view in sync, two levels above a table that turns to other files", () => {
  async function turned(): Promise<World> {
    const kept = glueTable("hr.kept");
    const permitted = ["hr.kept", "hr.middle", "sales.top"];
    const world = await synced([open, kept, top, view("hr.middle", "hr.open")], "hr.open", ...permitted);
    world.hold(glueTable("hr.open", { location: "s3://lake/secret/" }), kept, top, view("hr.middle", "hr.kept"));
    permit(world, ...permitted);
    return world;
  }

  test("is closed first, and opened again in the same pass", async () => {
    const world = await turned();

    const { sent } = await world.report("sync");

    expect(sent.join()).toMatch(/REVOKE[^,]*`top`.*secret.*`kept`.*GRANT[^,]*`top`/s);
    await world.expectSettled();
  });

  test("stays closed, and pending, if the pass is stopped half way", async () => {
    const world = await turned();

    const report = await drained(world);

    expect(get(world.databricks.unity, "tables/main.hr.middle").view_definition).toContain("`open`");
    expect([readersOfTop(world), objectOf(report, "sales.top").status]).toEqual([[], "pending"]);
    await world.converge();
    expect(readersOfTop(world)).toEqual(["analysts SELECT"]);
  });
});

test("a view is closed first though the one between it and the table is out of scope", async () => {
  const world = await chain();
  permit(world);
  world.hold(glueTable("hr.open", { location: "s3://lake/moved/" }), secret, top, view("hr.middle", "hr.open"));
  run(world, "REVOKE SELECT ON TABLE main.hr.middle FROM `analysts`");
  await world.report("sync", "--include", "hr.middle");

  const { sent } = await world.report("sync", "--exclude", "hr.middle");

  expect(sent.join()).toMatch(/REVOKE[^,]*`top`.*moved/s);
});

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

  test("nor where the table has another name in Glue than when the view was made", async () => {
    const over = view("sales.top", "hr.open");
    const world = await synced([open, over], "hr.open", "sales.top");
    world.write("mappings/names.yaml", [{ match: "hr2.*", to: "main.hr.{table}" }]);
    await world.report("cutover", "sales.top", "--to", "released", "--allow", "unverified");
    world.hold(glueTable("hr2.open", { location: "s3://lake/hr/open/" }), over);
    permit(world, "hr2.open", "sales.top");
    await world.report("sync");

    world.hold(glueTable("hr2.open", { location: "s3://lake/secret/" }), over);
    permit(world);

    await expectHeld(world, "hr2.open");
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
  world.write("mappings/names.yaml", HAND_OVER);

  const narrow = await world.report("sync", "--include", "hr.*", "--allow", "rename");

  expect(messagesOf(objectOf(narrow, "hr.secret"), "hazard").join()).toContain("sales.top reads the name main.hr.open");
  for (const _ of [1, 2]) await world.report("sync", "--allow", "rename");
  await world.expectSettled();
  expect(pathOfOpen(world)).toBe(`${LAKE}/hr/secret`);
});

test("nor does it go to another table that the view reads too", async () => {
  const both = athenaView("sales.top", "SELECT id FROM hr.open EXCEPT SELECT id FROM hr.secret", { id: "bigint" });
  const world = await synced([open, secret, both]);
  world.write("mappings/names.yaml", HAND_OVER);

  await expectHeld(world, "hr.secret", "--include", "hr.*", "--allow", "rename");
  await expectHeld(world, "hr.secret", "--allow", "rename");

  await world.report("sync", "--allow", "rename,under-view");
  await world.converge();
  expect(pathOfOpen(world)).toBe(`${LAKE}/hr/secret`);
});

test.each(["Main.hr.open", "`main`.`hr`.`open`"])("nor while an override reads it as %s", async (name) => {
  const world = await synced([open, secret]);
  world.write("mappings/views/sales.top.sql", `SELECT id FROM ${name}`);
  world.hold(open, secret, view("sales.top", "hr.open"));
  await world.report("sync");
  world.write("mappings/names.yaml", HAND_OVER);

  for (const _ of [1, 2]) await expectHeld(world, "hr.secret", "--allow", "rename");

  world.write("mappings/views/sales.top.sql", "SELECT id FROM main.hr.old");
  for (const _ of [1, 2]) await world.report("sync", "--allow", "rename");
  expect(pathOfOpen(world)).toBe(`${LAKE}/hr/secret`);
});

test("but it does go to the table that Glue has turned the view to", async () => {
  const world = await synced([open, secret, view("sales.top", "hr.open")]);
  world.write("mappings/names.yaml", HAND_OVER);
  world.hold(open, secret, view("sales.top", "hr.secret"));

  await world.report("sync", "--allow", "rename");

  expect(pathOfOpen(world)).toBe(`${LAKE}/hr/secret`);
  await world.expectSettled();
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

test("nor does a table that is held at its old files, though the state is lost", async () => {
  const world = await synced([glueTable("hr.open", { location: "s3://lake/secret/" })]);
  permit(world, "hr.open");
  world.hold(open);

  await world.report("sync", "--state", "new.db");

  expect([pathOfOpen(world), grantsOf(world.databricks.unity, "main.hr.open")]).toEqual([`${LAKE}/secret`, []]);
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

describe("a USE of ours", () => {
  /** What a pass grants above the table when its reader is first let in. */
  async function usesAfter(grants: readonly string[], to = "analysts"): Promise<string[]> {
    const world = await synced([open, secret, glueTable("sales.t")]);
    world.write("mappings/principals.yaml", [{ from: role("analysts"), to }]);
    for (const grant of grants) run(world, `GRANT ${grant}`);
    permit(world, "hr.open");
    return (await world.report("sync", "--full")).sent.filter((sql) => sql.startsWith("GRANT USE"));
  }

  test.each([
    ["SELECT ON SCHEMA main.hr TO `account users`", "analysts"],
    ["SELECT ON SCHEMA main.hr TO `bob@acme.com`", "Bob@acme.com"],
    ["SELECT ON SCHEMA main.hr TO `bi`", "account users"],
    ["SELECT ON TABLE main.hr.secret TO `analysts`", "analysts"],
  ])("does not wake %s for %s", async (grant, to) => {
    expect(await usesAfter([grant], to)).toEqual([]);
  });

  test.each([
    ["stays dormant", ["SELECT ON TABLE main.sales.t TO `analysts`"]],
    ["is awake already", ["USE CATALOG, USE SCHEMA, SELECT ON CATALOG main TO `account users`"]],
    ["gives no more than Lake Formation", ["SELECT ON TABLE main.hr.open TO `account users`"]],
  ])("is granted beside a grant that %s", async (_, grants) => {
    expect(await usesAfter(grants)).toHaveLength(2);
  });

  test("does not wait for a table that could not be created", async () => {
    const world = await synced([open]);
    world.hold(open, secret);
    world.write(
      "mappings/principals.yaml",
      ["analysts", "others"].map((to) => ({ from: role(to), to })),
    );
    const isCreate = ({ text }: Call) => text.startsWith("CREATE EXTERNAL");
    world.databricks.intercept = (call) => (isCreate(call) ? { sqlError: "[PERMISSION_DENIED] No." } : undefined);
    await world.report("sync");
    run(world, "REVOKE USE CATALOG ON CATALOG main FROM `others`");
    permit(world, "hr.open");

    const report = await world.report("sync");

    expect(objectOf(report, "hr.secret").status).toBe("failed");
    expect(report.sent).toContain("GRANT USE CATALOG ON CATALOG `main` TO `analysts`");
  });

  test("is still pending after a pass that was stopped before it", async () => {
    const world = await synced([]);
    world.hold(open);
    permit(world, "hr.open");

    const reports = [await drained(world), await world.report("status")];

    expect(reports.map((report) => objectOf(report, "hr").status)).toEqual(["pending", "pending"]);
  });
});
