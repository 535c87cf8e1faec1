import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { shardOf } from "../../src/catalog/shard.js";
import { startCli } from "../acceptance/cli.js";
import { gluePartition, glueTable } from "../acceptance/tables.js";
import { codesOf, objectOf, startWorld, type World } from "../acceptance/world.js";
import { get, grantsOf, tablesIn } from "../change/unity-contents.js";
import { role, selectFor } from "../report/retailer.js";

const [A, B] = [0, 1].map((index) =>
  ["sales", "raw", "web", "hr", "ops"].find((name) => shardOf(name, 2).index === index),
) as [string, string];
const LEASE_SECONDS = 5;
const days = glueTable(`${A}.days`, { keys: { day: "string" } });

function putIn(world: World, database: string): void {
  const table = glueTable(`${database}.t`, { location: "s3://lake/data/" });
  world.hold(table, days, gluePartition(days, ["1"]), glueTable(`${B}.other`));
  world.glue.permissions = [selectFor("analysts", `${database}.t`)];
}

/** Shard 0 has a table, on which people have put a mask and a grant. */
async function synced(drift = "report"): Promise<World> {
  const world = await startWorld({ settings: { leaseSeconds: LEASE_SECONDS, policy: { allow: ["rename"], drift } } });
  world.write("mappings/principals.yaml", [{ from: role("analysts"), to: "analysts" }]);
  putIn(world, A);
  await world.report("sync");
  const { unity } = world.databricks;
  unity.execute(`CREATE OR REPLACE FUNCTION main.${A}.hide(v STRING) RETURNS STRING RETURN NULL`);
  unity.execute(`ALTER TABLE main.${A}.t ALTER COLUMN email SET MASK main.${A}.hide`);
  unity.execute(`GRANT SELECT ON TABLE main.${A}.t TO \`bi\``);
  return world;
}

function expectWholeIn({ databricks: { unity } }: World, database: string): void {
  expect([A, B].filter((each) => tablesIn(unity, each).has("t"))).toEqual([database]);
  expect(JSON.stringify(get(unity, `tables/main.${database}.t`).columns)).toContain(`main.${A}.hide`);
  expect(grantsOf(unity, `main.${database}.t`)).toEqual(["analysts SELECT", "bi SELECT"]);
}

/** Glue moves the table to shard 1, which drops the old one and dies. */
async function renameHalfWay(world: World): Promise<void> {
  putIn(world, B);
  const { child, exit } = world.start("sync", "--shard", "1/2");
  world.databricks.intercept = ({ kind, text, phase }) => {
    if (kind === "statement" && phase === "after" && text.startsWith("DROP")) child.kill("SIGKILL");
    return undefined;
  };
  await exit;
  world.databricks.intercept = undefined;
}

/** Gives an environment in which Glue answers for partitions, which are listed after the tables, only after this work. */
async function slowGlue(world: World, meanwhile: () => Promise<void>): Promise<World["env"]> {
  let work: Promise<void> | undefined;
  const proxy = createServer(async (incoming, outgoing) => {
    const { url, method, headers } = incoming;
    if (String(headers["x-amz-target"]).endsWith("GetPartitions")) {
      work ??= sleep(1500).then(meanwhile);
      await work;
    }
    incoming.pipe(
      request(`${world.glue.url}${url}`, { method, headers }, (reply) =>
        reply.pipe(outgoing.writeHead(reply.statusCode ?? 500, reply.headers)),
      ),
    );
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    proxy.closeAllConnections();
    proxy.close();
  });
  return { ...world.env, AWS_ENDPOINT_URL: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
}

test.each(["report", "revert"])(
  "a shard does not write over the record of another's unfinished rename, with drift: %s",
  async (drift) => {
    const world = await synced(drift);
    // By its first call to Databricks, shard 0 has read Glue and the state.
    world.databricks.intercept = () => renameHalfWay(world).then(() => undefined);
    await world.report("sync", "--shard", "0/2");
    await sleep(LEASE_SECONDS * 1000);

    await world.report("sync", "--shard", "1/2");

    expectWholeIn(world, B);
  },
);

test("a shard leaves alone a rename that began after it read Glue, but not one that Glue has since undone", async () => {
  const world = await synced();
  const env = await slowGlue(world, () => renameHalfWay(world));

  const { stdout } = await startCli(["sync", "--shard", "0/2", "--format", "json"], { cwd: world.cwd, env }).exit;

  expect(codesOf(objectOf(JSON.parse(stdout), `${A}.t`))).toContain("shard-waiting");
  expect(tablesIn(world.databricks.unity, A).has("t")).toBe(false);
  putIn(world, A);
  await world.report("sync", "--shard", "0/2");
  expectWholeIn(world, A);
});
