import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { startWorld } from "../acceptance/world.js";
import type { Entry } from "../servers/glue-estate.js";
import { EVERY_SECOND, ONCE, startDaemon, until } from "./running.js";

async function startReceiver() {
  const receiver = { status: 200, posts: [] as Entry[] };
  const server = createServer(async (request, response) => {
    const post = (await json(request)) as Entry;
    if (receiver.status === 200) receiver.posts.push(post);
    response.writeHead(receiver.status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const told = () =>
    receiver.posts.flatMap(({ notices }) => notices.map(({ kind, subject }: Entry) => `${kind} ${subject}`));
  return Object.assign(receiver, {
    told,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook/s3cret`,
  });
}

test("each failure, drift and brake is told once, across a failed delivery and a restart, and again if it returns", async () => {
  const settings = { daemon: EVERY_SECOND, policy: { deletes: "drop" } };
  const [world, receiver] = [await startWorld({ settings }), await startReceiver()];
  const [orders, loud] = [glueTable("raw.orders", { comment: "ours" }), glueTable("raw.<!channel>")];
  const comment = (text: string) => world.databricks.unity.execute(`COMMENT ON TABLE main.raw.orders IS '${text}'`);
  world.env.UNGLUE_WEBHOOK_URL = receiver.url;
  world.hold(orders, loud);
  world.databricks.intercept = ({ text }) =>
    text.includes("channel") ? { sqlError: "[PERMISSION_DENIED] No" } : undefined;
  receiver.status = 500;
  const daemon = startDaemon(world);

  await daemon.logged({ msg: "the webhook was not told", error: "The webhook failed: HTTP 500" });
  receiver.status = 200;
  await until(() => expect(receiver.told()).toEqual(["failure raw.<!channel>"]));
  expect(receiver.posts[0]?.text).not.toContain("<");
  comment("theirs");
  await until(() => expect(receiver.told()).toHaveLength(2));
  comment("ours");
  await daemon.nextPass();
  comment("theirs again");
  await until(() => expect(receiver.told()).toHaveLength(3));
  world.glue.fail("GetDatabases", "expire", { times: 2 });
  await until(() => expect(daemon.entries("pass failed")).toHaveLength(2));
  await daemon.nextPass();
  world.hold();
  await daemon.logged({ msg: "pass finished", stopped: true });
  expect(await daemon.metric("braked")).toBe(1);
  await daemon.stop();

  world.configure({ ...settings, daemon: ONCE });
  await startDaemon(world).logged({ msg: "pass finished", stopped: true });
  expect(receiver.told()).toEqual([
    "failure raw.<!channel>",
    "drift raw.orders",
    "drift raw.orders",
    "pass-failed pass",
    "brake mass-removal",
  ]);
  expect((await daemon.exit).stderr).not.toContain("s3cret");
  // A braked daemon leaves the lease to whoever comes to lift the brake.
  expect((await world.report("sync", "--allow", "mass-removal")).sent).toEqual([expect.stringMatching(/^DROP TABLE/)]);
});

test("what a pass cannot read is told once and counted, and hides no drift that was told", async () => {
  const [world, receiver] = [await startWorld({ settings: { daemon: EVERY_SECOND } }), await startReceiver()];
  world.env.UNGLUE_WEBHOOK_URL = receiver.url;
  world.hold(glueTable("raw.orders", { comment: "ours" }), glueTable("web.clicks"));
  const daemon = startDaemon(world);
  const unreadable = () =>
    Promise.all(["tables", "permissions"].map((what) => daemon.metric(`unreadable{what="${what}"}`)));
  await daemon.logged({ msg: "pass finished", level: "info" });
  world.databricks.unity.execute("COMMENT ON TABLE main.raw.orders IS 'theirs'");
  await until(() => expect(receiver.told()).toEqual(["drift raw.orders"]));

  world.glue.fail("ListPermissions", "deny");
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "raw" });
  expect(await daemon.nextPass()).toMatchObject({ level: "warn" });
  expect(await unreadable()).toEqual([1, 1]);
  world.glue.heal();
  expect(await daemon.nextPass()).toMatchObject({ level: "info" });

  expect(await unreadable()).toEqual([0, 0]);
  expect(receiver.told().sort()).toEqual(["drift raw.orders", "unreadable permissions", "unreadable raw"]);
});

test("while the brake holds, a failed pass and broken mappings are told each time that they come back", async () => {
  const settings = { daemon: EVERY_SECOND, policy: { deletes: "drop" } };
  const [world, receiver] = [await startWorld({ settings }), await startReceiver()];
  world.env.UNGLUE_WEBHOOK_URL = receiver.url;
  world.hold(glueTable("raw.a"), glueTable("raw.b"));
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });
  world.hold();
  await until(() => expect(receiver.told()).toEqual(["brake mass-removal"]));

  for (const told of [3, 5]) {
    world.write("mappings/names.yaml", "[");
    world.glue.fail("GetDatabases", "expire", { times: 1 });
    await until(() => expect(receiver.told()).toHaveLength(told));
    world.write("mappings/names.yaml", []);
    await daemon.nextPass();
  }

  expect(receiver.told().sort()).toEqual([
    "brake mass-removal",
    ...Array(2).fill("mappings mappings-broken"),
    ...Array(2).fill("pass-failed pass"),
  ]);
});
