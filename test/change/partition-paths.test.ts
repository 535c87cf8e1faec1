import { expect, onTestFinished, test } from "vitest";
import { LAKE } from "../acceptance/world.js";
import { FaultyTarget } from "./faulty-target.js";
import { type GlueEdit, RandomEstate, type TableModel } from "./random-estate.js";
import { partitionsOf } from "./unity-contents.js";

/** One synced table, main.db.x0 at x0/v, with a partition in p0. */
async function start(keys: string[]) {
  const [estate, target] = [new RandomEstate(), new FaultyTarget()];
  onTestFinished(() => target.close());
  estate.apply({ edit: "create", table: 0, n: 0 });
  const table: TableModel = Object.assign(estate.tables[0] as TableModel, { keys });
  await target.sync(estate);
  return {
    target,
    table,
    estate,
    partial: { snapshot: () => estate.snapshot("partitions") },
    edit: (edit: GlueEdit["edit"], n = 0) => estate.apply({ edit, table: 0, n }),
    paths: () => partitionsOf(target.unity, "main.db.x0"),
  };
}

test("partitions stay where they are when their table moves to the folder above, or back", async () => {
  const { target, estate, edit, paths } = await start(["day"]);

  for (const move of ["ascend", "descend"] as const) {
    edit(move);
    expect((await target.sync(estate))?.summary).toEqual({ applied: 1, "in-sync": 1 });
    expect(paths(), move).toEqual({ "day=2024-01-01": `${LAKE}/x0/v/p0` });
  }
});

test("a partition that went with its keys on a partial listing is not taken for one of the new keys", async () => {
  const { target, table, estate, partial, paths } = await start(["day", "region"]);
  table.keys = ["day"];
  table.partitions = new Map([["2024-01-02", "p1"], ...table.partitions]);
  await target.sync(partial);

  await target.sync(estate);

  expect(paths()).toEqual({ "day=2024-01-01": `${LAKE}/x0/v/p0`, "day=2024-01-02": `${LAKE}/x0/v/p1` });
});

test("keys that change places do not hand an unlisted partition's values to each other", async () => {
  const { target, table, partial, paths } = await start(["day", "region"]);
  table.keys = ["region", "day"];

  target.policy = { ...target.policy, allow: [] };
  const report = await target.sync(partial);
  expect(JSON.stringify(report?.objects.at(-1)?.findings)).toContain("--allow drop-partition");

  target.policy = { ...target.policy, allow: ["drop-partition"] };
  await target.sync(partial);
  expect(paths()).toEqual({});
});

test("a partition that moved with its table on a partial listing is put right by the next whole one", async () => {
  const { target, table, estate, partial, edit, paths } = await start(["day"]);
  edit("relocate");
  await target.sync(partial);
  edit("movePartition");

  expect((await target.sync(estate, [], true))?.summary).toEqual({ applied: 1, "in-sync": 1 });
  expect(paths()).toEqual({ "day=2024-01-01": `${LAKE}/${table.folder}/x2` });
});

test.each([
  ["moved, and Glue moves them back", ["addMonth"], "moveAllOrBack"],
  ["added, and Glue moves them", [], "addMonth"],
] as const)("a crash comes while more partitions than are read back are being %s", async (_, before, during) => {
  const { target, table, estate, edit, paths } = await start(["day"]);
  for (const each of before) edit(each);
  await target.sync(estate);
  edit(during);
  await target.sync(estate, [{ at: 1, anyCall: false, fault: "death" }]);
  edit("moveAllOrBack");

  await target.sync(estate);

  const wanted = [...table.partitions].map(([day, folder]) => [`day=${day}`, `${LAKE}/x0/v/${folder}`]);
  expect(paths()).toEqual(Object.fromEntries(wanted));
});

test("a crash after a table's partitions were added at its new place costs no statement for each", async () => {
  const { target, estate, edit } = await start(["day"]);
  edit("addMonth");
  await target.sync(estate);
  edit("relocate");
  // Two reads, then DROP, CREATE and ADD.
  await target.sync(estate, [{ at: 9, anyCall: false, fault: "death" }]);
  expect(target.sent.at(-1)).toMatch(/ ADD\s+PARTITION/);

  await target.sync(estate);

  expect(target.sent.filter((sql) => sql.includes("SET LOCATION"))).toEqual([]);
});
