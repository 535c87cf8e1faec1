import { type Finding, finding } from "../catalog/finding.js";
import { RAW_ROLE } from "../catalog/marker.js";
import type { UnityName } from "../catalog/name.js";
import type { Column, ExternalTable, Relation, TextMap } from "../catalog/relation.js";
import type { Choices } from "./choices.js";
import type { Schema } from "./columns.js";
import { type Decoding, decodeLines, decodeNative } from "./decode/view.js";
import type { Native, Reading } from "./formats/reading.js";
import { rawName } from "./names.js";
import type { Layout } from "./partitions/layout.js";

export interface FileTable {
  readonly name: UnityName;
  readonly location: string;
  readonly schema: Schema;
  readonly reading: Reading;
  readonly layout: Layout;
  readonly choices: Choices;
  /** Only Spark has ever read it, so there is no Athena to be like. */
  readonly sparkOnly: boolean;
}

export interface Built {
  readonly relations: readonly Relation[];
  readonly findings: readonly Finding[];
}

const NONE: TextMap = {};

/** Whether its lines are to be decoded by a view, and not read by Spark's own CSV or JSON reader. */
export function decodesLines({ native, decoder, wrong, doubtful }: Reading, { read }: Choices): boolean {
  if (!decoder || read === "native") return false;
  return !native || wrong.length > 0 || (read === "exact" && doubtful.length > 0);
}

/** One native table, or a raw table and the view that decodes it. */
export function buildFileTable(table: FileTable): Built {
  const { name, schema, reading, layout, choices } = table;
  const { native, decoder, wrong, doubtful } = reading;
  const exact = choices.read === "exact";
  const because = [...wrong, ...(layout.kind === "paths" ? [layout.reason] : [])];
  if (decoder && decodesLines(reading, choices)) {
    return decoded(table, decodeLines(rawName(name), decoder, schema, layout, exact), because, []);
  }
  if (!native || (choices.read === "native" && layout.kind === "paths")) {
    return {
      relations: [],
      findings: [finding("needs-decoding", `tables.yaml asks for a native table, but ${because.join("; ")}.`)],
    };
  }
  const risks = [
    ...(wrong.length > 0
      ? [finding("native-differs", `As a native table it returns other rows than Athena: ${wrong.join("; ")}.`)]
      : []),
    ...(doubtful.length > 0 && !exact ? [finding("data-dependent", `Unlike in Athena, ${doubtful.join("; ")}.`)] : []),
  ];
  if (layout.kind === "paths" || (exact && doubtful.length > 0)) {
    return decoded(table, decodeNative(rawName(name), native, schema, layout), because, risks);
  }
  return { relations: [externalTable(name, native, table)], findings: risks };
}

function decoded(table: FileTable, decoding: Decoding, because: readonly string[], risks: readonly Finding[]): Built {
  const { name, schema, layout, choices } = table;
  const { raw, query, wholeFiles, dropsBlankLines } = decoding;
  const base = externalTable(rawName(name), raw, table);
  const rawTable: ExternalTable = {
    ...base,
    columns: base.columns.map(({ name, type }) => ({ name, type })),
    comment: `The files behind the view ${name.name}, as they are. Query the view.`,
    properties: { ...RAW_ROLE, ...(layout.kind === "paths" && layout.properties) },
  };
  const readsLines = raw !== table.reading.native;
  const cost = wholeFiles
    ? "Each query loads every file whole, so the files must be small"
    : readsLines
      ? "Each query parses every line as text"
      : "Each query lists every file";
  const why = because.length > 0 ? because.join("; ") : "tables.yaml asks for exact rows";
  const findings = [
    ...risks,
    finding(
      "decoded",
      `It is a view over ${rawTable.name.name}, because ${why}. ${cost}, and the view takes no writes.`,
    ),
    ...(dropsBlankLines ? [finding("data-dependent", "Unlike in Athena, a blank line is dropped.")] : []),
    ...(readsLines && Object.keys(choices.options).length > 0
      ? [finding("options-on-raw", "The options in tables.yaml go to the raw table, which only reads lines.")]
      : []),
  ];
  const columns: Column[] = [...schema.data, ...schema.keys];
  return {
    relations: [rawTable, { kind: "view", name, properties: NONE, tags: NONE, grants: [], columns, query }],
    findings,
  };
}

function externalTable(
  name: UnityName,
  native: Native,
  { location, schema, layout, choices, sparkOnly }: FileTable,
): ExternalTable {
  const keys = layout.kind === "paths" ? [] : schema.keys;
  // Athena reads subfolders. This also keeps Spark from making columns of key=value folders that Glue does not declare.
  const recursive = keys.length === 0 && !sparkOnly && { recursiveFileLookup: "true" };
  // Spark ignores the case of an option's name, so the user's spelling must replace ours.
  const options = new Map<string, [string, string]>();
  for (const each of [native.options, recursive || {}, choices.options])
    for (const pair of Object.entries<string>(each)) options.set(pair[0].toLowerCase(), pair);
  return {
    kind: "table",
    name,
    properties: NONE,
    tags: NONE,
    grants: [],
    format: native.format,
    location,
    options: Object.fromEntries(options.values()),
    columns: native.columns.concat(keys),
    comment: undefined,
    partitionKeys: keys.map((key) => key.name),
    partitions: layout.kind === "registered" ? layout.partitions : undefined,
  };
}
