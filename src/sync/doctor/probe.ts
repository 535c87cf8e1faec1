import { type Check, flaw, flawOf, ok, tryProbe } from "../../catalog/check.js";
import { messageOf } from "../../catalog/fault.js";
import { schemaLabel } from "../../catalog/name.js";
import { type RestTransport, SqlError } from "../../catalog/wire.js";
import { findWorkspace } from "../../config/workspace.js";
import { probePurview } from "../../purview/probes.js";
import { connectPurview } from "../../purview/transport.js";
import { PurviewRehearsal } from "../../rehearsal/purview/rehearsal.js";
import { openRehearsalStore } from "../../rehearsal/store.js";
import { UnityRehearsal } from "../../rehearsal/unity/rehearsal.js";
import { createCatalog, createSchema } from "../../sql/create.js";
import { isOnS3 } from "../../translate/locations.js";
import { connectWorkspace } from "../../unity/connect.js";
import { troubleOf } from "../../unity/trouble.js";
import { UnityCatalog, type UnityWire } from "../../unity/unity-catalog.js";
import { inParallel } from "../in-parallel.js";
import { purviewConnection } from "../purview-connection.js";
import { REHEARSAL, type Surroundings } from "../targets.js";
import { QUERY_PROBES } from "./query-probes.js";
import { Scratch, scratchPrefix } from "./scratch.js";
import type { Site } from "./site.js";
import { TABLE_PROBES } from "./table-probes.js";
import { confirmVacant, type Estate } from "./vacancy.js";

export interface Probing {
  readonly site: Site;
  /** Ends the probes. Their scratch objects are still removed. */
  readonly signal: AbortSignal;
}

/** These say something of the caller's rights or the chosen folder, and nothing of what Databricks can do. */
const NO_EVIDENCE =
  /INSUFFICIENT_PERMISSIONS|PERMISSION_DENIED|NO_PARENT_EXTERNAL_LOCATION|LOCATION_OVERLAP|QUOTA_EXCEEDED|ALREADY_EXISTS/;
const READ_ONLY = /read.?only/i;

/** Tries each behaviour on scratch objects, and removes them. It takes no lease and keeps no record. */
export async function probe(
  probing: Probing,
  surroundings: Surroundings,
  estate: Estate,
): Promise<{ checks: Check[]; complete: boolean }> {
  const { settings, env, progress } = surroundings;
  const { site, signal } = probing;
  const prefix = scratchPrefix();
  const checks: Check[] = [];
  let complete = true;
  let wire: UnityWire | undefined;
  let purview: (() => RestTransport) | undefined;
  try {
    const workspace = findWorkspace(settings, env);
    if (workspace) {
      const connection = purviewConnection(settings, env);
      purview = connection && (() => connectPurview(connection));
      wire = connectWorkspace(workspace, env, settings.unity.retryDelay, progress);
    } else {
      const rehearsal = await rehearseAt(site);
      [wire, purview] = [rehearsal.wire, () => rehearsal.purview];
    }
    const unity = new UnityCatalog(wire, settings.unity);
    if (!signal.aborted) await confirmVacant(site, unity, estate, surroundings);
    const scratch = new Scratch(unity, site, prefix, { signal, rehearsal: !workspace });
    if (workspace) progress.note(`Probing with ${schemaLabel(site.schema)}.${prefix}_*, in ${scratch.folder}`);
    checks.push(...(await probeUnity(scratch, estate, surroundings)));
    if (workspace)
      checks.push(
        ok(
          "probe.files",
          `Dropping a table keeps its files, so delete ${scratch.folder}/ yourself. It has a few rows at most, and a partition log.`,
        ),
      );
  } catch (error) {
    complete = false;
    const check = flawOf("failed", "probe.site", "Mend that, and probe again.")(error);
    checks.push({ ...check, message: `Databricks was not probed. ${check.message}` });
  } finally {
    if (purview)
      checks.push(...(await probePurview(purview, { prefix, collection: settings.purview.collection, signal })));
    await wire?.close();
  }
  return { checks, complete: complete && !signal.aborted };
}

async function probeUnity(scratch: Scratch, { needs }: Estate, { settings, progress }: Surroundings): Promise<Check[]> {
  const probes = [...TABLE_PROBES, ...QUERY_PROBES];
  progress.begin("Probing Databricks", probes.length);
  const checks = await inParallel(probes, settings.unity.concurrency, (each) =>
    tryProbe(each, scratch, disproves).finally(() => progress.advance()),
  );
  progress.begin("Removing the scratch objects");
  const removal = await scratch.remove();
  if (!needs?.paths.some(({ location }) => isOnS3(location))) return [...checks, ...removal];
  // A scratch table on a real table's files would be in the way of that table.
  const inPlace = flaw(
    "unknown",
    "probe.s3-with-data",
    "Some tables stay on S3, and no probe registers files that are not its own",
    "Sync one of them with --include, and run unglue verify on it.",
  );
  return [...checks, inPlace, ...removal];
}

/** In memory, so that the user's own rehearsal stays as it is. */
async function rehearseAt({ schema }: Site): Promise<{ wire: UnityWire; purview: RestTransport }> {
  const store = openRehearsalStore(":memory:", { readonly: false });
  const [unity, purview] = [new UnityRehearsal(store), new PurviewRehearsal(store)];
  unity.execute(createCatalog(schema.catalog, undefined));
  unity.execute(createSchema(schema, undefined, {}));
  const wire: UnityWire = {
    label: REHEARSAL,
    rest: async (request) => unity.handle(request),
    execute: async (sql) => unity.execute(sql),
    send: async (sql) => void unity.execute(sql),
    close: async () => store.close(),
  };
  return { wire, purview: async (request) => purview.handle(request) };
}

function disproves(error: unknown): boolean {
  const trouble = troubleOf(error);
  if (!trouble || trouble === "passing") return false;
  const message = messageOf(error);
  if (READ_ONLY.test(message)) return error instanceof SqlError;
  return !NO_EVIDENCE.test(message);
}
