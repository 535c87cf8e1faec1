import { isClone } from "../../catalog/clone.js";
import { formatType, UNTYPED } from "../../catalog/data-type.js";
import {
  type Column,
  type ExternalTable,
  type Grant,
  isDelta,
  type Policy,
  type Relation,
} from "../../catalog/relation.js";
import { type DesiredAccess, type Grantee, holdsColumn, isEverything, type Slice } from "../../catalog/rights.js";
import { Untranslatable } from "../../sql/untranslatable.js";
import { type Routine, Routines } from "./routines.js";

/** One relation with the masks and row filter that its grantees need, and the grants that may then be made. */
export interface Protection {
  readonly relation: Relation;
  readonly routines: readonly Routine[];
  readonly grants: readonly Grant[];
  /** The principals whose grants lean on a mask or filter, or will when a column is added. */
  readonly limited: ReadonlySet<string>;
  /** Why a principal gets less than its rights. */
  readonly withheld: ReadonlyMap<string, string>;
}

/** What must stay covered although no grantee needs it, because others can read the table too. */
export interface Kept {
  readonly rows: boolean;
  readonly columns: readonly string[];
}

/** `relation` has none of our masks or filters, but may have others'. */
export function protect(relation: Relation, access: DesiredAccess, kept: Kept): Protection {
  if (!kept.rows && kept.columns.length === 0 && access.grantees.every(({ reads }) => isEverything(reads)))
    return granting(relation, access.grantees, new Map());
  const fields = isDelta(relation) ? access.columns : relation.columns;
  const routines = new Routines(relation.name, fields);
  // A column that Glue no longer lists has lost the tags that may have hidden it.
  const listed = new Set(access.columns.map(({ name }) => name.toLowerCase()));
  const shows = (slice: Slice, name: string): boolean =>
    access.keys.includes(name.toLowerCase()) ||
    isEverything([{ columns: slice.columns }]) ||
    (listed.has(name.toLowerCase()) && holdsColumn(slice.columns, name));
  const hides = ({ reads }: Grantee, name: string): boolean =>
    !reads.every((slice) => shows(slice, name)) &&
    !reads.some((slice) => slice.rows === undefined && shows(slice, name));

  const withheld = new Map<string, string>();
  const grantees = access.grantees.filter((grantee) => {
    const hidden = fields.filter(({ name }) => hides(grantee, name)).map(({ name }) => name.toLowerCase());
    const why = isEverything(grantee.reads)
      ? undefined
      : (unfit(relation, grantee, hidden, access) ?? unreadable(grantee, routines));
    if (why) withheld.set(grantee.principal, why);
    return !why;
  });
  const bare = granting(relation, grantees, withheld);
  if (relation.kind === "view" || isClone(relation)) return bare;

  const masks = new Map(
    fields
      .filter(
        ({ name }) => kept.columns.includes(name.toLowerCase()) || grantees.some((grantee) => hides(grantee, name)),
      )
      .map((field) => [field.name.toLowerCase(), routines.mask(field, grantees, (slice) => shows(slice, field.name))]),
  );
  const filter = kept.rows || grantees.some(isRowLimited) ? routines.filter(grantees) : undefined;
  return {
    ...bare,
    relation: withRoutines(relation, masks, filter),
    routines: [...masks.values(), ...(filter ? [filter] : [])],
  };
}

/** The grants alone, with no mask or filter. It adds to `withheld`. */
function granting(relation: Relation, grantees: readonly Grantee[], withheld: Map<string, string>): Protection {
  const writable = relation.kind === "table" && !isClone(relation);
  const grants = grantees.flatMap(({ principal, modify }) => {
    if (modify && !writable) withheld.set(principal, "a view or a clone takes no writes");
    return (modify && writable ? ["MODIFY", "SELECT"] : ["SELECT"]).map((privilege) => ({ principal, privilege }));
  });
  const limited = new Set(grantees.filter(({ reads }) => !isEverything(reads)).map(({ principal }) => principal));
  return { relation, routines: [], grants, limited, withheld };
}

function isRowLimited({ reads }: Grantee): boolean {
  return reads.every(({ rows }) => rows !== undefined);
}

/** Why the relation cannot hold a grant that is limited by row or column. */
function unfit(
  relation: Relation,
  grantee: Grantee,
  hidden: readonly string[],
  { columns }: DesiredAccess,
): string | undefined {
  if (relation.kind === "view" || isClone(relation))
    return "the grant is limited by column or row, and a view or a clone takes no masks or filters";
  if (relation.rowFilter && isRowLimited(grantee))
    return "the table has someone else's row filter, and can have only one";
  const taken = relation.columns.find(({ name, mask }) => mask && hidden.includes(name.toLowerCase()));
  if (taken) return `${taken.name} has someone else's mask, and can have only one`;
  if (!isDelta(relation)) return undefined;
  if (grantee.reads.some((slice) => slice.columns.mode === "only"))
    return "the grant lists its columns, and a column added to a Delta log would show before it could be masked";
  const inLog = new Map(relation.columns.map(({ name, type }) => [name.toLowerCase(), type]));
  const differs = columns.find(({ name, type }) => {
    const actual = inLog.get(name.toLowerCase()) ?? UNTYPED;
    return (
      type.kind === "unknown" ||
      (actual.kind !== "unknown" && formatType(actual).toLowerCase() !== formatType(type).toLowerCase())
    );
  });
  if (differs) return `Glue's type for ${differs.name} is not the Delta log's`;
  const unlisted = grantee.reads
    .flatMap((slice) => slice.columns.names)
    .find((name) => !columns.some((column) => column.name.toLowerCase() === name));
  return unlisted && `Glue does not list the column ${unlisted}, which the Delta log may hold`;
}

function unreadable({ reads }: Grantee, routines: Routines): string | undefined {
  try {
    for (const { rows } of reads) if (rows !== undefined) routines.predicate(rows);
    return undefined;
  } catch (error) {
    if (error instanceof Untranslatable) return `its row filter cannot be carried over: ${error.message}`;
    throw error;
  }
}

function withRoutines(
  table: ExternalTable,
  masks: ReadonlyMap<string, Routine>,
  filter: Routine | undefined,
): ExternalTable {
  if (masks.size === 0 && !filter) return table;
  const policyOf = (routine: Routine | undefined): Policy | undefined =>
    routine && { function: routine.function, columns: routine.columns };
  // Only its log knows a Delta table's columns, so one that is masked is taken to exist.
  const present = new Set(table.columns.map(({ name }) => name.toLowerCase()));
  const absent = [...masks.keys()]
    .filter((name) => !present.has(name))
    .map((name): Column => ({ name, type: UNTYPED }));
  return {
    ...table,
    columns: [...table.columns, ...absent].map((column) => ({
      ...column,
      mask: column.mask ?? policyOf(masks.get(column.name.toLowerCase())),
    })),
    rowFilter: table.rowFilter ?? policyOf(filter),
  };
}
