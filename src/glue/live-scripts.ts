import type { Readable } from "node:stream";
import { GetObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { parseLocation } from "../catalog/location.js";
import type { Progress } from "../catalog/progress.js";
import { describeError, kindOf } from "./aws-errors.js";
import type { Aws } from "./connect.js";
import { counted } from "./counted.js";
import { MAX_SCRIPT_BYTES, type Script, TOO_LARGE } from "./definitions.js";
import { mapBounded } from "./pacer.js";

const LOOPBACK = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;

/** Fetches each script with GetObject, the only call that is made to S3. */
export async function readScripts(
  { glue, pacer }: Aws,
  locations: readonly string[],
  progress: Progress,
): Promise<Map<string, Script>> {
  const s3 = new S3Client({
    region: await glue.config.region(),
    credentials: () => glue.config.credentials(),
    requestHandler: glue.config.requestHandler,
    maxAttempts: 1,
    followRegionRedirects: true,
    // No DNS answers for bucket.localhost.
    forcePathStyle: LOOPBACK.test(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL || ""),
  });
  counted("s3", s3);
  /** A network that lets Glue through and not S3 would otherwise cost a timeout for each job. */
  const unreachable = new Map<string, Script>();

  async function read(url: string): Promise<Script> {
    const { scheme, authority: Bucket = "", path: Key } = parseLocation(url) ?? {};
    if (scheme !== "s3" || !Key) return { problem: "it is not in S3" };
    try {
      return unreachable.get(Bucket) ?? (await pacer.call(() => download(s3, Bucket, Key)));
    } catch (error) {
      const script = { problem: describeError(error), error };
      if (kindOf(error) === "unreachable") unreachable.set(Bucket, script);
      return script;
    }
  }

  progress.begin("Reading job scripts", locations.length);
  return new Map(
    await mapBounded(locations, async (url) => {
      const script = await read(url);
      progress.advance();
      return [url, script] as const;
    }),
  );
}

async function download(s3: S3Client, Bucket: string, Key: string): Promise<Script> {
  const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key }));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of Body as Readable) {
    size += chunk.length;
    if (size > MAX_SCRIPT_BYTES) return TOO_LARGE;
    chunks.push(chunk);
  }
  return { text: new TextDecoder().decode(Buffer.concat(chunks)) };
}
