import { beforeAll, describe, expect, test } from "vitest";
import type { Report } from "../../src/report/report.js";
import { glueTable, hiveView } from "../acceptance/tables.js";
import { codesOf, LAKE, objectOf, statementsOf } from "../acceptance/world.js";
import { planned, runPlan, saved } from "./planned.js";
import { ALL_SHAPES } from "./shapes/all.js";

const EVERY_SHAPE = {
  ...saved(ALL_SHAPES.flatMap(({ entries, name }) => entries(`db.${name}`))),
  "mappings/locations.yaml": [{ from: "s3://lake/", to: `${LAKE}/` }],
  "mappings/tables.yaml": ALL_SHAPES.flatMap(({ rule, name }) => (rule ? { match: `db.${name}`, ...rule } : [])),
};

test("a first plan counts the assets that a sync then creates, and warns of the same", async () => {
  const columns = (count: number) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`column_${at}`, "int"]));
  const TableList = [
    glueTable("more.wide", { columns: columns(900) }),
    glueTable("more.decoded", { format: "openx", keys: { day: "string" } }),
    hiveView("more.view", "SELECT column_1 FROM more.wide", { column_1: "int" }),
  ];
  const files = {
    ...EVERY_SHAPE,
    "glue/more.json": { TableList },
    "mappings/classifications.yaml": [
      { column: "column_1", classification: "MICROSOFT.NO.SUCH" },
      { column: "never_seen", classification: "MICROSOFT.NOR.THIS" },
    ],
  };
  const [plan, sync] = [await planned(files), await planned(files, "sync")];
  const warnings = ({ findings }: Report) => findings.filter(({ code }) => code === "purview-unknown-classification");
  expect(plan.purview).toEqual(sync.purview);
  expect(plan.purview?.create).toBeGreaterThan(2000);
  expect(warnings(plan)).toEqual(warnings(sync));
  expect(warnings(plan)).toHaveLength(1);
});

describe("every shape, in one plan", () => {
  let report: Report;
  beforeAll(async () => {
    report = await planned(EVERY_SHAPE);
  });

  test.each(ALL_SHAPES)("$shape is $status", ({ name, status, codes = [], format, location, columns, sql, remedy }) => {
    const table = objectOf(report, `db.${name}`);
    const statements = statementsOf([table]);
    expect(table.status, JSON.stringify(table.findings)).toBe(status);
    expect(statements.length > 0).toBe(status === "pending");
    expect(codesOf(table)).toEqual(status === "pending" ? expect.arrayContaining([...codes]) : codes);
    if (format) expect(table.format).toBe(format);
    if (location) expect(table.location).toBe(location.replace("#", name));
    if (columns !== undefined)
      expect(table.columns.map((each) => `${each.name} ${each.type}`).join(", ")).toBe(columns);
    if (sql) expect(statements.join("\n")).toMatch(sql);
    if (remedy) expect(table.findings.find(({ code }) => code === codes[0])?.remedy).toMatch(remedy);
  });
});

test("forbidden names are mended, and clashes of name or path block only the loser", async () => {
  const at = (label: string, path: string) => glueTable(label, { location: `s3://lake/${path}` });
  const long = "x".repeat(254);
  const report = await planned({
    ...saved([
      at("db.a b.c/d\te", "1"),
      at("db.1-é`x", "2"),
      at("db.p_q", "33"),
      at("db.p.q", "4"),
      at(`db.${long}a`, "5"),
      at(`db.${long}b`, "6"),
      glueTable("db.log", { format: "regex", serde: { "input.regex": "(.) (.)" } }),
      at("db.log__raw", "7"),
      at("db.outer", "8"),
      at("db.inner", "8/9"),
    ]),
    "mappings/names.yaml": [{ match: "db.x*", to: "main.db.old_{table}" }],
  });
  const outcome = (name: string) => {
    const table = objectOf(report, `db.${name}`);
    return [table.status, table.target, ...codesOf(table).filter((code) => /^(name|path)-/.test(code))];
  };

  expect(outcome("a b.c/d\te")).toEqual(["pending", "main.db.a_b_c_d_e", "name-mended"]);
  expect(outcome("1-é`x")).toEqual(["pending", "main.db.1-é`x"]);
  for (const end of "ab")
    expect(outcome(long + end)).toEqual([
      "pending",
      expect.stringMatching(/^main\.db\.old_x{242}_\w{8}$/),
      "name-mended",
    ]);
  expect(outcome("p_q")).toEqual(["pending", "main.db.p_q"]);
  expect(outcome("p.q")).toEqual(["blocked", null, "name-mended", "name-clash"]);
  expect(outcome("log__raw")).toEqual(["blocked", null, "name-clash"]);
  expect(outcome("inner")).toEqual(["pending", "main.db.inner"]);
  expect(outcome("outer")).toEqual(["blocked", null, "path-overlap"]);
});

test("a table with no DatabaseName takes it from the file's name, or else is in default", async () => {
  const nameless = (label: string) => ({ TableList: [{ ...glueTable(label), DatabaseName: undefined }] });
  const report = await planned({ "glue/glue_tables_sales.json": nameless("x.a"), "glue/dump.json": nameless("x.b") });
  for (const label of ["sales.a", "default.b"]) expect(codesOf(objectOf(report, label))).toContain("database-assumed");
});

test("a schema that would pass its quota of tables is warned about", async () => {
  const tables = Array.from({ length: 10_001 }, (_, at) => glueTable(`db.t${at}`, { columns: { id: "int" } }));
  const { findings } = await planned(saved(tables));
  expect(findings.filter(({ code }) => code === "quota-near").map(({ message }) => message)).toEqual([
    "main.db would hold 10,001 tables, and the default quota is 10,000.",
  ]);
});

test.each([["-v"], ["--format=sql"], ["--format=json"]])(
  "no control character from Glue reaches the terminal with %s",
  async (flag) => {
    const text = "red\u001b[31m\u009b2J\u0007\r";
    const { code, stdout, stderr } = await runPlan(
      saved([
        glueTable("db.words", { comment: text, columns: { id: ["int", text] }, parameters: { owner: text } }),
        glueTable("db.type", { columns: { id: text } }),
        glueTable(`db.${text}`, { location: "s3://lake/named", keys: { day: "date" } }),
        // SQL has no escape for a character in a name.
        ...(flag === "--format=sql" ? [] : [glueTable("db.column", { columns: { [text]: "int" } })]),
      ]),
      flag,
    );
    expect(code, stderr).toBe(0);
    expect(stdout).toContain("[31m");
    expect((stdout + stderr).match(/.*[^\P{Cc}\n].*/gu)).toBeNull();
  },
);
