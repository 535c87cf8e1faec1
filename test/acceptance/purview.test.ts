import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { deltaTable, glueTable, hiveView } from "./tables.js";
import { codesOf, startWorld, type World } from "./world.js";

const BASE = "/datamap/api/atlas/v2";
const FAST = { rateLimit: 1000 };
const DROP = { purview: FAST, policy: { deletes: "drop" } };
const named = ({ purview }: World, typeName: string): unknown[] =>
  (purview?.entities(typeName) ?? []).map(({ attributes }) => attributes.name);

test("a table that leaves Glue reads orphaned, and retires only with deletes: drop, in scope and from a whole listing", async () => {
  const world = await startWorld({ purview: true, settings: { purview: FAST } });
  world.hold(glueTable("raw.orders"), glueTable("old.users"));
  await world.converge();
  world.hold(glueTable("raw.orders"));
  expect((await world.converge()).purview).toEqual({ create: 0, update: 1, retire: 0, failed: 0 });
  expect(world.purview?.entities("unglue_glue_table")[0]?.attributes).toMatchObject({
    name: "users",
    migrationStatus: "orphaned",
  });

  world.configure(DROP);
  expect((await world.report("sync", "--include", "raw.*")).purview?.retire).toBe(0);
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "old" });
  expect((await world.report("sync")).purview?.retire).toBe(0);
  world.glue.heal();

  world.glue.databases = world.glue.databases.filter(({ Name }) => Name !== "old");
  const { purview } = await world.report("plan");
  expect((await world.converge()).purview).toEqual(purview);
  for (const type of ["unglue_glue_table", "databricks_table"]) expect(named(world, type)).toEqual(["orders"]);
  expect(named(world, "unglue_glue_database")).toEqual(["raw"]);
  expect(named(world, "unglue_process").join()).not.toContain("users");
});

test("the brake holds assets back with exit code 3, and does not hold Unity Catalog", async () => {
  const world = await startWorld({ purview: true, settings: DROP });
  const blocked = Array.from({ length: 10 }, (_, n) => glueTable(`raw.t${n}`, { columns: { id: "nonsense" } }));
  world.hold(...blocked);
  await world.converge();
  world.hold(glueTable("raw.orders"));

  const held = await world.report("sync");
  expect(held).toMatchObject({ code: 3, purview: { retire: 0, failed: 0 } });
  expect(codesOf(held)).toContain("purview-mass-removal");
  expect(named(world, "databricks_table")).toEqual(["orders"]);

  await world.converge("--allow", "mass-removal");
  expect(named(world, "unglue_glue_table")).toEqual(["orders"]);
});

test("default rules, parameters, terms, owners and a view's edges reach Purview through throttling", async () => {
  const world = await startWorld({ purview: true, settings: { purview: FAST } });
  const owner = "AAAAAAAA-1111-4111-8111-111111111111";
  const users = glueTable("raw.users", { columns: { id: "bigint", email: "string", email_opt_in: "string" } });
  users.StorageDescriptor.Columns[0].Parameters = { sensitivity: "high" };
  world.hold(users, hiveView("raw.ids", "SELECT id FROM raw.users", { id: "bigint" }));
  world.write("mappings/glossary.yaml", [{ match: "raw.users", terms: ["Customer"], owners: [owner] }]);
  const faults = [{ status: 429 }, undefined, { status: 429, headers: { "retry-after": "1" } }];
  if (world.purview) world.purview.fault = () => faults.shift();
  const classified = () =>
    world.purview
      ?.entities("databricks_table_column")
      .flatMap(({ attributes, classifications }) =>
        classifications.map(({ typeName }) => `${attributes.name} ${typeName}`),
      );

  await world.converge();
  expect(classified()).toEqual(["email MICROSOFT.PERSONAL.EMAIL"]);
  expect(named(world, "unglue_process")).toContain("View main.raw.ids");
  expect(world.purview?.entities("databricks_table")).toMatchObject([
    {
      contacts: { Owner: [{ id: owner.toLowerCase() }] },
      relationshipAttributes: { meanings: [{ displayText: "Customer" }] },
    },
  ]);

  world.write("mappings/classifications.yaml", [{ parameter: "sensitivity=high", classification: "ACME.HIGH" }]);
  await world.converge();
  expect(classified()).toEqual(["id ACME.HIGH"]);

  world.write("mappings/glossary.yaml", [{ match: "*", owners: ["someone@example.com"] }]);
  expect(await world.run("plan")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/glossary.yaml:\d.*Entra object id/s),
  });
});

test("an export with the account's saved types is what a sync would have pushed", async () => {
  const settings = { unity: { metastoreId: "m1" }, purview: { ...FAST, typeDefinitions: "types.json" } };
  const world = await startWorld({ purview: true, settings });
  const account = world.purview?.purview;
  world.hold(glueTable("raw.orders"));
  world.write("types.json", "{}");
  expect(await world.run("export", "--out", "out")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("types.json"),
  });

  world.write("types.json", JSON.stringify(account?.handle({ method: "GET", path: `${BASE}/types/typedefs` }).body));
  expect((await world.run("export", "--out", "out")).code).toBe(0);
  const folder = join(world.cwd, "out/purview");
  for (const name of readdirSync(folder).sort()) {
    const path = BASE + (name.includes("typedefs") ? "/types/typedefs" : "/entity/bulk");
    const body = JSON.parse(readFileSync(join(folder, name), "utf8"));
    expect(account?.handle({ method: "POST", path, body }).status).toBe(200);
  }
  expect(named(world, "databricks_table")).toEqual(["orders"]);
  expect((await world.converge()).purview).toEqual({ create: 0, update: 0, retire: 0, failed: 0 });
});

test("a full pass that Purview refuses has failed, and the next pass makes it up without the warehouse", async () => {
  const world = await startWorld({ purview: true, settings: { purview: FAST } });
  const { purview } = world;
  if (!purview) throw new Error("Purview is off");
  world.hold(glueTable("raw.users", { keys: { day: "string" } }));
  await world.converge();
  const classified = () =>
    purview.entities("databricks_table_column").filter((each) => each.classifications.length > 0);
  const path = `${BASE}/entity/guid/${classified()[0]?.guid}/classification/MICROSOFT.PERSONAL.EMAIL`;
  purview.purview.handle({ method: "DELETE", path });

  purview.fault = () => ({ status: 403, body: {} });
  const audit = await world.report("sync", "--full");
  expect(audit).toMatchObject({ code: 4, purview: { failed: 1 } });
  expect(audit.sent).not.toEqual([]);
  expect(await world.report("sync")).toMatchObject({ code: 4, sent: [], purview: { failed: 1 } });

  purview.fault = undefined;
  expect(await world.report("sync")).toMatchObject({ code: 0, sent: [], purview: { update: 1, failed: 0 } });
  expect(classified()).toHaveLength(1);

  purview.purview.handle({ method: "DELETE", path });
  expect((await world.report("sync")).purview, "an ordinary pass again").toMatchObject({ update: 0 });
});

test("a Delta table's columns stay when Spark's placeholder takes their place in Glue", async () => {
  const world = await startWorld({ purview: true, settings: { purview: FAST } });
  world.hold(deltaTable("raw.people", { columns: { email: "string" } }));
  await world.converge();
  world.hold(deltaTable("raw.people", { columns: { col: "array<string>" } }));

  expect((await world.converge()).purview).toMatchObject({ create: 0, retire: 0 });

  expect(named(world, "unglue_glue_column")).toEqual(["email"]);
});
