import { expect, test } from "vitest";
import { messagesOf } from "../acceptance/pipelines.js";
import { glueTable } from "../acceptance/tables.js";
import { codesOf, LAKE, objectOf, statementsOf } from "../acceptance/world.js";
import { get, grantsOf, partitionsOf, tablesIn, tagsOf } from "../change/unity-contents.js";
import { ONCE, startDaemon, until } from "../daemon/running.js";
import { allAt, copyJob, everyKind, loseState, MAPPED, mayRead, stagesOf, startEstate } from "./estate.js";

test("every kind of table moves to its copy and back with all that hangs on it, and stays where it is put", async () => {
  const world = await startEstate(everyKind(), { purview: true, settings: { purview: { rateLimit: 1000 } } });
  const { unity } = world.databricks;
  world.write("mappings/locations.yaml", []);
  world.glue.permissions = [mayRead("db.days", ["id", "day"])];
  world.glue.tags = [{ database: "db", table: "days", key: "tier", value: "gold" }];
  expect(stagesOf(await world.converge())).toEqual(allAt("mirrored"));
  unity.execute("GRANT SELECT ON TABLE main.db.delta TO stewards");
  const attached = () => ({
    grants: ["days", "delta"].flatMap((name) => grantsOf(unity, `main.db.${name}`)),
    tags: tagsOf(unity, "tables", "main.db.days"),
    masks: get(unity, "tables/main.db.days").columns.filter(({ mask }: { mask?: object }) => mask).length,
  });
  const kept = { grants: ["analysts SELECT", "stewards SELECT"], tags: { tier: "gold" }, masks: 1 };
  world.write("mappings/locations.yaml", MAPPED);

  const held = await world.report("sync");
  expect(stagesOf(held)).toEqual(allAt("mirrored"));
  expect(objectOf(held, "db.days").findings.at(-1)?.remedy).toContain("unglue cutover db.days --to relocated");
  const preview = await world.report("cutover", "db", "--to", "relocated", "--dry-run");
  expect(preview).toMatchObject({ code: 0, sent: [] });
  const moved = await world.report("cutover", "db", "--to", "relocated");

  expect(moved.code).toBe(0);
  expect(moved.sent.filter((sql) => !/^(SHOW|DESC)/.test(sql)).sort()).toEqual(statementsOf(preview.objects).sort());
  expect(partitionsOf(unity, "main.db.days")).toEqual({ "day=1": `${LAKE}/db/days/day=1` });
  expect(attached()).toEqual(kept);
  expect(stagesOf(await world.expectSettled())).toEqual(allAt("relocated"));

  const back = await world.report("cutover", "db.*", "--to", "mirrored");

  expect(back.code).toBe(0);
  expect(back.sent.filter((sql) => /`delta`.*TBLPROPERTIES/s.test(sql))).toEqual([]);
  expect(tablesIn(unity, "db").get("lines__raw")?.storage_location).toBe("s3://lake/db/lines");
  expect(attached()).toEqual(kept);
  expect(stagesOf(await world.report("status"))).toEqual(allAt("mirrored"));
  loseState(world);
  for (const _ of ["from the marks", "from the new state"])
    expect((await world.report("sync", "--allow", "relocate")).sent).toEqual([]);
  const settled = await world.expectSettled();
  expect([stagesOf(settled), Object.keys(settled.summary)]).toEqual([allAt("mirrored"), ["in-sync"]]);

  expect((await world.report("cutover", "db", "--to", "relocated")).code).toBe(0);
  loseState(world);
  await world.converge();
  expect(stagesOf(await world.expectSettled())).toEqual(allAt("relocated"));
});

test("it touches only what matches, refuses what cannot move, and lets no other hazard through", async () => {
  const elsewhere = glueTable("db.unmapped", { location: "s3://other/t" });
  const world = await startEstate([glueTable("db.t"), glueTable("db.narrow"), elsewhere]);
  world.write("mappings/locations.yaml", []);
  await world.converge();
  world.write("mappings/locations.yaml", MAPPED);
  world.hold(glueTable("db.t"), glueTable("db.narrow", { columns: { id: "bigint" } }), elsewhere, glueTable("new.t"));

  const typo = await world.run("cutover", "db.tt", "--to", "relocated");
  const result = await world.report("cutover", "db", "--to", "relocated");

  expect(typo).toMatchObject({ code: 1, stderr: expect.stringContaining("db.tt matches nothing") });
  expect(result).toMatchObject({ code: 3, cutover: { refused: 2 } });
  expect(stagesOf(result)).toEqual({ t: "relocated", narrow: "mirrored", unmapped: "mirrored" });
  expect(messagesOf(objectOf(result, "db.narrow"), "hazard").join()).toContain("--allow drop-column");
  expect(messagesOf(objectOf(result, "db.unmapped"), "cutover-refused").join()).toContain("does not map s3://other/t");
  expect(result.sent.filter((sql) => !sql.includes("`db`.`t`"))).toEqual([]);
  expect((await world.report("cutover", "db.narrow", "--to", "relocated", "--allow", "drop-column")).code).toBe(0);
  expect(objectOf(await world.converge(), "new.t").stage).toBe("relocated");
});

test("a copy that lags is warned of in every pass, and a table that is held in place stays so under a new name", async () => {
  const world = await startEstate([glueTable("db.t"), glueTable("raw.in")]);
  world.glue.jobs = [copyJob("nightly", "raw.in", "db.t")];

  for (const command of ["sync", "sync", "status"])
    expect(messagesOf(objectOf(await world.report(command), "db.t"), "copy-lags").join()).toContain("nightly");
  const back = await world.report("cutover", "db.t", "--to", "mirrored");
  world.hold(glueTable("db.renamed", { location: "s3://lake/db/t" }), glueTable("raw.in"));

  expect(codesOf(objectOf(back, "db.t"))).not.toContain("copy-lags");
  expect(stagesOf(await world.converge("--allow", "rename"))).toEqual({ in: "relocated", renamed: "mirrored" });
});

test("a held table that Glue moves to another database stays at Glue's files, though the old one is out of scope", async () => {
  const world = await startEstate([glueTable("db.t")]);
  await world.report("sync");
  await world.report("cutover", "db.t", "--to", "mirrored");
  world.hold(glueTable("other.t", { location: "s3://lake/db/t" }));

  expect(objectOf(await world.report("plan", "--include", "other.*"), "other.t").location).toBe("s3://lake/db/t");
});

test("a running daemon makes way, and then carries on", async () => {
  const world = await startEstate([glueTable("db.t")], { settings: { daemon: ONCE } });
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });

  const { code, stderr } = await world.run("cutover", "db.t", "--to", "mirrored");

  expect(code, stderr).toBe(0);
  await until(() => expect(daemon.entries("pass finished")).toHaveLength(2));
  await daemon.stop();
  expect(stagesOf(await world.expectSettled())).toEqual({ t: "mirrored" });
});
