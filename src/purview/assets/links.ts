import { createHash } from "node:crypto";
import type { InventoryTable } from "../../catalog/inventory.js";
import { type Dataset, type DatasetColumn, datasetLabel, type Link } from "../../catalog/lineage.js";
import { type SourceName, sourceKey, sourceLabel, unityLabel } from "../../catalog/name.js";
import { groupBy } from "../../catalog/order.js";
import type { Relation } from "../../catalog/relation.js";
import { EXTERNAL_TYPE, PROCESS_TYPE } from "../own-types.js";
import { type Asset, type AssetName, distinctAssets, escapeBraces, nameOf, referenceTo, segment } from "./asset.js";
import { glueTableName } from "./glue.js";
import { type ColumnFlow, mapped, spellings, type Table } from "./lineage.js";
import { storageAssets } from "./storage.js";
import type { RelationAssets } from "./unity.js";

/** One table's assets in both catalogs. */
export interface Sides {
  readonly source: InventoryTable;
  readonly glue: Table;
  readonly unity: readonly (RelationAssets & { readonly relation: Relation })[];
}

export interface LinkContext {
  readonly glueCatalog: string;
  readonly links: readonly Link[];
  /** By source key. */
  readonly tables: ReadonlyMap<string, InventoryTable>;
  readonly sidesOf: (table: InventoryTable) => Sides;
  readonly isGone: (table: SourceName) => boolean;
}

/** A dataset in Purview. */
interface End {
  /** What the edges join. */
  readonly ends: readonly AssetName[];
  /** The ends that no table of the inventory gives, after what must exist first. */
  readonly assets?: readonly Asset[];
  readonly spellings?: ReadonlyMap<string, string>;
}

type Resolve = (dataset: Dataset) => End;

const TITLES: Readonly<Record<Link["kind"], string>> = { job: "Job", crawler: "Crawler", view: "View" };

/** A process for each set of outputs of a job, crawler or view. It is named by them, so that a new input adds none. */
export function* linkAssets(context: LinkContext): Generator<Asset> {
  const pathOf = ({ kind, name, outputs }: Link): string => {
    const labels = JSON.stringify([...new Set(outputs.map(datasetLabel))].sort());
    return `${kind}s/${segment(name)}/lineage/${createHash("sha256").update(labels).digest("hex").slice(0, 12)}`;
  };
  for (const [path, links] of groupBy(context.links, pathOf)) {
    const resolve = remembering((dataset) => glueEnd(dataset, context));
    const { kind, name, outputs, partial } = links[0] as Link;
    const inputs = links.flatMap((link) => link.inputs);
    const named = [...inputs, ...outputs].flatMap((dataset) => (dataset.kind === "table" ? sourceKey(dataset) : []));
    const tables = [...new Set(named)].filter((key) => context.tables.has(key)).sort();
    const edges = { inputs: endsOf(inputs, resolve), outputs: endsOf(outputs, resolve) };
    // One that joins only tables out of scope is out of scope itself.
    if ((named.length > 0 && tables.length === 0) || inputs.length + outputs.length === 0) continue;
    for (const { assets = [] } of [...inputs, ...outputs].map(resolve)) yield* assets;
    const process: Asset = {
      typeName: PROCESS_TYPE,
      qualifiedName: `glue://${segment(context.glueCatalog)}/${path}`,
      upkeep: "ours",
      attributes: { name: `${TITLES[kind]} ${name}`, processKind: kind },
      edges,
      partial,
      origin: { kind, name, tables },
    };
    yield* mapped(process, flowsOf(links, resolve));
  }
}

/** From what each Unity view reads to the view. The columns are those of its Glue view's link. */
export function* unityViewAssets({ links, tables, sidesOf }: LinkContext): Generator<Asset> {
  const viewLinks = groupBy(links, ({ kind, name }) => kind === "view" && name);
  const faceOf = (name: SourceName): Table | undefined => {
    const table = tables.get(sourceKey(name));
    return table && sidesOf(table).unity.at(-1);
  };
  for (const [key, source] of tables) {
    if (source.kind !== "view") continue;
    const { glue, unity } = sidesOf(source);
    const view = unity.at(-1);
    const reads = (source.reads ?? []).map((name): Dataset => ({ ...name, kind: "table" }));
    if (!view || reads.length === 0) continue;
    const resolve = remembering((dataset) => tableEnd(dataset.kind === "table" ? faceOf(dataset) : undefined));
    const name = { typeName: PROCESS_TYPE, qualifiedName: `${glue.table.qualifiedName}/lineage/unity-view` };
    const inputs = endsOf(reads, resolve);
    // What it reads out of scope has no known name in Unity Catalog, and a view held back may read other tables.
    const whole = source.reads?.every(faceOf);
    if (inputs.length === 0 || source.status !== "in-sync") yield referenceTo(name);
    else {
      const process: Asset = {
        ...name,
        upkeep: whole ? "ours" : "create-only",
        attributes: { name: `View ${unityLabel(view.relation.name)}`, processKind: "view" },
        edges: { inputs, outputs: [nameOf(view.table)] },
        origin: { kind: "table", name: key },
      };
      yield* mapped(process, flowsOf(viewLinks.get(sourceLabel(source)) ?? [], resolve));
    }
  }
}

function glueEnd(dataset: Dataset, { glueCatalog, tables, sidesOf, isGone }: LinkContext): End {
  if (dataset.kind === "table") {
    const known = tables.get(sourceKey(dataset));
    if (known || isGone(dataset)) return tableEnd(known && sidesOf(known).glue);
    // It is out of scope or was not read. An earlier pass may have pushed it, as either kind.
    const assets = (["table", "view"] as const).map((kind) => referenceTo(glueTableName(glueCatalog, dataset, kind)));
    return { assets, ends: assets };
  }
  const folders = dataset.kind === "path" ? storageAssets(dataset.location) : [];
  if (folders.length > 0) return { assets: folders, ends: folders.slice(-1) };
  const name = datasetLabel(dataset);
  const external = { typeName: EXTERNAL_TYPE, qualifiedName: escapeBraces(name), attributes: { name } };
  return { assets: [{ ...external, upkeep: "create-only", origin: { kind: "external", name } }], ends: [external] };
}

function tableEnd(table: Table | undefined): End {
  return table ? { ends: [nameOf(table.table)], spellings: spellings(table) } : { ends: [] };
}

function endsOf(datasets: readonly Dataset[], resolve: Resolve): AssetName[] {
  return distinctAssets(datasets.flatMap((dataset) => resolve(dataset).ends)).map(nameOf);
}

function flowsOf(links: readonly Link[], resolve: Resolve): ColumnFlow[] {
  const places = ({ dataset, column }: DatasetColumn): [dataset: string, column: string][] => {
    const { ends, spellings } = resolve(dataset);
    return ends.map(({ qualifiedName }) => [qualifiedName, spellings?.get(column.toLowerCase()) ?? column]);
  };
  return links
    .flatMap(({ columns }) => columns)
    .flatMap(({ from, to }) =>
      places(from).flatMap((source) =>
        places(to).map((sink) => ({
          datasets: { Source: source[0], Sink: sink[0] },
          columns: { Source: source[1], Sink: sink[1] },
        })),
      ),
    );
}

function remembering(resolve: Resolve): Resolve {
  const known = new Map<string, End>();
  return (dataset) => {
    const key = dataset.kind === "table" ? sourceKey(dataset) : datasetLabel(dataset);
    const end = known.get(key) ?? resolve(dataset);
    known.set(key, end);
    return end;
  };
}
