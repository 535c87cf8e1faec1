import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { GetTablesCommand, GlueClient } from "@aws-sdk/client-glue";
import { expect, onTestFinished, test } from "vitest";
import { describeError, kindOf } from "../../src/glue/aws-errors.js";
import { plainPage } from "../../src/glue/plain-page.js";
import { table } from "./fixtures.js";

/** The same reply, read by the SDK alone and by `plainPage`. */
async function readers(answer: RequestListener) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  const glue = new GlueClient({
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    region: "us-east-1",
    credentials: { accessKeyId: "dummy", secretAccessKey: "dummy" },
    maxAttempts: 1,
  });
  onTestFinished(() => {
    glue.destroy();
    server.close();
  });
  const command = () => new GetTablesCommand({ DatabaseName: "raw" });
  return { sdk: () => glue.send(command()), plain: () => plainPage(command(), "TableList", (sent) => glue.send(sent)) };
}

test("a page is what the SDK would give, with every date and every letter", async () => {
  const orders = table("raw", "orders", {
    CreateTime: 1704161045.123,
    UpdateTime: 1.704161046e9,
    Retention: 7,
    Description: "🙂".repeat(50_000),
    Parameters: { transient_lastDdlTime: "1704161045" },
    Status: { RequestTime: 1704161047, Details: { ViewValidations: [{ UpdateTime: 1704161048 }] } },
  });
  const { sdk, plain } = await readers((_, reply) =>
    reply.end(JSON.stringify({ TableList: [orders], NextToken: "2" })),
  );

  const { $metadata, ...expected } = await sdk();

  expect(expected.TableList?.[0]?.CreateTime).toEqual(new Date("2024-01-02T02:04:05.123Z"));
  expect(await plain()).toEqual(expected);
});

test.each<[string, RequestListener, string]>([
  ["a gateway's page", (_, reply) => reply.end("<html>Sign in</html>"), "refused"],
  ["half of a page", (_, reply) => reply.end('{"TableList":[{"Name":"orders"},'), "refused"],
  ["a refusal", (_, reply) => reply.writeHead(400).end('{"__type":"ThrottlingException","TableList":[]}'), "throttled"],
  [
    "a connection that breaks in the middle",
    (_, reply) => reply.writeHead(200, { "content-length": 100 }).write('{"TableList":[', () => reply.destroy()),
    "transient",
  ],
])("%s fails as it does in the SDK", async (_, answer, kind) => {
  const { sdk, plain } = await readers(answer);
  const failure = (error: unknown) => [kindOf(error), describeError(error)];

  const expected = await sdk().catch(failure);

  expect(expected).toEqual([kind, expect.any(String)]);
  expect(await plain().catch(failure)).toEqual(expected);
});
