import { type Finding, finding } from "../catalog/finding.js";
import type { Dataset } from "../catalog/lineage.js";
import { canonicalLocation } from "../catalog/location.js";
import type { JobFlow } from "../catalog/pipeline.js";
import type { SourceTable } from "../catalog/source.js";
import { HOLE, type JobTrace, type TraceContext, type Unresolved } from "../lineage/flow.js";
import { type Places, placesOf } from "../lineage/places.js";
import { listedSchema } from "../translate/listed-schema.js";
import { writtenLocation } from "../translate/shape.js";
import { languageOf, type Script, scriptLocationOf } from "./definitions.js";
import { type Entry, isEntry, linkTarget, type RawDatabase, textAt } from "./raw.js";
import { REDACTED, redact, redactUrl } from "./redact.js";
import { toLightTable } from "./snapshot.js";

const PARTS_SHOWN = 20;

export interface Traced {
  readonly flow?: JobFlow;
  readonly findings: readonly Finding[];
}

export function lightTables(databases: readonly RawDatabase[]): SourceTable[] {
  return databases.flatMap(({ name, entry, tables }) =>
    tables.items.map((raw) =>
      toLightTable(
        typeof raw.partitions === "string" ? raw : { ...raw, partitions: "unsaved" },
        { name, linkTo: linkTarget(entry) },
        false,
      ),
    ),
  );
}

export function placesIn(databases: readonly RawDatabase[]): Places {
  const places = placesOf(
    lightTables(databases).map((table) => ({
      database: table.database,
      name: table.name,
      location: table.linkTo ? undefined : canonicalLocation(writtenLocation(table) ?? ""),
      columns() {
        const { data, keys } = listedSchema(table);
        return [...data, ...keys].map(({ name }) => name);
      },
    })),
  );
  const [catalogId, rival] = new Set(databases.flatMap(({ entry }) => textAt(entry, "CatalogId") ?? []));
  return { ...places, catalogId: rival ? undefined : catalogId };
}

/** `starts` are the actions of the triggers that start the job. */
export async function traceJob(
  name: string,
  job: Entry,
  starts: readonly Entry[],
  scripts: ReadonlyMap<string, Script>,
  places: Places,
): Promise<Traced> {
  const unreadable = (why: string, remedy?: string): Traced => ({
    findings: [finding("job-unreadable", `Job ${name}: ${why}`, remedy)],
  });
  const language = languageOf(job);
  if (language === "scala")
    return traced(name, [{ ...NO_TRACE, unresolved: [{ line: 1, what: "a script in Scala, which is not traced" }] }]);
  try {
    if (language === "graph") {
      const { traceGraph } = await import("./studio-graph.js");
      return traced(name, [traceGraph(job.CodeGenConfigurationNodes, places)]);
    }
    const location = scriptLocationOf(job);
    const script = scripts.get(location ?? "");
    if (!location || !script) return unreadable("it has no ScriptLocation", "Save the job again with no --query.");
    if ("problem" in script) return unreadable(`cannot read ${redactUrl(location)}: ${script.problem}`);
    if (script.text.trim() === "") return unreadable(`${redactUrl(location)} is empty`, "Copy the script again.");
    const { traceScript } = await import("../lineage/python/trace.js");
    const traces: JobTrace[] = [];
    for (const each of argumentSets(name, job, starts))
      traces.push(await traceScript(script.text, { ...places, job: name, arguments: each }));
    const { flow, findings } = traced(name, traces);
    if (!script.guessed) return { flow, findings };
    const guess = finding(
      "encoding-guessed",
      `The script of job ${name} is not Unicode, and was read as ${script.guessed}`,
    );
    return { flow, findings: [guess, ...findings] };
  } catch {
    // The error's own words could quote the script.
    const what = language === "graph" ? "graph" : "script";
    return unreadable(`its ${what} is malformed, or too deeply nested to trace`, "Draw its edges in Purview by hand.");
  }
}

const NO_TRACE: JobTrace = { reads: [], writes: [], sensitive: [], unresolved: [] };

/** One script often serves many tables, with a trigger for each that overrides the default arguments. */
export function argumentSets(name: string, job: Entry, starts: readonly Entry[]): TraceContext["arguments"][] {
  const overrides = starts.length > 0 ? starts.map((action) => action.Arguments) : [undefined];
  const sets = overrides.map((given) => {
    const layers = [job.DefaultArguments, given, job.NonOverridableArguments].filter(isEntry);
    const Parameters: Entry = Object.assign({ "--JOB_NAME": name }, ...layers);
    // What the tracer never sees cannot end up in the name of a dataset.
    redact({ Parameters });
    // The key stays, or a script that tests for it would seem to take its fallback.
    return Object.entries(Parameters).flatMap(([key, value]): [string, string][] =>
      typeof value === "string" ? [[key, value === REDACTED ? HOLE : value]] : [],
    );
  });
  return [...new Map(sets.map((set) => [JSON.stringify(set), new Map(set)])).values()];
}

/** Copies member by member, since a trace also carries the script's literals. */
function traced(name: string, traces: readonly JobTrace[]): Traced {
  const unresolved = traces.flatMap((trace) => trace.unresolved);
  const flow: JobFlow = {
    reads: traces.flatMap(({ reads }) => reads.map(cleaned)),
    writes: traces.flatMap(({ writes }) =>
      writes.map(({ dataset, inputs, columns }) => ({
        dataset: cleaned(dataset),
        inputs: inputs.map(cleaned),
        columns: columns.map(({ from, to }) => ({ from: { dataset: cleaned(from.dataset), column: from.column }, to })),
      })),
    ),
    sensitive: traces.flatMap(({ sensitive }) =>
      sensitive.map(({ entityTypes, dataset, columns }) => ({
        entityTypes,
        dataset: dataset && cleaned(dataset),
        columns,
      })),
    ),
    ...(unresolved.length > 0 && { partial: true }),
  };
  return { flow, findings: unresolvedFindings(name, unresolved) };
}

export function cleaned(dataset: Dataset): Dataset {
  if (dataset.kind === "table") return { kind: "table", database: dataset.database, name: dataset.name };
  return dataset.kind === "path"
    ? { kind: "path", location: redactUrl(dataset.location) }
    : { kind: "external", url: redactUrl(dataset.url) };
}

function unresolvedFindings(name: string, unresolved: readonly Unresolved[]): Finding[] {
  const inOrder = unresolved.toSorted((a, b) => a.line - b.line);
  const parts = [...new Set(inOrder.map(({ line, what }) => (line > 0 ? `line ${line}: ${what}` : what)))];
  if (parts.length === 0) return [];
  const more = parts.length > PARTS_SHOWN ? `; and ${parts.length - PARTS_SHOWN} more` : "";
  return [finding("lineage-unresolved", `Job ${name}, ${parts.slice(0, PARTS_SHOWN).join("; ")}${more}`)];
}
