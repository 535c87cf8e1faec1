import type { Finding } from "../catalog/finding.js";
import type { Listing } from "../catalog/source.js";
import type { Ruleset, Runtime } from "../catalog/workload.js";
import type { TextFile } from "../config/text-file.js";
import { type Entry, entriesAt, isEntry, type RawCatalog, textAt } from "./raw.js";

export const PIPELINE_KINDS = ["jobs", "crawlers", "triggers", "workflows", "connections"] as const;
export type PipelineKind = (typeof PIPELINE_KINDS)[number];

export type Script = TextFile | { readonly problem: string; readonly error?: unknown };

/** Jobs and what surrounds them, as Glue gives them. They are full of secrets, and go no further than `toPipelines`. */
export interface Definitions {
  readonly listings: Readonly<Record<PipelineKind, Listing<Entry>>>;
  /** By ScriptLocation. */
  readonly scripts: ReadonlyMap<string, Script>;
  /** Read only for an export, and only from a live catalog. */
  readonly history?: History;
  readonly findings: readonly Finding[];
}

export interface History {
  /** By job. */
  readonly runtimes: ReadonlyMap<string, Runtime>;
  readonly rulesets: readonly Ruleset[];
  readonly findings: readonly Finding[];
}

/** A catalog whose jobs are yet to be traced. */
export interface Reading extends RawCatalog {
  readonly definitions?: Definitions;
}

export const MAX_SCRIPT_BYTES = 2 ** 20;
export const TOO_LARGE: Script = { problem: `it is larger than ${MAX_SCRIPT_BYTES / 2 ** 20} MB` };

export function scriptLocationOf(job: Entry): string | undefined {
  return textAt(job.Command, "ScriptLocation");
}

export function languageOf(job: Entry): "python" | "scala" | "graph" {
  const graph = job.CodeGenConfigurationNodes;
  const drawn = isEntry(graph) ? Object.keys(graph).length > 0 : typeof graph === "string" && /[^\s{}]/.test(graph);
  // A job that was turned into a script runs the script, whatever graph it has kept.
  if (drawn && job.JobMode !== "SCRIPT") return "graph";
  const scala = argumentOf(job, "--job-language") === "scala" || /\.scala$/i.test(scriptLocationOf(job) ?? "");
  return scala ? "scala" : "python";
}

export function argumentOf(job: Entry, name: string): string | undefined {
  return textAt(job.NonOverridableArguments, name) ?? textAt(job.DefaultArguments, name);
}

/** The scripts that are worth fetching. */
export function wantedScripts(jobs: readonly Entry[]): string[] {
  return [...new Set(jobs.flatMap((job) => (languageOf(job) === "python" && scriptLocationOf(job)) || []))];
}

/** A workflow's graph holds its triggers whole, so a saved get-workflow is enough to know them. */
function triggersIn(workflow: Entry): Entry[] {
  return entriesAt(workflow.Graph, "Nodes")
    .map(({ TriggerDetails }) => (isEntry(TriggerDetails) ? TriggerDetails.Trigger : undefined))
    .filter(isEntry)
    .map((trigger) => ({ WorkflowName: workflow.Name, ...trigger }));
}

export function allTriggers({ workflows, triggers }: Definitions["listings"]): Entry[] {
  const named = [...workflows.items.flatMap(triggersIn), ...triggers.items];
  return [...new Map(named.map((trigger) => [trigger.Name, trigger])).values()];
}

/** What a saved file that cannot be parsed was meant to hold, by its first member or by the call that AWS refused. */
export function intendedKind(text: string): PipelineKind | undefined {
  const [, member, call] =
    /^\s*\{\s*"(\w+)"|when calling the (?:Batch)?Get(\w+) operation/.exec(text.slice(0, 500)) ?? [];
  const word = (member ?? call ?? "").toLowerCase().replace(/(s|list)$/, "");
  return PIPELINE_KINDS.find((kind) => kind === `${word}s`);
}
