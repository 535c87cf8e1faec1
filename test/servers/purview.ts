import { once } from "node:events";
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { RestRequest } from "../../src/catalog/wire.js";
import { PurviewRehearsal } from "../../src/rehearsal/purview/rehearsal.js";
import type { EntityView } from "../../src/rehearsal/purview/views.js";
import { openRehearsalStore } from "../../src/rehearsal/store.js";
import { PURVIEW_TOKEN } from "./databricks-identity.js";
import { PurviewAccount } from "./purview-account.js";
import { loopbackCertificate } from "./tls.js";

interface Reply {
  readonly status: number;
  readonly body?: unknown;
  readonly headers?: Record<string, string>;
}

/** `reset` drops the connection before the request takes effect, and `lose-reply` after. `hang` never answers. */
export type PurviewFault = Reply | "reset" | "lose-reply" | "hang";

export interface PurviewServer {
  readonly endpoint: string;
  readonly env: { readonly PURVIEW_TOKEN: string; readonly NODE_EXTRA_CA_CERTS: string };
  readonly requests: RestRequest[];
  readonly purview: PurviewRehearsal;
  readonly account: PurviewAccount;
  entities(typeName?: string): EntityView[];
  /** Asked about each request that has the right token. Undefined lets it through. */
  fault?: (request: RestRequest) => PurviewFault | undefined;
  close(): Promise<void>;
}

/** An in-memory Purview rehearsal on loopback. `plain` is for tests in this process, which cannot trust a new CA. */
export async function startPurview(options: { plain?: boolean; token?: string } = {}): Promise<PurviewServer> {
  const { plain = false, token = PURVIEW_TOKEN } = options;
  const { key, cert, caFile } = await loopbackCertificate();
  const store = openRehearsalStore(":memory:", { readonly: false });
  const purview = new PurviewRehearsal(store);

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const request = await readRequest(incoming);
    self.requests.push(request);
    const fault =
      incoming.headers.authorization === `Bearer ${token}`
        ? self.fault?.(request)
        : { status: 401, body: { error: { code: "Unauthenticated", message: "Invalid token" } } };
    if (fault === "hang") return;
    if (fault === "lose-reply") purview.handle(request);
    if (typeof fault === "string") return void outgoing.destroy();
    const { status, body, headers }: Reply = fault ?? self.account.answer(request) ?? purview.handle(request);
    const isText = typeof body === "string";
    outgoing.writeHead(status, { "content-type": isText ? "text/html" : "application/json", ...headers });
    outgoing.end(isText ? body : JSON.stringify(body));
  }

  const listener = (incoming: IncomingMessage, outgoing: ServerResponse): void =>
    void serve(incoming, outgoing).catch((error) => outgoing.writeHead(500).end(String(error)));
  const server = plain ? createHttpServer(listener) : createHttpsServer({ key, cert }, listener);
  await once(server.listen(0, "127.0.0.1"), "listening");

  const self: PurviewServer = {
    endpoint: `${plain ? "http" : "https"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    env: { PURVIEW_TOKEN: token, NODE_EXTRA_CA_CERTS: caFile },
    requests: [],
    purview,
    account: new PurviewAccount(),
    entities: (typeName) => purview.entities().filter((entity) => !typeName || entity.typeName === typeName),
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
      store.close();
    },
  };
  return self;
}

async function readRequest(incoming: IncomingMessage): Promise<RestRequest> {
  const { pathname, searchParams } = new URL(incoming.url ?? "/", "http://localhost");
  const query = [...searchParams.keys()].map((key) => {
    const values = searchParams.getAll(key);
    return [key, values.length === 1 ? values[0] : values];
  });
  const body = await text(incoming);
  return {
    method: incoming.method as RestRequest["method"],
    path: pathname,
    query: Object.fromEntries(query),
    body: body ? JSON.parse(body) : undefined,
  };
}
