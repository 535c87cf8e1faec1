import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Report } from "../../src/report/report.js";
import type { Entry } from "../servers/glue-estate.js";
import { athenaView, gluePartition, glueTable } from "./tables.js";
import { LAKE, objectOf, startWorld, type World } from "./world.js";

const keys = { day: "string" };
const standing = ({ objects }: Report) => objects.map(({ partitionsListedAt, ...rest }) => rest);

async function pass(world: World, ...args: string[]) {
  world.glue.calls.length = 0;
  const report = await world.report(...args);
  const calls = world.glue.calls.filter(({ operation }) => operation === "GetPartitions");
  return { ...report, calls, listed: calls.map(({ input }) => input.TableName).sort() };
}

function estate(...names: string[]): Entry[] {
  return names.flatMap((name) => {
    const table = glueTable(`db.${name}`, { keys });
    return [table, gluePartition(table, ["1"])];
  });
}

test("tables that the budget spares stay as they were, and all get their turn", async () => {
  const world = await startWorld({ settings: { glue: { partitionCalls: 2 } } });
  const [blocked, templated] = [
    glueTable("db.blocked", { keys }),
    glueTable("db.viewed", { keys, location: "s3://b/v" }),
  ];
  const outside = { ...gluePartition(blocked, ["1"]), StorageDescriptor: { Location: "s3://other/1" } };
  world.hold(...estate("a", "b"), blocked, outside, templated, gluePartition(templated, ["1"], "d1"));
  expect((await pass(world, "sync")).listed).toEqual(["a", "b", "blocked", "viewed"]);
  const whole = await pass(world, "sync", "--full");
  expect(whole.listed).toHaveLength(4);
  expect([objectOf(whole, "db.blocked").status, objectOf(whole, "db.viewed").read]).toEqual(["blocked", "decoded"]);

  const seen = new Set<string>();
  for (let round = 0; round < 3; round++) {
    const next = await pass(world, "sync");
    expect([next.listed.length, next.sent, standing(next)]).toEqual([2, [], standing(whole)]);
    const renewed = next.objects.filter(
      (each, at) => each.partitionsListedAt !== whole.objects[at]?.partitionsListedAt,
    );
    for (const name of next.listed) seen.add(name);
    expect(renewed.map(({ name }) => name)).toEqual([...seen].sort());
  }
  expect(seen.size).toBe(4);

  expect(objectOf(await world.report("status"), "db.a").partitionsListedAt).toMatch(/^\d{4}-.*Z$/);
  expect((await world.run("status")).stdout).toMatch(/db\.a .*partitions listed \d+ \w+ ago/);
  const state = () => readFileSync(join(world.cwd, "state/unglue.db"));
  const before = state();
  expect((await pass(world, "plan")).listed).toHaveLength(4);
  expect(state().equals(before)).toBe(true);
});

test("the table that changed last is listed by every pass, and one that is due whatever the budget", async () => {
  const world = await startWorld({ settings: { glue: { partitionCalls: 2 } } });
  world.hold(...estate("a", "b", "c", "d"));
  await world.run("sync");
  const add = (at: number, day: string) => world.glue.partitions.push(gluePartition(world.glue.tables[at], [day]));
  add(3, "2");
  await world.run("sync", "--full");
  for (const day of ["3", "4"]) {
    add(3, day);
    const { listed, sent } = await pass(world, "sync");
    expect([listed.length, sent]).toEqual([2, [expect.stringContaining(`\`day\` = '${day}'`)]]);
  }
  world.configure({ glue: { partitionCalls: 2, partitionHours: 1e-9 } });
  expect((await pass(world, "sync")).listed).toHaveLength(4);
});

test("a spared table is listed before it is re-created, and one that cannot be listed loses nothing", async () => {
  const world = await startWorld({ settings: { glue: { partitionCalls: 0 }, policy: { allow: ["relocate"] } } });
  world.hold(...estate("a", "b"));
  await world.run("sync");
  world.glue.partitions = world.glue.tables.map((table) => gluePartition(table, ["2"]));
  expect(await pass(world, "sync")).toMatchObject({ listed: [], sent: [] });

  world.write("mappings/locations.yaml", [
    { from: "s3://lake/", to: `${LAKE}/` },
    { from: "s3://lake/db/a", to: `${LAKE}/moved` },
  ]);
  expect(await pass(world, "sync")).toMatchObject({ listed: ["a"], summary: { applied: 1 } });
  const shown = (name: string) => world.databricks.unity.execute(`SHOW PARTITIONS main.db.${name}`);
  expect([shown("a"), shown("b")]).toEqual([[{ partition: "day=2" }], [{ partition: "day=1" }]]);

  world.glue.tables[1].Description = "new";
  world.glue.fail("GetPartitions", "deny");
  await world.run("sync");
  expect(shown("b")).toEqual([{ partition: "day=1" }]);
  world.glue.heal();
  expect((await pass(world, "sync")).listed).toEqual(["b"]);
  expect(shown("b")).toEqual([{ partition: "day=2" }]);
});

test("a long listing goes in segments, and one that fails drops nothing", async () => {
  const world = await startWorld();
  const table = glueTable("db.big", { keys: { n: "int" } });
  world.hold(table, ...Array.from({ length: 10_600 }, (_, n) => gluePartition(table, [String(n)])));
  world.glue.pageSize = 200;
  const first = await pass(world, "sync");
  expect(first.sent.filter((sql) => sql.includes("PARTITION ("))).toHaveLength(22);
  expect(objectOf(first, "db.big").changes[0]?.statements).toEqual(first.sent.slice(-23));

  world.glue.partitions.push(gluePartition(table, ["-1"]));
  const next = await pass(world, "sync");
  expect(next.sent).toEqual([expect.stringMatching(/ADD\s+PARTITION \(`n` = '-1'\) LOCATION '[^']*'$/)]);
  expect(next.calls.length).toBeLessThanOrEqual(1.1 * 54);
  expect(new Set(next.calls.map(({ input }) => input.Segment.SegmentNumber)).size).toBeGreaterThan(3);

  world.glue.partitions = world.glue.partitions.slice(600);
  world.glue.fail("GetPartitions", "deny", { when: (input) => input.Segment.SegmentNumber === 2 && input.NextToken });
  const cut = await pass(world, "sync");
  expect([cut.sent, objectOf(cut, "db.big").findings[0]?.code]).toEqual([[], "partitions-unreadable"]);
  world.glue.heal();
  const [change] = objectOf(await world.converge(), "db.big").changes;
  expect([change?.kind, change?.count, change?.fields.length]).toEqual(["drop-partition", 600, 100]);
  expect(world.databricks.unity.execute("SHOW PARTITIONS main.db.big")).toHaveLength(10_001);
});

test("a table whose SerDe changes along with its partitions' is not judged by the old copy", async () => {
  const world = await startWorld({ settings: { glue: { partitionCalls: 0 } } });
  for (const delimiter of [",", ";"]) {
    const table = glueTable("db.text", { format: "lazy", keys, serde: { "field.delim": delimiter } });
    world.hold(table, gluePartition(table, ["1"]));
    expect(objectOf(await world.report("sync"), "db.text").status).toBe("applied");
  }
});

test("no view is created on the strength of an old listing", async () => {
  const world = await startWorld({ settings: { glue: { partitionCalls: 0 } } });
  const days = glueTable("db.days", { keys: { day: "string" } });
  const [inside, outside] = [gluePartition(days, ["1"]), gluePartition(days, ["2"])];
  outside.StorageDescriptor.Location = "s3://lake/elsewhere/2";
  world.hold(days, inside);
  await world.report("sync");
  world.hold(days, inside, outside, athenaView("db.over", "SELECT id FROM db.days", { id: "bigint" }));

  const synced = await world.report("sync");

  expect([synced.sent, objectOf(synced, "db.over").status]).toEqual([[], "blocked"]);
});
