import type { Finding } from "./finding.js";
import type { Dataset, DatasetColumn } from "./lineage.js";
import type { SourceName } from "./name.js";
import type { Workload } from "./workload.js";

/** Only a whole one can show that something is gone. */
interface Listing<T> {
  readonly items: readonly T[];
  readonly whole: boolean;
}

/** What fills the catalog. It holds no script, argument or credential, and so is safe to save. */
export interface Pipelines {
  /** Sorted by name, like the listings below. */
  readonly jobs: Listing<Job>;
  readonly crawlers: Listing<Crawler>;
  readonly triggers: Listing<Trigger>;
  readonly workflows: Listing<Workflow>;
  readonly connections: Listing<Connection>;
  /** Only in an export, or read back from one. */
  readonly workload?: Workload;
  readonly findings: readonly Finding[];
}

export interface Job {
  readonly name: string;
  /** `glueetl`, `gluestreaming`, `pythonshell` or `glueray`. */
  readonly type?: string;
  /** `graph`: drawn in Glue Studio. */
  readonly language: "python" | "scala" | "graph";
  readonly glueVersion?: string;
  readonly workerType?: string;
  readonly workers?: number;
  /** In DPUs, for a job that has no workers. */
  readonly capacity?: number;
  readonly timeoutMinutes?: number;
  readonly maxRetries?: number;
  readonly maxConcurrentRuns?: number;
  readonly bookmarks: boolean;
  readonly connections: readonly string[];
  /** The cron expressions of the active triggers that start it. */
  readonly schedules: readonly string[];
  readonly scriptLocation?: string;
  /** Undefined where its script or graph could not be read. */
  readonly flow?: JobFlow;
}

/** What a job does with data, with every name resolved. */
export interface JobFlow {
  readonly reads: readonly Dataset[];
  readonly writes: readonly {
    readonly dataset: Dataset;
    readonly inputs: readonly Dataset[];
    readonly columns: readonly { readonly from: DatasetColumn; readonly to: string }[];
  }[];
  readonly sensitive: readonly Detection[];
  /** Some of the job could not be traced, so what is missing here may not be gone. */
  readonly partial?: boolean;
}

/** A step that looks for sensitive data. With no `columns`, it scans the whole dataset. */
export interface Detection {
  readonly entityTypes: readonly string[];
  readonly dataset?: Dataset;
  readonly columns?: readonly string[];
}

export interface Crawler {
  readonly name: string;
  readonly database?: string;
  readonly tablePrefix?: string;
  readonly schedule?: string;
  readonly targets: readonly CrawlerTarget[];
}

export type CrawlerTarget =
  | { readonly kind: "path"; readonly location: string; readonly hasExclusions: boolean }
  /** `path` is `database/schema/table`, where `%` stands for any text. */
  | { readonly kind: "jdbc" | "mongodb"; readonly connection: string; readonly path: string }
  | { readonly kind: "dynamodb"; readonly table: string }
  | ({ readonly kind: "table" } & SourceName);

export interface Trigger {
  readonly name: string;
  /** `SCHEDULED`, `CONDITIONAL`, `ON_DEMAND` or `EVENT`. */
  readonly type?: string;
  readonly active: boolean;
  readonly schedule?: string;
  readonly workflow?: string;
  readonly starts: readonly Action[];
  /** With the state that each must end in. */
  readonly after: readonly (Runnable & { readonly state?: string })[];
  /** One of `after` is enough. */
  readonly afterAny: boolean;
  /** How many events an event trigger gathers before it fires. */
  readonly batchSize?: number;
}

export interface Action extends Runnable {
  /** In place of the job's own. */
  readonly timeoutMinutes?: number;
  readonly hasArguments?: boolean;
}

export interface Runnable {
  readonly kind: "job" | "crawler";
  readonly name: string;
}

export interface Workflow {
  readonly name: string;
  readonly maxConcurrentRuns?: number;
}

export interface Connection {
  readonly name: string;
  readonly type?: string;
  /** Of a JDBC connection, such as `postgresql`. */
  readonly engine?: string;
  /** Undefined where the URL has a form in which these could be part of a secret. */
  readonly address?: Address;
}

export interface Address {
  readonly host: string;
  readonly port?: number;
  readonly database?: string;
}
