import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { codesOf, objectOf, startWorld, type World } from "../acceptance/world.js";
import { grantsOf } from "../change/unity-contents.js";
import { role, selectFor, viewOver } from "../report/retailer.js";

const ESTATE = {
  open: glueTable("hr.open"),
  secret: glueTable("hr.secret"),
  low: viewOver("hr.low", "hr.open"),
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

async function expectWithheld(world: World, label: string, code: string): Promise<void> {
  // The second pass has a record to go by.
  for (const _ of [1, 2]) {
    const report = await world.report("sync");
    expect(report.sent).toEqual([]);
    expect(objectOf(report, label).status).toBe("withheld");
    expect(codesOf(objectOf(report, label))).toContain(code);
  }
}

describe.each(["ListPermissions", "ListDataCellsFilter"])("with the state lost and %s denied", (denied) => {
  test("a granted view takes no new query", async () => {
    const world = await lost(["hr.open", "hr.low"], { low: viewOver("hr.low", "hr.secret") });
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.low", "access-unknown");
  });

  test("nor does a view below a granted one", async () => {
    const world = await lost(["hr.open", "hr.low", "hr.top"], { low: viewOver("hr.low", "hr.secret") });
    world.databricks.unity.execute("REVOKE SELECT ON TABLE main.hr.low FROM `analysts`");
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.low", "hazard");
  });

  test("a new column waits, and is masked once Lake Formation is read", async () => {
    const world = await lost(["hr.open"], { open: WIDER });
    world.glue.permissions = [selectFor("analysts", "hr.open", ["id", "email"])];
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.open", "access-unknown");

    world.glue.heal();
    const { sent } = await world.report("sync");

    expect(sent).toContainEqual(expect.stringMatching(/ADD COLUMNS.*`salary` \w+ MASK/s));
    expect(grantsOf(world.databricks.unity, "main.hr.open")).toEqual(["analysts SELECT"]);
  });

  test("a granted table keeps its name", async () => {
    const world = await lost(["hr.secret"], { secret: glueTable("hr.sealed", { location: "s3://lake/hr/secret/" }) });
    world.glue.permissions = [selectFor("others", "hr.sealed")];
    world.glue.fail(denied, "deny");
    await expectWithheld(world, "hr.sealed", "access-unknown");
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
  await expectWithheld(world, "hr.low", "access-unknown");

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
