import { join } from "node:path";
import { expect, test } from "vitest";
import { sqliteDriver } from "../../src/config/sqlite-driver.js";
import { glueTable, hiveView } from "../acceptance/tables.js";
import { startWorld } from "../acceptance/world.js";
import { ledgerStories } from "./ledger-stories.js";

ledgerStories(async () => {});

test("a pass with no change rewrites no record, outcome or asset", async () => {
  const world = await startWorld({ purview: true });
  world.hold(
    glueTable("db.t", { columns: { id: ["bigint", "The key"] } }),
    hiveView("db.v", "SELECT id FROM db.t", { id: "bigint" }),
  );
  // The second pass learns the new tables' ids.
  for (const _ of [1, 2]) expect((await world.report("sync")).code).toBe(0);
  const file = new (sqliteDriver())(join(world.cwd, "state/unglue.db"));
  for (const name of ["applied", "objects", "assets"])
    file.exec(`CREATE TRIGGER no_${name} BEFORE INSERT ON ${name} BEGIN SELECT RAISE(FAIL, 'wrote ${name}'); END`);
  file.close();

  expect(await world.report("sync")).toMatchObject({ code: 0, summary: { "in-sync": 3 } });

  world.hold(glueTable("db.other"));
  expect((await world.run("sync")).stderr).toContain("wrote applied");
});
