import type { ListedColumns } from "../catalog/desired.js";
import type { Relation } from "../catalog/relation.js";
import type { SourceColumn, SourceTable } from "../catalog/source.js";
import { columnOf, type Schema, schemaOf } from "./columns.js";
import { isPlaceholder, sparkOnlyProvider, sparkSchema } from "./formats/spark-source.js";
import { lowerKeys } from "./parameters.js";

/** The columns as far as Glue knows them, whatever the format. For Delta and Iceberg that is a copy, which can lag. */
export function listedSchema(table: SourceTable): Schema {
  if (sparkOnlyProvider(table)) return sparkSchema(table) ?? { data: [], keys: [] };
  return schemaOf(currentColumns(table).map(columnOf), table.partitionKeys.map(columnOf));
}

/** The same, for those who want only the names, and need not have the types parsed. */
export function listedNames(table: SourceTable): Schema<{ readonly name: string }> {
  return sparkOnlyProvider(table) ? listedSchema(table) : schemaOf(currentColumns(table), table.partitionKeys);
}

export function listedColumns(table: SourceTable, face: Relation | undefined): ListedColumns {
  const { data, keys } = listedNames(table);
  const names = data.concat(keys).map(({ name }) => name);
  const unchanged = face?.columns.length === names.length && face.columns.every(({ name }, at) => name === names[at]);
  // No relation has a name twice.
  const distinct = unchanged ? names : [...new Set(names)];
  return { columns: distinct.length, characters: distinct.reduce((sum, { length }) => sum + length, 0), unchanged };
}

/** Iceberg leaves the columns that it has dropped in Glue's list. */
function currentColumns({ columns, parameters }: SourceTable): SourceColumn[] {
  if (isPlaceholder(columns) && lowerKeys(parameters).get("table_type")?.toLowerCase() === "delta") return [];
  return columns.filter(({ parameters: own }) => own.size === 0 || own.get("iceberg.field.current") !== "false");
}
