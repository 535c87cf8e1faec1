import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Glue } from "@aws-sdk/client-glue";
import { SQS } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { shardOf } from "../../src/catalog/shard.js";
import { sqliteDriver } from "../../src/config/sqlite-driver.js";
import { athenaView, gluePartition, glueTable } from "../acceptance/tables.js";
import { codesOf, objectOf, startWorld, type WorldOptions } from "../acceptance/world.js";
import { grantsOf, tablesIn } from "../change/unity-contents.js";
import { ONCE, startDaemon, until } from "../daemon/running.js";
import type { Entry } from "../servers/glue-estate.js";
import { type Moto, startMoto } from "./moto.js";

let moto: Moto;
beforeAll(async () => {
  moto = await startMoto();
});
afterAll(() => moto?.close());

const WIDER = { id: "bigint", email: "string", added: "int" };
const onMoto = () => ({
  endpoint: moto.endpoint,
  region: "us-east-1",
  credentials: { accessKeyId: "testing", secretAccessKey: "testing" },
});

function event(detail: Entry): string {
  const level = detail.tableName ? "Table" : "Database";
  return JSON.stringify({ source: "aws.glue", "detail-type": `Glue Data Catalog ${level} State Change`, detail });
}
const updated = (tableName: string) => event({ databaseName: "db", tableName, typeOfChange: "UpdateTable" });
const listed = (typeOfChange: string, ...changedTables: string[]) =>
  event({ databaseName: "db", typeOfChange, changedTables });

/** Its only scheduled pass is the first, so whatever follows is the work of events. */
async function withQueue({ settings, ...options }: WorldOptions = {}) {
  const sqs = new SQS(onMoto());
  const { QueueUrl } = await sqs.createQueue({ QueueName: randomUUID(), Attributes: { VisibilityTimeout: "5" } });
  const world = await startWorld({ ...options, settings: { ...settings, daemon: { ...ONCE, queueUrl: QueueUrl } } });
  world.env.AWS_ENDPOINT_URL_SQS = moto.endpoint;
  const queued = async (): Promise<number> => {
    const { Attributes = {} } = await sqs.getQueueAttributes({ QueueUrl, AttributeNames: ["All"] });
    return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesNotVisible);
  };
  const send = (...bodies: string[]) =>
    sqs.sendMessageBatch({ QueueUrl, Entries: bodies.map((MessageBody, at) => ({ Id: String(at), MessageBody })) });
  return {
    world,
    queued,
    send,
    async start(...args: string[]) {
      const daemon = startDaemon(world, ...args);
      await daemon.logged({ msg: "pass finished" });
      return daemon;
    },
    /** Gives the statements that these messages caused. */
    async deliver(...bodies: string[]): Promise<string[]> {
      const before = world.databricks.statements.length;
      await send(...bodies);
      await until(async () => expect(await queued()).toBe(0));
      return world.databricks.statements.slice(before);
    },
  };
}

test("a burst about moto's Glue becomes one pass, and garbage among it does no harm", async () => {
  const { world, start, deliver } = await withQueue({ purview: true, settings: { glue: { exclude: ["db.tmp*"] } } });
  Object.assign(world.env, moto.env);
  const glue = new Glue(onMoto());
  const input = ({ DatabaseName, Name, ...rest }: Entry) => ({ DatabaseName, TableInput: { Name, ...rest } });
  const days = glueTable("db.days", { keys: { day: "string" } });
  await glue.createDatabase({ DatabaseInput: { Name: "db" } });
  for (const table of [glueTable("db.orders"), days]) await glue.createTable(input(table));
  const daemon = await start();

  const { Values, StorageDescriptor } = gluePartition(days, ["mon"]);
  await glue.createPartition({ DatabaseName: "db", TableName: "days", PartitionInput: { Values, StorageDescriptor } });
  await glue.updateTable(input(glueTable("db.orders", { columns: WIDER })));
  const view = athenaView("db.recent", "SELECT id FROM db.days", { id: "bigint" });
  for (const table of [glueTable("db.fresh"), glueTable("db.tmp"), view]) await glue.createTable(input(table));
  const sent = await deliver(
    updated("orders"),
    "password=hunter2",
    updated("ORDERS"),
    "null",
    event({ databaseName: "db", tableName: "days", typeOfChange: "CreatePartition", changedPartitions: ["[mon]"] }),
    event({ databaseName: 7, changedTables: {} }),
    listed("CreateTable", "fresh", "tmp", "recent", "*", "never'; DROP TABLE x"),
    event({ databaseName: "nowhere", tableName: "t" }),
  );

  expect(sent.toSorted()).toEqual([
    expect.stringMatching(/^ALTER TABLE .*`days` ADD\s+PARTITION/s),
    expect.stringMatching(/^ALTER TABLE .*`orders` ADD COLUMN/s),
    expect.stringMatching(/^CREATE EXTERNAL TABLE .*`fresh`/s),
    expect.stringMatching(/^CREATE .*VIEW .*`recent`/s),
  ]);
  await until(async () => expect(await daemon.metric('events_total{result="ignored"}')).toBe(3));
  expect(daemon.entries("hinted pass finished")).toMatchObject([{ run: 2, summary: { applied: 4 } }]);
  const status = JSON.parse((await daemon.ask("/report.json")).body);
  expect(status).toMatchObject({ summary: { "in-sync": 5 }, runs: [{ id: 1 }] });
  await daemon.stop();
  expect((await daemon.exit).stderr).not.toContain("hunter2");
  expect((await world.converge()).sent).toEqual([]);
});

test("a shard does nothing for the events of another's tables, and lists none of their partitions", async () => {
  const { world, start, deliver } = await withQueue();
  const { index } = shardOf("db", 2);
  const other = ["sales", "raw", "web", "hr"].find((name) => shardOf(name, 2).index !== index);
  const days = glueTable(`${other}.days`, { keys: { day: "string" } });
  const view = athenaView("db.recent", `SELECT id FROM ${other}.days`, { id: "bigint" });
  world.hold(days, gluePartition(days, ["mon"]), view);
  await world.run("sync");
  world.glue.calls.length = 0;
  const daemon = await start("--shard", `${index}/2`);
  const counted = (result: string) => daemon.metric(`events_total{result="${result}"}`);

  await deliver(updated("recent"));
  expect(world.glue.calls.filter(({ operation }) => operation === "GetPartitions")).toEqual([]);

  const requests = world.databricks.requests.length;
  await deliver(event({ databaseName: other, tableName: "days" }));
  expect(world.databricks.requests.slice(requests)).toEqual([]);
  await until(async () => expect(await counted("ignored")).toBe(1));
});

test("an event costs the same calls however large the estate, and lists no tables", async () => {
  const callsAmong = async (count: number) => {
    const { world, start, deliver } = await withQueue();
    const others = Array.from({ length: count }, (_, at) => glueTable(`${at % 2 ? "db" : `db${at % 20}`}.t${at}`));
    world.hold(glueTable("db.orders"), ...others);
    world.glue.tags = [{ database: "db", key: "tier", value: "gold" }];
    const daemon = await start();
    const [calls, requests] = [world.glue.calls.length, world.databricks.requests.length];
    world.hold(glueTable("db.orders", { columns: WIDER }), ...others);
    expect(await deliver(updated("orders"))).toHaveLength(1);
    await daemon.stop();
    return [
      ...world.glue.calls.slice(calls).map(({ operation }) => operation),
      ...world.databricks.requests.slice(requests).map(({ path }) => path),
    ].sort();
  };
  const few = await callsAmong(1);
  expect(await callsAmong(250)).toEqual(few);
  expect(few.filter((call) => /^GetTables$|^Search|\/tables$/.test(call))).toEqual([]);
});

test("an event for a table that stands reads nothing that the state holds of other plain tables", async () => {
  const { world, start, deliver } = await withQueue();
  world.hold(glueTable("db.orders"), glueTable("db.other"));
  await start();
  const file = new (sqliteDriver())(join(world.cwd, "state/unglue.db"));
  for (const name of ["applied", "objects"])
    file.exec(`UPDATE ${name} SET document = 'no JSON' WHERE key = 'db.other'`);
  file.close();

  world.hold(glueTable("db.orders", { columns: WIDER }), glueTable("db.other"));

  expect(await deliver(updated("orders"))).toHaveLength(1);
});

test("an event that leads to no statement still shows in the status", async () => {
  const { world, start, deliver } = await withQueue();
  world.hold(glueTable("db.orders"));
  await start();

  world.hold(glueTable("db.orders", { columns: { id: "bigint" } }));

  expect(await deliver(updated("orders"))).toEqual([]);
  expect(objectOf(await world.report("status"), "db.orders").status).toBe("withheld");
});

test("what only the whole estate can judge waits for the schedule, where the brake sees all of it", async () => {
  const { world, start, deliver } = await withQueue({ settings: { policy: { deletes: "drop", drift: "revert" } } });
  const role = "arn:aws:iam::111122223333:role/analysts";
  const permit = (Name: string) => ({
    Principal: { DataLakePrincipalIdentifier: role },
    Resource: { Table: { DatabaseName: "db", Name } },
    Permissions: ["SELECT"],
  });
  world.write("mappings/principals.yaml", [{ from: role, to: "analysts" }]);
  world.write("mappings/names.yaml", [{ match: "db.twin", to: "main.db.keeper" }]);
  const view = athenaView("db.shown", "SELECT id FROM db.below", { id: "bigint" });
  const staying = [view, ...["keeper", "granted", "vanished"].map((name) => glueTable(`db.${name}`))];
  const doomed = ["a", "b", "c", "d", "e", "f"];
  world.hold(...staying, ...["below", "moving", ...doomed].map((name) => glueTable(`db.${name}`)));
  world.glue.permissions = ["granted", "below", "shown"].map(permit);
  const daemon = await start();
  const { unity } = world.databricks;
  expect(grantsOf(unity, "main.db.shown")).toEqual(["analysts SELECT"]);

  unity.execute("DROP TABLE main.db.vanished");
  world.glue.permissions = ["below", "shown"].map(permit);
  world.hold(
    ...staying,
    glueTable("db.below", { format: "orc" }),
    glueTable("db.moving", { location: "s3://lake/moved/" }),
    glueTable("db.twin"),
    glueTable("db.inside", { location: "s3://lake/db/keeper/inside/" }),
    glueTable("elsewhere.t"),
    athenaView("db.above", "SELECT id FROM db.moving", { id: "bigint" }),
  );
  for (const name of doomed.slice(0, 2)) expect(await deliver(listed("DeleteTable", name))).toEqual([]);
  const sent = await deliver(
    listed("BatchDeleteTable", ...doomed.slice(2)),
    listed("CreateTable", "twin", "inside", "above"),
    event({ databaseName: "elsewhere", changedTables: ["t"] }),
    ...["granted", "vanished", "below"].map(updated),
  );

  expect(sent).toEqual([]);
  await daemon.stop();
  expect(Object.assign({}, ...daemon.entries("hinted pass finished").map(({ waiting }) => waiting))).toEqual({
    ...Object.fromEntries(doomed.map((name) => [`db.${name}`, "Glue does not show it"])),
    "db.twin": "its name or path is not free",
    "db.inside": "its name or path is not free",
    "db.moving": "it moves",
    "db.above": "it reads something that must wait",
    "db.below": "a view with grants reads it",
    "db.granted": "it loses a grant",
    "db.vanished": "it is not where it was last seen",
    "elsewhere.t": "its schema is new",
  });
  const whole = await world.report("sync");
  expect([whole.code, whole.sent, codesOf(objectOf(whole, "db.inside"))]).toEqual([3, [], ["path-overlap"]]);
});

test("a table that is held at Glue's files is not moved off them by the events of a rename", async () => {
  const { world, start, deliver } = await withQueue();
  const location = "s3://lake/db/data/";
  world.hold(glueTable("db.old", { location }));
  await world.report("sync");
  expect((await world.report("cutover", "db.old", "--to", "mirrored")).code).toBe(0);
  const daemon = await start();

  world.hold(glueTable("db.renamed", { location }));
  expect(await deliver(listed("DeleteTable", "old"), listed("CreateTable", "renamed"))).toEqual([]);

  await daemon.stop();
  const after = await world.report("sync", "--allow", "rename");
  expect(objectOf(after, "db.renamed")).toMatchObject({ stage: "mirrored", location: "s3://lake/db/data" });
});

test("a hinted pass logs what it could not read", async () => {
  const { world, start, deliver } = await withQueue();
  world.hold(glueTable("db.orders"));
  const daemon = await start();

  world.glue.fail("ListPermissions", "deny");
  await deliver(updated("orders"));

  await daemon.logged({ level: "warn", msg: "a part of the source was not read", what: "permissions" });
});

test("a message outlives a failure, and goes once its table is done", async () => {
  const { world, start, send, queued } = await withQueue();
  world.hold(glueTable("db.orders"));
  const daemon = await start();
  world.hold(glueTable("db.orders"), glueTable("db.fresh"));
  world.glue.fail("GetTable", "expire", { times: 1 });
  let release = (): void => {};
  const held = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  world.databricks.intercept = ({ text }) => (text.startsWith("CREATE") ? held : undefined);

  await send(listed("CreateTable", "fresh"));
  await until(() => expect(world.databricks.statements.at(-1)).toContain("`fresh`"));
  expect([daemon.entries("hinted pass failed").length, await queued()]).toEqual([1, 1]);
  daemon.child.kill("SIGTERM");
  await daemon.logged({ msg: "stopping once the tables under way are done" });
  release();

  expect((await daemon.exit).code).toBe(0);
  expect([await queued(), tablesIn(world.databricks.unity, "db").has("fresh")]).toEqual([0, true]);
});

test("a standby takes no message, and a missing queue does not stop the passes", async () => {
  const { world, send, queued } = await withQueue();
  const daemonWith = (queueUrl: string) => world.configure({ daemon: { ...ONCE, queueUrl } });
  const standby = readFileSync(join(world.cwd, "unglue.yaml"), "utf8");
  world.hold(glueTable("db.orders"));
  daemonWith(`${moto.endpoint}/123456789012/missing`);
  const leader = startDaemon(world);
  await leader.logged({
    msg: "the event queue failed, and the schedule goes on",
    hint: expect.stringContaining("queueUrl"),
  });
  expect(await leader.probe("/readyz")).toBe(200);

  await send(updated("orders"));
  world.write("unglue.yaml", standby);
  const second = startDaemon(world);
  await second.logged({ msg: "standing by" });
  const errors = await leader.metric("queue_errors_total");
  await until(async () => expect(await leader.metric("queue_errors_total")).toBeGreaterThan(errors));
  expect([await second.metric('calls_total{service="sqs"}'), await queued()]).toEqual([0, 1]);

  await leader.stop();
  await until(async () => expect(await queued()).toBe(0));
  expect(second.entries("taking over")).toHaveLength(1);
});
