import { groupBy } from "../../catalog/order.js";
import { bounded, jsonBytes } from "../batching.js";
import { PROCESS_TYPE } from "../own-types.js";
import { type Asset, type AssetName, MAX_VALUE_BYTES, nameOf, type Parts, referents } from "./asset.js";

interface Pair {
  readonly Source: string;
  readonly Sink: string;
}

export interface ColumnFlow {
  /** Their qualified names. */
  readonly datasets: Pair;
  readonly columns: Pair;
}

export interface Table {
  readonly table: Asset;
  readonly columns: readonly Asset[];
}

/** A process is named after its Glue table alone, so that a new location or target moves the edge and adds none. */
export function processAsset(glueTable: Asset, step: string, name: string, input: Asset, output: Asset): Asset {
  return {
    typeName: PROCESS_TYPE,
    qualifiedName: `${glueTable.qualifiedName}/lineage/${step}`,
    upkeep: "ours",
    attributes: { name },
    edges: { inputs: [nameOf(input)], outputs: [nameOf(output)] },
  };
}

/** From the Glue table to the Unity table. */
export function migrationLineage(label: string, glue: Table, unity: Table): { processes: Asset[]; overflow: Parts } {
  const process = processAsset(glue.table, "unity", `Migrate ${label}`, glue.table, unity.table);
  const processes = mapped(process, namesakeFlows(glue, unity));
  const overflow = {
    relationship: "inputToProcesses",
    prefix: `${process.qualifiedName}/`,
    qualifiedNames: processes.slice(1).map(({ qualifiedName }) => qualifiedName),
  };
  return { processes, overflow };
}

/** The process with its column mapping. One too long for an attribute goes on in further processes. */
export function mapped(process: Asset, flows: readonly ColumnFlow[]): Asset[] {
  const [first = null, ...rest] = mappingTexts(flows);
  return [first, ...rest].map((columnMapping, n) => ({
    ...process,
    qualifiedName: process.qualifiedName + (n ? `/${n + 1}` : ""),
    attributes: Object.assign({}, process.attributes, {
      name: process.attributes.name + (n ? `, part ${n + 1}` : ""),
      columnMapping,
    }),
  }));
}

function mappingTexts(flows: readonly ColumnFlow[]): string[] {
  if (flows.length === 0) return [];
  const alike = flows.every(({ datasets }) => datasets === flows[0]?.datasets);
  const groups = alike ? [flows] : groupBy(flows, ({ datasets }) => `${datasets.Source}\n${datasets.Sink}`).values();
  const whole = [...groups].map((group) => ({
    DatasetMapping: group[0]?.datasets,
    ColumnMapping: group.map(({ columns }) => columns),
  }));
  const text = JSON.stringify(whole);
  if (Buffer.byteLength(text) <= MAX_VALUE_BYTES) return [text];

  const limit = { count: Number.POSITIVE_INFINITY, bytes: MAX_VALUE_BYTES };
  const entries = whole.flatMap(({ DatasetMapping, ColumnMapping: pairs }) => {
    const room = { ...limit, bytes: MAX_VALUE_BYTES - jsonBytes(DatasetMapping) };
    const parts = jsonBytes(pairs) <= room.bytes ? [pairs] : [...bounded(pairs, room, (pair) => jsonBytes(pair) + 1)];
    return parts.map((ColumnMapping) => ({ DatasetMapping, ColumnMapping }));
  });
  return [...bounded(entries, limit, (entry) => jsonBytes(entry) + 1)].map((mapping) => JSON.stringify(mapping));
}

/** The asset without its edges to what is absent. A process that loses a whole side is nothing. */
export function pruned(asset: Asset, isAbsent: (name: AssetName) => boolean): Asset | undefined {
  const { edges, attributes } = asset;
  if (asset.optional && isAbsent(asset)) return undefined;
  if (!edges || !referents(asset).some(isAbsent)) return asset;
  const [inputs = [], outputs = []] = [edges.inputs, edges.outputs].map((side) => side.filter((end) => !isAbsent(end)));
  if ((edges.inputs.length > 0 && inputs.length === 0) || (edges.outputs.length > 0 && outputs.length === 0))
    return undefined;
  const left = new Set([...inputs, ...outputs].map(({ qualifiedName }) => qualifiedName));
  const entries: { DatasetMapping: Pair }[] = JSON.parse(String(attributes.columnMapping ?? "[]"));
  const mapping = entries.filter(({ DatasetMapping: { Source, Sink } }) => left.has(Source) && left.has(Sink));
  const columnMapping = mapping.length > 0 ? JSON.stringify(mapping) : null;
  return { ...asset, edges: { inputs, outputs }, attributes: { ...attributes, columnMapping } };
}

/** Each column feeds the one of its name, whatever the case. */
export function namesakeFlows(from: Table, to: Table): ColumnFlow[] {
  const datasets = { Source: from.table.qualifiedName, Sink: to.table.qualifiedName };
  const sinks = spellings(to);
  const flows: ColumnFlow[] = [];
  for (const { attributes } of from.columns) {
    const Source = String(attributes.name);
    const Sink = sinks.get(Source.toLowerCase());
    if (Sink !== undefined) flows.push({ datasets, columns: { Source, Sink } });
  }
  return flows;
}

/** Purview matches a mapping's columns by their exact names. These are by lower-case name. */
export function spellings({ columns }: Table): Map<string, string> {
  return new Map(columns.map(({ attributes }) => [String(attributes.name).toLowerCase(), String(attributes.name)]));
}
