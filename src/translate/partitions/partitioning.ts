import { type Finding, finding } from "../../catalog/finding.js";
import { isRaw } from "../../catalog/marker.js";
import { every, NO_ROWS } from "../../catalog/packed.js";
import { shellWord } from "../../catalog/prose.js";
import type { ExternalTable } from "../../catalog/relation.js";
import type { SourceTable } from "../../catalog/source.js";
import type { Choices } from "../choices.js";
import { isOnS3 } from "../locations.js";
import { areDiscoverable, commonTemplate, isHidden, isPositional, shareFolders } from "./folders.js";
import type { Layout, Partitioning } from "./layout.js";
import { type Listing, listedPartitions, type Site } from "./listed.js";
import { byList, byTemplate, type Template } from "./path-sql.js";
import type { Projection } from "./projection.js";

/** A view looks each row's folder up in its list, so the list must stay short. */
export const MAX_LISTED_IN_VIEW = 1000;

/** On a raw table whose view reads paths: their template, or `list`. */
const PATHS_PROPERTY = "unglue.paths";

const DISCOVERED: Layout = { kind: "discovered" };

export interface Circumstances extends Site {
  readonly choices: Choices;
  /** Whether the way in which the files are read leaves room for a partition log. */
  readonly canRegister: boolean;
  /** What an earlier pass made. */
  readonly existing: ExternalTable | undefined;
  /** Whether Glue has the table at another path than that pass found it at. */
  readonly movedInGlue: boolean;
  /** Lake Formation may be hiding things, which is said once for the whole pass. */
  readonly filtered: boolean;
}

export function projectedPartitioning(projection: Projection, { location, choices }: Circumstances): Partitioning {
  if (choices.partitions === "registered") {
    return refused(finding("projection", "Its partitions are projected, so Glue has no list of them to register."));
  }
  const discover = choices.partitions === "discovered" || choices.read !== "exact";
  if (!projection.discoverable || !discover) return { layout: projection.layout(location), whole: true, findings: [] };
  return { layout: DISCOVERED, whole: true, findings: [extraFolders("outside the projection's ranges"), subfolders()] };
}

export function listedPartitioning(circumstances: Circumstances): Partitioning {
  const { table, choices, existing, filtered } = circumstances;
  if (typeof table.partitions === "string") return withoutList(circumstances);
  const { findings, ...listing } = listedPartitions(table.partitions.items, circumstances);
  const { whole } = table.partitions;
  if (!whole && existing?.properties[PATHS_PROPERTY] === "list") {
    return refused(
      finding("partitions-needed", "Its view lists its partitions, and Glue's list is not whole.", saveCommand(table)),
    );
  }
  const chosen = choose(listing, whole, circumstances);
  const cut = !whole && !filtered && chosen.layout.kind === "registered" && choices.partitions !== "discovered";
  const partial = cut
    ? [finding("partitions-partial", "The saved list of its partitions may be cut short.", saveCommand(table))]
    : [];
  return { layout: chosen.layout, whole, findings: [...findings, ...partial, ...chosen.findings] };
}

function choose(
  { partitions, list }: Listing,
  whole: boolean,
  circumstances: Circumstances,
): Omit<Partitioning, "whole"> {
  const { location, schema, choices, canRegister } = circumstances;
  const allSeen = (): boolean => every(partitions, (each) => !isHidden(each.location.slice(location.length)));
  const listable =
    whole &&
    partitions.length <= MAX_LISTED_IN_VIEW &&
    !shareFolders([...partitions]) &&
    choices.read !== "native" &&
    allSeen();
  const listed = (reason: string): Omit<Partitioning, "whole"> => ({
    layout: {
      kind: "paths",
      ...byList(location, [...partitions], schema.keys),
      reason,
      properties: { [PATHS_PROPERTY]: "list" },
    },
    findings: [],
  });
  const registers = canRegister && !isOnS3(location);
  if (choices.partitions === "auto" && listable && (choices.read === "exact" || (!canRegister && !isOnS3(location)))) {
    return listed("only a view over paths reads the listed partitions and their subfolders");
  }
  if (choices.partitions !== "discovered" && registers) {
    return {
      layout: { kind: "registered", partitions: list },
      findings: [subfolders()],
    };
  }
  if (choices.partitions === "registered") {
    const why = canRegister
      ? "Azure Databricks cannot write a partition log on S3"
      : "its files must be read whole, which a table with a partition log cannot do";
    return refused(finding("partitions-unlistable", `Its partitions cannot be registered: ${why}.`));
  }
  if (!allSeen()) {
    const why = "Some of its partitions lie in folders whose names start with _ or a dot, which Spark does not list.";
    return refused(finding("partitions-unlistable", why));
  }
  if (partitions.length > 0 ? areDiscoverable(location, partitions, schema.keys) : !isPositional(schema.keys)) {
    return { layout: DISCOVERED, findings: [extraFolders("that Glue does not list"), subfolders()] };
  }
  const template = commonTemplate(location, partitions);
  if (template) return templated(template, circumstances);
  if (listable) return listed("its folders are not key=value");
  return refused(
    finding(
      "partitions-unlistable",
      "Its folders are not key=value, and follow no one pattern from which a view could read the values.",
    ),
  );
}

/** Most saved exports lack partitions, which does not mean that there are none. */
function withoutList(circumstances: Circumstances): Partitioning {
  const { table, schema, location, choices, existing, canRegister } = circumstances;
  const cause =
    table.partitions === "unsaved" ? "The export does not hold its partitions" : "Glue would not list its partitions";
  const unknown = (outcome: string): Finding =>
    finding("partitions-unknown", `${cause}, so ${outcome}. To save them: ${awsCommand(table)}`, saveCommand(table));
  const needed = (why: string): Partitioning =>
    refused(finding("partitions-needed", `${cause}, and ${why}.`, saveCommand(table)));
  const paths = existing && isRaw(existing) ? existing.properties[PATHS_PROPERTY] : undefined;

  if (
    existing?.partitions &&
    existing.partitionKeys.length === schema.keys.length &&
    choices.partitions !== "discovered"
  ) {
    // Its partitions can follow the table to a copy of its files, but say nothing about a path that Glue moved it to.
    const moved = existing.location !== location && circumstances.movedInGlue;
    if (moved || !canRegister || isOnS3(location))
      return needed("those in Unity Catalog cannot be carried over to the changed table");
    return {
      layout: { kind: "registered", partitions: NO_ROWS },
      whole: false,
      findings: [unknown("it keeps those that it has"), subfolders()],
    };
  }
  if (paths !== undefined) {
    const template = paths === "list" ? [] : (JSON.parse(paths) as Template);
    if (template.filter((part) => typeof part === "number").length !== schema.keys.length)
      return needed("its view is built from them");
    const kept = templated(template, circumstances);
    return {
      ...kept,
      whole: false,
      findings: [unknown("its view keeps reading them from the paths"), ...kept.findings],
    };
  }
  if (choices.partitions === "registered") return needed("tables.yaml asks for them to be registered");
  if (isPositional(schema.keys)) return needed("its keys show that the folders are not key=value");
  return {
    layout: DISCOVERED,
    whole: false,
    findings: [unknown("they are discovered from key=value folders"), subfolders()],
  };
}

function templated(template: Template, { location, schema }: Site): Omit<Partitioning, "whole"> {
  const properties = { [PATHS_PROPERTY]: JSON.stringify(template) };
  return {
    layout: {
      kind: "paths",
      ...byTemplate(location, template, schema.keys),
      reason: "its folders are not key=value",
      properties,
    },
    findings: [extraFolders("that Glue does not list")],
  };
}

function extraFolders(which: string): Finding {
  return finding("partitions-discovered", `Its partitions are found by listing folders, so any ${which} are read too.`);
}

function subfolders(): Finding {
  return finding(
    "partition-subfolders",
    "If a partition's folder has subfolders, Athena reads their files and Spark does not.",
  );
}

function refused(why: Finding): Partitioning {
  return { layout: DISCOVERED, whole: false, findings: [why] };
}

function saveCommand(table: SourceTable): string {
  return `Save them into the export's folder: ${awsCommand(table)}`;
}

function awsCommand({ database, name }: SourceTable): string {
  const file = `glue_partitions_${database}_${name}.json`.replaceAll("/", "_");
  return `aws glue get-partitions --database-name ${shellWord(database)} --table-name ${shellWord(name)} > ${shellWord(file)}`;
}
