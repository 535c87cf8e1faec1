import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { EVERYTHING } from "../../src/catalog/glob.js";
import { Shelf } from "../../src/catalog/shelf.js";
import { largeDocuments } from "../../src/glue/large-json.js";
import { readSavedCatalog } from "../../src/glue/saved.js";
import { glueTable } from "../acceptance/tables.js";

const folder = mkdtempSync(join(tmpdir(), "unglue-"));
afterAll(() => rmSync(folder, { recursive: true }));

const TableList = Array.from({ length: 400 }, (_, n) =>
  glueTable(`raw.t${n}`, { comment: `"TableList": [{é😀\\"}]`.repeat(150), parameters: { password: "hunter2" } }),
);

function saved(text: string | Buffer): string {
  const path = join(folder, "glue_tables_raw.json");
  writeFileSync(path, text);
  return path;
}

test("a large file reads the same wherever its pieces end", () => {
  const replies = [
    { NextToken: "t", TableList: [...TableList, 7, [{}]] },
    { TableList: [], Other: [{ Name: "x" }] },
  ];
  for (let shift = 0; shift < 32; shift++) {
    const text = " ".repeat(shift) + replies.map((reply) => JSON.stringify(reply)).join("\n");
    expect(JSON.stringify(largeDocuments(saved(text), (table) => table)) === JSON.stringify(replies)).toBe(true);
  }
}, 60_000);

test.each([
  ["as the CLI indents it", (text: string) => text],
  ["with Windows line ends and tabs", (text: string) => text.replaceAll("    ", "\t").replaceAll("\n", "\r\n")],
  ["with every line indented alike", (text: string) => text.replace(/\n +/g, "\n  ")],
  ["with each table's last brace out of line", (text: string) => text.replaceAll("\n        }", "}")],
])("a large file reads the same %s", (_, laidOut) => {
  const reply = { TableList: [...TableList, {}, glueTable("raw.ascii"), 7] };
  const documents = largeDocuments(saved(laidOut(JSON.stringify(reply, null, 4))), (table) => table);
  expect(JSON.stringify(documents) === JSON.stringify([reply])).toBe(true);
});

test("a large, indented file is refused for its depth as a small one is", () => {
  const deep = { ...glueTable("raw.deep"), Other: JSON.parse(`${"[".repeat(98)}${"]".repeat(98)}`) };
  const path = saved(JSON.stringify({ TableList: [deep, ...TableList] }, null, 1));
  expect(() => readSavedCatalog(path, EVERYTHING)).toThrow(/nested more than 100 levels/);
});

test.each(["utf8", "utf16le"] as const)("a large file in %s keeps its tables and loses its secrets", (encoding) => {
  const path = saved(Buffer.from(`\ufeff${JSON.stringify({ TableList })}`, encoding));
  const { items = [], whole } = readSavedCatalog(path, EVERYTHING).databases.items[0]?.tables ?? {};
  expect([items.length, whole]).toEqual([400, true]);
  expect(items[399]?.entry).toEqual({ ...TableList[399], Parameters: { EXTERNAL: "TRUE", password: "REDACTED" } });
});

test("a large file that is cut short says so", () => {
  const path = saved(JSON.stringify({ TableList }).slice(0, -2));
  expect(() => readSavedCatalog(path, EVERYTHING)).toThrow(/:1: broken JSON: the file is cut short/);
});

test.each(["a temporary folder", "no temporary folder"])("a shelf gives back many megabytes, with %s", (which) => {
  vi.stubEnv("TMPDIR", which.startsWith("no") ? join(folder, "absent") : folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const shelf = new Shelf();
  const values = Array.from({ length: 300 }, (_, n) =>
    n % 7 ? `${n}é\ud800`.repeat(n === 200 ? 3e5 : 3e3) : undefined,
  );
  const tickets = values.map((value) => shelf.put(value));
  expect(tickets.filter(({ slot }, n) => shelf.get(slot) !== values[n])).toEqual([]);
});
