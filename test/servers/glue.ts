import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { devNull } from "node:os";
import { text } from "node:stream/consumers";
import { AwsError, type Entry, type Estate, emptyEstate } from "./glue-estate.js";
import type { TokenBucket } from "./glue-limit.js";
import { READS } from "./glue-reads.js";

export interface Call {
  readonly operation: string;
  readonly input: Entry;
  /** The key that signed it. */
  readonly accessKey: string;
}

const FAILURES = {
  throttle: new AwsError("ThrottlingException", "Rate exceeded"),
  deny: new AwsError("AccessDeniedException", "The caller is not authorized to perform this operation"),
  crash: new AwsError("InternalServiceException", "Internal service error", 500),
  expire: new AwsError("ExpiredTokenException", "The security token included in the request is expired"),
  /** As a gateway on the way may answer. */
  blank: new AwsError("Blank", "", 200),
  page: new AwsError("Page", "", 500),
  reject: new AwsError("UnrecognizedClientException", "The security token included in the request is invalid."),
};

export interface FailureOptions {
  /** By default it never stops. */
  readonly times?: number;
  readonly when?: (input: Entry) => boolean;
}

/** Glue, Lake Formation, STS and S3 on one loopback port. */
export interface GlueServer extends Estate {
  readonly url: string;
  /** Points a process's AWS clients here, with dummy keys. */
  readonly env: Readonly<Record<string, string>>;
  readonly calls: Call[];
  /** The calls that were refused for not being reads. */
  readonly writes: Call[];
  /** The URLs of SQS queues. */
  queues: string[];
  /** Athena's. */
  workgroups: Entry[];
  /** Where it is set, a call that finds it empty is throttled. */
  limit?: TokenBucket;
  /** Makes an operation, such as `GetTables`, fail. */
  fail(operation: string, how: keyof typeof FAILURES, options?: FailureOptions): void;
  /** Ends every failure. */
  heal(): void;
  close(): Promise<void>;
}

interface Reply {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string;
}

const ASSUMED_KEY = "ASIAASSUMED";
const ERROR_PAGE: Reply = {
  status: 500,
  headers: { "content-type": "text/html" },
  body: "<!doctype html><h1>Server Error</h1>",
};

export async function startGlue(options: Partial<Estate> = {}): Promise<GlueServer> {
  let failures: { operation: string; error: AwsError; left: number; when?: (input: Entry) => boolean }[] = [];
  let session = "";

  const http = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    const sts = request.headers["content-type"]?.includes("x-www-form-urlencoded") ?? false;
    let reply: Reply;
    try {
      reply = answer(parseCall(request, body, sts));
    } catch (error) {
      reply = refusal(error instanceof AwsError ? error : new AwsError("StandInBroke", String(error)), sts);
      if (request.method === "GET" && error instanceof AwsError) reply = s3Refusal(error);
    }
    response.writeHead(reply.status, reply.headers).end(reply.body);
  });

  function answer(call: Call): Reply {
    const { operation, input } = call;
    server.calls.push(call);
    if (server.limit?.take() === false) throw FAILURES.throttle;
    const failure = failures.find((f) => f.operation === operation && f.left > 0 && (f.when?.(input) ?? true));
    if (failure) {
      failure.left--;
      if (failure.error === FAILURES.blank) return { status: 200, headers: {}, body: "" };
      if (failure.error === FAILURES.page) return ERROR_PAGE;
      throw failure.error;
    }
    if (operation === "AssumeRole") {
      const [, account, role] = /::(\d+):role\/(?:.*\/)?(.+)$/.exec(input.RoleArn) ?? [];
      session = `arn:aws:sts::${account}:assumed-role/${role}/${input.RoleSessionName}`;
      return stsReply(operation, `<Credentials>${assumedCredentials()}</Credentials>`);
    }
    if (operation === "GetCallerIdentity") {
      const arn = call.accessKey === ASSUMED_KEY ? session : server.caller;
      return stsReply(operation, `<Arn>${arn}</Arn><Account>${arn.split(":")[4]}</Account>`);
    }
    if (operation === "GetObject") {
      const body = server.objects[input.url];
      if (body === undefined) throw new AwsError("NoSuchKey", "The specified key does not exist.", 404);
      return { status: 200, headers: {}, body };
    }
    if (operation === "GetQueueAttributes") {
      if (!server.queues.includes(input.QueueUrl))
        throw new AwsError("QueueDoesNotExist", "The specified queue does not exist.");
      return jsonReply(200, { Attributes: { ApproximateNumberOfMessages: "0" } });
    }
    if (operation === "GetWorkGroup") {
      const WorkGroup = server.workgroups.find(({ Name }) => Name === input.WorkGroup);
      if (!WorkGroup) throw new AwsError("InvalidRequestException", `WorkGroup ${input.WorkGroup} is not found.`);
      return jsonReply(200, { WorkGroup });
    }
    if (operation.startsWith("Search") && !server.tagSearch) {
      return ERROR_PAGE;
    }
    const read = READS.get(operation);
    if (read) return jsonReply(200, read(server, input));
    if (!/^(Get|List|Search|BatchGet)/.test(operation)) server.writes.push(call);
    throw new AwsError("AccessDeniedException", `The stand-in does not answer ${operation}`);
  }

  await once(http.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  const server: GlueServer = {
    ...emptyEstate(),
    ...options,
    url,
    env: {
      AWS_ENDPOINT_URL: url,
      AWS_REGION: "us-east-1",
      AWS_ACCESS_KEY_ID: "AKIADUMMY",
      AWS_SECRET_ACCESS_KEY: "dummy",
      AWS_CONFIG_FILE: devNull,
      AWS_SHARED_CREDENTIALS_FILE: devNull,
      AWS_EC2_METADATA_DISABLED: "true",
      NO_PROXY: "127.0.0.1,localhost",
      no_proxy: "127.0.0.1,localhost",
    },
    queues: [],
    workgroups: [{ Name: "primary", State: "ENABLED", Configuration: {} }],
    calls: [],
    writes: [],
    fail(operation, how, { times = Number.POSITIVE_INFINITY, when } = {}) {
      failures.push({ operation, error: FAILURES[how], left: times, when });
    },
    heal() {
      failures = [];
    },
    async close() {
      const closed = new Promise((resolve) => http.close(resolve));
      http.closeAllConnections();
      await closed;
    },
  };
  return server;
}

/** Glue names the operation in a header, Lake Formation in the path, STS in a form, and S3 by the method. */
function parseCall({ headers, method, url = "" }: IncomingMessage, body: string, sts: boolean): Call {
  const input = sts ? Object.fromEntries(new URLSearchParams(body)) : JSON.parse(body || "{}");
  const target = headers["x-amz-target"]?.toString().replace(/^\w+\./, "");
  const accessKey = /Credential=([^/]+)/.exec(headers.authorization ?? "")?.[1] ?? "";
  if (method === "GET") {
    return { operation: "GetObject", input: { url: `s3:/${decodeURIComponent(url.replace(/\?.*/, ""))}` }, accessKey };
  }
  return { operation: sts ? input.Action : (target ?? url.slice(1)), input, accessKey };
}

function assumedCredentials(): string {
  const expiry = new Date(Date.now() + 3_600_000).toISOString();
  const keys = `<AccessKeyId>${ASSUMED_KEY}</AccessKeyId><SecretAccessKey>dummy</SecretAccessKey>`;
  return `${keys}<SessionToken>dummy</SessionToken><Expiration>${expiry}</Expiration>`;
}

function jsonReply(status: number, body: Entry, headers: Record<string, string> = {}): Reply {
  return { status, headers: { "content-type": "application/x-amz-json-1.1", ...headers }, body: JSON.stringify(body) };
}

function stsReply(operation: string, result: string): Reply {
  const body = `<${operation}Response><${operation}Result>${result}</${operation}Result></${operation}Response>`;
  return { status: 200, headers: { "content-type": "text/xml" }, body };
}

function refusal({ type, message, status }: AwsError, sts: boolean): Reply {
  if (!sts) return jsonReply(status, { __type: type, Message: message }, { "x-amzn-errortype": type });
  const error = `<Code>${type.replace(/Exception$/, "")}</Code><Message>${message}</Message>`;
  const body = `<ErrorResponse><Error>${error}</Error></ErrorResponse>`;
  return { status, headers: { "content-type": "text/xml" }, body };
}

function s3Refusal({ type, message, status }: AwsError): Reply {
  const body = `<Error><Code>${type.replace(/Exception$/, "")}</Code><Message>${message}</Message></Error>`;
  return { status, headers: { "content-type": "application/xml" }, body };
}
