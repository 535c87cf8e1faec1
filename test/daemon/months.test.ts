import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { LAKE, startWorld } from "../acceptance/world.js";
import { type Daemon, EVERY_SECOND, ONCE, startDaemon, until } from "./running.js";

/** A schedule that strikes once today, a few seconds from now. */
function soon(): { at: number; auditSchedule: string } {
  const at = new Date(Math.ceil(Date.now() / 1000 + 18) * 1000);
  return { at: at.getTime(), auditSchedule: `${at.getUTCSeconds()} ${at.getUTCMinutes()} ${at.getUTCHours()} * * *` };
}

const kindsOfPass = (daemon: Daemon) => daemon.entries("pass started").map(({ full }) => (full ? "full" : "ordinary"));

test("an audit that falls due while the process is busy runs late, and once though a pass is due with it", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"));
  const { at, auditSchedule } = soon();
  world.configure({ daemon: { ...ONCE, schedule: auditSchedule, auditSchedule } });
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });

  daemon.child.kill("SIGSTOP");
  await sleep(at + 3000 - Date.now());
  daemon.child.kill("SIGCONT");

  await until(() => expect(daemon.entries("pass finished").length).toBeGreaterThan(1));
  await sleep(2000);
  expect(kindsOfPass(daemon).filter((kind) => kind === "full")).toHaveLength(1);
});

test("an audit that was missed, or failed, is made up by whichever daemon comes next, and only once", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"));
  const { at, auditSchedule } = soon();
  world.configure({ daemon: { ...ONCE, auditSchedule } });
  const onePass = async (ending: string) => {
    const daemon = startDaemon(world);
    await daemon.logged({ msg: ending });
    await daemon.stop();
    return kindsOfPass(daemon);
  };
  expect(await onePass("pass finished")).toEqual(["ordinary"]);
  await sleep(at - Date.now());

  world.glue.fail("GetDatabases", "expire");
  expect(await onePass("pass failed")).toEqual(["full"]);
  world.glue.heal();

  expect([await onePass("pass finished"), await onePass("pass finished")]).toEqual([["full"], ["ordinary"]]);
});

test("an audit that the brake stops is made up once the brake lifts, and no pass is a full one meanwhile", async () => {
  const world = await startWorld();
  const tables = [glueTable("db.t"), glueTable("db.u")];
  world.hold(...tables);
  const { at, auditSchedule } = soon();
  world.configure({ daemon: { ...EVERY_SECOND, auditSchedule }, policy: { deletes: "drop" } });
  const first = startDaemon(world);
  await first.logged({ msg: "pass finished" });
  await first.stop();
  await sleep(at - Date.now());
  world.hold();
  const daemon = startDaemon(world);
  const audits = () => kindsOfPass(daemon).filter((kind) => kind === "full").length;

  expect(await daemon.nextPass()).toMatchObject({ stopped: true });
  expect(audits()).toBe(1);
  world.hold(...tables);
  await until(() => expect(audits()).toBe(2));
  await daemon.nextPass();

  expect(audits()).toBe(2);
});

test("the audit's own tick is a full pass, though the pass before it was braked", async () => {
  const world = await startWorld();
  world.hold(glueTable("db.t"), glueTable("db.u"));
  await world.report("sync");
  world.hold();
  world.configure({ daemon: { ...ONCE, auditSchedule: soon().auditSchedule }, policy: { deletes: "drop" } });
  const daemon = startDaemon(world);

  await until(() => expect(kindsOfPass(daemon)).toEqual(["ordinary", "full"]));

  expect(daemon.entries("pass finished")[0]).toMatchObject({ stopped: true });
});

test("a mappings folder that is made after the start is used, and is missed if it goes again", async () => {
  const world = await startWorld({ settings: { daemon: EVERY_SECOND } });
  rmSync(join(world.cwd, "mappings"), { recursive: true });
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });

  world.write("mappings/locations.yaml", [{ from: "s3://lake/", to: `${LAKE}/` }]);
  await daemon.nextPass();
  renameSync(join(world.cwd, "mappings"), join(world.cwd, "aside"));
  world.hold(glueTable("db.t"));
  await daemon.nextPass();

  expect(world.databricks.statements.at(-1)).toContain(`${LAKE}/db/t`);
  expect(await daemon.metric("mappings_broken")).toBe(1);
});

test("a state that is moved away fails one pass, and then the lease is held in the new one", async () => {
  const world = await startWorld({ settings: { daemon: EVERY_SECOND } });
  world.hold(glueTable("db.t"));
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });

  renameSync(join(world.cwd, "state"), join(world.cwd, "aside"));
  await daemon.logged({ msg: "pass failed", error: expect.stringContaining("was moved or deleted") });

  expect(await daemon.nextPass()).toMatchObject({ msg: "pass finished", summary: { "in-sync": 2 } });
  expect((await world.run("sync")).stderr).toContain("holds the lease");
});

test("a daemon does not stand by for a lease of its own that it could not delete", async () => {
  const world = await startWorld({ settings: { daemon: { ...EVERY_SECOND, schedule: "*/4 * * * * *" } } });
  const [state, aside] = [join(world.cwd, "state"), join(world.cwd, "aside")];
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });

  renameSync(state, aside);
  await daemon.logged({ msg: "pass failed" });
  daemon.child.kill("SIGSTOP");
  rmSync(state, { recursive: true, force: true });
  renameSync(aside, state);
  daemon.child.kill("SIGCONT");

  expect(await daemon.nextPass()).toMatchObject({ msg: "pass finished" });
  expect(daemon.entries("standing by")).toEqual([]);
});

test("it goes on when nothing reads its log any more", async () => {
  const world = await startWorld({ settings: { daemon: EVERY_SECOND } });
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });
  const passes = () => daemon.metric('passes_total{kind="ordinary",result="finished"}');
  const before = await passes();

  daemon.child.stderr?.destroy();

  await until(async () => expect(await passes()).toBeGreaterThan(before + 2));
  await daemon.stop();
});

test.each(["0 3 1 * 1", "0 0 3 1 * 1#3"])(
  "the schedule %s, which names two kinds of day, is refused",
  async (schedule) => {
    const world = await startWorld({ settings: { daemon: { ...ONCE, schedule } } });

    expect(await world.run("daemon")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("both a day of the month and a day of the week"),
    });
  },
);

test("the lag counts from the last success, on a standby and after a takeover too", async () => {
  const world = await startWorld({ settings: { daemon: ONCE } });
  world.hold(glueTable("db.t"));
  const first = startDaemon(world);
  await first.logged({ msg: "pass finished" });
  const succeededAt = Date.now();
  const expectTrueLag = async (daemon: Daemon) => {
    const atLeast = (Date.now() - succeededAt) / 1000;
    expect(await daemon.metric("lag_seconds")).toBeGreaterThanOrEqual(atLeast);
  };

  world.configure({ daemon: EVERY_SECOND });
  const second = startDaemon(world);
  await second.logged({ msg: "standing by" });
  await until(() => expectTrueLag(second));
  world.glue.fail("GetDatabases", "expire");
  await first.stop();
  await second.logged({ msg: "pass failed" });

  await expectTrueLag(second);
});

test("a pass that can list the tables of no database is no success", async () => {
  const world = await startWorld({ settings: { daemon: EVERY_SECOND } });
  world.hold(glueTable("db.t"));
  world.glue.fail("GetTables", "deny");
  const daemon = startDaemon(world);
  await daemon.nextPass();
  expect([await daemon.probe("/readyz"), await daemon.metric("last_success_timestamp_seconds")]).toEqual([503, 0]);

  world.glue.heal();
  await daemon.nextPass();

  expect(await daemon.probe("/readyz")).toBe(200);
});

test("keys that are rotated in the credentials file are used by the next pass", async () => {
  const world = await startWorld({ settings: { daemon: EVERY_SECOND } });
  world.hold(glueTable("db.t"));
  const saveKey = (id: string) =>
    world.write("keys", `[default]\naws_access_key_id=${id}\naws_secret_access_key=dummy\n`);
  saveKey("AKIAOLD");
  Object.assign(world.env, {
    AWS_ACCESS_KEY_ID: undefined,
    AWS_SECRET_ACCESS_KEY: undefined,
    AWS_SHARED_CREDENTIALS_FILE: join(world.cwd, "keys"),
  });
  const daemon = startDaemon(world);
  await daemon.logged({ msg: "pass finished" });
  expect(world.glue.calls.at(-1)?.accessKey).toBe("AKIAOLD");

  saveKey("AKIANEW");
  await daemon.nextPass();

  expect(world.glue.calls.at(-1)?.accessKey).toBe("AKIANEW");
});
