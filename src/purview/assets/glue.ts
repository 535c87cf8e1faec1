import type { InventoryDatabase, InventoryTable } from "../../catalog/inventory.js";
import { type SourceName, unityLabel } from "../../catalog/name.js";
import { GLUE_TYPES } from "../own-types.js";
import { type Asset, type AssetName, distinctColumns, nameOf, segment, textValue, UNCURATED } from "./asset.js";

export function glueDatabaseAsset(catalog: string, { name, description }: InventoryDatabase): Asset {
  const attributes = { name, comment: textValue(description) };
  return { ...databaseName(catalog, name), upkeep: "ours", attributes, origin: { kind: "database", name } };
}

export function glueTableName(catalog: string, { database, name }: SourceName, kind: "table" | "view"): AssetName {
  const qualifiedName = `${databaseName(catalog, database).qualifiedName}/${kind}s/${segment(name)}`;
  return { typeName: GLUE_TYPES[kind], qualifiedName };
}

export function glueTableAssets(catalog: string, source: InventoryTable): { table: Asset; columns: readonly Asset[] } {
  const database = databaseName(catalog, source.database);
  const name = glueTableName(catalog, source, source.kind);
  const prefix = `${name.qualifiedName}/columns/`;
  const whole = source.classificationsWhole;
  const parent = { attribute: "table", target: nameOf(name), owner: true };
  const columns = distinctColumns(
    source.columns.map(
      (column, position): Asset => ({
        typeName: GLUE_TYPES.column,
        qualifiedName: prefix + segment(column.name),
        upkeep: "ours",
        attributes: {
          name: column.name,
          comment: textValue(column.comment),
          type: textValue(column.type),
          position,
          partitionKey: column.partitionKey,
        },
        parent,
        classifications: { names: column.classifications, whole },
        curation: column.curation ?? UNCURATED,
      }),
    ),
  );
  const target = source.relations.at(-1);
  const qualifiedNames = columns.map((column) => column.qualifiedName);
  const table: Asset = {
    typeName: name.typeName,
    qualifiedName: name.qualifiedName,
    upkeep: "ours",
    attributes: {
      name: source.name,
      comment: textValue(source.description),
      format: textValue(source.format),
      location: textValue(source.location),
      migrationStatus: source.status,
      migrationTarget: target ? unityLabel(target.name) : null,
    },
    parent: { attribute: "database", target: database },
    classifications: { names: source.classifications, whole },
    curation: source.curation ?? UNCURATED,
    // No columns at all says that they could not be read, rather than that they are gone.
    parts: columns.length > 0 && source.columnsWhole ? [{ relationship: "columns", prefix, qualifiedNames }] : [],
  };
  return { table, columns };
}

function databaseName(catalog: string, name: string): AssetName {
  return { typeName: GLUE_TYPES.database, qualifiedName: `glue://${segment(catalog)}/databases/${segment(name)}` };
}
