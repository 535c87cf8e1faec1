import { formatType } from "../catalog/data-type.js";
import { containsLocation } from "../catalog/location.js";
import { faceOf, isMarkerKey, isRaw, tableOf } from "../catalog/marker.js";
import { NO_ROWS } from "../catalog/packed.js";
import { combined, type PartitionList, UNKNOWN_LOCATION } from "../catalog/partition-list.js";
import {
  type Column,
  type ExternalTable,
  type Grant,
  isDelta,
  type Relation,
  type TextMap,
} from "../catalog/relation.js";

const VIEW_PRIVILEGES: ReadonlySet<string> = new Set(["SELECT", "APPLY_TAG", "MANAGE", "ALL_PRIVILEGES"]);

/** The desired structure, bearing everything that hangs on the current relations and nothing else. */
export function carry(desired: readonly Relation[], current: readonly Relation[]): Relation[] {
  const face = faceOf(current);
  return desired.map((relation) => {
    const old = current.find((each) => isRaw(each) === isRaw(relation));
    // A Delta table's comments and properties are its log's.
    const words = isDelta(relation) ? undefined : old;
    const carried = {
      columns: carryColumns(relation, old),
      comment: isRaw(relation) ? relation.comment : words?.comment,
      properties: {
        ...without(words?.properties, isMarkerKey),
        ...without(relation.properties, (key) => !isMarkerKey(key)),
      },
      tags: without((old ?? face)?.tags, isMarkerKey),
      grants: old ? carryGrants(old, relation.kind) : [],
    };
    if (relation.kind === "view") return { ...relation, ...carried };
    const rowFilter = old?.kind === "table" ? old.rowFilter : undefined;
    return { ...relation, ...carried, rowFilter, partitions: carryPartitions(relation, tableOf(current)) };
  });
}

function carryColumns(relation: Relation, old: Relation | undefined): readonly Column[] {
  if (isDelta(relation)) return (old?.columns ?? []).map((column) => ({ ...column, comment: undefined }));
  if (!old) return relation.columns.map(({ name, type }) => ({ name, type }));
  const byName = new Map(old.columns.map((column) => [column.name.toLowerCase(), column]));
  return relation.columns.map(({ name, type }) => ({ ...byName.get(name.toLowerCase()), name, type }));
}

function carryGrants(old: Relation, kind: Relation["kind"]): readonly Grant[] {
  if (old.kind === kind) return old.grants;
  if (kind === "view") return old.grants.filter(fitsView);
  // On a table, ALL PRIVILEGES would add MODIFY to what it meant on the view.
  return old.grants.flatMap((grant) =>
    grant.privilege === "ALL_PRIVILEGES"
      ? ["APPLY_TAG", "SELECT"].map((privilege) => ({ ...grant, privilege }))
      : grant,
  );
}

export function fitsView({ privilege }: Grant): boolean {
  return VIEW_PRIVILEGES.has(privilege);
}

/** A partition must lie under its table, so it moves with the table unless it lies under the new place already. */
function carryPartitions(table: ExternalTable, old: ExternalTable | undefined): PartitionList | undefined {
  if (!table.partitions) return undefined;
  const kept = keptPartitions(old, table);
  if (!old || table.location === old.location) return kept;
  return combined([kept], (path = UNKNOWN_LOCATION) =>
    path === UNKNOWN_LOCATION || containsLocation(table.location, path)
      ? path
      : table.location + path.slice(old.location.length),
  );
}

/** Those that the successor takes over: all while the keys fit, and otherwise only what Glue lists under the new keys. */
export function keptPartitions(from: ExternalTable | undefined, to: ExternalTable | undefined): PartitionList {
  if (!from?.partitions || !to?.partitions) return NO_ROWS;
  if (keysFit(from, to)) return from.partitions;
  return combined([from.partitions, to.partitions], (path, inGlue) => inGlue && path);
}

/** Whether a partition's values mean the same in both tables. A key may have a new name, but not another key's. */
function keysFit(from: ExternalTable, to: ExternalTable): boolean {
  const keysOf = ({ columns, partitionKeys }: ExternalTable): Column[] =>
    columns.slice(columns.length - partitionKeys.length);
  const [old, next] = [keysOf(from), keysOf(to)];
  const names = old.map(({ name }) => name.toLowerCase());
  return (
    old.map(({ type }) => formatType(type)).join() === next.map(({ type }) => formatType(type)).join() &&
    next.every(({ name }, at) => [at, -1].includes(names.indexOf(name.toLowerCase())))
  );
}

function without(map: TextMap | undefined, drop: (key: string) => boolean): TextMap {
  return Object.fromEntries(Object.entries(map ?? {}).filter(([key]) => !drop(key)));
}
