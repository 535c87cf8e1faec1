import { existsSync } from "node:fs";
import { Fault } from "../catalog/fault.js";
import { coversTable, matchesGlob, matchesTable, reachesDatabase, type Scope } from "../catalog/glob.js";
import { amended } from "../catalog/on-demand.js";
import { type Outcome, outcomeKey } from "../catalog/outcome.js";
import { isStopped } from "../catalog/run.js";
import { VERIFICATIONS, type Verification, verifiedOf } from "../catalog/verification.js";
import type { Environment, Settings } from "../config/settings.js";
import { appliedShape } from "../plan/fields.js";
import { buildReport, type Report } from "../report/report.js";
import type { StateStore } from "../state/store.js";
import { lastPass } from "./last-pass.js";
import { withHistory } from "./milestones.js";
import { recallLineageAndAccess } from "./page-notes.js";
import { PartitionLedger } from "./partition-ledger.js";
import { readOutcomes } from "./stowed-records.js";
import { REHEARSAL, withStateToRead } from "./targets.js";

const RUNS_SHOWN = 10;
const STATEMENTS_SHOWN = 50;

/** What the state store knows. It calls no service, and needs no credentials. */
export function readStatus(settings: Settings, env: Environment, selector: string | undefined): Promise<Report> {
  return withStateToRead({ settings, env }, async (state, target) => {
    const objects = await readOutcomes(
      state,
      (outcome) => isInScope(outcome, settings.scope) && (selector === undefined || isSelected(outcome, selector)),
    );
    if (selector !== undefined && objects.length === 0) {
      const hint =
        typeof settings.state !== "string" || existsSync(settings.state)
          ? "`unglue status` lists the databases that it knows."
          : "There is no such file. Check --state, or run `unglue sync`.";
      throw new Fault(`${settings.state} knows nothing called ${selector}`, hint);
    }
    const runs = await state.history.runs(RUNS_SHOWN);
    const last = await lastPass(state.history, settings.scope);
    const [only, ...others] = selector === undefined ? [] : objects;
    const report = buildReport({
      command: "status",
      rehearsal: target === REHEARSAL,
      target,
      objects: (await PartitionLedger.open(state, settings.glue, true)).stamped(await withVerified(objects, state)),
      stopped: isStopped(last.findings) || undefined,
      purview: last.purview,
      ...(await recallLineageAndAccess(state, objects)),
      findings: last.findings,
      runs,
      statements:
        only && others.length === 0 ? await state.history.statements(outcomeKey(only), STATEMENTS_SHOWN) : undefined,
    });
    return withHistory(report, state);
  });
}

async function withVerified(objects: readonly Outcome[], state: StateStore): Promise<Outcome[]> {
  const histories = await state.notes<Verification[]>(VERIFICATIONS).all();
  const shapes = histories.size > 0 ? await state.applied.allAs(appliedShape) : undefined;
  return objects.map((object) => {
    const history = histories.get(outcomeKey(object));
    if (!history) return object;
    const { target, location } = object;
    return amended(object, {
      verified: verifiedOf(history, { target, location, applied: shapes?.get(outcomeKey(object)) }),
    });
  });
}

function isInScope({ database, name }: Outcome, scope: Scope): boolean {
  return name === null ? reachesDatabase(scope, database) : coversTable(scope, { database, name });
}

function isSelected({ database, name }: Outcome, selector: string): boolean {
  return matchesGlob(selector, database) || (name !== null && matchesTable(selector, { database, name }));
}
