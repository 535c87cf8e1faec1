import { type Finding, finding } from "../catalog/finding.js";
import { canonicalLocation, containsLocation } from "../catalog/location.js";
import { type SourceName, sourceKey } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import { type Outcome, outcomeKey } from "../catalog/outcome.js";
import type { Pipelines } from "../catalog/pipeline.js";
import { counted, someOf } from "../catalog/prose.js";
import { type Snapshot, type SourceTable, tableFinder } from "../catalog/source.js";
import { writtenLocation } from "../translate/shape.js";

/** The names of the jobs that write each table, by its source key in lower case. */
function writersOf(pipelines: Pipelines | undefined): Map<string, string[]> {
  const writers = new Map<string, string[]>();
  for (const { name, flow } of pipelines?.jobs.items ?? []) {
    const keys = (flow?.writes ?? []).flatMap(({ dataset }) => (dataset.kind === "table" ? sourceKey(dataset) : []));
    for (const key of new Set(keys.map((each) => each.toLowerCase())))
      writers.set(key, [...(writers.get(key) ?? []), name]);
  }
  return writers;
}

/** Gives the jobs that may change a table's files: by its name, a link to it, another table on its folder, or a path. */
export function writerFinder(snapshot: Snapshot): (table: SourceTable) => string[] {
  const find = tableFinder(snapshot);
  const links = new Map(snapshot.databases.items.map(({ name, linkTo }) => [name, linkTo]));
  const folderOf = (table: SourceTable | undefined): string | undefined =>
    table && canonicalLocation(writtenLocation(table) ?? "");
  const behind = ({ database, name }: SourceName): SourceName => {
    const [, linked, table] = /^([^.]*)\.(.*)$/s.exec(find({ database, name })?.linkTo ?? "") ?? [];
    return { database: linked ?? links.get(database) ?? database, name: table ?? name };
  };
  const writes = (snapshot.pipelines?.jobs.items ?? []).flatMap(({ name: job, flow }) =>
    (flow?.writes ?? []).flatMap(({ dataset }): { job: string; key?: string; folder?: string } | [] => {
      if (dataset.kind === "external") return [];
      if (dataset.kind === "path") return { job, folder: dataset.location };
      const table = behind(dataset);
      return { job, key: sourceKey(table).toLowerCase(), folder: folderOf(find(table)) };
    }),
  );
  return (table) => {
    const [own, ownKey] = [folderOf(table), sourceKey(table).toLowerCase()];
    const reaching = writes.filter(({ key, folder }) => {
      if (key === ownKey) return true;
      // To overwrite a path empties all below it.
      return own && folder && (containsLocation(own, folder) || (!key && containsLocation(folder, own)));
    });
    return [...new Set(reaching.map(({ job }) => job))];
  };
}

/** Why a table that seems to have no writer may have one. */
export function unknownWriters(pipelines: Pipelines | undefined): Finding[] {
  const unread = (pipelines?.jobs.items ?? []).filter(({ flow }) => !flow).map(({ name }) => name);
  const untraced = pipelines?.findings.filter(({ code }) => code === "lineage-unresolved") ?? [];
  const gaps = [
    !pipelines?.jobs.whole && "Glue's jobs could not be read whole",
    unread.length > 0 && `${counted(unread.length, "job")} could not be read: ${someOf(unread, 10)}`,
    untraced.length > 0 && "Parts of some jobs could not be traced (lineage-unresolved)",
  ].filter(Boolean);
  return gaps.map((gap) => finding("writers-unknown", `${gap}. One of them may write a table that is released.`));
}

/** Warns of each table that reads a copy while jobs write the original. */
export function withLags(outcomes: readonly Outcome[], pipelines: Pipelines | undefined): readonly Outcome[] {
  const writers = writersOf(pipelines);
  if (writers.size === 0) return outcomes;
  return outcomes.map((outcome) => {
    const jobs = readsCopy(outcome) && writers.get(outcomeKey(outcome).toLowerCase());
    if (!jobs) return outcome;
    const message = `It reads a copy, which lags behind what ${counted(jobs.length, "Glue job")} wrote: ${someOf(jobs, 10)}.`;
    return amended(outcome, { findings: [...outcome.findings, finding("copy-lags", message)] });
  });
}

/** For a pass that did not read the jobs: the last warning stands. */
export function withLastLag(outcome: Outcome, lag: Finding | undefined): Outcome {
  return lag && readsCopy(outcome) ? amended(outcome, { findings: [...outcome.findings, lag] }) : outcome;
}

function readsCopy({ stage, location }: Outcome): boolean {
  return stage === "relocated" || (stage === "released" && location !== null && !location.startsWith("s3://"));
}
