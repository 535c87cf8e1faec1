import { UNTYPED } from "../catalog/data-type.js";
import type { Desired } from "../catalog/desired.js";
import { digest } from "../catalog/digest.js";
import { type Finding, finding } from "../catalog/finding.js";
import { faceOf, isRaw } from "../catalog/marker.js";
import { unityLabel } from "../catalog/name.js";
import { sortedBy } from "../catalog/order.js";
import { outlineOf } from "../catalog/outline.js";
import { isDelta, type Relation } from "../catalog/relation.js";
import type { SourceDatabase, SourceTable } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import { afterAccepting, choicesFor } from "./choices.js";
import { type Earlier, type Job, type Translation, translateFiles } from "./files.js";
import { sparkSchemaText } from "./formats/spark-source.js";
import { translateIceberg } from "./iceberg.js";
import { listedColumns } from "./listed-schema.js";
import { locationFindings, mapLocation } from "./locations.js";
import { mappedName, mendedName } from "./names.js";
import { isView, type Shape, shapeOf, writtenLocation } from "./shape.js";
import { type Tags, translateTags } from "./tags.js";
import { type Neighbours, translateView } from "./views/view.js";

export interface Context {
  readonly database: SourceDatabase;
  readonly mappings: Mappings;
  /** Lake Formation may be hiding tables and columns. */
  readonly filtered: boolean;
  readonly earlier?: Earlier;
  readonly neighbours: Neighbours;
}

/** What one Glue table or view should be in Unity Catalog, or why it cannot be anything. */
export function translateTable(
  table: SourceTable,
  { database, mappings, filtered, earlier, neighbours }: Context,
): Desired {
  const mapped = mappedName(table, mappings);
  const target = mendedName(mapped);
  const choices = choicesFor(table, mappings);
  const shape = shapeOf(table, choices, database.parameters);
  const job = { table, target, choices, mappings, earlier, filtered };
  const translation = translateShape(shape, job, neighbours);
  const tags = translateTags(table.tags);

  const mended = mapped.name !== target.name || mapped.schema !== target.schema || mapped.catalog !== target.catalog;
  const notes = [
    ...tags.findings,
    ...(mended ? [finding("name-mended", `Unity Catalog forbids its name, so it is ${unityLabel(target)}.`)] : []),
  ];
  const findings = afterAccepting(
    [...table.findings, ...translation.findings, ...(translation.relations.length > 0 ? notes : [])],
    choices,
  );
  const errors = findings.filter(({ severity }) => severity === "error");
  const refusal = shape.kind === "refused" ? shape.refusal : errors.length > 0 ? "blocked" : undefined;
  const relations = refusal ? [] : translation.relations.map((relation) => described(relation, job, tags));
  return {
    kind: isView(table) ? "view" : "table",
    database: table.database,
    name: table.name,
    target,
    refusal,
    format: translation.format,
    sourceLocation: translation.sourceLocation,
    schemaDigest: translation.schemaDigest,
    access: undefined,
    derivation: refusal ? undefined : translation.derivation,
    relations,
    outline: outlineOf(relations),
    listed: listedColumns(table, faceOf(relations)),
    whole: { columns: !filtered, partitions: translation.wholePartitions ?? true, tags: table.tags?.whole ?? false },
    // What would have been true of the table is only noise beside the reason why there is none.
    findings: refusal === "blocked" && errors.length > 0 ? errors : findings,
  };
}

function translateShape(shape: Shape, job: Job, neighbours: Neighbours): Translation {
  const none = (why: Finding, format?: string, sourceLocation?: string): Translation => ({
    format,
    sourceLocation,
    relations: [],
    findings: [why],
  });
  switch (shape.kind) {
    case "refused":
      return none(shape.finding, shape.format, shape.location);
    case "view":
      return translateView(job, neighbours);
    case "iceberg":
      return translateIceberg(job, shape.location);
    case "delta":
      return shape.location ? translateDelta(job, shape.location) : none(noLocation(job.table), "delta");
    case "files":
      return shape.location ? translateFiles(job, shape.location) : none(noLocation(job.table));
  }
}

function noLocation(table: SourceTable): Finding {
  const written = writtenLocation(table);
  return finding(
    "no-location",
    written ? `Its location, ${written}, is not on S3, ADLS or Google storage.` : "It has no location.",
  );
}

/** The log holds the columns, partitions and comments, so only the path is registered. */
function translateDelta({ table, target, mappings }: Job, sourceLocation: string): Translation {
  const location = mapLocation(sourceLocation, mappings);
  return {
    format: "delta",
    sourceLocation,
    schemaDigest: digest([
      [...table.columns, ...table.partitionKeys].map(({ name, type }) => [name, type]),
      sparkSchemaText(table),
    ]),
    relations: [
      {
        kind: "table",
        name: target,
        format: "delta",
        location,
        options: {},
        columns: [],
        partitionKeys: [],
        properties: {},
        tags: {},
        grants: [],
      },
    ],
    findings: [
      ...locationFindings(location),
      ...(table.description
        ? [
            finding(
              "delta-comment",
              "Its Glue description is left out, because setting it would write to the Delta log.",
            ),
          ]
        : []),
    ],
  };
}

/** Adds what Glue and Lake Formation say about the table: its comment, properties and tags. */
function described(relation: Relation, { table, choices }: Job, tags: Tags): Relation {
  if (isRaw(relation)) return { ...relation, tags: tags.table };
  if (isDelta(relation)) {
    return {
      ...relation,
      tags: tags.table,
      columns: [...tags.columns].map(([name, own]) => ({ name, type: UNTYPED, tags: own })),
    };
  }
  const chosen = [...table.parameters].filter(([key]) => choices.carries(key));
  const carried = sortedBy(chosen, ([key]) => key).map(([key, value]) => [`glue.${key}`, value]);
  return {
    ...relation,
    comment: table.description ?? (table.parameters.get("comment")?.replace(/^Presto View$/, "") || undefined),
    properties: carried.length > 0 ? { ...relation.properties, ...Object.fromEntries(carried) } : relation.properties,
    tags: tags.table,
    columns:
      tags.columns.size === 0
        ? relation.columns
        : relation.columns.map((column) => ({ ...column, tags: tags.columns.get(column.name.toLowerCase()) })),
  };
}
