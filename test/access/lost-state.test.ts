import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { gluePartition, glueTable } from "../acceptance/tables.js";
import { objectOf, startWorld, type World } from "../acceptance/world.js";
import { get, grantsOf } from "../change/unity-contents.js";
import { role, selectFor } from "../report/retailer.js";

const keys = { day: "string" };
const sound = glueTable("hr.staff", { keys });
const TABLES = { "in-sync": sound, blocked: glueTable("hr.staff", { keys, columns: { odd: "notrealtype" } }) };
const run = (world: World, sql: string) => world.databricks.unity.execute(sql);
const readers = (world: World) => grantsOf(world.databricks.unity, "main.hr.staff");

function permit(world: World, ...groups: string[]): void {
  world.glue.permissions = ["others", ...groups].map((group) => selectFor(group, "hr.staff"));
}

async function lost(status: keyof typeof TABLES, ...groups: string[]): Promise<World> {
  const world = await startWorld();
  world.write(
    "mappings/principals.yaml",
    ["analysts", "auditors"].map((to) => ({ from: role(to), to })),
  );
  world.hold(sound, gluePartition(sound, ["mon"]));
  permit(world, ...groups);
  await world.report("sync");
  world.hold(TABLES[status], gluePartition(sound, ["mon"]));
  rmSync(join(world.cwd, "state"), { recursive: true });
  return world;
}

async function unread(world: World): Promise<void> {
  world.glue.fail("ListPermissions", "deny");
  await world.report("sync");
  world.glue.heal();
}

/** Each is a sync that cannot tell whose the grants are. */
const FIRST_PASSES: Readonly<Record<string, (world: World) => Promise<void>>> = {
  "cannot read Lake Formation": unread,
  async "reads only part of it"(world) {
    const { permissions } = world.glue;
    permit(world);
    world.glue.fail("ListDataCellsFilter", "deny");
    await world.report("sync");
    world.glue.heal();
    world.glue.permissions = permissions;
  },
  async "finds that someone else owns the table"(world) {
    const { owner } = get(world.databricks.unity, "tables/main.hr.staff");
    run(world, `GRANT MANAGE ON SCHEMA main.hr TO \`${owner}\``);
    run(world, "ALTER TABLE main.hr.staff OWNER TO `bob`");
    await world.report("sync");
    run(world, `ALTER TABLE main.hr.staff OWNER TO \`${owner}\``);
  },
};

describe.each(["in-sync", "blocked"] as const)("with the state lost, a table that is %s", (status) => {
  test.each(Object.entries(FIRST_PASSES))("follows a later revoke, though the first pass %s", async (_, first) => {
    const world = await lost(status, "analysts");
    await first(world);
    expect(objectOf(await world.report("sync"), "hr.staff").status).toBe(status);
    expect(readers(world)).toEqual(["analysts SELECT"]);

    permit(world);
    await world.report("sync");

    expect(readers(world)).toEqual([]);
  });

  test.each(["ListPermissions", "ListDataCellsFilter"])(
    "lets the warehouse sleep while %s is denied, and after",
    async (denied) => {
      const world = await lost(status);
      const sessionsOfSecondPass = async (): Promise<number> => {
        await world.report("sync");
        const { sessions } = world.databricks;
        await world.report("sync");
        return world.databricks.sessions - sessions;
      };

      world.glue.fail(denied, "deny");
      expect(await sessionsOfSecondPass()).toBe(0);
      world.glue.heal();
      expect(await sessionsOfSecondPass()).toBe(0);
    },
  );
});

test("what others grant after the first whole reading stays theirs", async () => {
  const world = await lost("in-sync", "analysts");
  await unread(world);
  await world.report("sync");
  run(world, "GRANT SELECT ON TABLE main.hr.staff TO `auditors`");
  permit(world, "analysts", "auditors");
  await world.report("sync");

  permit(world);
  await world.report("sync");

  expect(readers(world)).toEqual(["auditors SELECT"]);
});
