import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { type Block, blocksOf, type Head, headOf } from "./page-data.js";
import { estateProgress } from "./progress.js";
import type { Report } from "./report.js";
import { COMMAND_TITLES, printable, progressWords, REHEARSAL_NOTE, summaryWords } from "./words.js";

/** A block up to this long stays plain JSON, so that a small estate's page can be read with grep. */
const PLAIN_LENGTH = 1 << 15;

/** The report as one page that needs no network. Its policy lets nothing run but the code in `browser/`. */
export function* htmlChunks(report: Report): Iterable<string> {
  const [style, script] = [built("page.css"), built("page.js")];
  const head = headOf(report);
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const title = `${report.rehearsal ? "Rehearsal: " : ""}${COMMAND_TITLES[report.command]} - unglue`;
  yield `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title>
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generated" content="${escaped(report.generatedAt)}">
<link rel="icon" href="data:,">
<style>${style}</style></head>
<body><div id="page">${plainSummary(head)}</div>\n`;
  // The script comes early, so that the overview is drawn while the rest of a large page still loads.
  yield `${blockElement({ list: "head", start: 0, items: [head] })}<script>${script}</script>\n`;
  for (const block of blocksOf(report)) yield blockElement(block);
  yield "</body></html>\n";
}

/** The path holds from both `src` and `dist`. */
function built(name: string): string {
  return readFileSync(new URL(`../../dist/page/${name}`, import.meta.url), "utf8");
}

function hashOf(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}

/** With no `<` in it, nobody's text can end the element or open a comment. */
function blockElement({ list, start, items }: Block): string {
  const json = JSON.stringify(items);
  const [type, text] =
    json.length <= PLAIN_LENGTH
      ? ["application/json", json.replace(/[<\u007f-\u009f]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`)]
      : ["application/octet-stream", deflateRawSync(json, { level: 4 }).toString("base64")];
  return `<script type="${type}" data-list="${list}" data-start="${start}">${text}</script>\n`;
}

/** What stands until the script runs, and for good in a viewer that runs none. */
function plainSummary({ rehearsal, command, caveats, databases, blockers, findings }: Head): string {
  const list = (lines: readonly string[]): string =>
    `<ul>${lines.map((line) => `<li>${escaped(line)}</li>`).join("")}</ul>`;
  return [
    `<main class="plain">${rehearsal ? `<p>${REHEARSAL_NOTE}</p>` : ""}<h1>${COMMAND_TITLES[command]}</h1>`,
    ...caveats.map((caveat) => `<p>${escaped(caveat)}</p>`),
    `<p>${progressWords(estateProgress(databases))}.</p><noscript><p>The whole page needs JavaScript.</p>`,
    list(findings.map(({ code, message }) => `${code}: ${message}`)),
    list(databases.map(({ database, summary }) => `${database}: ${summaryWords(summary)}`)),
    list(blockers.map(({ code, freed, remedy }) => `${code} alone holds back ${freed.length}. ${remedy}`)),
    "</noscript></main>",
  ].join("\n");
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
