import { expect, test } from "vitest";
import type { Inventory, InventoryTable } from "../../src/catalog/inventory.js";
import type { Link } from "../../src/catalog/lineage.js";
import { Account, glueName, guards, unityName, ZERO } from "./account.js";
import { column, estate, memoryLedger, table } from "./estate.js";

const ID = [column("id")];
const numbered = (count: number): string[] => Array.from({ length: count }, (_, n) => `t${n}`);
const inSchema = (schema: string): Inventory =>
  estate(...numbered(12).map((name) => table(name, ID, {}, { name: { catalog: "main", schema, name } })));

test("the brake holds back the Unity assets of many tables that get a new name", async () => {
  const account = new Account();
  await account.converge(inSchema("raw"));

  const held = await account.converge(inSchema("bronze"));
  expect(held).toMatchObject({ retire: 0, findings: [{ code: "purview-mass-removal" }] });

  const allowed = guards([], { policy: { ...guards().policy, allow: ["mass-removal"] } });
  await account.converge(inSchema("bronze"), { guards: allowed });
  expect(account.names()).not.toContain(unityName("t0"));
});

test("the brake does not count Unity assets that are someone else's", async () => {
  const account = new Account();
  await account.sync(inSchema("raw"), { ledger: memoryLedger() });
  await account.converge(inSchema("raw"));

  expect(await account.converge(inSchema("bronze"))).toMatchObject({ retire: 0, findings: [] });
});

test("a Delta table's Unity column outlives Glue's copy of it, and goes with the table", async () => {
  const account = new Account();
  const delta = (...names: string[]): InventoryTable =>
    table(
      "users",
      names.map((name) => column(name)),
      {},
      { format: "delta", columns: [] },
    );
  const other = table("other", ID);
  await account.converge(estate(delta("id", "email"), other));

  await account.converge(estate(delta("id"), other));
  expect(account.names().filter((name) => name.endsWith("/email"))).toEqual([`${unityName("users")}/columns/email`]);

  await account.converge(estate(other), { guards: guards(["users"]) });
  expect(account.names().filter((name) => name.includes("/tables/users"))).toEqual([]);
});

test("orphaned views keep their lineage and trip no brake, and dropped ones lose it", async () => {
  const account = new Account();
  const withViews = (names: readonly string[]): Inventory => {
    const of = (name: string) => ({ kind: "table", database: "raw", name }) as const;
    const links = names.map(
      (name): Link => ({ kind: "view", name: `raw.${name}`, inputs: [of("users")], outputs: [of(name)], columns: [] }),
    );
    const views = names.map((name) => table(name, ID, { kind: "view", relations: [] }));
    return { ...estate(table("users", ID), ...views), lineage: { links, whole: ["view"], unread: [] } };
  };
  await account.converge(withViews(numbered(10)));
  const { policy } = guards();
  const rest = withViews(numbered(10).slice(2));

  const keeping = guards([], { policy: { ...policy, deletes: "keep" }, fate: () => "orphaned" });
  expect(await account.converge(rest, { guards: keeping })).toEqual({ ...ZERO, update: 2, findings: [] });
  expect(account.processes("View raw.t0")).toMatchObject([{ inputs: [glueName("users")] }]);

  await account.converge(rest, { guards: guards(["t0", "t1"], { policy: { ...policy, allow: ["mass-removal"] } }) });
  expect(account.processes("View raw.t0")).toEqual([]);
});

test("assets that were created just before a stop still retire", async () => {
  const account = new Account();
  const tables = numbered(60).map((name) => table(name, ID));
  const stop = new AbortController();
  account.intercept = ({ body }) => {
    if (JSON.stringify(body)?.includes('"typeName":"databricks_table","attributes"')) stop.abort();
    return undefined;
  };
  const stopped = await account.sync(estate(...tables), { signal: stop.signal });
  expect(stopped.findings).toMatchObject([{ code: "purview-interrupted" }]);
  await account.converge(estate(...tables));

  await account.converge(estate(...tables.slice(1)), { guards: guards(["t0"]) });
  expect(account.names().filter((name) => name.includes("/tables/t0"))).toEqual([]);
});
