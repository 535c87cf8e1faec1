import { formatType } from "../catalog/data-type.js";
import { faceOf } from "../catalog/marker.js";
import { parseSourceKey, schemaLabel, unityLabel } from "../catalog/name.js";
import { onDemand } from "../catalog/on-demand.js";
import { compareText } from "../catalog/order.js";
import type { ChangeReport, Outcome } from "../catalog/outcome.js";
import { type Outline, outlineOf } from "../catalog/outline.js";
import { firstOf } from "../catalog/packed.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import type { Stage } from "../catalog/stage.js";
import { followsGlue } from "../catalog/status.js";
import { causeOfChange } from "../plan/changes.js";
import { inWaves } from "../plan/dependencies.js";
import type { Planned } from "../plan/estate.js";
import { eachField, fieldCount } from "../plan/partition-diff.js";
import type { Change, Step } from "../plan/plan.js";
import type { DatabasePlan } from "../plan/plan-database.js";
import { markOn, stageAsked } from "../plan/stage.js";
import { locationOf, relationsOf } from "../plan/subject.js";
import { isOnS3 } from "../translate/locations.js";

const FIELDS_SHOWN = 100;
const STATEMENTS_HELD = 4;

/** Each database followed by its tables, and then the views. Run in this order, their statements build everything. */
export function outcomesOf(databases: readonly DatabasePlan[], objects: readonly Planned[]): Outcome[] {
  // A record whose table is gone on both sides is only forgotten.
  const real = objects.filter(
    ({ subject, plan }) =>
      subject.desired ||
      relationsOf(subject.holding).length > 0 ||
      plan.status === "failed" ||
      plan.status === "released",
  );
  const byName = (a: Outcome, b: Outcome): number =>
    compareText(a.database, b.database) || compareText(a.name ?? "", b.name ?? "");
  const waves = inWaves(real, ({ subject }) => subject).map((wave) => wave.map(objectOutcome));
  const [first = [], ...views] = real.some(({ subject }) => !subject.desired?.derivation) ? waves : [[], ...waves];
  return [[...databases.map(databaseOutcome), ...first], ...views].flatMap((wave) => wave.sort(byName));
}

function databaseOutcome({ database, status, findings, changes }: DatabasePlan): Outcome {
  const [home] = database.schemas;
  return {
    kind: "database",
    database: database.name,
    name: null,
    target: home ? schemaLabel(home) : null,
    status,
    stage: null,
    format: null,
    read: null,
    location: null,
    columns: [],
    findings,
    changes: changes.map(changeReport),
  };
}

function objectOutcome(planned: Planned): Outcome {
  const { desired, holding } = planned.subject;
  const { database, name } = desired ?? parseSourceKey(holding.key);
  const { face, table, location, format } = outlineIn(reported(planned));
  const stage = stageOf(planned, planned.plan.status === "withheld" ? outlineIn(wanted(planned)).location : location);
  const target = face ?? (stage === "released" ? holding.record?.places.at(-1)?.name : undefined);
  const outline = {
    kind: desired?.kind ?? (table || !face ? "table" : "view"),
    database,
    name,
    target: target ? unityLabel(target) : null,
    status: planned.plan.status,
    stage,
    format: desired?.format ?? format ?? null,
    read: table ? (face === table ? "native" : "decoded") : null,
    location: location ?? null,
  } as const;
  return withDetails(outline, planned);
}

/** Once its plan has run. Where the plan is held back, the table is not at the path that is wanted. */
function stageOf({ subject, plan }: Planned, wantedPath: string | undefined): Stage | null {
  const { desired, holding } = subject;
  const follows = followsGlue(plan.status);
  if (((follows && stageAsked(subject)) || markOn(holding)) === "released") return "released";
  const location = follows && desired ? wantedPath : locationOf(holding);
  if (location === undefined) return null;
  const source = follows ? desired?.sourceLocation : (holding.record?.sourceLocation ?? desired?.sourceLocation);
  return location === source || (isOnS3(location) && (!desired || location !== wantedPath)) ? "mirrored" : "relocated";
}

const withDetails = onDemand<Planned, Pick<Outcome, "columns" | "findings" | "changes">>({
  columns(planned: Planned): Outcome["columns"] {
    const face = faceOf(reported(planned).relations);
    return !face || isDelta(face) ? [] : face.columns.map(({ name, type }) => ({ name, type: formatType(type) }));
  },
  findings: ({ plan }: Planned) => plan.findings,
  changes: ({ plan }: Planned) => plan.changes.map(changeReport),
});

interface Shown {
  readonly relations: readonly Relation[];
  readonly outline?: Outline;
}

/** A table whose change is withheld is shown as it stands. Its changes tell what Glue asks for. */
function reported(planned: Planned): Shown {
  const { plan } = planned;
  return plan.status === "withheld" && plan.relations.length > 0 ? plan : wanted(planned);
}

function wanted({ subject, plan }: Planned): Shown {
  const { desired, holding } = subject;
  const stays = plan.status === "blocked" || plan.status === "released" || stageAsked(subject) === "released";
  return desired && !stays && !desired.refusal ? desired : { relations: relationsOf(holding) };
}

function outlineIn(shown: Shown): Outline {
  return shown.outline ?? outlineOf(shown.relations);
}

function changeReport(change: Change): ChangeReport {
  const { kind, steps, differences } = change;
  return {
    kind,
    cause: causeOfChange(change),
    statements: statementsOf(steps),
    ...(steps.length === 0 && { withheld: true }),
    fields: firstOf(eachField(differences), FIELDS_SHOWN).map(({ field, cause, desired, current, applied }) => ({
      field,
      cause,
      glue: desired ?? null,
      unity: current ?? null,
      applied: applied ?? null,
    })),
    count: fieldCount(differences),
  };
}

/** A long list makes each statement only when it is read, as the steps of partitions do. */
function statementsOf(steps: readonly Step[]): string[] {
  if (steps.length <= STATEMENTS_HELD) return steps.map(({ sql }) => sql);
  const statements: string[] = [];
  for (const [at, step] of steps.entries())
    Object.defineProperty(statements, at, { enumerable: true, configurable: true, get: () => step.sql });
  return statements;
}
