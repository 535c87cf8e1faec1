import { finding } from "../../catalog/finding.js";
import type { UnityFormat } from "../../catalog/relation.js";
import type { SourceTable } from "../../catalog/source.js";
import { parseSparkField } from "../../catalog/spark-type.js";
import { columnOf, type Schema, schemaOf } from "../columns.js";
import { lowerKeys } from "../parameters.js";
import { type Files, type Reading, unreadable } from "./reading.js";

const PREFIX = "spark.sql.sources.";
const FORMATS: readonly UnityFormat[] = ["parquet", "orc", "avro", "csv", "json", "text"];

/** What Spark puts in Glue in place of the real columns. */
export function isPlaceholder(columns: SourceTable["columns"]): boolean {
  return columns.length === 1 && columns[0]?.name === "col" && columns[0].type === "array<string>";
}

/** Spark's provider, for a table that Hive cannot represent and only Spark can read. Its Glue columns are a placeholder. */
export function sparkOnlyProvider({ parameters, columns, storage }: SourceTable): string | undefined {
  const hiveCannotRead =
    columns.length === 0 || isPlaceholder(columns) || /SequenceFile/.test(storage.inputFormat ?? "");
  return hiveCannotRead ? lowerKeys(parameters).get(`${PREFIX}provider`)?.toLowerCase() : undefined;
}

/** The JSON, whole. Spark cuts it into parts wherever the length falls. */
export function sparkSchemaText({ parameters }: SourceTable): string | undefined {
  const keys = lowerKeys(parameters);
  return keys.get(`${PREFIX}schema`) ?? numbered(keys, "schema.numparts", "schema.part")?.join("");
}

/** Undefined where it is missing or cut short: Lake Formation strips it for a caller who cannot read every column. */
export function sparkSchema(table: SourceTable): Schema | undefined {
  try {
    const { fields } = JSON.parse(sparkSchemaText(table) ?? "") as { fields: unknown[] };
    const columns = fields.map((field) => parseSparkField(field));
    const names =
      numbered(lowerKeys(table.parameters), "schema.numpartcols", "schema.partcol") ??
      table.partitionKeys.map(({ name }) => name);
    const known = [...columns, ...table.partitionKeys.map(columnOf)];
    const keys = names.map((name) => known.find((column) => column.name.toLowerCase() === name.toLowerCase()));
    return keys.every((key) => key !== undefined) ? schemaOf(columns, keys) : undefined;
  } catch {
    return undefined;
  }
}

/** Spark wrote the table and Spark will read it, so its own options carry over as they are. */
export function readSparkSource(provider: string, { storage }: SourceTable, { columns }: Files): Reading {
  const format = FORMATS.find((name) => provider === name || provider.split(".").includes(name));
  if (!format)
    return unreadable(
      provider,
      finding("unsupported-format", `Unity Catalog has no external tables of Spark's "${provider}".`),
    );
  const options = [...storage.serdeParameters].filter(([key]) => !/^(path|serialization\.format|fs\..*)$/i.test(key));
  return {
    format,
    native: { format, options: Object.fromEntries(options), columns },
    wrong: [],
    doubtful: [],
    findings: [],
  };
}

function numbered(keys: ReadonlyMap<string, string>, countKey: string, itemKey: string): string[] | undefined {
  const count = Number(keys.get(PREFIX + countKey));
  if (!(count <= keys.size)) return undefined;
  const items = Array.from({ length: count }, (_, at) => keys.get(`${PREFIX}${itemKey}.${at}`));
  return items.every((item) => item !== undefined) ? items : undefined;
}
