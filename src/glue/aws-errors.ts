import { Fault, messageOf } from "../catalog/fault.js";

export type ErrorKind = "throttled" | "transient" | "unreachable" | "credentials" | "refused";

/** By name or by Node's code. Throttling comes as HTTP 400, and is not among the errors that the SDK declares. */
const KINDS: readonly (readonly [ErrorKind, RegExp])[] = [
  ["throttled", /^((Request)?(Throttl|LimitExceeded)|TooManyRequests|SlowDown)/],
  ["credentials", /^(ExpiredToken|UnrecognizedClient|InvalidClientTokenId|InvalidSignature|SignatureDoesNotMatch)/],
  ["credentials", /^(CredentialsProviderError|TokenProviderError|IncompleteSignature|MissingAuthenticationToken)/],
  ["unreachable", /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ETIMEDOUT|EPROTO)$|CERT|^UNABLE_TO_|^ERR_SSL/],
  ["transient", /^(TimeoutError|ECONNRESET|EPIPE|(Operation|Request)Timeout|FederationSourceRetry|ResourceNotReady)/],
];

interface SdkError {
  readonly name?: string;
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number; readonly clockSkewCorrected?: boolean };
}

export function kindOf(error: unknown): ErrorKind {
  const { name = "", code = "", $metadata } = (error ?? {}) as SdkError;
  if ($metadata?.clockSkewCorrected) return "transient";
  if (name === "TimeoutError" && messageOf(error).includes("establish a connection")) return "unreachable";
  const named = KINDS.find(([, pattern]) => pattern.test(name) || pattern.test(code));
  if (named) return named[0];
  const status = $metadata?.httpStatusCode ?? 0;
  if (status === 429) return "throttled";
  // An emulator answers an operation that it lacks with an HTML 500, which the SDK fails to parse.
  return status > 500 || (status === 500 && name !== "SyntaxError") ? "transient" : "refused";
}

/** The service's own words, on one line. */
export function describeError(error: unknown): string {
  const { name = "Error", $metadata } = (error ?? {}) as SdkError;
  if (name === "SyntaxError") return `the reply (HTTP ${$metadata?.httpStatusCode ?? "?"}) was not the service's JSON`;
  const [words = ""] = messageOf(error).split("\n");
  return name.endsWith("Error") ? words : `${name}: ${words}`;
}

export const CREDENTIALS_HINT =
  "Set AWS_PROFILE or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or run aws sso login. To work from saved files, pass --from.";

export const NETWORK_HINT = "Check the region, AWS_ENDPOINT_URL, HTTPS_PROXY and NODE_EXTRA_CA_CERTS.";

/** For an error that says nothing of the caller's rights. Undefined for a refusal, which may. */
export function hintUnlessRefused(error: unknown): string | undefined {
  const kind = kindOf(error);
  if (kind === "credentials") return CREDENTIALS_HINT;
  const status = (error as SdkError | undefined)?.$metadata?.httpStatusCode ?? 0;
  return kind !== "refused" || status >= 500 ? `Try again. ${NETWORK_HINT}` : undefined;
}

/** Throws where no other call to Glue could succeed either. */
export function throwIfFatal(error: unknown): void {
  if (error instanceof Fault) throw error;
  const kind = kindOf(error);
  if (kind === "unreachable") throw new Fault(`Cannot reach AWS Glue: ${describeError(error)}`, NETWORK_HINT);
  if (kind === "credentials") {
    throw new Fault(`The AWS credentials are wrong or have expired: ${describeError(error)}`, CREDENTIALS_HINT);
  }
}
