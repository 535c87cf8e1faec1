import { GetCallerIdentityCommand } from "@aws-sdk/client-sts";
import { type Check, flaw, flawOf, ok } from "../catalog/check.js";
import type { Scope } from "../catalog/glob.js";
import { type Progress, silentProgress } from "../catalog/progress.js";
import { CREDENTIALS_HINT, describeError, hintUnlessRefused, kindOf, NETWORK_HINT } from "./aws-errors.js";
import { type Aws, connect, type LiveOptions } from "./connect.js";
import { listLiveTables } from "./live.js";
import { readScripts } from "./live-scripts.js";
import { entriesAt, type RawCatalog } from "./raw.js";
import { checkAthena, checkQueue } from "./service-checks.js";
import { type Samples, TRIAL_READS, type TrialRead } from "./trial-reads.js";
import { checkVisibility } from "./visibility.js";

export interface AwsUses {
  readonly scope: Scope;
  readonly queueUrl: string | undefined;
  readonly athena: Parameters<typeof checkAthena>[1];
}

const SAMPLE_WORDS: Readonly<Record<keyof Samples, string>> = {
  database: "database",
  table: "table",
  partitioned: "partitioned table",
  tag: "LF-tag",
  workflow: "workflow",
  job: "job",
  script: "job script",
  ruleset: "data quality ruleset",
};

/** Tries each read once. The tables come back too, without their partitions, unless they could not be listed. */
export async function checkAws(
  options: LiveOptions,
  { scope, queueUrl, athena }: AwsUses,
  progress: Progress,
): Promise<{ checks: Check[]; catalog?: RawCatalog }> {
  let aws: Aws;
  try {
    aws = await connect(options, progress);
  } catch (error) {
    const untried = flaw("unknown", "aws.read", "No read could be tried", "Mend the sign-in first.");
    return { checks: [flawOf("failed", "aws.identity", CREDENTIALS_HINT)(error), untried] };
  }
  try {
    const checks = [await checkIdentity(aws)];
    const catalog = await listLiveTables(aws, scope, progress).catch((error: unknown) => {
      checks.push(flawOf("failed", "aws.tables", NETWORK_HINT)(error));
      return undefined;
    });
    const samples = samplesIn(catalog);
    const reads: Check[] = [];
    for (const read of TRIAL_READS) reads.push(await tryRead(read, aws, samples));
    checks.push(...reads, await checkScript(aws, samples), await checkHiding(aws));
    return { checks: [...checks, ...(await checkQueue(aws, queueUrl)), await checkAthena(aws, athena)], catalog };
  } finally {
    aws.close();
  }
}

async function checkIdentity({ sts, pacer }: Aws): Promise<Check> {
  try {
    const { Arn } = await pacer.call(() => sts.send(new GetCallerIdentityCommand({})));
    return ok("aws.identity", `Signed in as ${Arn}, in ${await sts.config.region()}.`);
  } catch (error) {
    const message = `STS would not say who the caller is: ${describeError(error)}`;
    // A private network may let Glue through and not STS.
    if (kindOf(error) === "credentials") return flaw("failed", "aws.identity", message, CREDENTIALS_HINT);
    return flaw("unknown", "aws.identity", message, NETWORK_HINT);
  }
}

function samplesIn(catalog: RawCatalog | undefined): Samples {
  const databases = catalog?.databases.items ?? [];
  const tables = databases.flatMap(({ name: DatabaseName, tables }) =>
    tables.items.map(({ name, entry }) => ({ DatabaseName, name, entry })),
  );
  const [first] = tables;
  const keyed = tables.find(({ entry }) => entriesAt(entry, "PartitionKeys").length > 0);
  return {
    database: first?.DatabaseName ?? databases[0]?.name,
    table: first && { DatabaseName: first.DatabaseName, Name: first.name },
    partitioned: keyed && { DatabaseName: keyed.DatabaseName, TableName: keyed.name },
  };
}

async function tryRead({ action, without, vital, needs, send }: TrialRead, aws: Aws, samples: Samples): Promise<Check> {
  const id = `aws.${action}`;
  if (needs && !samples[needs]) return nothingToTry(id, needs);
  try {
    await aws.pacer.call(() => send(aws, samples));
    return ok(id, "Allowed.");
  } catch (error) {
    const [cause, hint] = [describeError(error), hintUnlessRefused(error)];
    if (hint) return flaw("unknown", id, cause, hint);
    const where = /Lake Formation/i.test(cause) ? "Grant DESCRIBE in Lake Formation" : `Allow ${action}`;
    return flaw(vital ? "failed" : "warning", id, cause, `${where}. Without it, ${without}.`);
  }
}

function nothingToTry(id: string, sample: keyof Samples): Check {
  const remedy = "If there are none, the right is not needed yet.";
  return flaw("unknown", id, `No ${SAMPLE_WORDS[sample]} was found to try it on`, remedy);
}

async function checkScript(aws: Aws, { script }: Samples): Promise<Check> {
  const id = "aws.s3:GetObject";
  if (!script) return nothingToTry(id, "script");
  const read = (await readScripts(aws, [script], silentProgress)).get(script);
  if (!read || !("problem" in read)) return ok(id, "Allowed, on one job's script.");
  const cause = `A job's script cannot be read: ${read.problem}`;
  const hint = read.error ? hintUnlessRefused(read.error) : undefined;
  if (hint) return flaw("unknown", id, cause, hint);
  if (!read.problem.startsWith("AccessDenied")) return flaw("unknown", id, cause, "Check the job's ScriptLocation.");
  return flaw("warning", id, cause, "Allow s3:GetObject on the jobs' scripts. Without it, their lineage is not read.");
}

async function checkHiding(aws: Aws): Promise<Check> {
  const hiding = await checkVisibility(aws);
  if (!hiding) return ok("aws.visibility", "Lake Formation hides nothing from this caller.");
  const verdict = hiding.message.includes("is not one of its administrators") ? "failed" : "unknown";
  return flaw(verdict, "aws.visibility", hiding.message, hiding.remedy);
}
