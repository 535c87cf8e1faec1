import { afterEach, beforeEach, expect, test } from "vitest";
import type { Inventory } from "../../src/catalog/inventory.js";
import { silentProgress } from "../../src/catalog/progress.js";
import type { RestRequest, RestTransport } from "../../src/catalog/wire.js";
import { type PurviewOptions, planPurview, syncPurview } from "../../src/purview/push.js";
import { connectPurview } from "../../src/purview/transport.js";
import { type PurviewServer, startPurview } from "../servers/purview.js";
import { column, EMAIL, estate, memoryLedger, NAMING, table } from "./estate.js";
import { exportedFiles } from "./exported.js";

const BASE = "/datamap/api/atlas/v2";
const GLUE = "glue://default/databases/raw/tables/users";
const UNITY = "databricks://m1/catalogs/main/schemas/raw/tables/users";
const ZERO = { create: 0, update: 0, retire: 0, failed: 0 };
const users = table("users", [column("id"), column("Email", EMAIL)], { classifications: ["ACME.PII"] });

let server: PurviewServer;
let transport: RestTransport;
let options: PurviewOptions;

const connect = (token: string) =>
  connectPurview({
    endpoint: server.endpoint,
    cloud: "public",
    token,
    credential: () => Promise.reject(new Error("unused")),
  });
const direct: RestTransport = async (request) => server.purview.handle(request);
const call = (method: RestRequest["method"], path: string, body?: unknown) =>
  server.purview.handle({ method, path: BASE + path, body });
const find = (name: string) => server.entities().find(({ attributes }) => attributes.qualifiedName === name);
const tags = (name: string) => find(name)?.classifications.map(({ typeName }) => typeName);
const writes = () => server.requests.filter(({ method }) => method !== "GET");
const codes = ({ findings }: { findings: { code: string }[] }) => findings.map(({ code }) => code);

/** The plan writes nothing and foretells the sync, and nothing is left after it, whatever the next pass trusts. */
async function converge(inventory: Inventory, extra: Partial<PurviewOptions> = {}) {
  const before = [writes().length, await options.ledger.all()];
  const plan = await planPurview(transport, inventory, { ...options, ...extra });
  expect([writes().length, await options.ledger.all()]).toEqual(before);
  const outcome = await syncPurview(transport, inventory, { ...options, ...extra });
  expect(outcome).toEqual(plan);
  const written = writes().length;
  for (const again of [{}, { full: true }, { ledger: memoryLedger() }]) {
    expect(await syncPurview(transport, inventory, { ...options, ...again })).toMatchObject(ZERO);
  }
  expect(writes()).toHaveLength(written);
  return outcome;
}

/** A steward's or a scanner's edit. */
function edit(name: string, attributes: object) {
  const entity = find(name);
  const entities = [{ typeName: entity?.typeName, attributes: { ...entity?.attributes, ...attributes } }];
  const query = { collectionId: "theirs" };
  expect(server.purview.handle({ method: "POST", path: `${BASE}/entity/bulk`, query, body: { entities } }).status).toBe(
    200,
  );
}

beforeEach(async () => {
  server = await startPurview({ plain: true });
  transport = connect(server.env.PURVIEW_TOKEN);
  options = { ...NAMING, ledger: memoryLedger(), collection: "migration", full: false, progress: silentProgress };
});
afterEach(() => server.close());

test("builds both sides, their storage and their lineage", async () => {
  expect(await converge(estate(users))).toEqual({ ...ZERO, create: 15, findings: [] });
  expect(find(GLUE)?.attributes).toMatchObject({ migrationStatus: "in-sync", migrationTarget: "main.raw.users" });
  expect(find(UNITY)).toMatchObject({ typeName: "databricks_table", collectionId: "migration" });
  expect([`${GLUE}/columns/Email`, `${UNITY}/columns/email`, UNITY].map(tags)).toEqual([
    [EMAIL],
    [EMAIL],
    ["ACME.PII"],
  ]);
  expect(find(`${GLUE}/lineage/storage`)?.relationshipAttributes).toMatchObject({
    inputs: [{ guid: find("s3://lake/raw/users/")?.guid }],
    outputs: [{ guid: find(GLUE)?.guid }],
  });
  expect(find(`${GLUE}/lineage/unity`)?.attributes.columnMapping).toContain('{"Source":"Email","Sink":"email"}');
});

test("takes awkward names, places and kinds", async () => {
  const base = table("v", [column("a")]).relations[0];
  const view = table("v", [column("a")], {
    kind: "view",
    location: undefined,
    relations: [{ ...base, kind: "view", query: "" }],
  });
  const odd = ["a/b", "{x}", "a+b &c=%20", "__proto__", "名前", "dup", "dup"].map((name) => column(name));
  const inventory = estate(
    table("d", [column("id")], {}, { format: "delta", columns: [], location: "abfss://c@acct.dfs.core.windows.net" }),
    table("e", [], {}, { location: "abfss://c@acct.dfs.core.windows.net/x/e" }),
    table("odd", odd, { location: "s3://Lake/ a //{b}.CSV", description: "é".repeat(40_000) }),
    table("stream", [column("id")], { location: undefined, relations: [], status: "skipped" }),
    view,
  );
  expect(await converge(inventory)).toMatchObject({ failed: 0, findings: [] });
  const names = [
    "s3://lake/a/%7Bb%7D.CSV/",
    "https://acct.dfs.core.windows.net/c/x/e/",
    UNITY.replace("users", "d/columns/id"),
  ];
  for (const name of names) expect(find(name), name).toBeDefined();
  expect(server.entities("databricks_view_column")).toHaveLength(1);
});

test("follows Glue and leaves the work of others", async () => {
  await converge(estate(users, table("other", [column("id")])));
  edit(GLUE, { description: "By a steward" });
  edit(UNITY, { comment: "By a scanner", userDescription: "By a steward" });
  await converge(estate(table("users", [column("id")], { description: "From Glue" })));
  expect(find(GLUE)).toMatchObject({
    collectionId: "theirs",
    attributes: { description: "By a steward", comment: "From Glue" },
  });
  expect(find(UNITY)?.attributes).toMatchObject({ comment: "By a scanner", userDescription: "By a steward" });
  expect(find(`${GLUE}/columns/Email`)).toBeUndefined();
  expect(find(`${UNITY}/columns/email`)).toBeDefined();
  expect(find(GLUE.replace("users", "other"))).toBeDefined();
});

test("removes only its own classifications, and only when the tags were read whole", async () => {
  await converge(estate(users));
  call("POST", `/entity/guid/${find(UNITY)?.guid}/classifications`, [{ typeName: "MICROSOFT.PERSONAL.NAME" }]);
  expect(await converge(estate({ ...users, classifications: [], classificationsWhole: false }))).toMatchObject(ZERO);
  expect(await converge(estate({ ...users, classifications: [] }))).toMatchObject({ update: 2 });
  expect(tags(UNITY)).toEqual(["MICROSOFT.PERSONAL.NAME"]);
});

test("reports classifications that cannot be had", async () => {
  const outcome = await converge(estate({ ...users, classifications: ["MICROSOFT.NO.SUCH", "with-hyphen"] }));
  expect(codes(outcome)).toEqual(["purview-unknown-classification", "purview-unknown-classification"]);
  expect(tags(GLUE)).toEqual([]);
});

test("a full pass brings back what was deleted, with its edges", async () => {
  await converge(estate(users));
  call("DELETE", `/entity/guid/${find(GLUE)?.guid}`);
  expect(await converge(estate(users), { full: true })).toMatchObject({ create: 3, update: 2 });
});

test.each([
  ["missing", (def: { name: string }) => (def.name === "databricks_view" ? [] : [def])],
  [
    "different",
    (def: { name: string }) => [def.name === "databricks_table" ? { ...def, relationshipAttributeDefs: [] } : def],
  ],
])("uses its own Unity types where the scanner's are %s", async (_, change) => {
  server.fault = (request) => {
    if (request.method !== "GET" || !request.path.endsWith("/typedefs")) return undefined;
    const types = server.purview.handle(request).body as { entityDefs: { name: string }[] };
    return { status: 200, body: { ...types, entityDefs: types.entityDefs.flatMap(change) } };
  };
  expect(codes(await converge(estate(users)))).toEqual(["purview-own-unity-types"]);
  expect(find(UNITY)?.typeName).toBe("unglue_unity_table");
});

test("splits a refused batch down to the bad entity", async () => {
  server.fault = ({ body }) =>
    JSON.stringify(body ?? "").includes(`${GLUE}/columns/id"`) ? { status: 400 } : undefined;
  const outcome = await syncPurview(transport, estate(users), options);
  expect(outcome).toMatchObject({
    create: 14,
    failed: 1,
    findings: [{ message: expect.stringContaining("columns/id") }],
  });
  server.fault = undefined;
  expect(await converge(estate(users))).toMatchObject({ create: 1 });
});

test("rides out throttling, errors and lost replies", async () => {
  const faults = [
    { status: 429 },
    { status: 429, headers: { "retry-after": "1" } },
    { status: 408 },
    { status: 503 },
    "reset",
  ] as const;
  const queue = faults.flatMap((fault) => [fault, undefined]);
  const seen = new Set<string>();
  server.fault = ({ method, body }) => {
    if (method === "GET") return queue.shift();
    return seen.size === seen.add(JSON.stringify(body)).size ? undefined : "lose-reply";
  };
  expect(await converge(estate(users))).toEqual({ ...ZERO, create: 15, findings: [] });
  expect(queue).toEqual([]);
});

test("gives a finding for a denial, an outage or a stop, and counts the backlog", async () => {
  const noLogin = connectPurview({
    endpoint: "https://127.0.0.1:1",
    cloud: "china",
    credential: () => Promise.reject(new Error("no login")),
  });
  const cases: [RestTransport, Partial<PurviewOptions>, string][] = [
    [connect("wrong"), {}, "purview-denied"],
    [noLogin, {}, "purview-denied"],
    [async () => ({ status: 503, body: "" }), {}, "purview-unavailable"],
    [async () => ({ status: 200, body: "<html>" }), {}, "purview-unavailable"],
    [transport, { signal: AbortSignal.abort() }, "purview-interrupted"],
  ];
  for (const [broken, extra, code] of cases) {
    expect(await syncPurview(broken, estate(users), { ...options, ...extra })).toMatchObject({
      ...ZERO,
      failed: 15,
      findings: [{ code }],
    });
  }
});

test("refuses plain HTTP, but for loopback with a token", () => {
  const rest = { cloud: "public", credential: () => Promise.reject(new Error("unused")) } as const;
  expect(() => connectPurview({ ...rest, endpoint: "http://purview.invalid", token: "t" })).toThrow("https://");
  expect(() => connectPurview({ ...rest, endpoint: server.endpoint })).toThrow("https://");
});

test.each(Array.from({ length: 12 }, (_, n) => n + 1))("heals when cut off just after write %i", async (cut) => {
  let count = 0;
  const dying: RestTransport = async (request) => {
    const response = await direct(request);
    if (request.method !== "GET" && ++count === cut) throw new Error("cut off");
    return response;
  };
  await syncPurview(dying, estate(users), options);
  transport = direct;
  await converge(estate(users));
  expect(server.entities()).toHaveLength(15);
  await converge(estate(table("users", [column("id"), column("Email")])));
  expect(server.entities().flatMap(({ classifications }) => classifications)).toEqual([]);
});

test("a table of 5,000 columns is pushed in batches, and can shrink", async () => {
  transport = direct;
  const columns = Array.from({ length: 5000 }, (_, n) => column(`column_${n}`));
  expect(await converge(estate(table("users", columns)))).toMatchObject({ failed: 0, findings: [] });
  const pairs = server
    .entities("unglue_process")
    .flatMap(({ attributes }) => JSON.parse(String(attributes.columnMapping ?? "[{}]"))[0].ColumnMapping ?? []);
  expect(pairs).toHaveLength(5000);
  await converge(estate(table("users", columns.slice(0, 2))));
  expect([server.entities("unglue_glue_column").length, server.entities("unglue_process").length]).toEqual([2, 2]);
});

test("the export builds everything when posted in name order", () => {
  const files = exportedFiles(estate(users));
  expect(files.toSorted()).toEqual(exportedFiles(estate(users)));
  for (const [name, text] of files) {
    expect(call("POST", name.includes("typedefs") ? "/types/typedefs" : "/entity/bulk", JSON.parse(text)).status).toBe(
      200,
    );
  }
  expect(server.entities()).toHaveLength(15);
  expect(tags(`${UNITY}/columns/email`)).toEqual([EMAIL]);
});

test("a batch that gets no answer in time is halved, and holds nothing else back", async () => {
  const login = { token: server.env.PURVIEW_TOKEN, credential: Promise.reject };
  transport = connectPurview({ endpoint: server.endpoint, cloud: "public", timeoutMs: 3000, ...login });
  const wide = table(
    "wide",
    Array.from({ length: 12 }, (_, at) => column(`c${at}`)),
  );
  server.fault = ({ body }) => (((body as { entities?: object[] })?.entities?.length ?? 0) > 10 ? "hang" : undefined);

  expect(await syncPurview(transport, estate(wide), options)).toMatchObject({ create: 35, failed: 0, findings: [] });
  expect(await syncPurview(transport, estate(wide), { ...options, full: true })).toMatchObject(ZERO);
});
