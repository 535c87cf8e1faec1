import { GlueClient } from "@aws-sdk/client-glue";
import { LakeFormationClient } from "@aws-sdk/client-lakeformation";
import { STSClient } from "@aws-sdk/client-sts";
import { fromNodeProviderChain, fromTemporaryCredentials } from "@aws-sdk/credential-providers";
import { NodeHttpHandler } from "@smithy/node-http-handler";
import { HttpsProxyAgent } from "https-proxy-agent";
import { Fault } from "../catalog/fault.js";
import type { Progress } from "../catalog/progress.js";
import { proxyFor } from "../config/proxy.js";
import { CREDENTIALS_HINT, describeError, kindOf, NETWORK_HINT } from "./aws-errors.js";
import { counted } from "./counted.js";
import { Pacer } from "./pacer.js";

export interface LiveOptions {
  readonly region?: string;
  readonly catalogId?: string;
  readonly roleArn?: string;
  /** Calls a second. */
  readonly rateLimit?: number;
  /** Also reads job runs and Data Quality rules, which only an export needs. */
  readonly history?: boolean;
}

export interface Aws {
  readonly glue: GlueClient;
  readonly lakeFormation: LakeFormationClient;
  readonly sts: STSClient;
  readonly catalogId?: string;
  readonly pacer: Pacer;
  close(): void;
}

const TIMEOUTS = {
  connectionTimeout: 5000,
  socketTimeout: 60_000,
  requestTimeout: 90_000,
  throwOnRequestTimeout: true,
};

/** Chooses a proxy for each request, since `NO_PROXY` can exempt one service's VPC endpoint and not another's. */
class ProxyingHandler extends NodeHttpHandler {
  private readonly byProxy = new Map<string, NodeHttpHandler>();

  override handle(...[request, options]: Parameters<NodeHttpHandler["handle"]>): ReturnType<NodeHttpHandler["handle"]> {
    const proxy = proxyFor(`${request.protocol}//${request.hostname}${request.port ? `:${request.port}` : ""}`);
    if (!proxy) return super.handle(request, options);
    let handler = this.byProxy.get(proxy.href);
    if (!handler) {
      const agent = new HttpsProxyAgent(proxy, { keepAlive: true });
      handler = new NodeHttpHandler({ ...TIMEOUTS, httpAgent: agent, httpsAgent: agent });
      this.byProxy.set(proxy.href, handler);
    }
    return handler.handle(request, options);
  }

  override destroy(): void {
    super.destroy();
    for (const handler of this.byProxy.values()) handler.destroy();
  }
}

/** Settles the region and the credentials first, so that a fault in either has a message of its own. */
export async function connect(
  { region: named, catalogId, roleArn, rateLimit }: LiveOptions,
  progress: Progress,
): Promise<Aws> {
  // The SDK's notice about old Node releases would land in the middle of the user's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const region = await findRegion(named);
  const requestHandler = new ProxyingHandler(TIMEOUTS);
  const clientConfig = { region, requestHandler };
  // A region in `clientConfig` would beat a profile's `sso_region`, the only one in which its token is known.
  const chain = { clientConfig: { requestHandler }, parentClientConfig: { region } };
  // Keys in the credentials file may be rotated while the daemon runs.
  const own = fromNodeProviderChain({ ...chain, ignoreCache: true });
  const params = { RoleArn: roleArn, RoleSessionName: "unglue" };
  const credentials = roleArn ? fromTemporaryCredentials({ masterCredentials: own, params, clientConfig }) : own;
  const glue = counted("glue", new GlueClient({ ...clientConfig, maxAttempts: 1, credentials }));
  try {
    await own().catch(noCredentials);
    await glue.config.credentials().catch((error) => noRole(roleArn, error));
  } catch (fault) {
    requestHandler.destroy();
    throw fault;
  }
  // The first client's provider caches and renews, so the role is assumed once for all three.
  const shared = { ...clientConfig, maxAttempts: 1, credentials: () => glue.config.credentials() };
  const pacer = new Pacer(progress, rateLimit);
  const close = (): void => {
    pacer.stop();
    requestHandler.destroy();
  };
  const lakeFormation = counted("lakeformation", new LakeFormationClient(shared));
  return { glue, lakeFormation, sts: counted("sts", new STSClient(shared)), catalogId, pacer, close };
}

/** The AWS CLI reads `AWS_DEFAULT_REGION`, and the SDK does not. */
async function findRegion(named: string | undefined): Promise<string> {
  try {
    const region = named || process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || undefined;
    return await new STSClient({ region }).config.region();
  } catch (error) {
    throw new Fault(
      `No usable AWS region: ${describeError(error)}`,
      "Set glue.region in unglue.yaml, or AWS_REGION. To work from saved files, pass --from.",
    );
  }
}

function noCredentials(error: unknown): never {
  throw new Fault(`No usable AWS credentials: ${describeError(error)}`, CREDENTIALS_HINT);
}

function noRole(roleArn: string | undefined, error: unknown): never {
  const kind = kindOf(error);
  const trust = "Check glue.roleArn, and that the role's trust policy allows sts:AssumeRole to this caller.";
  const hint = kind === "unreachable" ? NETWORK_HINT : kind === "credentials" ? CREDENTIALS_HINT : trust;
  throw new Fault(`Cannot assume the role ${roleArn}: ${describeError(error)}`, hint);
}
