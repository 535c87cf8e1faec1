import type { Derivation } from "../../catalog/desired.js";
import { type SourceName, sourceLabel } from "../../catalog/name.js";
import { onDemand } from "../../catalog/on-demand.js";
import { type DesiredAccess, type Grantee, type Holder, isEverything } from "../../catalog/rights.js";
import type { SourceTable } from "../../catalog/source.js";
import type { Mappings } from "../../config/mappings.js";
import { listedNames, listedSchema } from "../listed-schema.js";
import type { GrantIndex } from "./grant-index.js";
import { type Effective, effectiveAccess } from "./holders.js";

export const IAM_DECIDES = "IAM_ALLOWED_PRINCIPALS";

/** MODIFY lets its holder insert, update, delete and change columns. */
const MODIFY_NEEDS = ["ALTER", "DELETE", "INSERT"];

export interface Circumstances {
  readonly index: GrantIndex;
  readonly principals: Mappings["principals"];
  readonly filtered: boolean;
  /** tables.yaml says to carry the explicit grants over even where IAM decides. */
  readonly despiteIam: boolean;
  /** For a view. Undefined where it is not known what it reads. */
  readonly view?: { readonly derivation: Pick<Derivation, "reads" | "whole"> | undefined };
  accessOf(table: SourceName): DesiredAccess | undefined;
}

/** Who should have what in Unity Catalog. Whatever cannot be said exactly is left out, and noted on its holder. */
export function translateAccess(table: SourceTable, circumstances: Circumstances): DesiredAccess {
  const { index, principals, filtered, despiteIam } = circumstances;
  const schema = listedNames(table);
  // Lake Formation goes by Glue's own columns and keys, even where Spark's schema tells of others.
  const keys = table.partitionKeys.map(({ name }) => name.toLowerCase());
  const columns = new Set([...schema.data, ...schema.keys, ...table.columns].map(({ name }) => name.toLowerCase()));
  const effective = effectiveAccess({ table, columns: [...columns], keys, index, filtered });
  const iamDecides = !despiteIam && effective.some(({ principal }) => principal === IAM_DECIDES);

  const notes = new Map<string, string[]>();
  const targets = new Set(effective.flatMap(({ principal }) => principals.targets.get(principal) ?? []));
  const grantees = [...targets].sort().flatMap((target): Grantee[] => {
    const withhold = (why: string): [] => {
      notes.set(target, [...(notes.get(target) ?? []), why]);
      return [];
    };
    if (iamDecides) return withhold("IAM decides who may use this table, so the grant is not enforced");
    const members = (principals.sources.get(target) ?? []).map((source) =>
      effective.find(({ principal }) => principal === source),
    );
    return granteeOf(target, members, withhold, circumstances);
  });
  const holders = effective.map(({ known: _, ...holder }): Holder => {
    const to = principals.targets.get(holder.principal) ?? [];
    return { ...holder, to, withheld: [...holder.withheld, ...to.flatMap((target) => notes.get(target) ?? [])] };
  });
  const access = {
    holders,
    grantees,
    keys,
    governed: !iamDecides && (effective.length > 0 || (index.access.whole && index.access.grants.length > 0)),
    whole: index.access.whole && effective.every(({ known, principal }) => known || !principals.targets.has(principal)),
  };
  return withColumns(access, table);
}

/** Only masks and filters need them. */
const withColumns = onDemand<SourceTable, Pick<DesiredAccess, "columns">>({
  columns(table: SourceTable) {
    const { data, keys } = listedSchema(table);
    return [...data, ...keys].map(({ name, type }) => ({ name, type }));
  },
});

/** `members` are the rights of each AWS principal that maps to the target. One with none is undefined. */
function granteeOf(
  target: string,
  members: readonly (Effective | undefined)[],
  withhold: (why: string) => [],
  { view, accessOf }: Circumstances,
): Grantee[] {
  const reads = members[0]?.reads ?? [];
  if (members.some((member) => JSON.stringify(member?.reads ?? []) !== JSON.stringify(reads))) {
    return withhold(`principals with unequal rights map to ${target}`);
  }
  const writes = members.some((member) => member?.writes.length);
  const modify =
    isEverything(reads) && members.every((member) => MODIFY_NEEDS.every((each) => member?.writes.includes(each)));
  if (writes && view) withhold("a view takes no writes");
  else if (writes && !modify)
    withhold("MODIFY would give more, unless all of SELECT, INSERT, DELETE and ALTER are held on the whole table");
  if (reads.length === 0) return [];
  if (writes && reads.some(({ columns }) => !isEverything([{ columns }]))) {
    withhold("Lake Formation ignores the column limits of one who can also write, but they are kept");
  }
  if (!view) return [{ principal: target, reads, modify }];

  // A Unity view reads with its owner's rights, and Athena's with the reader's.
  if (view.derivation?.whole === false) return withhold("it is not certain what an override reads");
  const bases = (view.derivation?.reads ?? []).map((name) => ({ name, access: accessOf(name) }));
  const unproven = (access: DesiredAccess | undefined): boolean | undefined => {
    const grantee = access?.grantees.find(({ principal }) => principal === target);
    if (grantee && isEverything(grantee.reads)) return grantee.unproven === true;
    return access?.whole ? undefined : true;
  };
  const closed = bases.find(({ access }) => unproven(access) === undefined);
  if (closed) return withhold(`${target} cannot read all of ${sourceLabel(closed.name)}, which the view would open`);
  const sure = view.derivation && !bases.some(({ access }) => unproven(access));
  return [{ principal: target, reads, modify: false, ...(!sure && { unproven: true }) }];
}
