import { FINDING_CODES, type Finding } from "../catalog/finding.js";
import { groupBy } from "../catalog/order.js";
import type { Outcome } from "../catalog/outcome.js";
import { counted, shellWord, someOf } from "../catalog/prose.js";
import { hasDrift, hasFailures, type Report, titleOf } from "./report.js";
import { type Colors, changeLines, findingLines, headline } from "./text-object.js";
import { stageCounts, stageWords } from "./waves.js";
import { assetWords, labelOf, printable, REHEARSAL_NOTE, summaryWords } from "./words.js";

export interface TextStyle {
  readonly colors: Colors;
  /** Show every object's findings and statements in full. */
  readonly verbose: boolean;
  /** The command line that runs another of unglue's commands with the same settings. */
  command(words: string): string;
}

/** Findings that explain why a pass left an object alone, and so stand beside it. The rest are gathered by code. */
const ABOUT_THIS_PASS: ReadonlySet<Finding["code"]> = new Set([
  "copy-left",
  "released-in-place",
  "drift",
  "hazard",
  "orphan",
  "columns-hidden",
  "target-stale",
]);

/** A plan, a sync or an export, for people: what changes, what needs attention, the counts and the next command. */
export function* textLines(report: Report, style: TextStyle): Generator<string> {
  const { colors, verbose } = style;
  yield* banner(report, colors);
  const standsBeside = (object: Outcome, each: Finding): boolean =>
    verbose || each.severity === "error" || ABOUT_THIS_PASS.has(each.code) || object.status === "skipped";
  const isNews = (object: Outcome): boolean =>
    verbose ||
    report.cutover !== undefined ||
    (object.status !== "in-sync" && object.status !== "released") ||
    object.findings.some((each) => standsBeside(object, each));
  const sorted = groupBy(report.objects, isNews);
  let statements = (sorted.get(false) ?? []).reduce((sum, object) => sum + statementCount(object), 0);
  for (const objects of groupBy(sorted.get(true) ?? [], ({ database }) => database).values()) {
    for (const object of objects) {
      statements += statementCount(object);
      yield headline(object, colors);
      for (const change of object.changes) yield* changeLines(change, verbose, colors);
      for (const each of object.findings) if (standsBeside(object, each)) yield* findingLines(each, "      ", colors);
    }
    yield "";
  }
  const warned = report.objects.flatMap((object) =>
    object.findings
      .filter((each) => each.severity === "warning" && !standsBeside(object, each))
      .map(({ code }) => ({ code, object })),
  );
  yield* warningLines(warned, colors);
  yield* passFindingLines(report, colors);
  yield* waveLines(report, style);
  yield* closingLines(report, statements, style);
}

function statementCount({ changes }: Outcome): number {
  return changes.reduce((sum, { statements }) => sum + statements.length, 0);
}

export function banner({ rehearsal, target }: Report, colors: Colors): string[] {
  if (rehearsal) return [colors.cyan(REHEARSAL_NOTE), ""];
  return target ? [`Target: ${target}`, ""] : [];
}

export function passFindingLines({ findings }: Report, colors: Colors): string[] {
  return findings.length > 0 ? [...findings.flatMap((each) => findingLines(each, "", colors)), ""] : [];
}

/** Left out where there is nothing to tell: one wave, all of it at one stage. */
export function* waveLines(
  { waves = [], objects }: Report,
  { colors, verbose }: Omit<TextStyle, "command">,
): Generator<string> {
  if (waves.length === 0 || (waves.length === 1 && Object.keys(stageCounts(objects)).length < 2 && !verbose)) return;
  yield colors.bold("Waves");
  for (const { wave, databases } of waves) {
    const names = new Set(databases.map(({ name }) => name));
    const stages = stageWords(stageCounts(objects.filter(({ database }) => names.has(database))));
    yield `  ${wave}  ${printable(someOf([...names], verbose ? names.size : 10))}${stages && colors.dim(`  (${stages})`)}`;
  }
  yield "";
}

function* warningLines(
  warned: readonly { code: Finding["code"]; object: Outcome }[],
  colors: Colors,
): Generator<string> {
  if (warned.length === 0) return;
  yield colors.bold("Warnings");
  for (const [code, each] of groupBy(warned, ({ code }) => code)) {
    const names = [...new Set(each.map(({ object }) => labelOf(object)))];
    yield `  ${colors.yellow(`${code}:`)} ${printable(someOf(names))}`;
    yield `    ${FINDING_CODES[code].meaning}`;
    // A remedy can be a command made for one table.
    const { remedy } = each[0]?.object.findings.find((one) => one.code === code) ?? FINDING_CODES[code];
    yield colors.dim(`    -> ${printable(remedy)}`);
  }
  yield "";
}

function* closingLines(report: Report, statements: number, { colors, command }: TextStyle): Generator<string> {
  const { summary, purview, objects, stopped } = report;
  const applies = report.command === "sync" || report.cutover?.preview === false;
  const title = stopped && applies ? "Stopped, with nothing applied" : titleOf(report);
  const calm = report.command !== "export" && objects.length > 0 && !hasDrift(report) && !summary.applied && !stopped;
  if (calm)
    yield colors.green(
      summary.blocked ? "No changes. All that can be migrated is in sync." : "No changes. All is in sync.",
    );
  yield `${colors.bold(`${title}:`)} ${summaryWords(summary)}.${statements > 0 ? ` ${counted(statements, "statement")}.` : ""}`;
  if (purview) yield `${colors.bold("Purview:")} ${assetWords(purview, applies && !stopped)}.`;
  if (report.command === "plan" && statements > 0) yield `${colors.bold("Checksum:")} ${report.checksum}`;

  const next = nextCommands(report, statements);
  if (next.length > 0) yield `\n${colors.bold("Next")}`;
  for (const [why, words] of next) yield `  ${colors.dim(`# ${why}`)}\n  ${printable(command(words))}`;
}

function nextCommands(report: Report, statements: number): [why: string, words: string][] {
  const { command, objects, stopped, purview } = report;
  if (stopped || command === "export") return [];
  if (report.cutover) {
    const { glob, to, preview } = report.cutover;
    return preview && statements > 0 ? [["Carry it out", `cutover ${shellWord(glob)} --to ${to}`]] : [];
  }
  if (command === "plan") {
    if (statements === 0)
      return purview?.create || purview?.update || purview?.retire ? [["Bring Purview up to date", "sync --full"]] : [];
    return [
      ["Read the statements", "plan --format sql"],
      ["Apply exactly this plan", `sync --checksum ${report.checksum}`],
    ];
  }
  const example =
    objects.find(({ status }) => status === "failed") ??
    objects.find(({ status, name }) => status === "applied" && name !== null);
  return [
    ...(example
      ? [["See all that is known of one table", `status ${shellWord(labelOf(example))}`] satisfies [string, string]]
      : []),
    hasFailures(report)
      ? ["Try the failed ones again now", "sync --retry"]
      : ["Look for drift, and change nothing", "plan"],
  ];
}
