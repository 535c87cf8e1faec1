import { pipeline } from "node:stream/promises";
import picocolors from "picocolors";
import { shellWord } from "../catalog/prose.js";
import { parseStateAddress } from "../config/state-address.js";
import { buffered } from "../report/buffered.js";
import { csvChunks } from "../report/csv.js";
import { htmlChunks } from "../report/html.js";
import { jsonChunks } from "../report/json.js";
import { markdownChunks } from "../report/markdown.js";
import type { Report } from "../report/report.js";
import { sqlChunks } from "../report/sql.js";
import { textLines } from "../report/text.js";
import type { Colors } from "../report/text-object.js";
import { statusLines } from "../report/text-status.js";
import type { Flags } from "./flags.js";

const CARRIED = [
  "config",
  "from",
  "rehearse",
  "mappings",
  "state",
  "shard",
  "encoding",
  "include",
  "exclude",
  "allow",
  "adopt",
] as const;

export function printReport(report: Report, flags: Flags): Promise<void> {
  return printChunks(chunksOf(report, flags));
}

export function terminalColors(): Colors {
  const { NO_COLOR, FORCE_COLOR = "0", TERM } = process.env;
  return picocolors.createColors(
    !NO_COLOR && (FORCE_COLOR !== "0" || (process.stdout.isTTY === true && TERM !== "dumb")),
  );
}

export async function printChunks(chunks: Iterable<string>): Promise<void> {
  await pipeline(buffered(chunks), process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/** Under `npm start` or `npx`, the command is not on the user's PATH. */
export function commandLine(words: string, flags: Partial<Flags> = {}): string {
  const shown = { ...flags, state: flags.state && String(parseStateAddress(flags.state)) };
  const carried = CARRIED.filter((name) => !(name === "adopt" && words.startsWith("status"))).flatMap((name) =>
    [shown[name] ?? []].flat().map((value) => (value === true ? `--${name}` : `--${name} ${shellWord(String(value))}`)),
  );
  return [process.env.npm_lifecycle_event ? "npx unglue" : "unglue", words, ...carried].join(" ");
}

function* chunksOf(report: Report, flags: Flags): Generator<string> {
  if (flags.format === "json") return yield* jsonChunks(report);
  if (flags.format === "markdown") return yield* markdownChunks(report);
  if (flags.format === "html") return yield* htmlChunks(report);
  if (flags.format === "csv") return yield* csvChunks(report);
  if (flags.format === "sql") return yield* sqlChunks(report);
  const colors = terminalColors();
  const style = { colors, verbose: flags.verbose === true, command: (words: string) => commandLine(words, flags) };
  for (const line of (report.command === "status" ? statusLines : textLines)(report, style)) yield `${line}\n`;
}
