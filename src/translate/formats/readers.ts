import { finding } from "../../catalog/finding.js";
import type { Column } from "../../catalog/relation.js";
import type { SourceTable } from "../../catalog/source.js";
import { allParameters } from "../parameters.js";
import { readAvro } from "./avro.js";
import { readOrc, readParquet } from "./columnar.js";
import { readGrok } from "./grok.js";
import { readCloudTrail, readHiveJson, readOpenxJson } from "./json.js";
import { readLazySimple } from "./lazy-simple.js";
import { readOpenCsv } from "./open-csv.js";
import { type Reader, type Reading, unreadable } from "./reading.js";
import { readRegex } from "./regex.js";
import { readSparkSource, sparkOnlyProvider } from "./spark-source.js";

interface Serde {
  readonly name: RegExp;
  readonly read: Reader;
  /** What a crawler would call its files, for a table that has lost its SerDe. */
  readonly classification?: string;
}

const SERDES: readonly Serde[] = [
  { name: /\.ParquetHiveSerDe$/, read: readParquet, classification: "parquet" },
  { name: /\.OrcSerde$/, read: readOrc, classification: "orc" },
  { name: /\.AvroSerDe$/, read: readAvro, classification: "avro" },
  { name: /\.LazySimpleSerDe$/, read: readLazySimple },
  { name: /\.OpenCSVSerde$/, read: readOpenCsv },
  { name: /^org\.openx\..*\.JsonSerDe$/, read: readOpenxJson, classification: "json" },
  { name: /^org\.apache\..*\.JsonSerDe$/, read: readHiveJson },
  { name: /\.CloudTrailSerde$/, read: readCloudTrail },
  { name: /\.RegexSerDe$/, read: readRegex },
  { name: /\.GrokSerDe$/, read: readGrok },
];

export function readingOf(table: SourceTable, columns: readonly Column[], parameters = allParameters(table)): Reading {
  const files = { columns, parameters };
  const { serde, inputFormat } = table.storage;
  const provider = sparkOnlyProvider(table);
  if (provider) return readSparkSource(provider, table, files);
  if (inputFormat?.endsWith("CloudTrailInputFormat")) return readCloudTrail(files);

  const classification = files.parameters.get("classification")?.toLowerCase();
  const known = SERDES.find((each) =>
    serde ? each.name.test(serde.trim()) : classification && each.classification === classification,
  );
  if (!known) {
    const what = serde ? `its SerDe, ${serde}` : "a table with no SerDe";
    return unreadable(
      classification ?? "unknown",
      finding("unsupported-format", `Nothing in Unity Catalog reads ${what}.`),
    );
  }
  const reading = known.read(files);
  if (
    reading.decoder &&
    inputFormat &&
    !/^org\.apache\.hadoop\.[\w.]*\.(Combine)?TextInputFormat$/.test(inputFormat.trim())
  ) {
    return unreadable(
      reading.format,
      finding("unsupported-format", `Its files are not plain lines of text, but read by ${inputFormat}.`),
    );
  }
  if (serde) return reading;
  const guess = finding(
    "format-guessed",
    `It has no SerDe, so Athena cannot read it. Its classification, ${classification}, is trusted.`,
  );
  return { ...reading, findings: [...reading.findings, guess] };
}
