import { allTypes } from "../../catalog/data-type.js";
import type { Finding } from "../../catalog/finding.js";
import type { Column } from "../../catalog/relation.js";
import type { Parameters } from "../../catalog/source.js";
import { isQuotable } from "../../sql/quote.js";
import { hasType } from "../columns.js";
import { extract, matches, when } from "../decode/expressions.js";
import { cloudTrailRecords, type JsonRules, jsonField, jsonLine } from "../decode/json-value.js";
import {
  type Dialect,
  dateFrom,
  epochDays,
  epochMillis,
  HIVE,
  javaBoolean,
  type Parser,
  tryCast,
} from "../decode/scalars.js";
import { timestampFormats } from "../decode/timestamp-formats.js";
import { isTrue } from "../parameters.js";
import { linesOf, lineTroubles } from "./lines.js";
import { type Files, type Reading, reasons, unsupportedSetting } from "./reading.js";

/** 1.9 is 1, and 1e3 is 1000. */
const jsonInteger: Parser = (text, type) =>
  when(matches(text, "^\\S+$"), tryCast(`try_cast(${text} AS decimal(38,18))`, type));

/** ISO 8601 with a zone, Hive's own form, or an epoch number: of seconds, unless it has 13 digits or more. */
const openxTimestamp: Parser = (text, type) =>
  [
    `CASE WHEN ${matches(text, "(?i)^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d:?\\d\\d)$")}`,
    `THEN date_trunc('MILLISECOND', try_cast(upper(${text}) AS timestamp) + INTERVAL 500 MICROSECONDS)`,
    `WHEN contains(${text}, ':') THEN ${HIVE.timestamp(text, type)}`,
    `WHEN ${matches(text, "^[+\\d-]{13,}$")} THEN ${epochMillis(text, type)}`,
    `ELSE timestamp_millis(try_cast(try_cast(${extract(text, "^([+-]?\\d{1,12}(\\.\\d*)?([eE]\\d)?)$")} AS decimal(30,9)) * 1000 AS bigint)) END`,
  ].join(" ");

const HIVE_JSON: Dialect = {
  ...HIVE,
  boolean: javaBoolean,
  integer: jsonInteger,
  binary: (text) => `CAST(${text} AS binary)`,
};

const OPENX: Dialect = {
  ...HIVE_JSON,
  date: (text, type) => `coalesce(${dateFrom(text, "(?:\\D.*)?")}, ${epochDays(text, type)})`,
  timestamp: openxTimestamp,
  binary: (text) => `try_to_binary(${text}, 'base64')`,
};

export function readOpenxJson(files: Files): Reading {
  const { columns, parameters } = files;
  const anyCase = isTrue(parameters.get("case.insensitive") ?? "true");
  const dots = isTrue(parameters.get("dots.in.keys"));
  const mappings = new Map(
    [...parameters].flatMap(([key, to]) =>
      key.startsWith("mapping.") ? [[key.slice(8).toLowerCase(), to] as const] : [],
    ),
  );
  const rules: JsonRules = {
    keyOf(name) {
      const key = mappings.get(name.toLowerCase()) ?? name.toLowerCase();
      return (anyCase ? key.toLowerCase() : key).replaceAll(".", dots ? "_" : ".");
    },
    normalKey(key) {
      const cased = anyCase ? `lower(${key})` : key;
      return dots ? `replace(${cased}, '.', '_')` : cased;
    },
    wrapsScalars: true,
    isLenient: true,
    dialect: OPENX,
  };
  const spelt = anyCase ? asTheFilesSpell(columns, parameters) : columns;
  return jsonReading(files, rules, spelt, [
    ...reasons(
      [mappings.size > 0, "mapping.* renames its keys"],
      [dots, "its keys have dots where its columns have underscores"],
    ),
  ]);
}

export function readHiveJson(files: Files): Reading {
  const rules: JsonRules = {
    keyOf: (name) => name.toLowerCase(),
    normalKey: (key) => `lower(${key})`,
    wrapsScalars: false,
    isLenient: false,
    dialect: HIVE_JSON,
  };
  const binary = reasons([hasType(files.columns, "binary"), "Spark reads binary as base64, and this SerDe as text"]);
  return jsonReading(files, rules, asTheFilesSpell(files.columns, files.parameters), binary);
}

/** Each file is one object, whose `Records` are the rows. */
export function readCloudTrail(files: Files): Reading {
  const { decoder, ...reading } = readHiveJson(files);
  const records = (file: string): string => cloudTrailRecords(file, showsDigits(files.columns));
  return {
    ...reading,
    native: undefined,
    decoder: decoder && { ...decoder, lines: { ...decoder.lines, whole: true }, records },
    wrong: ["CloudTrail wraps the rows of each file in one object"],
  };
}

function jsonReading(
  { columns, parameters }: Files,
  plain: JsonRules,
  spelt: readonly Column[] | undefined,
  wrong: readonly string[],
): Reading {
  const lines = linesOf(parameters);
  const timestamps = timestampFormats(parameters, plain.dialect.timestamp);
  const quotesFractions = showsDigits(columns);
  const rules = { ...plain, quotesFractions, dialect: { ...plain.dialect, timestamp: timestamps.parser } };
  const hasTimes = hasType(columns, "timestamp", "timestamp_ntz");
  const oddKeys = columns.some(({ type }) =>
    allTypes(type).some((each) => each.kind === "map" && each.key.kind !== "string"),
  );
  return {
    format: "json",
    native: oddKeys ? undefined : { format: "json", options: {}, columns: spelt ?? columns },
    decoder: {
      lines,
      parse: (line) => jsonLine(line, rules, isTrue(parameters.get("ignore.malformed.json"))),
      column: (object, { name, type }) => jsonField(object, name, type, rules),
    },
    wrong: [
      ...wrong,
      ...lineTroubles(lines, "json"),
      ...reasons(
        [spelt === undefined, "Spark matches keys by their case, which the definition does not give"],
        [oddKeys, "Spark's JSON maps have only string keys"],
        [hasTimes && parameters.has("timestamp.formats"), "timestamps follow timestamp.formats"],
      ),
    ],
    doubtful: [
      "a key in another case reads as NULL",
      "a value that is not of its column's type, such as a quoted number, may read otherwise",
      "a blank line is dropped",
      "a line that is not strict JSON reads as NULLs",
    ],
    findings: [...lines.findings, ...(hasTimes ? timestamps.findings : []), ...classifierFindings(parameters)],
  };
}

function showsDigits(columns: readonly Column[]): boolean {
  return hasType(columns, "decimal", "string", "varchar", "char");
}

/**
 * A crawler lists the top-level keys in `paths` as the files spell them, and keeps the case of nested fields in its types.
 * Undefined where that leaves any key's case unknown.
 */
function asTheFilesSpell(columns: readonly Column[], parameters: Parameters): Column[] | undefined {
  const paths =
    parameters
      .get("paths")
      ?.split(",")
      .map((path) => path.trim()) ?? [];
  if (hasType(columns, "struct") && !parameters.has("UPDATED_BY_CRAWLER")) return undefined;
  const spelt = columns.map((column) => {
    const [name, ...others] = paths.filter((path) => path.toLowerCase() === column.name.toLowerCase());
    return name !== undefined && others.length === 0 && isQuotable(name) ? { ...column, name } : undefined;
  });
  return spelt.every((column) => column !== undefined) ? spelt : undefined;
}

function classifierFindings(parameters: Parameters): Finding[] {
  if ((parameters.get("jsonPath") ?? "$") === "$") return [];
  return [
    unsupportedSetting(
      "jsonPath",
      parameters,
      "so the columns describe something inside each document, which Athena cannot read either",
    ),
  ];
}
