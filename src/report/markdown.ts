import type { Finding } from "../catalog/finding.js";
import type { Outcome } from "../catalog/outcome.js";
import { fenceFor, someOf } from "../catalog/prose.js";
import { accessGroups } from "./access-groups.js";
import { blockersOf } from "./blockers.js";
import { caveatsOf } from "./caveats.js";
import { byDatabase, estateProgress, progressOf } from "./progress.js";
import { type Report, titleOf } from "./report.js";
import { stageCounts, stageWords } from "./waves.js";
import {
  assetWords,
  labelOf,
  numeral,
  percentWords,
  printable,
  progressWords,
  REHEARSAL_NOTE,
  statusWord,
  summaryWords,
} from "./words.js";

/** GitHub takes 65,536 characters in a comment. This is in bytes, and leaves room for a bot's own heading. */
const MOST_BYTES = 60_000;
/** Kept back for each section's fold, table heading and note. */
const FRAME_BYTES = 500;
const MOST_CELL_LENGTH = 400;

interface Section {
  readonly title: string;
  readonly heading?: readonly string[];
  readonly open?: boolean;
  readonly count: number;
  /** Only as many are made as fit. */
  item(at: number): string;
}

/** A pull request comment: the summary, then folded details, cut to fit. */
export function* markdownChunks(report: Report): Generator<string> {
  const summary = summaryText(report);
  const sections = sectionsOf(report).filter(({ count }) => count > 0);
  let room = MOST_BYTES - Buffer.byteLength(summary) - sections.length * FRAME_BYTES;
  const leftOut: string[] = [];
  yield summary;
  for (const [at, { title, heading, open, count, item }] of sections.entries()) {
    // A long section may take half of what is left, so that the later ones still show.
    let share = at === sections.length - 1 ? room : room / 2;
    const items: string[] = [];
    for (let next = 0, misses = 0; next < count && misses < 10; next++) {
      const text = item(next);
      const bytes = Buffer.byteLength(text);
      if (bytes > share) {
        misses++;
        continue;
      }
      items.push(text);
      share -= bytes;
      room -= bytes;
    }
    if (items.length < count) leftOut.push(`${title}, ${numeral(count - items.length)} of ${numeral(count)}`);
    const top = heading ? row(heading) + row(heading.map(() => "---")) : "";
    yield `<details${open ? " open" : ""}><summary>${title} (${numeral(count)})</summary>\n\n${top}${items.join("")}\n</details>\n\n`;
  }
  if (leftOut.length > 0)
    yield `Left out to fit a comment: ${leftOut.join("; ")}. \`--format html\` and \`--format json\` hold everything.\n`;
}

function summaryText(report: Report): string {
  const { command, rehearsal, target, stopped, summary, purview, checksum, objects } = report;
  const removed = objects.filter(({ changes }) =>
    changes.some(({ kind, withheld }) => !withheld && (kind === "drop" || kind === "recreate")),
  );
  const stages = stageWords(stageCounts(objects));
  const facts = [
    command !== "export" && `${progressWords(estateProgress(byDatabase(objects)))}.`,
    stages && `Stages: ${stages}.`,
    removed.length > 0 && `**Drops or re-creates:** ${code(someOf(removed.map(labelOf), 5))}`,
    purview && `Purview: ${assetWords(purview, command !== "plan" && !stopped)}.`,
    target && !rehearsal && `Target: ${code(target)}`,
    command === "plan" && checksum && `Checksum: ${code(checksum)}`,
  ];
  return [
    rehearsal && `> ${REHEARSAL_NOTE}\n`,
    `### ${titleOf(report)}: ${summaryWords(summary)}\n`,
    stopped && "**A guard stops this pass, and nothing is applied.**\n",
    ...caveatsOf(report).map((caveat) => `**Note:** ${code(caveat)}\n`),
    `${facts.flatMap((fact) => (fact ? `- ${fact}\n` : [])).join("")}\n`,
  ]
    .filter(Boolean)
    .join("\n");
}

function sectionsOf({ findings, objects, access = [], waves = [] }: Report): Section[] {
  const section = <T>(
    title: string,
    items: readonly T[],
    text: (item: T) => string,
    more: Partial<Section> = {},
  ): Section => ({
    title,
    count: items.length,
    item: (at) => text(items[at] as T),
    ...more,
  });
  const names = (places: readonly number[]): string =>
    code(someOf(places.flatMap((at) => objects[at] ?? []).map(labelOf)));
  const changing = objects.filter(({ changes }) => changes.length > 0);
  // A reviewer must see what is altered or dropped before the room runs out on what is only new.
  const isNew = ({ changes }: Outcome): number => Number(changes[0]?.kind.startsWith("create-"));
  const warned = objects.filter((object) => object.findings.some(({ severity }) => severity !== "info"));
  return [
    section("About this pass", findings, findingItem, { open: findings.some(({ severity }) => severity === "error") }),
    section(
      "Blockers",
      blockersOf(objects),
      ({ code: cause, freed, shared, waiting, remedy }) =>
        row([code(cause), numeral(freed.length), numeral(waiting.length), names([...freed, ...shared]), prose(remedy)]),
      { heading: ["Cause", "Would free", "Views waiting", "Objects", "Remedy"] },
    ),
    section(
      "Changes",
      changing.toSorted((a, b) => isNew(a) - isNew(b)),
      changeItem,
    ),
    section(
      "Access that differs",
      accessGroups(access, objects).filter(({ why }) => why !== ""),
      ({ principal, to, before, after, why, objects: places }) =>
        row([...[principal, to, before, after, why].map((text) => code(text ?? "")), names(places)]),
      { heading: ["In AWS", "In Unity Catalog", "Before", "After", "Why", "Tables"] },
    ),
    section("Objects with findings", warned, (object) => {
      const items = object.findings.filter(({ severity }) => severity !== "info").map(findingItem);
      return `- ${code(labelOf(object))}\n${items.map((item) => `  ${item}`).join("")}`;
    }),
    section(
      "Databases",
      byDatabase(objects),
      ({ database, summary }) => row([code(database), percentWords(progressOf(summary)), summaryWords(summary)]),
      { heading: ["Database", "Done", "Tables and views"] },
    ),
    section(
      "Waves",
      waves.flatMap(({ wave, databases }) => databases.map((database) => ({ wave, ...database }))),
      ({ wave, name, after, stages }) => row([String(wave), code(name), code(someOf(after, 6)), stageWords(stages)]),
      { heading: ["Wave", "Database", "Fed by", "Stages"] },
    ),
    section(
      "Stages",
      objects.filter(({ stage }) => stage),
      (object) => row([code(labelOf(object)), object.stage ?? ""]),
      { heading: ["Table", "Stage"] },
    ),
  ];
}

function findingItem({ code: name, message, remedy }: Finding): string {
  return `- **${name}** ${code(message)} ${code(remedy)}\n`;
}

function changeItem(object: Outcome): string {
  const { target, status, changes } = object;
  const kinds = new Set(changes.map(({ kind, withheld }) => (withheld ? `${kind} (withheld)` : kind)));
  const line = `${code(labelOf(object))}${target ? ` → ${code(target)}` : ""}, ${statusWord(status)}: ${[...kinds].join(", ")}\n\n`;
  const sql = changes.flatMap(({ statements }) => statements.map((each) => `${each};\n`)).join("");
  const fence = fenceFor(sql, 3);
  return sql ? `${line}${fence}sql\n${sql.replace(/[^\n]+/g, printable)}${fence}\n\n` : line;
}

/** GitHub finds mentions, links and emoji in escaped text too. Only code is left alone. */
export function code(text: string): string {
  const shown = printable(text.length > MOST_CELL_LENGTH ? `${text.slice(0, MOST_CELL_LENGTH)}…` : text);
  const fence = fenceFor(shown, 1);
  const pad = /^[ `]|[ `]$/.test(shown) ? " " : "";
  return shown.trim() === "" ? "" : `${fence}${pad}${shown}${pad}${fence}`;
}

/** For our own sentences, which hold code spans and placeholders such as `<db>`. */
function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*_]/g, (found) => (found.length > 1 ? found : `\\${found}`));
}

/** A bar ends a cell even inside code. Parsers disagree about one that follows a backslash, so that is spelled out. */
export function row(cells: readonly string[]): string {
  const safe = (cell: string): string => cell.replace(/\\?\|/g, (found) => (found === "|" ? "\\|" : "\\\\u007c"));
  return `| ${cells.map(safe).join(" | ")} |\n`;
}
