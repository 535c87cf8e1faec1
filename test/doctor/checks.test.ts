import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TRIAL_READS } from "../../src/glue/trial-reads.js";
import { isCurator } from "../../src/purview/roles.js";
import { gluePartition, glueTable } from "../acceptance/tables.js";
import { LAKE, startWorld } from "../acceptance/world.js";
import type { Entry } from "../servers/glue-estate.js";
import { startPurview } from "../servers/purview.js";
import { like, ME, startHealthy, visit } from "./clinic.js";

const OID = "33333333-3333-4333-8333-333333333333";
const TOKEN = `header.${Buffer.from(JSON.stringify({ oid: OID })).toString("base64url")}.signature`;

test("a sound setup passes, with nothing written and the warehouse asleep", async () => {
  const world = await startHealthy();
  const purview = await startPurview({ token: TOKEN });
  const { glue, databricks } = world;
  const queueUrl = `${glue.url}/111122223333/events`;
  Object.assign(world.env, purview.env);
  world.configure({ purview: { endpoint: purview.endpoint, collection: "abc123" }, daemon: { queueUrl } });
  purview.account.isAdmin = true;
  purview.account.collections = [
    { name: "root", curators: [OID] },
    { name: "abc123", parent: "root" },
  ];
  glue.queues = [queueUrl];
  glue.tags = [{ database: "shop", key: "pii", value: "yes" }];
  glue.rulesets = [{ Name: "rules" }];
  glue.workflows = [{ Name: "nightly" }];
  glue.jobs = [{ Name: "load", Command: { Name: "glueetl", ScriptLocation: "s3://scripts/load.py" } }];
  glue.objects["s3://scripts/load.py"] = "pass";
  databricks.setup.warehouseAccess = [{ user_name: ME, all_permissions: [{ permission_level: "CAN_MANAGE" }] }];
  const files = readdirSync(world.cwd, { recursive: true });

  const seen = await visit(world).finally(() => purview.close());

  expect([seen.code, seen.rehearsal, seen.with("failed"), seen.with("warning")]).toEqual([0, false, [], []]);
  expect(seen.with("unknown")).toEqual(["aws.queue-rights"]);
  expect(seen.on("purview.role")).toEqual([`ok: ${OID} is a Data Curator on abc123.`]);
  expect(databricks.sessions).toBe(0);
  expect([...databricks.requests, ...purview.requests].filter(({ method }) => method !== "GET")).toEqual([]);
  expect(glue.calls.map(({ operation }) => operation)).not.toContain("ReceiveMessage");
  expect(readdirSync(world.cwd, { recursive: true })).toEqual(files);

  // Each right in the policy is tried, or said to be untried.
  const policy = JSON.parse(readFileSync("docs/deploy/iam-policy.json", "utf8"));
  const actions: string[] = policy.Statement.flatMap(({ Action }: Entry) => Action);
  expect(actions.filter((action) => !action.startsWith("sqs:") && !seen.with("ok").includes(`aws.${action}`))).toEqual(
    [],
  );
});

test("each denied read is named, and none hides another", async () => {
  const world = await startHealthy({ settings: { athena: { workgroup: "gone" } } });
  const { glue } = world;
  world.configure({ athena: { workgroup: "gone" }, daemon: { queueUrl: `${glue.url}/111122223333/gone` } });
  for (const operation of ["GetPartitions", "GetJobs", "ListPermissions"]) glue.fail(operation, "deny");
  glue.settings.DataLakeAdmins = [{ DataLakePrincipalIdentifier: "arn:aws:iam::111122223333:role/other" }];

  const seen = await visit(world);

  expect(seen.code).toBe(4);
  expect(seen.with("failed")).toEqual([
    "aws.glue:GetPartitions",
    "aws.lakeformation:ListPermissions",
    "aws.visibility",
    "aws.queue",
  ]);
  expect(seen.with("warning")).toEqual(["aws.glue:GetJobs", "aws.athena"]);
  expect(seen.on("aws.glue:GetPartitions")).toEqual(like(/AccessDenied.* -> Allow glue:GetPartitions/));
  expect(seen.on("aws.s3:GetObject")).toEqual(like(/^unknown: No job script/));
  expect(seen.on("unity.location")).toEqual(like(/^ok/));
});

test("a server's error page is not taken for a missing right", async () => {
  const world = await startHealthy();
  world.configure({ daemon: { queueUrl: `${world.glue.url}/111122223333/events` } });
  for (const operation of ["GetPartitions", "GetQueueAttributes", "GetWorkGroup"]) world.glue.fail(operation, "page");

  const seen = await visit(world);

  for (const id of ["aws.glue:GetPartitions", "aws.queue", "aws.athena"])
    expect(seen.on(id)).toEqual(like(/^unknown: .*HTTP 500.* -> Try again/));
});

test("a script that is missing, or behind an outage, is not taken for a missing right", async () => {
  const world = await startHealthy();
  world.glue.jobs = [{ Name: "load", Command: { Name: "glueetl", ScriptLocation: "s3://scripts/load.py" } }];
  const verdict = async () => (await visit(world)).on("aws.s3:GetObject");

  expect(await verdict()).toEqual(like(/^unknown: .*NoSuchKey.* -> Check the job's ScriptLocation/));
  world.glue.fail("GetObject", "page");
  expect(await verdict()).toEqual(like(/^unknown: .* -> Try again/));
  world.glue.heal();
  world.glue.fail("GetObject", "deny");
  expect(await verdict()).toEqual(like(/^warning: .* -> Allow s3:GetObject/));
});

test("with everything broken at once, each fault is told, and what rests on it is unknown", async () => {
  const world = await startHealthy({ purview: true });
  world.write("mappings/names.yaml", "- { match: 1, nonsense: true }");
  world.write("state/unglue.db", "This is no database, though it is long enough to be taken for one.");
  world.env.DATABRICKS_TOKEN = "dapi-a-wrong-secret";
  world.env.PURVIEW_TOKEN = "another-wrong-secret";
  for (const operation of ["GetCallerIdentity", ...TRIAL_READS.map(({ action }) => action.split(":")[1])])
    world.glue.fail(operation, "expire");

  const seen = await visit(world);

  expect(seen.with("failed")).toEqual([
    "settings.mappings",
    "state.store",
    "aws.identity",
    "aws.tables",
    "unity.workspace",
    "purview.sign-in",
  ]);
  expect(seen.with("unknown")).toEqual(expect.arrayContaining(["aws.visibility", "unity.targets", "purview.role"]));
  expect(JSON.stringify(seen.checks)).not.toContain("wrong-secret");
});

test("privileges count through groups and owners, and the remedy is the missing GRANT", async () => {
  const world = await startHealthy();
  const { unity, setup } = world.databricks;
  world.hold(...["sales.a", "hr.a", "ops.a", "fresh.a", "dark.a", "absent.a"].map((label) => glueTable(label)));
  world.write("mappings/names.yaml", [
    { match: "dark.*", to: "dark.default.{table}" },
    { match: "absent.*", to: "absent.default.{table}" },
    { match: "*", to: "prod.{database}.{table}" },
  ]);
  for (const sql of [
    "CREATE CATALOG prod",
    "CREATE SCHEMA prod.sales",
    "CREATE SCHEMA prod.hr",
    "CREATE SCHEMA prod.ops",
    "ALTER SCHEMA prod.ops OWNER TO `migrators`",
    "GRANT USE CATALOG, USE SCHEMA ON CATALOG prod TO `migrators`",
    `GRANT ALL PRIVILEGES ON SCHEMA prod.sales TO \`${ME}\``,
  ])
    unity.execute(sql, "boss");
  Object.assign(setup, { groups: ["migrators"], hidden: ["dark"], warehouse: undefined });
  setup.metastore.storage_root = undefined;

  const seen = await visit(world);

  expect(seen.on("unity.catalog").sort()).toEqual(
    like(
      /^failed: Lacks CREATE CATALOG on the metastore, to create absent. -> GRANT CREATE CATALOG ON METASTORE TO `unglue-rehearsal`;$/,
      /^failed: Lacks CREATE SCHEMA on the catalog prod.* -> GRANT CREATE SCHEMA ON CATALOG `prod` TO/,
      /^failed: May not see the catalog dark/,
      /^failed: The catalog absent is to be created.*unity.managedLocation/,
    ),
  );
  expect(seen.on("unity.schema").sort()).toEqual(
    like(
      /^failed: Lacks CREATE TABLE on the schema prod.hr/,
      /^ok: .*prod.ops/,
      /^ok: .*prod.sales/,
      /^unknown: .*dark/,
    ),
  );
  expect(seen.on("unity.warehouse")).toEqual(like(/^failed: .*does not exist/));
});

test("an external location covers whole segments, and must be writable where partitions are logged", async () => {
  const world = await startHealthy();
  const { setup } = world.databricks;
  const logged = glueTable("frozen.logged", { keys: { day: "string" } });
  const others = ["raw.a", "raw2.a", "raw2.b", "theirs.a"].map((label) => glueTable(label));
  const spaced = glueTable("raw.spaced", { location: "s3://lake/two words/t" });
  world.hold(logged, gluePartition(logged, ["1"]), ...others, spaced, glueTable("raw.s3", { location: "s3://old/t" }));
  setup.externalLocations = [
    { name: "raw", url: `${LAKE}/raw` },
    { name: "spaced", url: `${LAKE}/two%20words/`, owner: ME },
    { name: "frozen", url: `${LAKE}/frozen`, owner: ME, read_only: true },
    { name: "old", url: "s3://old/", owner: ME, read_only: true },
    { name: "theirs", url: `${LAKE}/theirs` },
  ];
  setup.grants = [
    { on: "raw", principal: ME, privilege: "CREATE_EXTERNAL_TABLE" },
    { on: "theirs", principal: ME, privilege: "READ_FILES" },
  ];

  expect((await visit(world)).on("unity.location").sort()).toEqual(
    like(
      /^failed: Lacks CREATE EXTERNAL TABLE .* ON EXTERNAL LOCATION `theirs`/,
      /^failed: No external location .* 2 paths \(raw2.a, raw2.b\), in abfss:\S+\/raw2\. /,
      /^failed: The external location frozen is read-only.*frozen.logged/,
      /^ok: .*frozen/,
      /^ok: .*old/,
      /^ok: .*location raw, for 1 path \(raw.a\)/,
      /^ok: .*spaced/,
      /^unknown: The external location old is read-only/,
    ),
  );
});

test("principals are looked for in the account, and are unknown where it will not say", async () => {
  const world = await startHealthy();
  const { setup } = world.databricks;
  const names = ['the "analysts"', "elsewhere", "local", "nobody", "left@example.com", OID, "account users"];
  world.write(
    "mappings/principals.yaml",
    names.map((to, at) => ({ from: `arn:aws:iam::111122223333:role/r${at}`, to })),
  );
  setup.principals = [
    { kind: "Groups", displayName: 'The "analysts"' },
    { kind: "Groups", displayName: "elsewhere", unassigned: true },
    { kind: "Groups", displayName: "local", local: true },
    { kind: "Users", userName: "left@example.com", active: false },
    { kind: "ServicePrincipals", applicationId: OID },
  ];
  const verdicts = (lines: string[]): string => lines.map((line) => line.split(":")[0]).join(" ");

  const asAdmin = (await visit(world)).on("unity.principal");
  setup.isAdmin = false;
  const asUser = (await visit(world)).on("unity.principal");

  expect(verdicts(asAdmin)).toBe("ok ok failed failed warning ok ok");
  expect(asAdmin[2]).toContain("workspace-local");
  expect(verdicts(asUser)).toBe("unknown unknown unknown unknown warning ok ok");
});

test("Purview: a display name, a missing role and a misspelt classification", async () => {
  const world = await startHealthy();
  const purview = await startPurview({ token: TOKEN });
  Object.assign(world.env, purview.env, { DATABRICKS_WAREHOUSE_ID: undefined });
  world.write("mappings/classifications.yaml", [{ column: "x", classification: "MICROSOFT.NOWHERE.EMAIL" }]);
  purview.account.collections = [{ name: "root" }, { name: "abc123", friendlyName: "Migration", parent: "root" }];
  const visitWith = (collection: string) => {
    world.configure({ purview: { endpoint: purview.endpoint, collection } });
    return visit(world);
  };

  const misnamed = await visitWith("Migration");
  purview.account.isAdmin = true;
  const roleless = await visitWith("abc123").finally(() => purview.close());

  expect(misnamed.on("purview.collection")).toEqual(like(/^failed: .* -> Set purview.collection to abc123/));
  expect(misnamed.on("purview.role")).toEqual(like(/^unknown/));
  expect(misnamed.on("purview.types")).toEqual(like(/^ok/, /^warning: .*MICROSOFT.NOWHERE.EMAIL/));
  expect(roleless.with("failed")).toEqual(["unity.warehouse", "purview.role"]);
  expect(roleless.on("unity.location")).toEqual(like(/^ok/));
});

test.each([
  [["g"], true],
  [["other"], undefined],
  [undefined, undefined],
])("a role held through a group is told only by a token that lists it: %j", (groups, expected) => {
  const dnfCondition = [[{ attributeName: "principal.microsoft.groups", attributeValueIncludedIn: ["g"] }]];
  const attributeRules = [{ id: "purviewmetadatarole_builtin_data-curator:c", dnfCondition }];

  expect(isCurator([{ properties: { attributeRules } }], "c", { oid: OID, groups })).toBe(expected);
});

test("a rehearsal says so first, in each format, and bad input is refused clearly", async () => {
  const world = await startWorld();
  const offline = ["doctor", "--rehearse", "--from", join(process.cwd(), "examples/glue")];

  const [text, markdown, csv, html, half] = await Promise.all([
    ...["text", "markdown", "csv", "html"].map((format) => world.run(...offline, "--format", format)),
    world.run(...offline, "--probe", "main.default"),
  ]);
  world.write("unglue.yaml", "glue: { regoin: x }");
  const unsettled = await visit(world);

  expect([text.code, text.stdout]).toEqual([0, expect.stringMatching(/^Rehearsal:.*\n {2}skipped {2}workspace: /s)]);
  expect(markdown.stdout).toMatch(/^> Rehearsal:/);
  expect(csv.stdout).toMatch(/^rehearsal,id,verdict,message,remedy\r\ntrue,settings.file,ok,/);
  expect([html.code, html.stderr]).toEqual([1, expect.stringContaining("doctor has no html format")]);
  expect([half.code, half.stderr]).toEqual([1, expect.stringContaining("needs --probe and --location")]);
  expect([unsettled.code, unsettled.on("settings.file")]).toEqual([1, like(/^failed: .*regoin/s)]);
  expect([world.glue.calls, world.databricks.requests]).toEqual([[], []]);
});
