import { SQS } from "@aws-sdk/client-sqs";
import { PYTHON, providePython } from "../test/peers/install.js";
import { startMoto } from "../test/peers/moto.js";
import type { Entry } from "../test/servers/glue-estate.js";

/** A cron expression for a daemon whose only scheduled pass is the first. */
export const NEVER = "0 0 29 2 *";

export interface Queue {
  readonly url: string | undefined;
  readonly env: Readonly<Record<string, string>>;
  /** Sends Glue's event for a table that has changed. */
  announce(table: Entry): Promise<void>;
  close(): Promise<void>;
}

/** In moto's SQS. */
export async function startQueue(): Promise<Queue> {
  providePython(PYTHON, "requirements.txt");
  const moto = await startMoto();
  const credentials = { accessKeyId: "testing", secretAccessKey: "testing" };
  const sqs = new SQS({ endpoint: moto.endpoint, region: "us-east-1", credentials });
  const { QueueUrl } = await sqs.createQueue({ QueueName: "events" });
  return {
    url: QueueUrl,
    env: { AWS_ENDPOINT_URL_SQS: moto.endpoint },
    async announce({ DatabaseName, Name }) {
      const detail = { databaseName: DatabaseName, tableName: Name, typeOfChange: "UpdateTable" };
      await sqs.sendMessage({ QueueUrl, MessageBody: JSON.stringify({ source: "aws.glue", detail }) });
    },
    close: async () => moto.close(),
  };
}
