import { type Dataset, datasetLabel } from "../catalog/lineage.js";
import { sourceLabel, unityLabel } from "../catalog/name.js";
import type { Job, Pipelines } from "../catalog/pipeline.js";
import { counted, shellWord } from "../catalog/prose.js";
import type { JobWork, Remark } from "../catalog/workload.js";
import { isBookmarked, strategyOf } from "./dbt/model-sql.js";
import type { Mirror, Model } from "./dbt/models.js";
import { modelPath } from "./dbt/project.js";
import type { RuleOutcome } from "./dbt/tests.js";
import { code, commands, plain, section, table } from "./markdown.js";

export interface Profile {
  readonly job: Job;
  readonly file: string;
  readonly work?: JobWork;
  readonly models: readonly Model[];
  readonly selector?: string;
  readonly obstacles: readonly Remark[];
  readonly rules: readonly RuleOutcome[];
}

const BOOKMARK_LIMITS = [
  "Glue's place in each source is not carried over. The first run reads every file, or with `--vars '{glue_bookmark: \"2030-01-31 02:00:00Z\"}'` those written after that time.",
  "A file counts as new by its modification time. One that is written again, or copied to other storage, is read again. One that appears with a time before the last run began, as a long multipart upload does, is missed.",
  "The bookmark is saved after the rows. A run that dies between the two repeats its rows, as in Glue.",
  "A run joins and aggregates only the new files, as the job does. So the model matches the job's table only if both ran at the same times.",
];

export function profileText(profile: Profile, { triggers }: Pipelines, mirror: Mirror): string {
  const { job, work, models, selector, obstacles, rules } = profile;
  const starting = triggers.items.filter(({ starts }) =>
    starts.some(({ kind, name }) => kind === "job" && name === job.name),
  );
  const datasets = (all: readonly Dataset[] = []): string[] =>
    table(
      ["In Glue", "In Unity Catalog"],
      [...new Map(all.map((each) => [datasetLabel(each), each]))].map(([label, each]) => {
        const relation = each.kind === "table" ? mirror.relationOf(each) : undefined;
        return [code(label), relation ? code(unityLabel(relation.name)) : "not there"];
      }),
    );
  const facts: [string, string | undefined][] = [
    [
      "Type",
      [
        job.type,
        job.language === "graph" ? "Glue Studio graph" : job.language,
        job.glueVersion && `Glue ${job.glueVersion}`,
      ]
        .flatMap((each) => (each ? plain(each) : []))
        .join(", "),
    ],
    ["Workers", workersOf(job)],
    ["Timeout", job.timeoutMinutes ? counted(job.timeoutMinutes, "minute") : undefined],
    ["Schedule", job.schedules.map(code).join(", ")],
    [
      "Triggers",
      starting
        .map(
          ({ name, workflow, active }) =>
            `${code(name)}${workflow ? ` in ${code(workflow)}` : ""}${active ? "" : " (off)"}`,
        )
        .join(", "),
    ],
    ["Script", job.scriptLocation && code(job.scriptLocation)],
    ["Connections", job.connections.map(code).join(", ")],
    ["Bookmarks, by default", job.bookmarks ? "on" : "off"],
    ["Average runtime", runtimeOf(work)],
  ];
  return [
    `# Job ${code(job.name)}`,
    ...table(
      ["Setting", "Value"],
      facts.map(([name, value]) => [name, value || "none"]),
    ),
    ...section("Sources", datasets(job.flow?.reads)),
    ...section("Targets", datasets(job.flow?.writes.map(({ dataset }) => dataset))),
    ...section(
      "Models",
      table(
        ["File in dbt/", "Builds", "Each run"],
        models.map((model) => [code(modelPath(model)), code(unityLabel(model.target)), runOf(model)]),
      ),
    ),
    ...section("Data Quality rules", ruleTable(rules)),
    ...section(
      "Left to do",
      selector
        ? leftWithModels(profile, selector, mirror)
        : ["Port the job by hand. It has no model, because of:", remarks(obstacles)],
    ),
    ...section(
      "What the bookmark does not carry over",
      models.some(isBookmarked) ? [BOOKMARK_LIMITS.map((each) => `- ${each}`).join("\n")] : [],
    ),
  ]
    .join("\n\n")
    .concat("\n");
}

export function ruleTable(rules: readonly RuleOutcome[]): string[] {
  return table(
    ["Rule", "dbt test"],
    rules.map(({ text, problem }) => [code(text), problem ? `**write one**: ${problem}` : "yes"]),
  );
}

export function workersOf({ workers, workerType, capacity }: Job): string | undefined {
  return workers ? `${workers} × ${plain(workerType ?? "worker")}` : capacity ? `${capacity} DPU` : undefined;
}

export function runtimeOf(work: JobWork | undefined): string {
  if (!work?.runtime) return "not read";
  const { runs, averageSeconds } = work.runtime;
  return runs === 0
    ? "no run has succeeded"
    : `${Math.floor(averageSeconds / 60)} min ${averageSeconds % 60} s, over ${counted(runs, "run")}`;
}

function runOf(model: Model): string {
  const reads = isBookmarked(model) ? "reads new files and " : "";
  if (strategyOf(model) === "append") return `${reads}appends`;
  return reads + (model.query.mode === "overwrite" ? "replaces all rows" : "replaces the partitions that it writes");
}

function leftWithModels({ models, work }: Profile, selector: string, mirror: Mirror): string[] {
  const checks = models.flatMap(({ query: { dataset }, target }) =>
    dataset.kind === "table" && mirror.relationOf(dataset)
      ? `unglue verify ${shellWord(sourceLabel(dataset))} --against ${shellWord(unityLabel(target))}`
      : [],
  );
  const notes = models.flatMap((model): string[] => [
    ...(strategyOf(model) && model.query.mode !== "overwrite"
      ? [
          `${model.target.name} starts empty, while the job's table holds the rows of earlier runs. Copy those, or compare only recent partitions.`,
        ]
      : []),
    ...model.inputs.flatMap(({ read, ref, notRef }) => {
      if (ref)
        return `${model.target.name} reads the model ${ref} in place of ${sourceLabel(read.table)}. Build that first.`;
      return notRef
        ? `${model.target.name} reads ${sourceLabel(read.table)} and not its model, because ${notRef}. Change that before Glue stops writing the table.`
        : [];
    }),
  ]);
  const assumptions = [
    { line: 0, what: "the files have the columns and types that the catalog lists" },
    ...(work?.assumptions ?? []),
  ];
  return [
    "Build the models, and hold them against what the job writes:",
    commands([`dbt build --select ${selector}`, ...checks]),
    ...[...new Set(notes)].map(plain),
    "The models take for granted that:",
    remarks(assumptions),
  ];
}

function remarks(all: readonly Remark[]): string {
  return all.map(({ line, what }) => `- ${line > 0 ? `line ${line}: ` : ""}${plain(what)}`).join("\n");
}
