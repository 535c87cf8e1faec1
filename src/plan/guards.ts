import { isClone } from "../catalog/clone.js";
import { formatType } from "../catalog/data-type.js";
import type { Desired } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { Hazard } from "../catalog/hazard.js";
import { faceOf, isRaw, tableOf } from "../catalog/marker.js";
import { sourceLabel, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { firstOf, NO_ROWS, unpack } from "../catalog/packed.js";
import { combined } from "../catalog/partition-list.js";
import { shellWord, someOf } from "../catalog/prose.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import { fitsView, keptPartitions } from "./carry.js";
import { editsFor, partitionsOf } from "./partition-diff.js";
import type { Difference, Rules } from "./plan.js";
import { withoutOurPolicies } from "./policies.js";
import { columnLosses } from "./type-loss.js";

interface Risk {
  readonly hazard: Hazard;
  readonly what: string;
}

/** A change of structure that is about to be made. */
export interface Reshaping {
  readonly desired: Desired;
  readonly current: readonly Relation[];
  /** The differences that will be followed along with it. */
  readonly followed: readonly Difference[];
  /** The Glue path that the current table was mapped from, where that is known. */
  readonly mappedFrom: string | undefined;
  /** A cutover is the plan to move it. Otherwise a table that is held in place follows no mapping. */
  readonly cutover: boolean;
  readonly inPlace: boolean;
}

/** Every reason to hold the change back. None: it may go ahead. */
export function objectionsTo(reshaping: Reshaping, rules: Rules): Finding[] {
  const { desired, current } = reshaping;
  const risks = [...columnRisks(reshaping), ...placeRisks(reshaping, rules), ...attachmentRisks(reshaping)];
  const hidden = desired.whole.columns ? [] : risks.filter(({ hazard }) => hazard === "drop-column");
  const open = groupBy(
    risks.filter(({ hazard }) => !rules.policy.allow.includes(hazard)),
    ({ hazard }) => hazard,
  );
  const flag = `--allow ${[...open.keys()].join(",")}`;
  return [
    ...cloneLost(reshaping),
    // Our own masks and filter are made anew for the new shape.
    ...current.flatMap((relation) =>
      protectionLost(desired.access?.whole ? withoutOurPolicies(relation) : relation, desired.relations),
    ),
    ...(hidden.length > 0 ? [finding("columns-hidden", `${describe(hidden)}, unless Lake Formation hides it.`)] : []),
    ...[...open].map(([hazard, each]) =>
      finding(
        "hazard",
        `${describe(each)}. Withheld without --allow ${hazard}`,
        hazard === "relocate"
          ? `Once the files are there, run \`unglue cutover ${shellWord(sourceLabel(desired))} --to relocated\`, or run with ${flag}`
          : `If that is intended, run with ${flag}`,
      ),
    ),
  ];
}

function cloneLost({ desired, current }: Reshaping): Finding[] {
  const [from, to] = [faceOf(current), faceOf(desired.relations)];
  if (!from || !isClone(from)) return [];
  const [name, next] = [unityLabel(from.name), unityLabel(desired.target)];
  if (!isClone(to)) return [finding("clone-kept", `${name} is a managed clone, and would have to be dropped.`)];
  const remedy = `Rename it to ${next} with ALTER TABLE ... RENAME TO, and it is followed there.`;
  return name === next ? [] : [finding("clone-kept", `${name} is a managed clone, and should be ${next}.`, remedy)];
}

function describe(risks: readonly Risk[]): string {
  return someOf(risks.map(({ what }) => what));
}

function columnRisks({ desired, current }: Reshaping): Risk[] {
  const [from, to] = [faceOf(current), faceOf(desired.relations)];
  return from && to && !isDelta(to) ? columnLosses(from.columns, to.columns) : [];
}

function placeRisks({ desired, current, mappedFrom, cutover, inPlace }: Reshaping, rules: Rules): Risk[] {
  const risks: Risk[] = [];
  const [name, next] = [faceOf(current)?.name, unityLabel(desired.target)];
  if (name && unityLabel(name) !== next) risks.push({ hazard: "rename", what: `${unityLabel(name)} becomes ${next}` });
  const [from, to] = [tableOf(current)?.location, tableOf(desired.relations)?.location];
  // The move is Glue's own only if the mappings still lead from the old source to the old place.
  const mapped = mappedFrom === undefined || inPlace ? mappedFrom : rules.mapLocation(mappedFrom);
  if (from && to && from !== to && mapped !== from && !cutover) {
    risks.push({ hazard: "relocate", what: `The table moves from ${from} to ${to}, where its files may not be yet` });
  }
  return risks;
}

function attachmentRisks({ desired, current, followed }: Reshaping): Risk[] {
  const grants = faceOf(desired.relations)?.kind === "view" ? (faceOf(current)?.grants ?? []) : [];
  const [listed, kept] = [partitionsOf(current), keptPartitions(tableOf(current), tableOf(desired.relations))];
  const stranded =
    kept.length === listed.length
      ? NO_ROWS
      : combined([listed, editsFor(followed) ?? NO_ROWS, kept], (path, edit, staying) =>
          edit === undefined && staying === undefined ? path : undefined,
        );
  const some = firstOf(unpack(stranded), 3).map(([key]) => key);
  return [
    ...grants
      .filter((grant) => !fitsView(grant))
      .map(({ principal, privilege }): Risk => ({ hazard: "drop-grant", what: `${principal} loses ${privilege}` })),
    ...(stranded.length > some.length
      ? [`the partitions ${someOf(some, 3, stranded.length)} go`]
      : some.map((key) => `partition ${key} goes`)
    ).map((what): Risk => ({ hazard: "drop-partition", what })),
  ];
}

/** A mask or filter is never given up, and no flag changes that: a renamed column would show its values to everyone. */
function protectionLost(old: Relation, desired: readonly Relation[]): Finding[] {
  if (old.kind !== "table") return [];
  const masks = old.columns.flatMap(({ name, mask }) => (mask ? [name, ...mask.columns] : []));
  if (masks.length === 0 && !old.rowFilter) return [];
  const next = desired.find((relation) => isRaw(relation) === isRaw(old));
  const refuse = (reason: string): Finding[] => [
    finding("protection-at-risk", `${unityLabel(old.name)} has a row filter or masks, and ${reason}.`),
  ];
  if (next?.kind !== "table") return refuse("its successor could not have them");
  if (isClone(next)) return refuse("Databricks does not clone into such a table");
  if (isDelta(old) || isDelta(next)) return refuse("a Delta table cannot be registered with them in one statement");
  const typeIn = ({ columns }: Relation, name: string): string[] =>
    columns.filter((column) => column.name.toLowerCase() === name.toLowerCase()).map(({ type }) => formatType(type));
  const changed = [...new Set([...masks, ...(old.rowFilter?.columns ?? [])])].filter(
    (name) => typeIn(old, name).join() !== typeIn(next, name).join(),
  );
  return changed.length > 0 ? refuse(`they read ${someOf(changed)}, which would go or change type`) : [];
}
