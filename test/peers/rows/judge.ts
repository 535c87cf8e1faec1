import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Outcome } from "../../../src/catalog/outcome.js";
import { objectOf, startWorld, statementsOf } from "../../acceptance/world.js";
import { inOrder, type Lake, startLake } from "../lake.js";
import { type Answers, askTrino } from "./athena.js";
import { entriesOf, putFiles, type TableCase, type TableCases } from "./table-case.js";

/** `s3` leaves the files where they are, so that no partition can be registered. */
const MODES = ["auto", "exact", "s3"] as const;
type Mode = (typeof MODES)[number];

/** A view otherwise keeps the settings under which it was made. */
const WITHOUT_ANSI = { "spark.sql.ansi.enabled": false, "spark.sql.legacy.useCurrentConfigsForView": true };

/**
 * Requires from our DDL on Spark the rows that Trino returns: those recorded, or with `live` those of this run.
 * RECORD=1 records them again.
 */
export function judgeRows(group: string, cases: TableCases, { live = false } = {}): void {
  const recording = join(import.meta.dirname, "recorded", `${group}.json`);
  const plans = new Map<Mode, { objects: readonly Outcome[] }>();
  let lake: Lake;
  let answers: Answers;
  beforeAll(async () => {
    lake = await startLake();
    await putFiles(lake, group, cases);
    answers =
      live || process.env.RECORD ? await askTrino(lake, group, cases) : JSON.parse(readFileSync(recording, "utf8"));
    if (live || !process.env.RECORD) return;
    const lines = Object.entries(answers).map(([name, rows]) => `  "${name}": ${JSON.stringify(rows)}`);
    writeFileSync(recording, `{\n${lines.join(",\n")}\n}\n`);
  });
  afterAll(() => lake?.close());

  describe.each(MODES)("%s", (mode) => {
    test.each(Object.entries(cases))("%s", async (name, theCase) => {
      if (!plans.has(mode)) {
        plans.set(mode, await plan(group, cases, mode));
        await lake.query(`CREATE SCHEMA ${mode}`);
      }
      const outcome = objectOf(plans.get(mode) ?? { objects: [] }, `${group}.${name}`);
      await judge(lake, outcome, theCase, mode, theCase.athena ?? answers[name]);
    });
  });
}

async function plan(group: string, cases: TableCases, mode: Mode) {
  const world = await startWorld();
  const entries = Object.entries(cases).map(([name, theCase]) => entriesOf(group, name, theCase));
  world.hold(...entries.flatMap(({ table, partitions }) => [table, ...partitions]));
  world.write("mappings/names.yaml", [{ match: "*.*", to: `main.${mode}.{table}` }]);
  if (mode === "exact") world.write("mappings/tables.yaml", [{ match: "*.*", read: "exact" }]);
  if (mode === "s3") world.write("mappings/locations.yaml", []);
  return world.report("plan");
}

async function judge(
  lake: Lake,
  outcome: Outcome,
  { needs }: TableCase,
  mode: Mode,
  wanted: Answers[string] | undefined,
) {
  const { status, findings, target } = outcome;
  const isBlocked = needs === "blocked" || (needs === "registered" && mode === "s3");
  expect(status, JSON.stringify(findings)).toBe(isBlocked ? "blocked" : "pending");
  if (isBlocked) return;
  const statements = statementsOf([outcome]);
  for (const sql of statements) await lake.mirror(sql);
  const rows = await lake.rows(`SELECT * FROM ${target}`).catch((error) => error.message);
  if (needs === "failure") {
    expect([wanted, rows]).toEqual([{ error: expect.any(String) }, expect.stringContaining("USER_RAISED_EXCEPTION")]);
    return;
  }
  expect(wanted, `Trino cannot read it: ${JSON.stringify(wanted)}`).toBeInstanceOf(Array);
  if (mode === "exact" && Array.isArray(rows)) {
    const lenient = await lake.query(`SELECT * FROM ${target}`, WITHOUT_ANSI);
    expect(inOrder(lenient.rows), "the rows must not depend on ANSI mode").toEqual(rows);
  }
  const mayWarn = mode === "s3" || (mode === "auto" && needs === "exact");
  if (mayWarn && !isDeepStrictEqual(rows, wanted) && Array.isArray(rows)) {
    expect(
      findings.map(({ severity }) => severity),
      "other rows need a warning",
    ).toContain("warning");
  } else expect(rows, `${statements.join(";\n")}\nROWS ${JSON.stringify([rows, wanted])}`).toEqual(wanted);
}
