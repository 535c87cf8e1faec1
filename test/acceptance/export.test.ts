import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { MAIN } from "./cli.js";
import { filesIn } from "./files.js";
import { gluePartition, glueTable } from "./tables.js";
import { startWorld, statementsOf, type World } from "./world.js";

const EXAMPLE = fileURLToPath(new URL("../../examples/", import.meta.url));

async function smallWorld(): Promise<World> {
  const world = await startWorld();
  const orders = glueTable("raw.orders", { keys: { day: "date" } });
  world.hold(orders, gluePartition(orders, ["2024-01-01"]), glueTable("curated.sales"));
  world.glue.tags = [{ database: "raw", table: "orders", column: "email", key: "pii", value: "email" }];
  return world;
}

function bundle({ cwd }: World, folder = "out"): Record<string, string> {
  const files = filesIn(join(cwd, folder));
  const stamp = JSON.parse(files["report.json"] ?? "").generatedAt;
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace(stamp, "")]));
}

test("an export needs no target and no state, gives the same bytes twice, and plans as live Glue does", async () => {
  const world = await smallWorld();
  const exported = await world.report("export", "--out", "out");
  const first = bundle(world);
  world.glue.databases.reverse();
  world.glue.tables.reverse();
  await world.run("export", "--out", "out");

  expect(bundle(world)).toEqual(first);
  expect(world.databricks.requests).toEqual([]);
  expect(existsSync(join(world.cwd, "state"))).toBe(false);
  const [live, saved] = [await world.report("plan"), await world.report("plan", "--from", "out/glue")];
  expect({ ...saved, generatedAt: "" }).toEqual({ ...live, generatedAt: "" });
  expect(statementsOf(exported.objects)).toEqual([
    "CREATE CATALOG IF NOT EXISTS `main`",
    ...statementsOf(live.objects),
  ]);
});

test("the example's bundle builds everything from nothing, in both targets", async () => {
  const world = await startWorld({ purview: true });
  const example = ["--from", join(EXAMPLE, "glue"), "--mappings", join(EXAMPLE, "mappings")];
  const exported = await world.report("export", "--out", "out", ...example);

  const scripts = Object.values(filesIn(join(world.cwd, "out/unity"))).join("");
  const statements = Buffer.from(scripts, "latin1").toString().split(";\n").slice(0, -1);
  expect(statements).toHaveLength(statementsOf(exported.objects).length);
  for (const sql of statements) world.databricks.unity.execute(sql);
  for (const [name, text] of Object.entries(filesIn(join(world.cwd, "out/purview")))) {
    const path = `/datamap/api/atlas/v2/${name.includes("typedefs") ? "types/typedefs" : "entity/bulk"}`;
    const request = { method: "POST", path, query: { "api-version": "2023-09-01" }, body: JSON.parse(text) } as const;
    expect(world.purview?.purview.handle(request), name).toMatchObject({ status: 200 });
  }

  world.configure({ purview: { endpoint: undefined } });
  await world.expectSettled(...example);
});

test("an export that fails leaves the earlier bundle whole, and one that succeeds leaves none of it", async () => {
  const world = await smallWorld();
  await world.run("export", "--out", "out");
  world.write("out/NOTES.md", "Reviewed");
  const before = filesIn(join(world.cwd, "out"));

  world.glue.fail("GetTables", "expire");
  expect((await world.run("export", "--out", "out")).code).toBe(1);
  expect(filesIn(join(world.cwd, "out"))).toEqual(before);

  world.glue.heal();
  await world.run("export", "--out", "out", "--exclude", "curated.*");
  expect(readdirSync(join(world.cwd, "out")).sort()).toEqual([
    "NOTES.md",
    "access.csv",
    "azcopy.sh",
    "glue",
    "purview",
    "report.html",
    "report.json",
    "unity",
  ]);
  expect(Object.values(filesIn(join(world.cwd, "out/unity"))).join()).not.toContain("sales");
});

test.each([
  ["a folder that holds other files of the same names", "mine", "is not from an earlier export"],
  ["a path through a file", "mine/glue/notes.txt/out", "Cannot write to"],
])("an export refuses %s", async (_, out, message) => {
  const world = await smallWorld();
  world.write("mine/glue/notes.txt", "Mine");
  const before = filesIn(world.cwd);
  const { code, stderr } = await world.run("export", "--out", out);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(filesIn(world.cwd)).toEqual(before);
});

test("an export that runs out of room leaves the earlier bundle as it was", async () => {
  const world = await smallWorld();
  await world.run("export", "--out", "out");
  const before = filesIn(world.cwd);

  const limited = ["-c", 'ulimit -f 2 && exec "$@"', "sh", process.execPath, MAIN, "export", "--out", "out"];
  const env = { PATH: process.env.PATH, HOME: world.cwd, AWS_EC2_METADATA_DISABLED: "true", ...world.env };
  const failure = await promisify(execFile)("sh", limited, { cwd: world.cwd, env }).catch((error) => error);

  expect(failure).toMatchObject({ code: 1, stderr: expect.stringMatching(/Cannot write to out: EFBIG/) });
  expect(filesIn(world.cwd)).toEqual(before);
});
