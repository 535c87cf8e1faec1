import { type DataType, formatType, isComplex } from "./data-type.js";
import { onDemand } from "./on-demand.js";
import { parseType } from "./parse-type.js";
import type { Column, ExternalTable, Relation, View } from "./relation.js";
import { asJson, type Shelf, type Stowage, stowing } from "./shelf.js";

/** A column is three texts: its name, type and comment. Where it has more, the name is empty and the type is its JSON. */
const TEXTS = 3;

export const asColumns: Stowage<readonly Column[]> = {
  slots: 1,
  put(columns, shelf) {
    const texts: string[] = [];
    for (const column of columns) {
      const { name, type, comment, tags, mask } = column;
      if (!name || comment === "" || mask || (tags && Object.keys(tags).length > 0))
        texts.push("", JSON.stringify(column), "");
      else texts.push(name, typeText(type), comment ?? "");
    }
    return shelf.putTexts(texts);
  },
  get: (shelf, slot) => columnsAt(shelf, slot),
};

function columnsAt(shelf: Shelf, slot: number, from = 0, to?: number): Column[] {
  const texts = shelf.get(slot) as string[];
  const columns: Column[] = [];
  for (let at = from * TEXTS; at < (to === undefined ? texts.length : to * TEXTS); at += TEXTS) {
    const name = texts[at];
    const type = texts[at + 1] ?? "";
    columns.push(name ? { name, type: typeOf(type), comment: texts[at + 2] || undefined } : JSON.parse(type));
  }
  return columns;
}

function typeText(type: DataType): string {
  return isComplex(type) || type.kind === "unknown" ? JSON.stringify(type) : formatType(type);
}

function typeOf(text: string): DataType {
  return text.startsWith("{") ? JSON.parse(text) : parseType(text);
}

const stowTable = stowing<ExternalTable>({ columns: asColumns });
const stowView = stowing<View>({ columns: asColumns, query: asJson() });

/** For a relation whose name and marks are read often. Only what grows with its columns goes on the shelf. */
export function stowedRelation(relation: Relation, shelf: Shelf): Relation {
  return relation.kind === "table" ? stowTable(relation, shelf) : stowView(relation, shelf);
}

interface Span {
  readonly shelf: Shelf;
  readonly slot: number;
  readonly from: number;
  readonly to: number;
}

const withColumns = onDemand<Span, Pick<Relation, "columns">>({
  columns: ({ shelf, slot, from, to }: Span) => columnsAt(shelf, slot, from, to),
});

/** Most readers of an estate's relations want only names and paths, so the columns lie apart, and only their count here. */
export const asRelations: Stowage<readonly Relation[]> = {
  slots: 2,
  put(relations, shelf) {
    const ticket = shelf.put(relations.map((each) => [{ ...each, columns: undefined }, each.columns.length]));
    asColumns.put(([] as Column[]).concat(...relations.map(({ columns }) => columns)), shelf);
    return ticket;
  },
  get(shelf, slot) {
    let to = 0;
    return (shelf.get(slot) as [Relation, number][]).map(([outline, count]) => {
      to += count;
      return withColumns(outline, { shelf, slot: slot + 1, from: to - count, to });
    });
  },
};
