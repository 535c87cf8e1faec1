import { setMaxListeners } from "node:events";
import { CLONE_PROPERTY } from "../catalog/clone.js";
import { Fault } from "../catalog/fault.js";
import { sourceKey, sourceLabel, type UnityName, unityLabel } from "../catalog/name.js";
import { someOf } from "../catalog/prose.js";
import { entryOf } from "../catalog/relation.js";
import { ATHENA, VERIFICATIONS, type Verification, withVerification } from "../catalog/verification.js";
import type { Mappings } from "../config/mappings.js";
import { findWorkspace } from "../config/workspace.js";
import type { Athena } from "../glue/athena.js";
import { appliedShape, shapeDigest } from "../plan/fields.js";
import { StateStore } from "../state/store.js";
import { classifyColumn } from "../translate/classify.js";
import { connectWorkspace } from "../unity/connect.js";
import type { UnityWire } from "../unity/unity-catalog.js";
import type { Pair } from "../verify/pairs.js";
import { RESULTS, type TableResult, type VerifyReport } from "../verify/result.js";
import { inParallel } from "./in-parallel.js";
import type { Surroundings } from "./targets.js";
import { type Choice, type Chosen, chooseTables } from "./verify-choice.js";
import { athenaSide, type Side, type UnitySide, unitySide } from "./verify-sides.js";
import { blame, type Comparison, compare, preview, Uncompared } from "./verify-table.js";

export interface VerifyOptions extends Choice {
  readonly recent?: number;
  readonly distribution?: string;
  readonly tolerancePercent: number;
  readonly preview: boolean;
  readonly signal: AbortSignal;
}

interface Run extends Surroundings {
  readonly mappings: Mappings;
  readonly options: VerifyOptions;
  readonly wire: UnityWire;
  /** The side that is trusted, unless two Unity tables are compared. */
  readonly athena: Athena | undefined;
  readonly state: StateStore;
  readonly alone: boolean;
}

const DIFFERENCES_SHOWN = 200;
const DIFFERENCES_KEPT = 20;

/** It takes no lease, so it runs beside a daemon. Each table is recorded as soon as it is done. */
export async function runVerify(
  surroundings: Surroundings,
  mappings: Mappings,
  options: VerifyOptions,
): Promise<VerifyReport> {
  const { settings, env, progress } = surroundings;
  const workspace = findWorkspace(settings, env);
  if (!workspace) {
    throw new Fault(
      "This is a rehearsal, which holds definitions and no data, so there is nothing to compare",
      "To verify, name a workspace with DATABRICKS_HOST or unity.host, leave out --rehearse, and run `unglue sync`.",
    );
  }
  const chosen = await chooseTables(settings, workspace.origin, options);
  const wire = connectWorkspace(workspace, env, settings.unity.retryDelay, progress);
  const state = await StateStore.open(settings.state, workspace.origin, { readonly: options.preview });
  let athena: Athena | undefined;
  try {
    if (!options.against) athena = await (await import("../glue/athena.js")).Athena.connect(settings, progress);
    // A fault that ends the run also stops the queries of the other tables.
    const fault = new AbortController();
    const signal = AbortSignal.any([options.signal, fault.signal]);
    setMaxListeners(0, signal);
    const alone = chosen.filter((table) => "face" in table).length === 1;
    const run = { ...surroundings, mappings, options: { ...options, signal }, wire, athena, state, alone };
    progress.begin(options.preview ? "Reading definitions" : "Comparing", chosen.length);
    const tables = await inParallel(chosen, settings.verify.concurrency, (table) =>
      verifyTable(table, run)
        .catch((error: unknown) => {
          fault.abort();
          throw error;
        })
        .finally(() => progress.advance()),
    );
    const counts = RESULTS.map((each) => [each, tables.filter(({ verdict }) => verdict === each).length] as const);
    return {
      version: 1,
      command: "verify",
      rehearsal: false,
      generatedAt: new Date().toISOString(),
      target: workspace.origin,
      preview: options.preview,
      stopped: options.signal.aborted,
      tolerancePercent: options.tolerancePercent,
      summary: Object.fromEntries(counts.filter(([, count]) => count > 0)),
      tables,
    };
  } finally {
    athena?.close();
    await Promise.all([wire.close(), state.close()]);
  }
}

async function verifyTable(table: Chosen, run: Run): Promise<TableResult> {
  const { options, progress } = run;
  const { database, name, target, location } = table.outcome;
  const against = options.against ? unityLabel(options.against) : ATHENA;
  let blank = { against, location, recent: null, differences: [], differenceCount: 0 };
  const result = (parts: Pick<TableResult, "verdict" | "remarks"> & Partial<TableResult>): TableResult => ({
    ...{ database, name, target, ...blank },
    ...parts,
  });
  if ("skipped" in table) return result({ verdict: "skipped", remarks: [table.skipped] });
  const applied = appliedShape(await run.state.applied.get(sourceKey(table.outcome)));
  const record = (parts: Pick<Verification, "verdict" | "remarks"> & Partial<Verification>): Promise<void> => {
    const verification = { at: new Date().toISOString(), target: unityLabel(table.face), applied, ...blank, ...parts };
    const notes = run.state.notes<Verification[]>(VERIFICATIONS);
    return notes.amend(sourceKey(table.outcome), (history = []) => withVerification(history, verification));
  };
  try {
    options.signal.throwIfAborted();
    const { comparison, cautions, location, shape } = await prepare(table, run);
    blank = { ...blank, location };
    const { scan, queries } = preview(comparison);
    if (options.preview) return result({ verdict: "planned", scan, queries, remarks: cautions });
    progress.note(`Scanning ${sourceLabel(table.outcome)}: ${scan}`);
    const { found, bytesScanned, remarks, ...compared } = await compare(comparison, options.signal);
    const verdict = found.length > 0 ? "mismatch" : "passed";
    const summary = {
      ...compared,
      verdict,
      differenceCount: found.length,
      remarks: [...cautions, ...remarks],
    } as const;
    await record({
      ...summary,
      shape,
      differences: found.slice(0, DIFFERENCES_KEPT).map(({ revealed: _, ...kept }) => kept),
    });
    const differences = found.slice(0, DIFFERENCES_SHOWN).map(({ revealed, ...kept }) => ({ ...kept, ...revealed }));
    return result({ ...summary, differences, scan, bytesScanned });
  } catch (error) {
    if (options.signal.aborted) return result({ verdict: "skipped", remarks: ["It was stopped before it was done."] });
    if (!(error instanceof Uncompared)) throw error;
    if (!options.preview) await record({ verdict: "failed", remarks: [error.brief] });
    return result({ verdict: "failed", remarks: [error.message] });
  }
}

/** Reads both definitions, and runs no query. */
async function prepare(
  { outcome, face, raw, limited }: Exclude<Chosen, { skipped: string }>,
  { settings, mappings, options, wire, athena, alone }: Run,
): Promise<{ comparison: Comparison; cautions: string[]; location: string | null; shape: string }> {
  const inUnity = (name: UnityName): Promise<UnitySide> =>
    unitySide(wire, name, settings.unity.retryDelay).catch(blame("Databricks"));
  const mirrored = await inUnity(face);
  const files = raw ? await inUnity(raw) : mirrored;
  const sides = athena
    ? { expected: await athenaSide(athena, outcome).catch(blame("Athena")), actual: mirrored }
    : { expected: mirrored, actual: await inUnity(options.against ?? face) };
  const all: Side[] = [sides.expected, files, sides.actual];
  const masked = [...new Set(all.flatMap((side) => side.masked ?? []))];
  const distribution = options.distribution?.toLowerCase();
  const isSensitive = ({ label, path, type }: Pair): boolean =>
    limited ||
    all.some(({ filtered }) => filtered) ||
    path.actual.some((name) => masked.includes(name.toLowerCase())) ||
    [label, ...path.actual].some(
      (name) => classifyColumn({ name, type: type.actual }, undefined, mappings.classifications).length > 0,
    );
  const keys = all.find((side) => side.keys.length > 0)?.keys ?? [];
  const cautions = [
    all.some(({ filtered }) => filtered) &&
      "A row filter applies. Only the rows that it shows this caller are compared.",
    masked.length > 0 && `A mask applies to ${someOf(masked)}. What it shows this caller is compared.`,
    isStaleClone(mirrored, sides.expected) &&
      "Iceberg has moved on since the clone was made. `unglue sync` refreshes it.",
    options.tolerancePercent > settings.verify.tolerancePercent && `Sums may differ by ${options.tolerancePercent}%.`,
    outcome.changes.length > 0 && outcome.status !== "in-sync" && `Its last sync left it ${outcome.status}.`,
  ].filter((caution) => caution !== false);
  const shape = shapeDigest([...new Set([files, mirrored])].flatMap(({ relation }) => relation ?? []));
  return {
    comparison: { ...options, sides, keys, distribution, alone, isSensitive },
    cautions,
    location: files.location,
    shape,
  };
}

/** By the file's name alone, since the clone may have been made from a copy. */
function isStaleClone({ properties }: UnitySide, { parameters }: Side): boolean {
  const [cloned, current] = [entryOf(properties, CLONE_PROPERTY), parameters?.get("metadata_location")];
  return cloned !== undefined && current !== undefined && cloned.split("/").at(-1) !== current.split("/").at(-1);
}
