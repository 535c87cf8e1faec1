import { z } from "zod";
import { Fault } from "../catalog/fault.js";
import type { Pipelines } from "../catalog/pipeline.js";
import { findings } from "./manifest.js";
import { isEntry } from "./raw.js";
import { workloadOf } from "./workload-file.js";

/** In an export, it stands for the jobs and their scripts, which can hold secrets. */
export const PIPELINES_FILE = "unglue_pipelines.json";

const name = z.string();
const names = z.array(name);
const text = z.string().optional();
const count = z.number().optional();

const table = z.object({ kind: z.literal("table"), database: name, name });
const dataset = z.discriminatedUnion("kind", [
  table,
  z.object({ kind: z.literal("path"), location: name }),
  z.object({ kind: z.literal("external"), url: name }),
]);

const flow = z.object({
  reads: z.array(dataset),
  writes: z.array(
    z.object({
      dataset,
      inputs: z.array(dataset),
      columns: z.array(z.object({ from: z.object({ dataset, column: name }), to: name })),
    }),
  ),
  sensitive: z.array(z.object({ entityTypes: names, dataset: dataset.optional(), columns: names.optional() })),
  partial: z.boolean().optional(),
});

const job = z.object({
  name,
  type: text,
  language: z.enum(["python", "scala", "graph"]),
  glueVersion: text,
  workerType: text,
  workers: count,
  capacity: count,
  timeoutMinutes: count,
  maxRetries: count,
  maxConcurrentRuns: count,
  bookmarks: z.boolean(),
  connections: names,
  schedules: names,
  scriptLocation: text,
  flow: flow.optional(),
});

const target = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("path"), location: name, hasExclusions: z.boolean() }),
  z.object({ kind: z.enum(["jdbc", "mongodb"]), connection: name, path: name }),
  z.object({ kind: z.literal("dynamodb"), table: name }),
  table,
]);

const runnable = z.object({ kind: z.enum(["job", "crawler"]), name });
const trigger = z.object({
  name,
  type: text,
  active: z.boolean(),
  schedule: text,
  workflow: text,
  starts: z.array(runnable.extend({ timeoutMinutes: count, hasArguments: z.boolean().optional() })),
  after: z.array(runnable.extend({ state: text })),
  afterAny: z.boolean(),
  batchSize: count,
});

const address = z.object({ host: name, port: count, database: text });

function listing<T>(item: z.ZodType<T>): z.ZodType<{ items: T[]; whole: boolean }> {
  return z.object({ items: z.array(item), whole: z.boolean() });
}

const pipelinesFile = z.object({
  ungluePipelines: z.literal(1),
  jobs: listing(job),
  crawlers: listing(z.object({ name, database: text, tablePrefix: text, schedule: text, targets: z.array(target) })),
  triggers: listing(trigger),
  workflows: listing(z.object({ name, maxConcurrentRuns: count })),
  connections: listing(z.object({ name, type: text, engine: text, address: address.optional() })),
  workload: workloadOf(dataset).optional(),
  findings,
});

/** Undefined where the document is something else. */
export function parsePipelines(path: string, document: unknown): Pipelines | undefined {
  if (!isEntry(document) || !("ungluePipelines" in document)) return undefined;
  const { data, error } = pipelinesFile.safeParse(document);
  if (data) return data;
  throw new Fault(
    `${path}: damaged, or written by a newer unglue (see ${error.issues[0]?.path.join(".")})`,
    "Run unglue export again.",
  );
}
