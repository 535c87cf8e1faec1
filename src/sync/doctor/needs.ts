import { isClone } from "../../catalog/clone.js";
import { EVERYTHING } from "../../catalog/glob.js";
import { canonicalLocation } from "../../catalog/location.js";
import { tableOf } from "../../catalog/marker.js";
import { type SchemaName, schemaLabel, sourceLabel } from "../../catalog/name.js";
import type { Snapshot } from "../../catalog/source.js";
import type { Mappings } from "../../config/mappings.js";
import { mapLocation } from "../../translate/locations.js";
import { translateAll } from "../translate-all.js";

export interface TablePath {
  /** `db.table`. */
  readonly table: string;
  readonly location: string;
}

/** What a first sync would ask of Unity Catalog. */
export interface Needs {
  readonly schemas: readonly SchemaName[];
  /** `logged`: a partition log is written there. `cloned`: its files are copied, and no table is put on them. */
  readonly paths: readonly (TablePath & { readonly use: "registered" | "logged" | "cloned" })[];
  /** Grants, masks and row filters are synced. */
  readonly access: boolean;
}

export async function needsOf(snapshot: Snapshot, mappings: Mappings): Promise<Needs> {
  const { databases, tables } = await translateAll({ ...snapshot, access: undefined }, mappings, EVERYTHING, new Map());
  const schemas = new Map(databases.flatMap((database) => database.schemas).map((each) => [schemaLabel(each), each]));
  const paths = tables.flatMap((desired): Needs["paths"] => {
    const table = tableOf(desired.relations);
    if (!table) return [];
    const use = isClone(table) ? "cloned" : table.partitions ? "logged" : "registered";
    return [{ table: sourceLabel(desired), location: table.location, use }];
  });
  return { schemas: [...schemas.values()], paths, access: mappings.principals.sources.size > 0 };
}

/** Where each table's files lie, and their copies, whether or not it can be migrated. */
export function pathsOf({ databases }: Snapshot, mappings: Mappings): TablePath[] {
  return databases.items.flatMap(({ tables }) =>
    tables.items.flatMap((table) => {
      const source = canonicalLocation(table.storage.location ?? "");
      const locations = source ? [source, mapLocation(source, mappings)] : [];
      return locations.map((location) => ({ table: sourceLabel(table), location }));
    }),
  );
}
