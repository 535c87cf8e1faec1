import { type DataType, formatType, isComplex } from "./data-type.js";
import { parseType } from "./parse-type.js";
import type { Column, ExternalTable, Relation, View } from "./relation.js";
import { asJson, type Shelf, type Stowage, stowing } from "./shelf.js";

/** A column is three texts: its name, type and comment. Where it has more, the name is empty and the type is its JSON. */
const TEXTS = 3;

/** These types are one letter each, which takes no memory to read back. */
const COMMON = ["string", "bigint", "int", "double", "boolean", "date", "timestamp"].map(parseType);
const A = "a".charCodeAt(0);
const LETTERS = new Map(COMMON.map(({ kind }, at) => [kind, String.fromCharCode(A + at)]));

const asColumns: Stowage<readonly Column[]> = {
  put: (columns, shelf) => shelf.putTexts(withColumns([], columns)),
  get(shelf, slot) {
    const texts = shelf.get(slot) as string[];
    return columnsIn(texts, 0, texts.length / TEXTS);
  },
};

/** A relation's JSON comes first. Its query and columns, which are most of it, follow as plain texts. */
export const asRelations: Stowage<readonly Relation[]> = {
  put(relations, shelf) {
    const texts: string[] = [];
    for (const relation of relations) {
      const query = relation.kind === "view" ? relation.query : undefined;
      texts.push(JSON.stringify(Object.assign({}, relation, { columns: relation.columns.length, query: query && "" })));
      texts.push(query ?? "");
      withColumns(texts, relation.columns);
    }
    return shelf.putTexts(texts);
  },
  get(shelf, slot) {
    const texts = shelf.get(slot) as string[];
    const relations: Relation[] = [];
    for (let at = 0; at < texts.length; ) {
      const relation = JSON.parse(texts[at] ?? "");
      if (relation.kind === "view") relation.query = texts[at + 1];
      relation.columns = columnsIn(texts, at + 2, relation.columns);
      at += 2 + TEXTS * relation.columns.length;
      relations.push(relation);
    }
    return relations;
  },
};

function withColumns(texts: string[], columns: readonly Column[]): string[] {
  for (const column of columns) {
    const { name, type, comment, tags, mask } = column;
    if (!name || comment === "" || mask || (tags && Object.keys(tags).length > 0))
      texts.push("", JSON.stringify(column), "");
    else texts.push(name, typeText(type), comment ?? "");
  }
  return texts;
}

function columnsIn(texts: readonly string[], from: number, count: number): Column[] {
  const columns: Column[] = [];
  for (let at = from; columns.length < count; at += TEXTS) {
    const name = texts[at];
    const type = texts[at + 1] ?? "";
    columns.push(name ? { name, type: typeOf(type), comment: texts[at + 2] || undefined } : JSON.parse(type));
  }
  return columns;
}

function typeText(type: DataType): string {
  return (
    LETTERS.get(type.kind) ?? (isComplex(type) || type.kind === "unknown" ? JSON.stringify(type) : formatType(type))
  );
}

function typeOf(text: string): DataType {
  if (text.length === 1) return COMMON[text.charCodeAt(0) - A] as DataType;
  return text.startsWith("{") ? JSON.parse(text) : parseType(text);
}

const stowTable = stowing<ExternalTable>({ columns: asColumns });
const stowView = stowing<View>({ columns: asColumns, query: asJson() });

/** For a relation whose name and marks are read often. Only what grows with its columns goes on the shelf. */
export function stowedRelation(relation: Relation, shelf: Shelf): Relation {
  return relation.kind === "table" ? stowTable(relation, shelf) : stowView(relation, shelf);
}
