import { expect, test } from "vitest";
import type { Inventory } from "../../src/catalog/inventory.js";
import type { Dataset, Lineage, Link } from "../../src/catalog/lineage.js";
import { Account, glueName, guards, unityName, ZERO } from "./account.js";
import { column, estate, table } from "./estate.js";
import { exportedFiles } from "./exported.js";

const [orders, sales] = [table("orders", [column("Amount")]), table("sales", [column("total")])];
const of = (name: string): Dataset => ({ kind: "table", database: "raw", name });
const JDBC = { kind: "external", url: "jdbc://shop/public.orders" } as const;
const etl: Link = {
  kind: "job",
  name: "daily etl/1",
  inputs: [of("orders"), JDBC],
  outputs: [of("sales"), { kind: "path", location: "s3://out/sales" }],
  columns: [{ from: { dataset: of("orders"), column: "amount" }, to: { dataset: of("sales"), column: "total" } }],
};
const linked = (links: Link[], rest: Partial<Lineage> = {}, tables = [orders, sales]): Inventory => ({
  ...estate(...tables),
  lineage: { links, whole: ["job", "crawler", "view"], unread: [], ...rest },
});
const PUSHED = {
  inputs: [glueName("orders"), JDBC.url],
  outputs: [glueName("sales"), "s3://out/sales/"],
  columns: [`${glueName("orders")}#Amount > ${glueName("sales")}#total`],
};

test("a job joins tables, folders and external datasets, and follows its script", async () => {
  const account = new Account();
  await account.converge(linked([etl]));
  expect(account.processes("Job")).toEqual([PUSHED]);

  expect(await account.converge(linked([{ ...etl, inputs: [of("orders")] }]))).toMatchObject({ update: 1, retire: 1 });
  expect(account.names()).not.toContain(JDBC.url);

  await account.converge(linked([{ ...etl, outputs: [of("sales")] }]));
  expect(account.processes("Job")).toEqual([{ ...PUSHED, outputs: [glueName("sales")] }]);
  expect(account.names()).toContain("s3://out/sales/");
});

test("a job's edges retire only on a whole reading of the jobs, with its tables in scope", async () => {
  const account = new Account();
  await account.converge(linked([etl]));
  for (const unproven of [
    estate(orders, sales),
    linked([], { whole: ["crawler", "view"] }),
    linked([], { unread: [`job:${etl.name}`] }),
    linked([], {}, [orders]),
    linked([etl], {}, []),
  ]) {
    expect(await account.converge(unproven)).toMatchObject(ZERO);
  }
  await account.converge(linked([etl], {}, [sales]));
  expect(account.processes("Job")).toEqual([{ ...PUSHED, columns: [expect.stringMatching(/orders#amount > /i)] }]);

  expect(await account.converge(linked([]))).toMatchObject({ retire: 2 });
  expect(account.processes("Job")).toEqual([]);
});

test("a table that Purview lacks or Glue dropped gets no edge", async () => {
  const account = new Account();
  await account.converge(linked([{ ...etl, inputs: [...etl.inputs, of("never")] }]));
  expect(account.processes("Job")).toEqual([PUSHED]);

  await account.converge(linked([etl], {}, [sales]), { guards: guards(["orders"]) });
  expect(account.processes("Job")).toEqual([{ ...PUSHED, inputs: [JDBC.url], columns: [] }]);
});

test("the brake holds back the edges of many jobs", async () => {
  const account = new Account();
  await account.converge(linked(Array.from({ length: 10 }, (_, n) => ({ ...etl, name: `job${n}` }))));
  expect(await account.converge(linked([]))).toMatchObject({ ...ZERO, findings: [{ code: "purview-mass-removal" }] });
});

test("a long column mapping goes on in further processes", async () => {
  const account = new Account();
  const columns = Array.from({ length: 2000 }, (_, n) => ({
    from: { dataset: JDBC, column: `in_${n}` },
    to: { dataset: of("sales"), column: `out_${n}` },
  }));
  await account.converge(linked([{ ...etl, columns }]));
  expect(account.processes("Job").flatMap(({ columns }) => columns)).toHaveLength(2000);
  await account.converge(linked([etl]));
  expect(account.processes("Job")).toEqual([PUSHED]);
});

test("a view has its edges in both catalogs, and so in the export", async () => {
  const base = table("v", [column("sum")]);
  const relations = base.relations.map((relation) => ({ ...relation, kind: "view" as const, query: "" }));
  const view = { ...base, kind: "view" as const, location: undefined, relations, reads: [orders] };
  const columns = [{ from: { dataset: of("orders"), column: "amount" }, to: { dataset: of("v"), column: "sum" } }];
  const link: Link = { kind: "view", name: "raw.v", inputs: [of("orders")], outputs: [of("v")], columns };
  const inventory = linked([link, { ...etl, inputs: [...etl.inputs, of("never")] }], {}, [orders, sales, view]);
  const [pushed, imported] = [new Account(), new Account()];
  await pushed.converge(inventory);
  for (const [name, text] of exportedFiles(inventory)) {
    imported.call("POST", name.includes("typedefs") ? "/types/typedefs" : "/entity/bulk", JSON.parse(text));
  }

  const asView = (name: string): string => name.replace("/tables/", "/views/");
  const [glue, unity] = [asView(glueName("v")), asView(unityName("v"))];
  for (const account of [pushed, imported]) {
    expect(account.processes("View raw.v")).toEqual([
      { inputs: [glueName("orders")], outputs: [glue], columns: [`${glueName("orders")}#Amount > ${glue}#sum`] },
    ]);
    expect(account.processes("View main.raw.v")).toEqual([
      { inputs: [unityName("orders")], outputs: [unity], columns: [`${unityName("orders")}#amount > ${unity}#sum`] },
    ]);
    expect(account.processes("Job")).toEqual([PUSHED]);
  }
});

test("a job that is traced in part keeps its inputs, until it shows a new one or is traced whole", async () => {
  const account = new Account();
  const partly = (...inputs: Dataset[]): Inventory =>
    linked([{ ...etl, inputs, columns: [], partial: true }], { unread: [`job:${etl.name}`] });
  await account.converge(linked([etl]));

  expect(await account.converge(partly(of("orders")))).toMatchObject(ZERO);
  expect(account.processes("Job")).toEqual([PUSHED]);
  account.requests.length = 0;
  await account.sync(partly(of("orders")));
  expect(account.requests.filter(({ path }) => path.includes("/entity"))).toEqual([]);

  await account.converge(partly(of("orders"), of("sales")));
  expect(account.processes("Job")).toMatchObject([{ inputs: [glueName("orders"), glueName("sales")] }]);
  expect(account.names()).not.toContain(JDBC.url);

  await account.converge(linked([{ ...etl, inputs: [of("orders")] }]));
  expect(account.processes("Job")).toEqual([{ ...PUSHED, inputs: [glueName("orders")] }]);
});

test("a crawler keeps its process while one of its tables is not read, unless it has gained a table", async () => {
  const account = new Account();
  const crawling = (...names: string[]): Inventory =>
    linked(
      [{ kind: "crawler", name: "c", inputs: [JDBC], outputs: names.map(of), columns: [] }],
      {},
      names.map((name) => table(name, [column("id")])),
    );
  await account.converge(crawling("orders", "sales"));

  expect(await account.converge(crawling("orders"))).toMatchObject(ZERO);

  await account.converge(crawling("orders", "returns"));
  expect(account.processes("Crawler").flatMap(({ outputs }) => outputs)).toContain(glueName("returns"));
});
