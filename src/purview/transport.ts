import { setTimeout as sleep } from "node:timers/promises";
import type { TokenCredential } from "@azure/identity";
import { type Client, getClient } from "@azure-rest/core-client";
import { HttpsProxyAgent } from "https-proxy-agent";
import PQueue from "p-queue";
import { announceCall } from "../catalog/calls.js";
import { Fault, messageOf } from "../catalog/fault.js";
import { type RestRequest, type RestResponse, type RestTransport, retryAfterMs } from "../catalog/wire.js";
import { signInFailure } from "../config/azure-credential.js";
import { proxyFor } from "../config/proxy.js";
import { DEFAULT_RATE_LIMIT } from "../config/settings-schema.js";
import { queryText } from "./batching.js";
import { Halt } from "./halt.js";

export interface PurviewConnection {
  readonly endpoint: string;
  readonly cloud: keyof typeof SCOPES;
  readonly scope?: string;
  /** Requests a second. */
  readonly rateLimit?: number;
  /** How long to wait for an answer. */
  readonly timeoutMs?: number;
  /** Used as it is, in place of the credential. */
  readonly token?: string;
  readonly credential: () => Promise<TokenCredential>;
  /** The last word on whether to send, after any wait for the rate limit or a retry. */
  readonly beforeRequest?: () => Promise<void>;
}

const SCOPES = {
  public: "https://purview.azure.net/.default",
  usgov: "https://purview.azure.us/.default",
  china: "https://purview.azure.cn/.default",
} as const;

const VERBS = { GET: "get", POST: "post", PUT: "put", DELETE: "delete" } as const;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const PASSING_ERRORS = /^(ECONNRESET|EPIPE|ETIMEDOUT|EAI_AGAIN|ECONNABORTED|PARSE_ERROR|AbortError)$/;
const TIMEOUT_MS = 60_000;
const MAX_ATTEMPTS = 6;
const FIRST_BACKOFF_MS = 250;
/** No new attempt starts later than this after the first, whatever Retry-After asks. */
const PATIENCE_MS = 100_000;
const TOKEN_MARGIN_MS = 120_000;

type Attempt = { readonly response: RestResponse } | { readonly error: unknown };

export function connectPurview(options: PurviewConnection): RestTransport {
  const url = checkedEndpoint(options);
  const client = createClient(url);
  const token = tokenSource(options);
  const { timeoutMs = TIMEOUT_MS } = options;
  const limiter = new PQueue({ interval: 1000, intervalCap: options.rateLimit ?? DEFAULT_RATE_LIMIT, strict: true });

  return async (request) => {
    const deadline = Date.now() + PATIENCE_MS;
    for (let count = 1; ; count++) {
      const bearer = await token();
      const attempt = await limiter.add(async () => {
        await options.beforeRequest?.();
        return send(client, request, bearer, timeoutMs);
      });
      announceCall({ service: "purview", throttled: "response" in attempt && attempt.response.status === 429 });
      // The same batch would be as slow again, in every pass. Told that it was refused, the caller halves it.
      if ("error" in attempt && isTimeout(attempt.error) && request.body !== undefined)
        return { status: 408, body: { errorMessage: causeOf(attempt.error, timeoutMs) } };
      const backoff = FIRST_BACKOFF_MS * 2 ** (count - 1) * (0.5 + Math.random() / 2);
      const wait = backoff + ("response" in attempt ? (attempt.response.retryAfterMs ?? 0) : 0);
      if (mayPass(attempt) && count < MAX_ATTEMPTS && Date.now() + wait < deadline) await sleep(wait);
      else if ("response" in attempt) return attempt.response;
      else
        throw new Halt(
          "purview-unavailable",
          `Cannot reach Purview at ${url.host}: ${causeOf(attempt.error, timeoutMs)}`,
        );
    }
  };
}

function checkedEndpoint({ endpoint, token }: PurviewConnection): URL {
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  const local = url?.protocol === "http:" && LOOPBACK.test(url.hostname) && Boolean(token);
  if (url && (url.protocol === "https:" || local)) return url;
  throw new Fault("purview.endpoint is not an https:// address.", "Write it as https://ACCOUNT.purview.azure.com");
}

function createClient(url: URL): Client {
  const proxy = url.protocol === "https:" ? proxyFor(url.href) : undefined;
  const client = getClient(url.origin, {
    allowInsecureConnection: url.protocol === "http:",
    agent: proxy && new HttpsProxyAgent(proxy, { keepAlive: true }),
  });
  // The client's retries give up on a 429 with no Retry-After, its NO_PROXY knows neither ports nor `*`,
  // and a redirect could lead away from the endpoint.
  for (const name of ["defaultRetryPolicy", "proxyPolicy", "redirectPolicy"]) client.pipeline.removePolicy({ name });
  return client;
}

export function tokenSource({
  token,
  credential,
  cloud,
  scope = SCOPES[cloud],
}: PurviewConnection): () => Promise<string> {
  if (token) return async () => token.trim();
  let source: TokenCredential | undefined;
  let access: Awaited<ReturnType<TokenCredential["getToken"]>> = null;
  return async () => {
    try {
      source ??= await credential();
      if (!access || access.expiresOnTimestamp - Date.now() < TOKEN_MARGIN_MS) {
        access = await source.getToken(scope, { abortSignal: AbortSignal.timeout(TIMEOUT_MS) });
      }
      if (!access) throw new Error("the credential gave none");
      return access.token;
    } catch (error) {
      throw new Halt("purview-denied", `Cannot get a token for Purview: ${signInFailure(error)}`);
    }
  };
}

async function send(
  client: Client,
  { method, path, query, body }: RestRequest,
  bearer: string,
  timeoutMs: number,
): Promise<Attempt> {
  try {
    const response = await client.pathUnchecked(query ? `${path}?${queryText(query)}` : path)[VERBS[method]]({
      body,
      headers: { authorization: `Bearer ${bearer}` },
      // The client's own timeout ends once the headers are in, so a stalled body would hang.
      abortSignal: AbortSignal.timeout(timeoutMs),
    });
    return {
      response: { status: Number(response.status), body: response.body, retryAfterMs: retryAfterMs(response.headers) },
    };
  } catch (error) {
    // The client throws where a gateway labels its error page as JSON.
    const { statusCode = 0 } = error as { statusCode?: number };
    return statusCode >= 300 ? { response: { status: statusCode, body: undefined } } : { error };
  }
}

function mayPass(attempt: Attempt): boolean {
  if ("error" in attempt) return PASSING_ERRORS.test(codeOf(attempt.error));
  const { status } = attempt.response;
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}

function codeOf(error: unknown): string {
  const { code, name } = error as NodeJS.ErrnoException;
  return name === "AbortError" ? name : String(code);
}

function isTimeout(error: unknown): boolean {
  return codeOf(error) === "AbortError";
}

function causeOf(error: unknown, timeoutMs: number): string {
  if (isTimeout(error)) return `no answer in ${timeoutMs / 1000} seconds`;
  return codeOf(error) === "PARSE_ERROR" ? "the answer is broken JSON" : messageOf(error);
}
