import { type Check, type Checkup, flaw, flawOf, ok, skipped } from "../../catalog/check.js";
import type { Progress } from "../../catalog/progress.js";
import { loadMappings, type Mappings } from "../../config/mappings.js";
import { type Environment, loadSettings, type SettingFlags, type Settings } from "../../config/settings.js";
import { findWorkspace, type Workspace } from "../../config/workspace.js";
import { checkState } from "../../state/checks.js";
import { purviewConnection } from "../purview-connection.js";
import type { Surroundings } from "../targets.js";
import { type Needs, needsOf } from "./needs.js";
import type { Probing } from "./probe.js";
import { checkSource, checksOf } from "./source.js";
import { checkWorkspace, unreachable } from "./workspace.js";

const SECRET_VARIABLE = /(TOKEN|SECRET|PASSWORD|SECRET_ACCESS_KEY)$/;

/** Checks all that a pass needs. Only `probing` writes anything. */
export async function examine(
  flags: SettingFlags,
  env: Environment,
  progress: Progress,
  probing?: Probing,
): Promise<Checkup> {
  let settings: Settings;
  try {
    settings = loadSettings(flags, env);
  } catch (error) {
    // With the defaults in its place, doctor would examine another account than the user means.
    const checks = [
      flawOf("failed", "settings.file", "Correct the settings.")(error),
      flaw("unknown", "settings.others", "Nothing else can be checked without the settings", "Mend them first."),
    ];
    return { rehearsal: flags.rehearse === true, complete: false, checks: withoutSecrets(checks, env) };
  }
  const surroundings = { settings, env, progress };
  const { mappings, checks: ofMappings } = checkMappings(settings);
  const workspace = workspaceOf(surroundings);
  const [ofState, { snapshot, checks: ofSource }, ofPurview] = await Promise.all([
    checkState(settings.state),
    checkSource(settings, progress),
    workspace
      ? checkPurviewOf(surroundings, mappings)
      : [skipped("purview.account", "The rehearsal allows everything.")],
  ]);
  const needs = snapshot && mappings && (await needsOf(snapshot, mappings));
  progress.begin("Checking Databricks");
  const ofUnity = await checkUnity(workspace, surroundings, mappings, needs);
  const probed =
    probing && (await (await import("./probe.js")).probe(probing, surroundings, { snapshot, mappings, needs }));
  const checks = [
    ok("settings.file", "The settings are valid."),
    ...[ofMappings, [ofState], ofSource, ofUnity, ofPurview, probed?.checks ?? []].flat(),
  ];
  return { rehearsal: !workspace, complete: probed?.complete ?? true, checks: withoutSecrets(checks, env) };
}

function checkMappings({ mappings: folder, encoding }: Settings): { mappings?: Mappings; checks: Check[] } {
  const id = "settings.mappings";
  try {
    const mappings = loadMappings(folder, encoding);
    const valid = ok(id, folder ? `The files in ${folder} are valid.` : "There is no folder, so the defaults hold.");
    return { mappings, checks: [valid, ...checksOf(id, mappings.findings)] };
  } catch (error) {
    return { checks: [flawOf("failed", id, "Correct the files.")(error)] };
  }
}

/** Undefined for a rehearsal. */
function workspaceOf({ settings, env }: Surroundings): Workspace | { readonly error: unknown } | undefined {
  try {
    return findWorkspace(settings, env);
  } catch (error) {
    return { error };
  }
}

async function checkUnity(
  workspace: ReturnType<typeof workspaceOf>,
  { settings, env, progress }: Surroundings,
  mappings: Mappings | undefined,
  needs: Needs | undefined,
): Promise<Check[]> {
  if (!workspace) {
    const message =
      "The rehearsal takes every privilege, external location and principal for granted. To check a workspace, set DATABRICKS_HOST and leave out --rehearse.";
    return [skipped("unity.workspace", message)];
  }
  if ("error" in workspace) return unreachable(workspace.error);
  const { connectWorkspace } = await import("../../unity/connect.js");
  // No statement is sent, so the lack of a warehouse need not hide the rest.
  const wire = connectWorkspace({ ...workspace, warehouseId: "none" }, env, settings.unity.retryDelay, progress);
  return checkWorkspace(wire, { settings, warehouseId: workspace.warehouseId, mappings, needs }).finally(wire.close);
}

async function checkPurviewOf({ settings, env }: Surroundings, mappings: Mappings | undefined): Promise<Check[]> {
  const connection = purviewConnection(settings, env);
  if (!connection) return [skipped("purview.account", "Purview is off, because purview.endpoint is not set.")];
  const { collection, unityAssets } = settings.purview;
  const classifications = [...new Set(mappings?.classifications.map(({ classification }) => classification))];
  const { checkPurview } = await import("../../purview/checks.js");
  return checkPurview(connection, { collection, annotate: unityAssets === "annotate", classifications });
}

/** The checks quote servers, and a server or proxy may quote the request. */
function withoutSecrets(checks: readonly Check[], env: Environment): Check[] {
  const secrets = Object.entries(env).flatMap(([name, value = ""]) =>
    SECRET_VARIABLE.test(name) && value.trim().length >= 12 ? value.trim() : [],
  );
  return checks.map((check) => ({
    ...check,
    message: secrets.reduce((text, secret) => text.replaceAll(secret, "***"), check.message),
  }));
}
