import { expect, test } from "vitest";
import { athenaView, glueTable } from "../acceptance/tables.js";
import { codesOf, objectOf, startWorld } from "../acceptance/world.js";
import { grantsOf } from "../change/unity-contents.js";
import { role, selectFor } from "../report/retailer.js";

test("a view reads no new table while a granted view above it is out of sight", async () => {
  const world = await startWorld({ settings: { policy: { allow: ["mass-removal"] } } });
  const view = (label: string, from: string) => athenaView(label, `SELECT id FROM ${from}`, { id: "bigint" });
  const rest = [glueTable("hr.open"), glueTable("hr.secret"), view("sales.top", "hr.middle")];
  world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
  world.glue.permissions = ["hr.open", "hr.middle", "sales.top"].map((label) => selectFor("analysts", label));
  world.hold(...rest, view("hr.middle", "hr.open"));
  await world.report("sync");
  expect(grantsOf(world.databricks.unity, "main.sales.top")).toEqual(["analysts SELECT"]);
  world.hold(...rest, view("hr.middle", "hr.secret"));

  const narrow = await world.report("sync", "--include", "hr.*");
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "sales" });
  const denied = await world.report("sync");

  for (const pass of [narrow, denied]) {
    expect(pass.sent.join()).not.toContain("secret");
    expect(codesOf(objectOf(pass, "hr.middle"))).toContain("access-unknown");
  }
  world.glue.heal();
  expect((await world.converge()).sent.join()).toMatch(/REVOKE.*`top`.*`secret`/s);
});
