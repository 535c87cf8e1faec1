import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { deltaTable, glueTable } from "../acceptance/tables.js";
import { objectOf, startWorld, type World } from "../acceptance/world.js";
import { grantsOf } from "../change/unity-contents.js";
import { role, selectFor, viewOver } from "../report/retailer.js";

const ESTATE = {
  open: glueTable("hr.open"),
  secret: glueTable("hr.secret"),
  low: viewOver("hr.low", "hr.open"),
  delta: deltaTable("hr.delta"),
  top: viewOver("hr.top", "hr.low"),
};
const WIDER = glueTable("hr.open", { columns: { id: "bigint", email: "string", salary: "int" } });

/** Analysts were granted `readable`. Then the state is lost, and Glue changes. */
async function lost(readable: string[], changes: Partial<typeof ESTATE>): Promise<World> {
  const world = await startWorld();
  world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
  world.hold(...Object.values(ESTATE));
  world.glue.permissions = [selectFor("others", "hr.secret"), ...readable.map((each) => selectFor("analysts", each))];
  await world.report("sync");
  rmSync(join(world.cwd, "state"), { recursive: true });
  world.hold(...Object.values({ ...ESTATE, ...changes }));
  return world;
}

async function expectWithheld(world: World, label: string): Promise<void> {
  // The second pass has a record to go by, and may have claimed the grant from a partial reading.
  for (const why of [/--allow unclaimed-grants/, /--allow (unclaimed-grants|under-view)|access-unknown/]) {
    const report = await world.report("sync");
    expect(report.sent).toEqual([]);
    expect(objectOf(report, label).status).toBe("withheld");
    expect(JSON.stringify(objectOf(report, label).findings)).toMatch(why);
  }
}

describe.each(["ListPermissions", "ListDataCellsFilter"])("with the state lost and %s denied", (denied) => {
  test("a granted view takes no new query", async () => {
    const world = await lost(["hr.open", "hr.low"], { low: viewOver("hr.low", "hr.secret") });
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.low");
  });

  test("nor does a view below a granted one", async () => {
    const world = await lost(["hr.open", "hr.low", "hr.top"], { low: viewOver("hr.low", "hr.secret") });
    world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.low FROM `analysts`");
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.low");
  });

  test("a new column waits, and is masked once Lake Formation is read", async () => {
    const world = await lost(["hr.open"], { open: WIDER });
    world.glue.permissions = [selectFor("analysts", "hr.open", ["id", "email"])];
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.open");

    world.glue.heal();
    const { sent } = await world.report("sync");

    expect(sent).toContainEqual(expect.stringMatching(/ADD COLUMNS.*`salary` \w+ MASK/s));
    expect(grantsOf(world.databricks.unity, "main.hr.open")).toEqual(["analysts SELECT"]);
  });

  test("a granted table keeps its name", async () => {
    const world = await lost(["hr.secret"], { secret: glueTable("hr.sealed", { location: "s3://lake/hr/secret/" }) });
    world.glue.permissions = [selectFor("others", "hr.sealed")];
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.sealed");
  });

  test("a grant to someone who is not mapped holds nothing back", async () => {
    const world = await lost([], { open: WIDER });
    world.databricks.unity.execute("GRANT SELECT ON TABLE main.hr.open TO `visitors`");
    world.glue.fail(denied, "deny");
    expect(objectOf(await world.report("sync"), "hr.open").status).toBe("applied");
  });
});

test("a view whose grant Lake Formation no longer bears out keeps its query until that is revoked", async () => {
  const world = await lost(["hr.open", "hr.low"], { low: viewOver("hr.low", "hr.secret") });
  await expectWithheld(world, "hr.low");

  world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.low FROM `analysts`");

  expect(objectOf(await world.report("sync", "--full"), "hr.low").status).toBe("applied");
});

test("grants that cannot be read are taken to be there", async () => {
  const world = await lost(["hr.open", "hr.low", "hr.top"], { low: viewOver("hr.low", "hr.secret") });
  world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.low FROM `analysts`");
  world.databricks.intercept = ({ text }) =>
    text.includes("permissions/table/main.hr.top") ? { status: 403 } : undefined;

  const { stdout } = await world.run("sync", "--format", "json");

  const statuses = ["hr.low", "hr.top"].map((label) => objectOf(JSON.parse(stdout), label).status);
  expect(statuses).toEqual(["withheld", "failed"]);
});

test.each(["was lost", "was kept"])(
  "a mask stays for a grant though Lake Formation has none left, and the state %s",
  async (state) => {
    const world = await startWorld();
    world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
    world.hold(ESTATE.open);
    world.glue.permissions = [selectFor("analysts", "hr.open", ["id"])];
    await world.report("sync");
    world.databricks.unity.execute("GRANT SELECT ON TABLE main.hr.open TO `visitors`");
    world.glue.permissions = [];
    if (state === "was lost") rmSync(join(world.cwd, "state"), { recursive: true });

    const sent = [...(await world.report("sync")).sent, ...(await world.report("sync", "--full")).sent];

    expect(sent.filter((sql) => sql.includes("DROP"))).toEqual([]);
  },
);

test("a whole reading does not end the hold below a view, and the hazard does", async () => {
  const world = await lost(["hr.open", "hr.low", "hr.top"], { low: viewOver("hr.low", "hr.secret") });
  world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.low FROM `analysts`");
  await expectWithheld(world, "hr.low");

  expect(objectOf(await world.report("sync", "--allow", "unclaimed-grants"), "hr.low").status).toBe("applied");
});

test("a Delta table goes ahead once its grant is revoked, whatever has been granted since", async () => {
  const world = await lost(["hr.delta"], { delta: deltaTable("hr.delta", { location: "s3://lake/hr/moved/" }) });
  world.glue.permissions = [selectFor("others", "hr.secret")];
  await expectWithheld(world, "hr.delta");

  world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.delta FROM `analysts`");
  world.databricks.unity.execute("GRANT MODIFY ON TABLE main.hr.delta TO `analysts`");

  // Only the state could tell a move in Glue from an edit of locations.yaml.
  const report = await world.report("sync", "--full", "--allow", "relocate");
  expect(objectOf(report, "hr.delta").status).toBe("applied");
});

test("a released table's grants are read once, and still count when it is taken back", async () => {
  const world = await lost(["hr.open"], {});
  await world.report("sync");
  await world.report("cutover", "hr.open", "--to", "released", "--allow", "unverified");
  rmSync(join(world.cwd, "state"), { recursive: true });
  world.glue.fail("ListPermissions", "deny");
  await world.report("sync");
  world.databricks.requests.length = 0;
  await world.report("sync");
  expect(world.databricks.requests.filter(({ path }) => path.includes("permissions/table"))).toEqual([]);

  await world.report("cutover", "hr.open", "--to", "relocated");
  world.hold(...Object.values({ ...ESTATE, open: WIDER }));

  await expectWithheld(world, "hr.open");
});
