import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import type { Report } from "../../src/report/report.js";
import { type Exit, runCli } from "../acceptance/cli.js";
import type { Entry } from "../servers/glue-estate.js";

/** A project's files by path. Each is written as JSON, which is YAML too. */
export type Files = Readonly<Record<string, unknown>>;

/** Tables and partitions as the AWS CLI saves them. */
export function saved(entries: readonly Entry[]): Files {
  const partitions = entries.filter((entry) => entry.Values);
  const tables = [...new Set(partitions.map(({ TableName }) => TableName))];
  return {
    "glue/tables.json": { TableList: entries.filter((entry) => !entry.Values) },
    ...Object.fromEntries(
      tables.map((name, at) => [
        `glue/partitions-${at}.json`,
        { Partitions: partitions.filter(({ TableName }) => TableName === name) },
      ]),
    ),
  };
}

export function runPlan(files: Files, ...args: string[]): Promise<Exit> {
  return runOn(files, "plan", args);
}

async function runOn(files: Files, command: string, args: readonly string[]): Promise<Exit> {
  const cwd = mkdtempSync(join(tmpdir(), "unglue-plan-"));
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), JSON.stringify(content));
    }
    return await runCli([command, "--from", "glue", ...args], { cwd });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export async function planned(files: Files, command = "plan"): Promise<Report> {
  const { code, stdout, stderr } = await runOn(files, command, ["--format", "json"]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
