import type { Refusal } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import { canonicalLocation } from "../catalog/location.js";
import type { Parameters, SourceTable } from "../catalog/source.js";
import type { Choices } from "./choices.js";
import { allParameters, lowerKeys } from "./parameters.js";

/** What a Glue entry really is. */
export type Shape =
  | { readonly kind: "files" | "delta" | "iceberg"; readonly location: string | undefined }
  | { readonly kind: "view" }
  | {
      readonly kind: "refused";
      readonly refusal: Refusal;
      readonly finding: Finding;
      readonly format?: string;
      readonly location?: string;
    };

interface Clues {
  readonly table: SourceTable;
  /** All three maps, with lower-case keys. */
  readonly parameters: Parameters;
  /** A parameter's value in lower case. */
  says(key: string): string;
  readonly location: string | undefined;
}

const MANIFEST_FOLDER = /\/_symlink(_format)?_manifest$/;
const FORMAT_KEYS = ["table_type", "spark.sql.sources.provider", "storage_handler", "classification"];
const UCX_SKIP = "databricks.labs.ucx.skip";

/** The order matters: a Delta table has the text SerDe, Hudi has Parquet's, and a Kafka topic can have CSV's. */
export function shapeOf(table: SourceTable, choices: Choices, databaseParameters: Parameters): Shape {
  const parameters = lowerKeys(allParameters(table));
  const says = (key: string): string => parameters.get(key)?.trim().toLowerCase() ?? "";
  const clues = { table, parameters, says, location: canonicalLocation(writtenLocation(table) ?? "") };
  const skipped = markedOut(clues, databaseParameters) ?? elsewhere(table);
  if (skipped) return { kind: "refused", refusal: "skipped", finding: skipped, location: clues.location };
  if (isView(table)) return { kind: "view" };
  const tableFormat = tableFormatOf(clues, choices);
  if (tableFormat) return tableFormat;
  const service = notFiles(clues);
  return service
    ? { kind: "refused", refusal: "skipped", finding: service }
    : { kind: "files", location: clues.location };
}

export function isView({ tableType, viewText, viewDialects }: SourceTable): boolean {
  return /VIEW$/i.test(tableType ?? "") || viewText !== undefined || viewDialects.length > 0;
}

export function isMarkedForSkipping(parameters: Parameters): boolean {
  return parameters.has(UCX_SKIP) && parameters.get(UCX_SKIP)?.toLowerCase() !== "false";
}

/** Where Hive cannot hold a Spark table, its Location is a placeholder and the SerDe's `path` is the truth. */
export function writtenLocation({ storage, parameters }: SourceTable): string | undefined {
  const placeholder = storage.location?.includes("__PLACEHOLDER__");
  const path =
    parameters.has("spark.sql.sources.provider") || placeholder ? storage.serdeParameters.get("path") : undefined;
  return placeholder ? path : (storage.location ?? path);
}

function markedOut({ parameters }: Clues, databaseParameters: Parameters): Finding | undefined {
  if (isMarkedForSkipping(parameters) || isMarkedForSkipping(databaseParameters)) {
    return finding("marked-skip", `It or its database has the parameter ${UCX_SKIP}.`);
  }
  return parameters.has("deprecated_by_crawler")
    ? finding("deprecated-by-crawler", "A crawler found its data gone.")
    : undefined;
}

function elsewhere({ linkTo, federated, husk }: SourceTable): Finding | undefined {
  if (linkTo !== undefined) return finding("resource-link", `It is a link to ${linkTo}.`);
  if (federated) return finding("federated", "It lives in an outside system that Glue only shows.");
  return husk ? finding("husk", "Glue failed to create it, and left an empty entry.") : undefined;
}

function tableFormatOf({ table, says, location }: Clues, choices: Choices): Shape | undefined {
  const words = `.${FORMAT_KEYS.map(says).join(".")}.`;
  const named = (format: string): boolean => words.includes(`.${format}.`);
  const inputFormat = table.storage.inputFormat ?? "";
  if (choices.format === "delta") return { kind: "delta", location: location?.replace(MANIFEST_FOLDER, "") };
  const hasMetadata = says("metadata_location") !== "" && !named("delta");
  if (named("iceberg") || /iceberg/i.test(inputFormat) || hasMetadata) return { kind: "iceberg", location };
  if (named("delta") || /delta/i.test(inputFormat))
    return { kind: "delta", location: location?.replace(MANIFEST_FOLDER, "") };
  if (/Symlink/.test(inputFormat)) {
    if (location && MANIFEST_FOLDER.test(location))
      return { kind: "delta", location: location.replace(MANIFEST_FOLDER, "") };
    return {
      kind: "refused",
      refusal: "blocked",
      finding: finding("symlink-manifest", "Its path holds lists of files, not the files."),
      location,
    };
  }
  if (
    named("hudi") ||
    /hoodie|hudi/i.test(inputFormat) ||
    table.columns.some(({ name }) => name === "_hoodie_commit_time")
  ) {
    return {
      kind: "refused",
      refusal: "blocked",
      finding: finding("hudi", "Read as plain Parquet, a Hudi table returns superseded rows."),
      format: "hudi",
      location,
    };
  }
  if (says("transactional") === "true" || table.tableType === "GOVERNED") {
    return {
      kind: "refused",
      refusal: "blocked",
      finding: finding("transactional", "Only its transaction log says which of its files count."),
      location,
    };
  }
  return undefined;
}

function notFiles({ table, says, location }: Clues): Finding | undefined {
  const [kind, classification] = [says("typeofdata"), says("classification")];
  if (kind === "kinesis" || kind === "kafka")
    return finding(kind, `It is a ${kind === "kafka" ? "Kafka topic" : "Kinesis stream"}.`);
  if (
    classification === "dynamodb" ||
    /^arn:[\w-]+:dynamodb:/.test(table.storage.location ?? "") ||
    /dynamodb/i.test(says("storage_handler"))
  ) {
    return finding("dynamodb", "It is a DynamoDB table.");
  }
  // A crawler that reaches S3 through a network connection names that connection too.
  const connected = (says("connectionname") !== "" || says("aws:rawtablelastaltered") !== "") && location === undefined;
  if (
    connected ||
    kind === "table" ||
    kind === "view" ||
    /jdbc|redshift|snowflake/.test(says("spark.sql.sources.provider"))
  ) {
    return finding("jdbc", `It is a table of ${classification ? `a ${classification}` : "another"} database.`);
  }
  return undefined;
}
