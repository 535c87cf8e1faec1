import type { Applied, Usage } from "../catalog/applied.js";
import { faceOf } from "../catalog/marker.js";
import { schemaLabel, type UnityName, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { Grant } from "../catalog/relation.js";
import { type DesiredAccess, NOBODY } from "../catalog/rights.js";
import type { Planned } from "./estate.js";
import { beyondLakeFormation, inheritedGrants, opens } from "./others-access.js";
import type { OthersGrant, Rules } from "./plan.js";
import { grantsLess } from "./policies.js";
import { isOutOfReach, type Subject } from "./subject.js";

/** The one group whose members are known. */
const EVERYONE = "account users";

/** One of our tables or views that this pass could not read. */
interface Unread extends Pick<Applied, "grants" | "granted"> {
  readonly name: UnityName;
}

/** A USE that would let someone exercise another's grant, beyond what Lake Formation gives. */
export interface Waking {
  readonly usage: Usage;
  readonly grant: OthersGrant;
}

interface Restricted {
  readonly name: UnityName;
  readonly access: DesiredAccess;
  /** What others granted on the table itself. */
  readonly foreign: readonly Grant[];
}

/** Ours that are out of scope, in a database that could not be listed, or failed before they had a plan. */
export function unplanned(objects: readonly Planned[], records: ReadonlyMap<string, Applied>): Unread[] {
  const known = new Set(
    objects.flatMap(({ subject }) => (isOutOfReach(subject) && mayStand(subject) ? [] : subject.holding.key)),
  );
  return [...records].flatMap(([key, { places, intent, grants, granted, stage }]) => {
    if (known.has(key) || stage === "released") return [];
    // A pass that was cut short may have made it, and its grants, with no record of where.
    return [...places.slice(-1), ...(intent?.creating.slice(-1) ?? [])].map(({ name }) => ({ name, grants, granted }));
  });
}

/** False for one whose CREATE was refused. */
function mayStand({ holding: { found, record }, obstacle }: Subject): boolean {
  return found.length > 0 || Boolean(record?.places.length) || obstacle?.finding.code === "target-unreadable";
}

/** Which of these USE grants would wake one of others', which does nothing while its holder may not use the schema. */
export function wakings(
  lacking: readonly Usage[],
  objects: readonly Planned[],
  unread: readonly Unread[],
  rules: Rules,
): Waking[] {
  if (lacking.length === 0 || rules.policy.allow.includes("inherited-access")) return [];
  const byLabel = groupBy(lacking, ({ on }) => on);
  return restricted(objects, unread).flatMap((table) => {
    const labels = [table.name.catalog, schemaLabel(table.name)];
    const usages = labels.flatMap((on) => byLabel.get(on) ?? []);
    const mayUseAfterwards = (principal: string, on: string): boolean =>
      !rules.grantsAbove.get(on) ||
      mayUse(principal, on, table.name, rules) ||
      usages.some((usage) => usage.on === on && reaches(usage, principal));
    const wakes = (usage: Usage, grant: OthersGrant): boolean => {
      const principal = reaches(grant, usage.principal)
        ? usage.principal
        : reaches(usage, grant.principal) && grant.principal;
      if (!principal || mayUse(principal, usage.on, table.name, rules)) return false;
      if (beyondLakeFormation([{ ...grant, principal }], table.access, rules).length === 0) return false;
      // A stray grant on one table should not keep its holder out of the catalog's other schemas.
      return grant.from !== unityLabel(table.name) || labels.every((on) => mayUseAfterwards(principal, on));
    };
    const onTable = table.foreign.map((grant) => ({ ...grant, from: unityLabel(table.name) }));
    return [...inheritedGrants(table.name, rules), ...onTable]
      .filter(opens)
      .flatMap((grant) => usages.filter((usage) => wakes(usage, grant)).map((usage) => ({ usage, grant })));
  });
}

function restricted(objects: readonly Planned[], unread: readonly Unread[]): Restricted[] {
  const governed = objects.flatMap(({ subject: { desired }, plan }) => {
    const face = desired?.access?.governed ? faceOf(plan.relations) : undefined;
    const foreign = plan.access?.foreign.filter(({ from }) => from === undefined) ?? [];
    return face && desired?.access ? { name: face.name, access: desired.access, foreign } : [];
  });
  // A table that was not read may be restricted from anyone.
  const unknown = unread.map(({ name, grants = [], granted = [] }) => ({
    name,
    access: NOBODY,
    foreign: grantsLess(grants, granted),
  }));
  return [...governed, ...unknown];
}

function reaches(given: Pick<Grant, "principal">, principal: string): boolean {
  return [EVERYONE, principal.toLowerCase()].includes(given.principal.toLowerCase());
}

/** Whether it is known to have USE on the table's catalog or schema already. A schema inherits its catalog's grants. */
function mayUse(principal: string, on: string, table: UnityName, rules: Rules): boolean {
  const privileges = ["ALL_PRIVILEGES", on === table.catalog ? "USE_CATALOG" : "USE_SCHEMA"];
  return inheritedGrants(table, rules).some(
    (grant) =>
      [table.catalog, on].includes(grant.from ?? "") &&
      privileges.includes(grant.privilege) &&
      reaches(grant, principal),
  );
}
