import type { Applied } from "../catalog/applied.js";
import type { Derivation } from "../catalog/desired.js";
import { type Finding, finding } from "../catalog/finding.js";
import type { UnityName } from "../catalog/name.js";
import type { ExternalTable, Relation } from "../catalog/relation.js";
import type { Parameters, SourceTable } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import type { Choices } from "./choices.js";
import { columnOf, schemaFindings, schemaOf } from "./columns.js";
import { fitsPartitionLog } from "./decode/view.js";
import { type Built, buildFileTable, decodesLines } from "./file-table.js";
import { readingOf } from "./formats/readers.js";
import { sparkOnlyProvider, sparkSchema } from "./formats/spark-source.js";
import { locationFindings, mapLocation } from "./locations.js";
import { allParameters, lowerKeys } from "./parameters.js";
import type { Partitioning } from "./partitions/layout.js";
import { type Circumstances, listedPartitioning, projectedPartitioning } from "./partitions/partitioning.js";
import { isProjected, type Projection, projectionOf } from "./partitions/projection.js";

/** What an earlier pass made of a table. */
export interface Earlier {
  readonly table: ExternalTable | undefined;
  /** The relation that people query. */
  readonly view: Relation | undefined;
  readonly sourceLocation: string | undefined;
  /** What that view reads. */
  readonly reads: Applied["reads"];
}

export interface Job {
  readonly table: SourceTable;
  readonly target: UnityName;
  readonly choices: Choices;
  readonly mappings: Mappings;
  readonly earlier: Earlier | undefined;
  readonly filtered: boolean;
}

export interface Translation extends Built {
  readonly format?: string;
  readonly sourceLocation?: string;
  readonly wholePartitions?: boolean;
  readonly schemaDigest?: string;
  readonly derivation?: Derivation;
}

/** Translates a table of plain files: everything but Delta, Iceberg and views. */
export function translateFiles(job: Job, written: string): Translation {
  const { table, target, choices, mappings, earlier, filtered } = job;
  const sparkOnly = sparkOnlyProvider(table) !== undefined;
  const schema = sparkOnly
    ? sparkSchema(table)
    : schemaOf(table.columns.map(columnOf), table.partitionKeys.map(columnOf));
  const parameters = allParameters(table);
  const reading = readingOf(table, schema?.data ?? [], parameters);
  const refuse = (...findings: Finding[]): Translation => ({
    format: reading.format,
    sourceLocation: written,
    relations: [],
    findings,
  });
  if (!reading.native && !reading.decoder) return refuse(...reading.findings);
  if (!schema)
    return refuse(
      finding("spark-schema", "Only Spark's parameters hold its columns, and they are missing or cut short."),
    );
  const unsound = schemaFindings(schema);
  if (unsound.length > 0) return refuse(...unsound, ...reading.findings);

  const projection =
    schema.keys.length > 0 && isProjected(parameters) ? projectionOf(parameters, written, schema.keys) : undefined;
  if (projection && "code" in projection) return refuse(projection, ...reading.findings);
  const source = projection?.root ?? written;
  const map = (path: string): string => mapLocation(path, mappings);
  const location = map(source);
  const { layout, whole, findings } = partitioningOf(projection, sparkOnly, {
    schema,
    source,
    location,
    map,
    canRegister:
      reading.decoder && decodesLines(reading, choices) ? fitsPartitionLog(reading.decoder) : reading.format !== "text",
    existing: earlier?.table,
    movedInGlue: earlier?.sourceLocation !== source,
    table,
    choices,
    filtered,
  });
  const built = buildFileTable({ name: target, location, schema, reading, layout, choices, sparkOnly });
  return {
    format: reading.format,
    sourceLocation: source,
    wholePartitions: whole,
    relations: built.relations,
    findings: [
      ...reading.findings,
      ...locationFindings(location),
      ...findings,
      ...built.findings,
      ...tableFindings(table, parameters),
    ],
  };
}

function partitioningOf(
  projection: Projection | undefined,
  sparkOnly: boolean,
  circumstances: Circumstances,
): Partitioning {
  const { schema, table, choices } = circumstances;
  if (schema.keys.length === 0) return { layout: { kind: "none" }, whole: true, findings: [] };
  if (projection) return projectedPartitioning(projection, circumstances);
  if (!sparkOnly) return listedPartitioning(circumstances);
  // Unless Spark keeps a table's partitions in the catalog, it lists the folders, as Unity Catalog will.
  const inCatalog = lowerKeys(table.parameters).get("spark.sql.partitionprovider") === "catalog";
  const listed = typeof table.partitions !== "string" && table.partitions.items.length > 0;
  if (table.partitionKeys.length === 0 || !(inCatalog || listed))
    return { layout: { kind: "discovered" }, whole: true, findings: [] };
  const partitioning = listedPartitioning({ ...circumstances, choices: { ...choices, read: "native" } });
  return { ...partitioning, findings: partitioning.findings.filter(({ code }) => code !== "partition-subfolders") };
}

function tableFindings({ bucketColumns }: SourceTable, parameters: Parameters): Finding[] {
  return [
    ...(bucketColumns.length > 0
      ? [
          finding(
            "bucketing-dropped",
            `It is bucketed by ${bucketColumns.join(", ")}, and Unity Catalog has no buckets.`,
          ),
        ]
      : []),
    ...(parameters.has("exclusions")
      ? [finding("crawler-exclusions", "Files that its crawler excludes are read all the same, as in Athena.")]
      : []),
  ];
}
