import { Fault } from "../catalog/fault.js";
import type { Progress } from "../catalog/progress.js";
import type { RestTransport } from "../catalog/wire.js";
import type { Environment } from "../config/settings.js";
import type { Workspace } from "../config/workspace.js";
import { blamesToken, errorReply } from "./error-reply.js";
import { WorkspaceHttp } from "./http.js";
import { Tokens } from "./tokens.js";
import type { UnityWire } from "./unity-catalog.js";
import { Warehouse } from "./warehouse.js";

/** The wire to a real workspace. Nothing is sent until it is used. */
export function connectWorkspace(
  { origin, warehouseId, login }: Workspace,
  env: Environment,
  retryDelay: number,
  progress: Progress,
  beforeStatement?: () => Promise<void>,
): UnityWire {
  if (!warehouseId) {
    throw new Fault(
      `No SQL warehouse is named for ${origin}`,
      "Set DATABRICKS_WAREHOUSE_ID or unity.warehouseId, or pass --rehearse.",
    );
  }
  const http = new WorkspaceHttp(origin);
  const tokens = new Tokens(login, http, env);
  const warehouse = new Warehouse({ origin, warehouseId, tokens, retryDelay, progress, beforeStatement });

  const rest: RestTransport = async ({ method, path, query = {} }) => {
    const token = await tokens.current();
    const search = new URLSearchParams(query as Record<string, string>).toString();
    const response = await http.send(method, search ? `${path}?${search}` : path, { authorization: `Bearer ${token}` });
    const { message } = errorReply(response);
    const badToken = response.status >= 400 && blamesToken(message);
    if (response.status === 401 || badToken) throw await tokens.refused(token, message);
    tokens.accepted();
    return response;
  };
  return {
    label: origin,
    rest,
    execute: (sql, take, signal) => warehouse.execute(sql, take, signal),
    send: (sql) => warehouse.send(sql),
    close: () => warehouse.close().then(() => http.close()),
  };
}
