import type { Desired } from "../catalog/desired.js";
import { finding } from "../catalog/finding.js";
import { faceOf, marked, withStageMark } from "../catalog/marker.js";
import { sourceKey } from "../catalog/name.js";
import { unlessEmpty } from "../catalog/packed.js";
import { isDelta, type Relation, textMapOf } from "../catalog/relation.js";
import { isEverything } from "../catalog/rights.js";
import { syncMetadata } from "../sql/alter.js";
import { accessRecords, settleAccess } from "./access.js";
import { grantDrift, stepsToSettle } from "./access-steps.js";
import { carry } from "./carry.js";
import { changesOf, withheldChanges } from "./changes.js";
import { decide } from "./decide.js";
import { assign, baselineOf, diff, driftedFields, settledFields } from "./diff.js";
import { DELTA_SCHEMA, parseDetail } from "./fields.js";
import { assumedPaths } from "./inspection.js";
import { ownerObjection } from "./ownership.js";
import { diffPartitions, editsFor, partitionCase, partitionRecords, withPartitionEdits } from "./partition-diff.js";
import { patch } from "./patch.js";
import type { Difference, ObjectPlan, Rules, Step } from "./plan.js";
import { readsRecords } from "./readings.js";
import { placesOf, underWay } from "./record.js";
import { markBefore, markOn, markWanted, stageAsked } from "./stage.js";
import { relationsIn, type Standing } from "./standing.js";
import { stepsBetween } from "./steps.js";
import { readsOf, type Subject, unclaimedOf } from "./subject.js";
import { mayBeUnread, standingFields, wantedFields } from "./tags.js";
import { claimRecord } from "./unclaimed.js";

/** Plans an object that translates, and has nothing in its way. */
export function follow(subject: Subject, desired: Desired, standing: Standing, rules: Rules): ObjectPlan {
  const { holding } = subject;
  const asked = stageAsked(subject);
  const { record } = holding;
  const [current, actual] = [standing.current, relationsIn(standing.actual)];
  const wanted = wantedFields(desired, current, record);
  const found = standingFields(current, wanted, record, desired.whole);
  const baseline = baselineOf(record, wanted, found);
  const partitions = partitionCase(desired.relations, current, record);
  const differences = [
    ...diff(wanted, found, baseline, desired.whole),
    ...diffPartitions(partitions, desired.whole.partitions),
  ];
  const decision = decide({ desired, holding, current, differences, asked }, rules);
  const { reshape, followed, withheld } = decision;
  const [fields, edits] = [followed.filter((each) => !each.partitions), editsFor(followed)];

  const key = reshape ? sourceKey(desired) : holding.key;
  const details = patch(
    withPartitionEdits(reshape ? carry(desired.relations, current) : current, edits),
    fields.map(({ field, desired }) => [field, desired] as const),
  );
  const foreign = ownerObjection(holding.found, false, rules);
  const arrives = !foreign && (reshape || found.get("location") === wanted.get("location"));
  const stage = arrives ? markWanted(subject) : markOn(holding);
  const shaped = foreign ? current : details.map((each) => withStageMark(marked(each, rules.ownerId, key), stage));
  // A view that keeps its old query may read other tables than those that its rights were worked out for.
  const staleView = desired.kind === "view" || record?.reads !== undefined;
  const untagged = reshape ? undefined : untaggedColumn(differences, desired);
  // At another path in Glue it may be another table altogether, whose rights say nothing of the old one's files.
  const elsewhere = record?.sourceLocation
    ? record.sourceLocation !== desired.sourceLocation
    : ![wanted.get("location"), desired.sourceLocation].includes(found.get("location"));
  const onlyRevoke = !reshape && (staleView || elsewhere || untagged !== undefined);
  const settlement = settleAccess(
    { goal: shaped, current, actual, access: desired.access, record, unclaimed: unclaimedOf(holding), onlyRevoke },
    rules,
  );
  const unsettled = foreign && stepsToSettle(current, settlement).length > 0;
  const goal = foreign ? current : settlement.relations;
  const steps = foreign ? stepsBetween(actual, goal) : stepsToSettle(actual, settlement, rules.recreate && reshape);
  const kept = foreign
    ? { before: {}, after: { granted: record?.granted, limited: record?.limited, grants: faceOf(current)?.grants } }
    : accessRecords(settlement, record);
  const refresh =
    reshape && !foreign ? refreshSteps(goal, steps, baseline.get(DELTA_SCHEMA), desired.schemaDigest) : [];
  // A new column must be known to Unity Catalog before it can be tagged.
  steps.unshift(...refresh);

  const reached = fields.length > 0 ? standingFields(goal, wanted, record, desired.whole) : found;
  const settled = settledFields(baseline, wanted, found, fields, reached, (field) => mayBeUnread(field, desired, goal));
  if (reshape && !foreign) assign(settled, DELTA_SCHEMA, desired.schemaDigest);
  const claim = claimRecord(subject, goal, foreign ? [] : settlement.had);
  // Beside the fields, no list means that nothing is in doubt.
  const doubts = claim?.unclaimed?.length ? claim : undefined;
  const holds = standing.interrupted || steps.some(({ kind }) => kind === "drop" || kind === "replace-query");
  const rewritten = steps.some(({ kind }) => kind === "create-view" || kind === "replace-query");
  const reads = readsRecords(subject, reshape ? desired.derivation : undefined, rewritten);
  return {
    status: withheld.length > 0 || unsettled ? "withheld" : steps.length > 0 ? "pending" : "in-sync",
    changes: [
      ...changesOf(steps, followed, current.length > 0),
      ...withheldChanges(withheld),
      ...grantDrift(settlement),
    ],
    findings: [
      ...desired.findings,
      ...decision.findings,
      ...(unsettled && withheld.length === 0 ? [foreign] : []),
      ...settlement.findings,
      ...(untagged
        ? [
            finding(
              "grant-withheld",
              `Glue has dropped ${untagged}, which its LF-tags may have hidden. No grant is made while it stands.`,
            ),
          ]
        : []),
      ...assumedPaths(holding, desired.relations),
    ],
    relations: goal,
    access: foreign ? { ...settlement, isProtected: false } : settlement,
    before: {
      ...underWay(
        { key, fields: fields.map(({ field }) => field), partitions: edits, creating: goal, holds, stage: asked },
        record,
        standing,
      ),
      ...kept.before,
      unclaimed: doubts?.unclaimed,
      stage: markBefore(holding),
      reads: reads.before,
      fields: rules.dryRun ? undefined : textMapOf(baseline),
      partitions: unlessEmpty(partitions.applied),
      sourceLocation:
        record?.sourceLocation ??
        (found.get("location") === wanted.get("location") ? desired.sourceLocation : undefined),
    },
    after: {
      key,
      record: {
        fields: rules.dryRun ? undefined : textMapOf(settled),
        ...partitionRecords(partitions, edits, goal),
        places: goal.length > 0 ? placesOf(goal, standing, steps) : (record?.places ?? []),
        sourceLocation:
          settled.get("location") === wanted.get("location") ? desired.sourceLocation : record?.sourceLocation,
        drifted: driftedFields(settled, reached, withheld),
        grants: reshape ? undefined : faceOf(current)?.grants,
        ...kept.after,
        ...doubts,
        stage,
        reads: reshape ? reads.after : readsOf(holding),
      },
    },
  };
}

/** A column that leaves Glue loses its LF-tags, and a tag policy that it did not match then seems to cover the whole table. */
function untaggedColumn(differences: readonly Difference[], { access }: Desired): string | undefined {
  if (!access?.grantees.some(({ reads }) => isEverything(reads))) return undefined;
  const listed = new Set(access.columns.map(({ name }) => name.toLowerCase()));
  return differences
    .map(({ field }) => parseDetail(field))
    .flatMap((detail) => (detail?.kind === "tag" && detail.column) || [])
    .find((column) => !listed.has(column));
}

/** A Delta table follows its log, never Glue's columns. They only tell when the log is worth reading again. */
function refreshSteps(
  goal: readonly Relation[],
  steps: readonly Step[],
  applied: string | undefined,
  desired: string | undefined,
): Step[] {
  const table = goal.find(isDelta);
  const moved = applied !== undefined && applied !== desired && !steps.some(({ kind }) => kind === "create-table");
  return table && moved ? [{ kind: "sync-metadata", sql: syncMetadata(table) }] : [];
}
