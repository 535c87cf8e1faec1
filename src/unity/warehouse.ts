import type { DBSQLClient } from "@databricks/sql";
import { announceCall } from "../catalog/calls.js";
import { Fault, messageOf } from "../catalog/fault.js";
import type { Progress } from "../catalog/progress.js";
import { SqlError, type SqlRow } from "../catalog/wire.js";
import { proxyFor } from "../config/proxy.js";
import { withRetries } from "./back-off.js";
import { blamesToken } from "./error-reply.js";
import type { Tokens } from "./tokens.js";
import { Interruption, troubleOf } from "./trouble.js";

type Session = Awaited<ReturnType<DBSQLClient["openSession"]>>;
type Operation = Awaited<ReturnType<Session["executeStatement"]>>;

interface Connection {
  readonly client: DBSQLClient;
  readonly session: Session;
}

export interface WarehouseOptions {
  readonly origin: string;
  readonly warehouseId: string;
  readonly tokens: Tokens;
  readonly retryDelay: number;
  readonly progress: Progress;
  /** The last word on whether to send, after any wait for the warehouse. */
  readonly beforeStatement?: () => Promise<void>;
}

/** With the default delay, about ten minutes: what a classic warehouse can take to start. */
const OPENING_RETRIES = 24;
const LOST_SESSION =
  /Invalid SessionHandle|not been initialized or had already closed|Couldn't create directory \/local_disk0|session was closed/i;
/** Where the warehouse says why it refused a call, the most telling first. The driver leaves them unread. */
const REASON_HEADERS = [
  "x-thriftserver-error-message",
  "x-databricks-error-or-redirect-message",
  "x-databricks-reason-phrase",
];

/** What the driver throws. It exports none of its error classes, and StatusError is not even an Error. */
interface DriverError {
  readonly name?: string;
  readonly statusCode?: number;
  readonly errorCode?: string;
  /** The operation's status or, with a `statusCode`, the HTTP response. */
  readonly response?: {
    readonly errorMessage?: string;
    readonly displayMessage?: string;
    readonly sqlState?: string;
    readonly headers?: Pick<Headers, "get">;
  };
}

/** A SQL warehouse. It bills by the minute, so nothing is opened before the first statement. */
export class Warehouse {
  private connection: Promise<Connection> | undefined;
  private readonly opened: Connection[] = [];

  constructor(private readonly options: WarehouseOptions) {}

  /** Sends the statement once. Whether to send it again is for the caller to say. The signal cancels it. */
  execute(sql: string, take?: (rows: SqlRow[]) => void, signal?: AbortSignal): Promise<SqlRow[]> {
    return this.run(sql, (operation) => rowsOf(operation, take), signal);
  }

  /** The same, with no fetch. Each waits for a timer, even where there are no rows. */
  send(sql: string): Promise<void> {
    return this.run(sql, async () => {});
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.opened.splice(0).map(({ client }) => client.close()));
    this.connection = undefined;
  }

  private async run<T>(sql: string, read: (operation: Operation) => Promise<T>, signal?: AbortSignal): Promise<T> {
    this.connection ??= this.open();
    const connection = this.connection;
    const { session } = await connection;
    const token = await this.options.tokens.current();
    await this.options.beforeStatement?.();
    let operation: Operation | undefined;
    let throttled = false;
    let cancelled: Promise<unknown> | undefined;
    const cancel = (): void => {
      cancelled = operation?.cancel().catch(() => {});
    };
    signal?.throwIfAborted();
    signal?.addEventListener("abort", cancel);
    try {
      operation = await session.executeStatement(sql, { useCloudFetch: false });
      if (signal?.aborted) cancel();
      signal?.throwIfAborted();
      // executeStatement resolves before the outcome is known, and a fetch waits only if a result set is announced.
      await operation.finished();
      const result = await read(operation);
      this.options.tokens.accepted();
      return result;
    } catch (thrown) {
      signal?.throwIfAborted();
      throttled = isThrottle(thrown);
      const error = await this.explain(thrown, token, operation !== undefined);
      // Left running, it could take effect after we have looked and moved on.
      if (error instanceof Interruption) await operation?.cancel().catch(() => {});
      if (LOST_SESSION.test(error.message) && this.connection === connection) this.connection = undefined;
      throw error;
    } finally {
      announceCall({ service: "warehouse", throttled });
      signal?.removeEventListener("abort", cancel);
      await cancelled;
      await operation?.close().catch(() => {});
    }
  }

  /** The driver never retries OpenSession, and a starting warehouse refuses it for minutes. */
  private async open(): Promise<Connection> {
    const { warehouseId, retryDelay, progress, tokens } = this.options;
    const client = await this.connect();
    let waiting = false;
    const attempt = async (): Promise<Session> => {
      const token = await tokens.current();
      return client.openSession().catch(async (thrown: unknown) => {
        const error = await this.explain(thrown, token);
        if (!waiting && troubleOf(error) === "passing")
          progress.note(`Waiting for the warehouse ${warehouseId}: ${error.message}`);
        waiting = true;
        throw error;
      });
    };
    try {
      const connection = { client, session: await withRetries(attempt, retryDelay, OPENING_RETRIES) };
      this.opened.push(connection);
      return connection;
    } catch (error) {
      await client.close().catch(() => {});
      if (error instanceof Fault) throw error;
      throw new Fault(
        `Cannot open a session on the warehouse ${warehouseId}: ${messageOf(error)}`,
        "Check unity.warehouseId, and that unglue's principal has CAN USE on it.",
      );
    }
  }

  private async connect(): Promise<DBSQLClient> {
    const { origin, warehouseId, tokens, retryDelay } = this.options;
    const { DBSQLClient } = await import("@databricks/sql");
    const { hostname, port } = new URL(origin);
    const proxy = proxyFor(origin);
    // Its own logger writes to stdout, where our results go.
    const client = new DBSQLClient({ logger: { log: () => {} } });
    // Every such error also rejects the call that met it. With no listener it would end the process.
    client.on("error", () => {});
    await client.connect({
      host: hostname,
      port: Number(port || 443),
      path: `/sql/1.0/warehouses/${encodeURIComponent(warehouseId)}`,
      authType: "custom",
      provider: { authenticate: async () => ({ Authorization: `Bearer ${await tokens.current()}` }) },
      userAgentEntry: "unglue",
      telemetryEnabled: false,
      retryDelayMin: retryDelay,
      // The driver does not read HTTPS_PROXY.
      proxy: proxy && {
        protocol: proxy.protocol === "https:" ? "https" : "http",
        host: proxy.hostname,
        port: Number(proxy.port || (proxy.protocol === "https:" ? 443 : 80)),
        auth: { username: proxy.username, password: proxy.password },
      },
    });
    return client;
  }

  /** Once a statement is `taken`, only its own state can say that it failed. Any other error leaves that open. */
  private async explain(thrown: unknown, token: string, taken = false): Promise<Error> {
    if (thrown instanceof Fault || thrown instanceof SqlError) return thrown;
    const { name, statusCode, errorCode, response } = thrown as DriverError;
    const reason = REASON_HEADERS.map((header) => response?.headers?.get(header)).find(Boolean) ?? "";
    const message = shorten(
      statusCode
        ? `HTTP ${statusCode} from the warehouse${reason && `: ${reason.replaceAll(token, "***")}`}`
        : response?.displayMessage || response?.errorMessage || messageOf(thrown),
    );
    const lacksRight = statusCode === 403 && /PERMISSION_DENIED|not have permission/.test(reason);
    if (blamesToken(reason) || statusCode === 401 || (statusCode === 403 && !lacksRight))
      return this.options.tokens.refused(token, message);
    const turnedAway = lacksRight || statusCode === 400 || statusCode === 404 || name === "Status Error";
    const refused = (errorCode === "ERROR" || (turnedAway && !taken)) && !LOST_SESSION.test(message);
    return refused ? new SqlError(message, response?.sqlState) : new Interruption(message);
  }
}

async function rowsOf(operation: Operation, take?: (rows: SqlRow[]) => void): Promise<SqlRow[]> {
  if (!take) return (await operation.fetchAll()) as SqlRow[];
  do take((await operation.fetchChunk({ disableBuffering: true })) as SqlRow[]);
  while (await operation.hasMoreRows());
  return [];
}

/** The driver repeats a throttled poll by itself, and when it gives up, only its message holds the status. */
function isThrottle(thrown: unknown): boolean {
  return (thrown as DriverError).statusCode === 429 || messageOf(thrown).startsWith("Hive driver: 429 ");
}

/** The server's words, less the JVM's stack trace. */
function shorten(message: string): string {
  return (message.split(/\n\s*at [\w.$]+\(/)[0] ?? "").trim().slice(0, 2000);
}
