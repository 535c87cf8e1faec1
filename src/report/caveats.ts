import type { Outcome } from "../catalog/outcome.js";
import { counted, someOf } from "../catalog/prose.js";
import { isStopped } from "../catalog/run.js";
import type { Report } from "./report.js";

/** Why a report's counts may not be those of the estate today. They open the page, the Markdown and the text of `status`. */
export function caveatsOf({ command, stopped, objects, runs = [] }: Report): string[] {
  const latest = runs.find(({ result }) => result !== null)?.result;
  const applied = runs.find(({ result }) => result?.kind === "finished" && !isStopped(result.findings));
  const since = applied ? `the pass of ${applied.startedAt}` : "an earlier pass";
  const unlisted = objects.filter(isUnlisted).map(({ database }) => database);
  return [
    latest?.kind === "aborted" &&
      `The latest pass could not run: ${latest.reason.replace(/\.$/, "")}. What follows is as ${since} left it.`,
    command === "status" &&
      stopped &&
      "A guard stopped the pass, so what it found is not counted here. `unglue plan` shows it.",
    unlisted.length > 0 &&
      `Glue would not list the tables of ${counted(unlisted.length, "database")}, so they are missing or out of date here: ${someOf(unlisted)}.`,
  ].filter((caveat) => typeof caveat === "string");
}

/** For a database whose tables could not be read. */
export function isUnlisted(object: Outcome): boolean {
  return object.name === null && object.findings.some(({ code }) => code === "tables-unreadable");
}
