import { isClone } from "../../catalog/clone.js";
import { formatType } from "../../catalog/data-type.js";
import type { InventoryTable } from "../../catalog/inventory.js";
import type { SchemaName, UnityName } from "../../catalog/name.js";
import { groupBy } from "../../catalog/order.js";
import { isDelta, type Relation } from "../../catalog/relation.js";
import { type Asset, type Attributes, escapeBraces, nameOf, textValue, UNCURATED } from "./asset.js";

export type UnityRole = "metastore" | "catalog" | "schema" | "table" | "view" | "tableColumn" | "viewColumn";

/** The types that stand for Unity objects: the scanner's, or our own. The qualified names are the scanner's in both. */
export interface UnityTypes {
  readonly names: Readonly<Record<UnityRole, string>>;
  readonly upkeep: "ours" | "shared" | "create-only";
  /** Creating them is left to the scanner. */
  readonly optional?: boolean;
}

export interface RelationAssets {
  /** The metastore, the catalog and the schema. */
  readonly containers: readonly Asset[];
  readonly table: Asset;
  readonly columns: readonly Asset[];
}

export function unityAssets(
  metastoreId: string,
  types: UnityTypes,
  source: InventoryTable,
  relation: Relation,
): RelationAssets {
  const { kind, name } = relation;
  const whole = source.classificationsWhole;
  const containers = containerAssets(metastoreId, types, name);
  const schema = containers[2];
  const table: Asset = {
    typeName: types.names[kind],
    qualifiedName: `${schema.qualifiedName}/${kind}s/${escapeBraces(name.name)}`,
    upkeep: types.upkeep,
    optional: types.optional,
    attributes: {
      name: name.name,
      catalogName: name.catalog,
      schemaName: name.schema,
      comment: textValue(relation.comment),
      ...(kind === "table" && { tableType: isClone(relation) ? "MANAGED" : "EXTERNAL" }),
    },
    parent: { attribute: "dbSchema", target: nameOf(schema) },
    classifications: { names: source.classifications, whole },
    curation: source.curation ?? UNCURATED,
  };
  const namesakes = groupBy(source.columns, (column) => column.name.toLowerCase());
  const typeName = types.names[`${kind}Column`];
  const parent = { attribute: "table", target: nameOf(table), owner: true };
  const columns = columnsOf(source, relation).map((column, ordinalPosition): Asset => {
    // With no namesake its drop is withheld, or Lake Formation hides it. Glue then says nothing of what it holds.
    const inGlue = namesakes.get(column.name.toLowerCase()) ?? [];
    return {
      typeName,
      qualifiedName: `${table.qualifiedName}/columns/${escapeBraces(column.name)}`,
      upkeep: types.upkeep,
      optional: types.optional,
      attributes: {
        name: column.name,
        dataType: textValue(column.type),
        ordinalPosition,
        comment: textValue(column.comment),
      },
      parent,
      classifications: {
        names: inGlue.reduce<readonly string[]>((names, each) => names.concat(each.classifications), []),
        whole: whole && inGlue.length > 0,
      },
      curation: inGlue[0] && (inGlue[0].curation ?? UNCURATED),
    };
  });
  return { containers, table, columns };
}

/** The table or view that a qualified name stands for. */
export function parseUnityName(qualifiedName: string): { kind: Relation["kind"]; name: UnityName } | undefined {
  const plain = qualifiedName.replaceAll("%7B", "{").replaceAll("%7D", "}");
  const match = /^databricks:\/\/[^/]+\/catalogs\/([^/]+)\/schemas\/([^/]+)\/(table|view)s\/([^/]+)$/.exec(plain);
  if (!match) return undefined;
  const [, catalog = "", schema = "", kind, name = ""] = match;
  return { kind: kind === "view" ? "view" : "table", name: { catalog, schema, name } };
}

export function containerAssets(
  metastoreId: string,
  { names, optional }: UnityTypes,
  name: SchemaName,
): [Asset, Asset, Asset] {
  const container = (
    role: UnityRole,
    qualifiedName: string,
    attributes: Attributes,
    above?: [string, Asset],
  ): Asset => ({
    typeName: names[role],
    qualifiedName: escapeBraces(qualifiedName),
    upkeep: "create-only",
    optional,
    attributes,
    parent: above && { attribute: above[0], target: nameOf(above[1]) },
  });
  const metastore = container("metastore", `databricks://${metastoreId}`, { name: metastoreId });
  const catalogPath = `${metastore.qualifiedName}/catalogs/${name.catalog}`;
  const catalog = container("catalog", catalogPath, { name: name.catalog }, ["metastore", metastore]);
  const schemaPath = `${catalogPath}/schemas/${name.schema}`;
  return [metastore, catalog, container("schema", schemaPath, { name: name.schema }, ["catalog", catalog])];
}

/** A Delta table's columns are in its log, which we do not read. Glue's copy of them stands in. */
function columnsOf(
  source: InventoryTable,
  relation: Relation,
): readonly { name: string; type: string; comment?: string }[] {
  if (isDelta(relation) && relation.columns.length === 0) return source.columns;
  return relation.columns.map(({ name, type, comment }) => ({ name, type: formatType(type), comment }));
}
