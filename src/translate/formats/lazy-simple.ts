import { allTypes, isComplex } from "../../catalog/data-type.js";
import { type Finding, finding } from "../../catalog/finding.js";
import type { TextMap } from "../../catalog/relation.js";
import type { Parameters } from "../../catalog/source.js";
import { hasType } from "../columns.js";
import { type Delimited, delimitedValue, separatorsNeeded, splitFields, withNulls } from "../decode/delimited.js";
import { splitQuoted } from "../decode/quoted.js";
import { HIVE } from "../decode/scalars.js";
import { timestampFormats } from "../decode/timestamp-formats.js";
import { isTrue } from "../parameters.js";
import { csvLineOptions, type Lines, linesOf, lineTroubles } from "./lines.js";
import { csvSeparator } from "./open-csv.js";
import { type Files, type Reading, reasons, unsupportedSetting } from "./reading.js";

/** For each level that can be set, the keys that set it. Hive 2 misspelt one. */
const SEPARATOR_KEYS = [
  ["field.delim", "serialization.format"],
  ["collection.delim", "colelction.delim"],
  ["mapkey.delim"],
];
const DEFAULT_SEPARATORS = [..."\x01\x02\x03\x04\x05\x06\x07\x08"];

const TAKES_REST = "serialization.last.column.takes.rest";
const ESCAPE_CRLF = "serialization.escape.crlf";
const MORE_BOOLEANS = "hive.lazysimple.extended_boolean_literal";
const BASE_64 = "hive.serialization.decode.binary.as.base64";

export function readLazySimple({ columns, parameters }: Files): Reading {
  const lines = linesOf(parameters);
  const findings = [...lines.findings];
  const byteOf = (keys: readonly string[], fallback: string): string =>
    byteSetting(keys, fallback, parameters, lines, findings);
  const separators = DEFAULT_SEPARATORS.map((fallback, level) => byteOf(SEPARATOR_KEYS[level] ?? [], fallback));
  const [separator = ""] = separators;
  const timestamps = timestampFormats(parameters, HIVE.timestamp);
  const format: Delimited = {
    separators,
    escape: parameters.has("escape.delim") ? byteOf(["escape.delim"], "\\") : undefined,
    nullText: parameters.get("serialization.null.format") ?? "\\N",
    lastTakesRest: isTrue(parameters.get(TAKES_REST)),
    dialect: { ...HIVE, timestamp: timestamps.parser },
  };
  const quoted = isTrue(parameters.get("areColumnsQuoted"));
  const hasTimes = hasType(columns, "timestamp", "timestamp_ntz");
  findings.push(...refusals({ columns, parameters }, format, quoted), ...(hasTimes ? timestamps.findings : []));
  if (quoted)
    findings.push(
      finding(
        "quotes-honoured",
        "The crawler saw quoted fields. Athena shows the quotes as data, and this table does not.",
      ),
    );

  const nested = hasType(columns, "array", "map", "struct");
  const quoting: TextMap = quoted ? { quote: '"', escape: '"' } : { quote: "" };
  const options = { sep: csvSeparator(separator), ...quoting, nullValue: format.nullText, ...csvLineOptions(lines) };
  return {
    format: "csv",
    native: nested || /[\0\r\n]/.test(separator) ? undefined : { format: "csv", options, columns },
    decoder: {
      lines,
      parse: (line) =>
        quoted
          ? withNulls(splitQuoted(line, { separator, quote: '"', escape: format.escape }), format)
          : splitFields(line, 0, columns.length, format),
      column: (fields, { type }, at) =>
        delimitedValue(`get(${fields}, ${at})`, type, 1, quoted ? { ...format, escape: undefined } : format),
    },
    wrong: [
      ...lineTroubles(lines, "csv"),
      ...reasons(
        [nested, "Spark's CSV has no arrays, maps or structs"],
        [/[\0\r\n]/.test(separator), "Spark's CSV cannot take this delimiter"],
        [format.escape !== undefined, "Spark's CSV honours no escape outside quotes"],
        [format.lastTakesRest, "the last column takes the rest of the line"],
        [hasType(columns, "binary"), "Spark's CSV does not decode base64"],
        [hasTimes && parameters.has("timestamp.formats"), "timestamps follow timestamp.formats"],
      ),
    ],
    doubtful: reasons(
      [hasType(columns, "string", "char", "varchar") && format.nullText !== "", "an empty field reads as NULL"],
      [true, "a blank line is dropped"],
      [columns.some(({ type }) => type.kind !== "string"), "a value that does not fit its type may read otherwise"],
    ),
    findings,
  };
}

function refusals({ columns, parameters }: Files, format: Delimited, quoted: boolean): Finding[] {
  const depth = 1 + Math.max(0, ...columns.map(({ type }) => separatorsNeeded(type)));
  const escaped = format.escape !== undefined;
  const types = columns.filter(({ type }) => isComplex(type)).flatMap(({ type }) => allTypes(type));
  const hasLoneField = columns.length === 1 || types.some((type) => type.kind === "struct" && type.fields.length === 1);
  const disputed = "which Hive honours and Athena's engine does not";
  const refused: readonly (readonly [boolean, string, string])[] = [
    [format.lastTakesRest && hasLoneField, TAKES_REST, `${disputed} where there is only one field`],
    [escaped && isTrue(parameters.get(ESCAPE_CRLF)), ESCAPE_CRLF, disputed],
    [hasType(columns, "boolean") && isTrue(parameters.get(MORE_BOOLEANS)), MORE_BOOLEANS, disputed],
    [hasType(columns, "binary") && !isTrue(parameters.get(BASE_64) ?? "true"), BASE_64, disputed],
    [format.lastTakesRest && (escaped || quoted), TAKES_REST, "which cannot be combined with escapes or quotes"],
    [
      escaped && format.separators.slice(0, depth).includes(format.escape ?? ""),
      "escape.delim",
      "which is also a delimiter",
    ],
  ];
  return [
    ...refused.filter(([holds]) => holds).map(([, key, why]) => unsupportedSetting(key, parameters, why)),
    ...(depth > DEFAULT_SEPARATORS.length
      ? [
          finding(
            "unsupported-type",
            `A column nests ${depth} levels deep, and delimited text has ${DEFAULT_SEPARATORS.length} delimiters.`,
          ),
        ]
      : []),
  ];
}

/** Hive takes a small number as a byte's value, so "1" is Ctrl-A. Of anything else it takes the first character. */
function byteSetting(
  keys: readonly string[],
  fallback: string,
  parameters: Parameters,
  lines: Lines,
  findings: Finding[],
): string {
  const key = keys.find((each) => parameters.has(each)) ?? "";
  const text = parameters.get(key);
  if (!text) return fallback;
  const isNumber = /^[+-]?\d+$/.test(text) && Number(text) >= -128 && Number(text) <= 127;
  const code = isNumber ? Number(text) & 0xff : text.charCodeAt(0);
  if (!isNumber && text.length > 1) {
    findings.push(
      finding(
        "setting-ignored",
        `${key} is ${JSON.stringify(text)}, of which Athena uses only the first character. So does this table.`,
      ),
    );
  }
  const char = code < 128 ? String.fromCharCode(code) : lines.upperHalf?.[code - 128];
  if (!char) findings.push(unsupportedSetting(key, parameters, "which is not one byte in UTF-8"));
  return char ?? fallback;
}
