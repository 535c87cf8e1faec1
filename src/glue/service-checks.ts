import { AthenaClient, GetWorkGroupCommand } from "@aws-sdk/client-athena";
import { GetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import { type Check, flaw, ok, skipped } from "../catalog/check.js";
import type { Settings } from "../config/settings.js";
import { describeError, hintUnlessRefused } from "./aws-errors.js";
import type { Aws } from "./connect.js";
import { queueClient } from "./event-queue.js";

/** Even a message that is put back counts as delivered, and so comes nearer to the dead-letter queue. None is taken. */
export async function checkQueue(aws: Aws, QueueUrl: string | undefined): Promise<Check[]> {
  if (!QueueUrl) return [skipped("aws.queue", "daemon.queueUrl is not set.")];
  const rights = flaw(
    "unknown",
    "aws.queue-rights",
    "sqs:ReceiveMessage and sqs:DeleteMessage cannot be tried without taking messages",
    "The daemon logs a denial of either.",
  );
  try {
    const command = new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ["ApproximateNumberOfMessages"] });
    const { Attributes } = await aws.pacer.call(() => queueClient(aws, QueueUrl).send(command));
    const waiting = Attributes?.ApproximateNumberOfMessages;
    return [ok("aws.queue", `The queue is there. Messages waiting: ${waiting}.`), rights];
  } catch (error) {
    const cause = describeError(error);
    if (/QueueDoesNotExist|NonExistentQueue/.test(cause))
      return [flaw("failed", "aws.queue", cause, "Check daemon.queueUrl, and the queue's own policy.")];
    const remedy = hintUnlessRefused(error) ?? "Allow sqs:GetQueueAttributes, and check daemon.queueUrl.";
    return [flaw("unknown", "aws.queue", cause, remedy), rights];
  }
}

/** Only `verify` needs Athena, so nothing here is a failure. No query is run, since each writes its result. */
export async function checkAthena(
  { glue, pacer }: Aws,
  { workgroup, outputLocation }: Settings["athena"],
): Promise<Check> {
  const id = "aws.athena";
  const { region, credentials, requestHandler } = glue.config;
  const athena = new AthenaClient({ region, credentials: () => credentials(), requestHandler, maxAttempts: 1 });
  const stopsVerify = (message: string, remedy: string): Check =>
    flaw("warning", id, `unglue verify cannot run. ${message}`, remedy);
  try {
    const { WorkGroup } = await pacer.call(() => athena.send(new GetWorkGroupCommand({ WorkGroup: workgroup })));
    if (WorkGroup?.State === "DISABLED")
      return stopsVerify(`The workgroup ${workgroup} is disabled`, "Enable it, or change athena.workgroup.");
    const { ResultConfiguration, ManagedQueryResultsConfiguration } = WorkGroup?.Configuration ?? {};
    if (outputLocation || ResultConfiguration?.OutputLocation || ManagedQueryResultsConfiguration?.Enabled)
      return ok(id, `The workgroup ${workgroup} is enabled, and has a place for results. No query was tried.`);
    return stopsVerify(`The workgroup ${workgroup} has no place for results`, "Set athena.outputLocation.");
  } catch (error) {
    const cause = describeError(error);
    if (/not found/i.test(cause)) return stopsVerify(cause, "Check athena.workgroup.");
    return flaw(
      "unknown",
      id,
      cause,
      hintUnlessRefused(error) ?? "For unglue verify, add the rights in iam-policy-verify.json.",
    );
  }
}
