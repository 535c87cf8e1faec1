import { expect, test } from "vitest";
import { shardOf } from "../../src/catalog/shard.js";
import { catalogNode, graphJob } from "../acceptance/pipelines.js";
import { athenaView, deltaTable, gluePartition, glueTable } from "../acceptance/tables.js";
import { codesOf, objectOf, startWorld, type World } from "../acceptance/world.js";
import { contentsOf, get, grantsOf, tablesIn } from "../change/unity-contents.js";
import type { Entry } from "../servers/glue-estate.js";

type Result = Awaited<ReturnType<World["report"]>>;

/** Gives a world its state store. */
export type Provide = (world: World) => Promise<void>;

const SHARDS = ["0/2", "1/2"];
const [A, B] = [0, 1].map((index) =>
  ["sales", "raw", "web", "hr", "ops"].find((name) => shardOf(name, 2).index === index),
) as [string, string];
const ID = { id: "bigint" };
const role = (name: string) => `arn:aws:iam::111122223333:role/${name}`;

function permit(who: string, label: string): Entry {
  const [DatabaseName, Name] = label.split(".");
  const Resource = { TableWithColumns: { DatabaseName, Name, ColumnWildcard: {} } };
  return { Principal: { DataLakePrincipalIdentifier: role(who) }, Resource, Permissions: ["SELECT"] };
}

/** All that ties two databases together: a schema, a name, a path, views in both directions, grants and a job. */
function tangled(): Entry[] {
  const days = glueTable(`${A}.days`, { keys: { day: "string" } });
  const crawled = glueTable(`${B}.crawled`, { keys: { partition_0: "string" } });
  const astray = glueTable(`${B}.astray`, { keys: { day: "string" } });
  const outside = gluePartition(astray, ["1"]);
  outside.StorageDescriptor.Location = "s3://lake/elsewhere/1";
  return [
    ...[days, gluePartition(days, ["1"]), crawled, gluePartition(crawled, ["x"], "x"), astray, outside],
    ...[`${A}.twin`, `${B}.twin`, `${A}.plain`, `${B}.plain_b`].map((label) => glueTable(label)),
    deltaTable(`${B}.delta`),
    glueTable(`${A}.outer`, { location: `s3://lake/${B}/nest/` }),
    glueTable(`${B}.inner`, { location: `s3://lake/${B}/nest/inner/` }),
    athenaView(`${B}.over_days`, `SELECT id FROM ${A}.days`, ID),
    athenaView(`${A}.over_view`, `SELECT id FROM ${B}.over_days`, ID),
    athenaView(`${A}.over_crawled`, `SELECT c.id FROM ${B}.crawled c JOIN ${B}.delta d ON c.id = d.id`, ID),
    athenaView(`${A}.over_astray`, `SELECT id FROM ${B}.astray`, ID),
  ];
}

async function estate(policy: Entry = {}): Promise<World> {
  const world = await startWorld({ purview: true, settings: { purview: { rateLimit: 1000 }, policy } });
  world.write("mappings/names.yaml", [{ match: "*", to: "main.db.{table}" }]);
  world.write(
    "mappings/principals.yaml",
    ["analysts", "auditors"].map((to) => ({ from: role(to), to })),
  );
  world.hold(...tangled());
  world.glue.permissions = [
    permit("analysts", `${A}.plain`),
    permit("auditors", `${B}.plain_b`),
    permit("analysts", `${B}.plain_b`),
  ];
  world.glue.jobs = [graphJob("join", { in: catalogNode(`${A}.plain`), out: catalogNode(`${B}.plain_b`, "in") })];
  return world;
}

const round = (world: World): Promise<Result[]> =>
  Promise.all(SHARDS.map((shard) => world.report("sync", "--shard", shard)));

/** Runs the shards side by side until a round writes nothing. */
async function settle(world: World): Promise<Result[][]> {
  const rounds: Result[][] = [];
  const busy = ({ sent, purview }: Result) => sent.length > 0 || Object.values(purview ?? {}).some(Boolean);
  do {
    expect(rounds.length).toBeLessThan(5);
    rounds.push(await round(world));
    expect(
      rounds.at(-1)?.map(({ code }) => code),
      JSON.stringify(rounds.at(-1)?.map(({ findings }) => findings)),
    ).toEqual([0, 0]);
  } while (rounds.at(-1)?.some(busy));
  return rounds;
}

/** All that a user can see of both targets and of the state. */
async function seen(world: World): Promise<unknown> {
  const { unity } = world.databricks;
  const entities = world.purview?.entities().filter(({ status }) => status !== "DELETED") ?? [];
  const names = new Map(
    entities.map(({ guid, typeName, attributes }) => [guid, `${typeName} ${attributes.qualifiedName}`]),
  );
  const named = (value: unknown) =>
    JSON.stringify(value).replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, (guid) => names.get(guid) ?? "");
  const { objects, summary, history, access } = await world.report("status");
  const holders = (path: string) => (get(unity, `permissions/${path}`).privilege_assignments ?? []).map(named).sort();
  return {
    tables: contentsOf(unity, "db"),
    marker: get(unity, "schemas/main.db").properties,
    grants: [...tablesIn(unity, "db").keys()].map((name) => grantsOf(unity, `main.db.${name}`)),
    usage: [holders("catalog/main"), holders("schema/main.db")],
    assets: entities
      .map(({ typeName, attributes }) =>
        named([
          typeName,
          Object.entries(attributes)
            .filter(([, value]) => value !== null)
            .sort(),
        ]),
      )
      // A view's lineage in Glue is pushed before the other shard says that its table is blocked, and is true all the same.
      .filter((asset) => !/^\["unglue_process".*over_astray/.test(asset))
      .sort(),
    objects: objects.map((object) => [object.database, object.name, object.status, object.target, codesOf(object)]),
    summary,
    access,
    burnDown: history?.at(-1)?.summary,
  };
}

export function shardStories(provide: Provide): void {
  test("shards side by side add up to one unsharded pass, as the estate grows and shrinks", async () => {
    const policy = { deletes: "drop", maxRemovalPercent: 50 };
    const [whole, sharded] = [await estate(policy), await estate(policy)];
    await provide(sharded);

    await whole.report("sync");
    const [first = []] = await settle(sharded);

    expect(await seen(sharded)).toEqual(await seen(whole));
    expect(first.map(({ objects }) => [...new Set(objects.map(({ database }) => database))])).toEqual([[A], [B]]);
    expect(tablesIn(sharded.databricks.unity, "db").has("over_view")).toBe(true);
    const once = ({ databricks }: World) =>
      databricks.statements
        .filter((sql) => /^(CREATE (EXTERNAL |OR REPLACE )?(TABLE|VIEW)|ALTER|GRANT SELECT)/.test(sql))
        .sort();
    expect(once(sharded)).toEqual(once(whole));

    for (const world of [whole, sharded]) {
      const moved = glueTable(`${B}.moved`, { location: `s3://lake/${A}/plain/` });
      world.hold(...tangled().filter(({ Name }) => Name !== "plain" && Name !== "over_view"), moved);
      world.glue.permissions = [permit("auditors", `${B}.plain_b`)];
      world.glue.jobs = [];
    }
    await whole.report("sync");
    await settle(sharded);

    expect(await seen(sharded)).toEqual(await seen(whole));
    expect(sharded.databricks.statements.filter((sql) => /^REVOKE USE/.test(sql))).toHaveLength(2);
    await sharded.expectSettled();
  }, 900_000);

  test("a shard does not give back the USE that another has just revoked with a table that moved there", async () => {
    const world = await estate();
    await provide(world);
    const staying = [glueTable(`${A}.stays`), glueTable(`${B}.plain_b`)];
    world.hold(glueTable(`${A}.plain`), ...staying);
    await world.report("sync");
    world.hold(glueTable(`${B}.moved`, { location: `s3://lake/${A}/plain/` }), ...staying);
    world.glue.permissions = [permit("auditors", `${B}.plain_b`)];
    // The other shard's whole pass falls between this one's readings of the state and of the grants.
    let other: Promise<Result> | undefined;
    world.databricks.intercept = async ({ text }) => {
      if (other || !text.includes("/permissions/")) return undefined;
      other = world.report("sync", "--shard", "1/2");
      await other;
      return undefined;
    };

    const { sent } = await world.report("sync", "--shard", "0/2");

    expect(sent.filter((sql) => / USE /.test(sql)).map((sql) => sql.split(" ")[0])).toEqual(["REVOKE", "REVOKE"]);
  });

  test("a view is not rewritten while another shard's view would open it to someone", async () => {
    const world = await startWorld();
    await provide(world);
    world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
    world.glue.permissions = [`${A}.top`, `${B}.middle`, `${B}.open`].map((label) => permit("analysts", label));
    const rest = [
      glueTable(`${B}.open`),
      glueTable(`${B}.secret`),
      athenaView(`${A}.top`, `SELECT id FROM ${B}.middle`, ID),
    ];
    world.hold(...rest, athenaView(`${B}.middle`, `SELECT id FROM ${B}.open`, ID));
    await world.report("sync");
    world.hold(...rest, athenaView(`${B}.middle`, `SELECT id FROM ${B}.secret`, ID));
    const sent = async (shard: string) => (await world.report("sync", "--shard", shard)).sent.join("\n");

    expect(await sent("1/2")).not.toContain("secret");
    expect(await sent("0/2")).toMatch(/REVOKE SELECT .*`top`/);
    expect(await sent("1/2")).toContain("secret");
  });

  test("a view fares as its table does, though its shard has not seen that table's folders", async () => {
    const world = await startWorld();
    await provide(world);
    world.write("mappings/tables.yaml", [{ match: `${B}.*`, read: "native" }]);
    const spelt = glueTable(`${B}.spelt`, { keys: { partition_0: "string" }, location: "s3://b/spelt" });
    const bare = glueTable(`${B}.bare`, { keys: { day: "int" }, location: "s3://b/bare" });
    const views = ["spelt", "bare"].map((name) => athenaView(`${A}.over_${name}`, `SELECT id FROM ${B}.${name}`, ID));
    world.hold(spelt, gluePartition(spelt, ["1"]), bare, gluePartition(bare, ["1"], "d1"), ...views);
    await world.report("sync", "--shard", "1/2");

    const own = await world.report("sync", "--shard", "0/2");

    expect(objectOf(own, `${A}.over_spelt`).status).toBe("applied");
    expect(objectOf(own, `${A}.over_bare`).findings.at(-1)?.message).toContain("blocked (needs-decoding)");
  });

  test("a shard pays for no other's tables, waits for them, and removes none of them", async () => {
    const world = await estate({ deletes: "drop", maxRemovalPercent: 15 });
    await provide(world);
    const more = [1, 2, 3, 4].map((n) => glueTable(`${A}.more_${n}`));
    const without = (...names: string[]) =>
      world.hold(...more, ...tangled().filter(({ Name }) => !names.includes(Name)));
    without();
    await world.report("sync", "--shard", "1/2");
    world.glue.calls.length = world.databricks.requests.length = 0;

    const own = await world.report("sync", "--shard", "0/2", "--full");

    const listed = world.glue.calls.filter(({ operation }) => operation === "GetPartitions");
    expect([...new Set(listed.map(({ input }) => input.DatabaseName))]).toEqual([A]);
    expect(JSON.stringify([world.glue.calls, world.databricks.requests])).not.toMatch(/plain_b|db\.delta|db\.crawled/);
    expect(objectOf(own, `${A}.over_crawled`).status).toBe("applied");
    expect(objectOf(own, `${A}.over_astray`).findings.at(-1)?.message).toContain("blocked (partition-outside-table)");
    expect(objectOf(own, `${A}.over_view`).findings).toMatchObject([
      { code: "shard-waiting", message: expect.stringContaining(`Shard 1/2 has yet to bring ${B}.over_days`) },
    ]);

    without("inner");
    world.glue.permissions.pop();
    const spared = await world.report("sync", "--shard", "0/2");
    expect([spared.sent, spared.purview?.retire]).toEqual([[], 0]);
    expect(objectOf(await world.report("status"), `${B}.inner`).status).toBe("in-sync");

    // Each shard would drop one of the estate's twelve objects, which is under the limit.
    without("inner", "plain");
    expect((await round(world)).map(({ code, sent }) => [code, sent])).toEqual([
      [3, []],
      [3, []],
    ]);
  });

  test("without the tag search, every shard's brake still weighs all revokes", async () => {
    const world = await startWorld();
    await provide(world);
    const labels = [A, B].flatMap((database) => [1, 2, 3, 4, 5].map((n) => `${database}.t${n}`));
    world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
    world.hold(...labels.map((label) => glueTable(label)));
    world.glue.tagSearch = false;
    world.glue.tags = labels.map((label) => ({
      database: label.split(".")[0] ?? "",
      table: label.split(".")[1],
      key: "tier",
      value: "open",
    }));
    const Resource = { LFTagPolicy: { ResourceType: "TABLE", Expression: [{ TagKey: "tier", TagValues: ["open"] }] } };
    world.glue.permissions = [{ ...permit("analysts", ""), Resource }];
    await world.report("sync");

    // One of ten grants is within the limit, and two are not.
    world.glue.tags = world.glue.tags.filter(({ table }) => table !== "t1");

    expect((await round(world)).map(({ code }) => code)).toEqual([3, 3]);
  });

  test("a shard does not undo what another has done by a later reading of Glue", async () => {
    const world = await startWorld();
    await provide(world);
    const location = "s3://lake/data/";
    world.write("mappings/names.yaml", [{ match: "*", to: "main.db.{table}" }]);
    world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
    world.hold(glueTable(`${A}.t`, { location }), glueTable(`${B}.other`));
    world.glue.permissions = [permit("analysts", `${A}.t`)];
    await world.report("sync");
    // By its first call to Databricks, shard 0 has read Glue.
    world.databricks.intercept = async () => {
      world.databricks.intercept = () => undefined;
      world.hold(glueTable(`${B}.t`, { location }), glueTable(`${B}.other`));
      world.glue.permissions = [];
      await world.report("sync", "--shard", "1/2");
      return undefined;
    };

    await world.report("sync", "--shard", "0/2");

    expect(grantsOf(world.databricks.unity, "main.db.t")).toEqual([]);
  });
}
