import type { Desired } from "../catalog/desired.js";
import type { SourceColumn, SourceTable } from "../catalog/source.js";
import { columnOf, type Schema, schemaOf } from "./columns.js";
import { sparkOnlyProvider, sparkSchema } from "./formats/spark-source.js";

/** The columns as far as Glue knows them, whatever the format. For Delta and Iceberg that is a copy, which can lag. */
export function listedSchema(table: SourceTable): Schema {
  if (sparkOnlyProvider(table)) return sparkSchema(table) ?? { data: [], keys: [] };
  return schemaOf(currentColumns(table).map(columnOf), table.partitionKeys.map(columnOf));
}

/** The same, for those who want only the names, and need not have the types parsed. */
export function listedNames(table: SourceTable): Schema<{ readonly name: string }> {
  return sparkOnlyProvider(table) ? listedSchema(table) : schemaOf(currentColumns(table), table.partitionKeys);
}

export function listedSize(table: SourceTable): Desired["listed"] {
  const { data, keys } = listedNames(table);
  const names = new Set<string>();
  let characters = 0;
  for (const list of [data, keys]) {
    for (const { name } of list) characters += names.size < names.add(name).size ? name.length : 0;
  }
  return { columns: names.size, characters };
}

/** Iceberg leaves the columns that it has dropped in Glue's list. */
function currentColumns({ columns }: SourceTable): SourceColumn[] {
  return columns.filter(
    ({ parameters }) => parameters.size === 0 || parameters.get("iceberg.field.current") !== "false",
  );
}
