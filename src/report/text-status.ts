import { groupBy } from "../catalog/order.js";
import type { Outcome } from "../catalog/outcome.js";
import type { SentStatement } from "../catalog/run.js";
import type { Verified } from "../catalog/verification.js";
import { caveatsOf, isUnlisted } from "./caveats.js";
import { progressOf } from "./progress.js";
import { type Report, summaryOf } from "./report.js";
import { banner, passFindingLines, type TextStyle, waveLines } from "./text.js";
import { type Colors, changeLines, findingLines, headline } from "./text-object.js";
import { verifiedLines } from "./verify.js";
import { verifiedWords } from "./verify-words.js";
import { percentWords, printable, runWords, summaryWords } from "./words.js";

const BAR_WIDTH = 20;

/** Progress by database; the tables of one database; or all that is known of one object. */
export function* statusLines(report: Report, { colors, command, verbose }: TextStyle): Generator<string> {
  const { objects, statements, runs = [], generatedAt } = report;
  yield* banner(report, colors);
  if (runs.length === 0)
    return yield `No pass has run against this target yet. Start with:\n  ${printable(command("sync"))}`;
  for (const caveat of caveatsOf(report)) yield `${colors.yellow(printable(caveat))}\n`;
  if (statements) return yield* objects.flatMap((object) => objectLines(object, statements, colors));

  const databases = groupBy(objects, ({ database }) => database);
  const width = [...databases.keys()].reduce((widest, name) => Math.max(widest, printable(name).length), 0);
  for (const [name, group] of databases) {
    const tables = group.filter(({ kind }) => kind !== "database");
    yield `${colors.bold(printable(name).padEnd(width))}  ${bar(tables, colors)}  ${summaryWords(summaryOf(tables))}${verifiedCount(tables)}${listingAge(tables, generatedAt, colors)}`;
    for (const object of group.filter(
      (each) =>
        verbose ||
        databases.size === 1 ||
        isUnlisted(each) ||
        (each.verified && !isSound(each.verified)) ||
        !["in-sync", "released", "skipped"].includes(each.status),
    )) {
      const codes = object.findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);
      yield `${headline(object, colors)}${codes.length > 0 ? `  ${[...new Set(codes)].join(", ")}` : ""}${object.verified ? `  ${verifiedWords(object.verified)}` : ""}${listingAge([object], generatedAt, colors)}`;
    }
  }
  yield "";
  yield* passFindingLines(report, colors);
  yield* waveLines(report, { colors, verbose });
  yield colors.bold("Latest passes");
  for (const run of runs) yield `  ${String(run.id).padStart(4)}  ${run.startedAt}  ${printable(runWords(run))}`;
}

function verifiedCount(tables: readonly Outcome[]): string {
  const all = tables.flatMap(({ verified }) => verified ?? []);
  return all.length > 0 ? `  ${all.filter(isSound).length} verified` : "";
}

function isSound({ latest, outdated }: Verified): boolean {
  return !outdated && latest.every(({ verdict }) => verdict === "passed");
}

/** Of the table among these whose partitions have gone longest without a listing. */
function listingAge(tables: readonly Outcome[], now: string, colors: Colors): string {
  const [oldest, ...others] = tables.flatMap(({ partitionsListedAt }) => partitionsListedAt ?? []).sort();
  if (!oldest) return "";
  const minutes = Math.max(0, Math.floor((Date.parse(now) - Date.parse(oldest)) / 60_000));
  const age = minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} hours`;
  return colors.dim(`  partitions listed ${others.length > 0 ? "up to " : ""}${age} ago`);
}

function bar(tables: readonly Outcome[], colors: Colors): string {
  const progress = progressOf(summaryOf(tables));
  const filled = Math.floor((progress.done / Math.max(1, progress.total)) * BAR_WIDTH);
  return `${colors.green("#".repeat(filled))}${colors.dim("-".repeat(BAR_WIDTH - filled))} ${percentWords(progress).padStart(4)}`;
}

function objectLines(object: Outcome, statements: readonly SentStatement[], colors: Colors): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ["", colors.bold(title), ...lines] : [];
  const sent = ({ run, sentAt, outcome, sql, error }: SentStatement): string[] => [
    `  ${sentAt}  pass ${run}  ${outcome === "done" ? outcome : colors.red(outcome)}${error ? `: ${printable(error)}` : ""}`,
    ...`${sql};`.split("\n").map((line) => `    ${colors.dim(printable(line))}`),
  ];
  return [
    headline(object, colors),
    ...(object.location ? [`    at ${printable(object.location)}`] : []),
    ...(object.partitionsListedAt ? [`    partitions listed at ${object.partitionsListedAt}`] : []),
    ...section(
      "Columns",
      object.columns.map(({ name, type }) => printable(`  ${name} ${type}`)),
    ),
    ...section(
      "Findings",
      object.findings.flatMap((each) => findingLines(each, "  ", colors)),
    ),
    ...section(
      "Open changes",
      object.changes.flatMap((change) => changeLines(change, true, colors)),
    ),
    ...(object.verified
      ? section(`Verification: ${verifiedWords(object.verified)}`, verifiedLines(object.verified))
      : []),
    ...section("Statements sent", statements.flatMap(sent)),
  ];
}
