import type { Stowage } from "../catalog/shelf.js";
import { type Entry, isEntry } from "./raw.js";

/** A column is three texts: its name, type and comment. Where it has more, the name is empty and the type is its JSON. */
const TEXTS = 3;

/** A table's entry is read in each step of a pass, and is mostly columns. They follow its JSON, as plain texts. */
export const asTableEntry: Stowage<Entry> = {
  put(entry, shelf) {
    const { StorageDescriptor: descriptor } = entry;
    const columns: unknown[] = isEntry(descriptor) && Array.isArray(descriptor.Columns) ? descriptor.Columns : [];
    const rest =
      columns.length > 0 ? { ...entry, StorageDescriptor: { ...(descriptor as Entry), Columns: [] } } : entry;
    const texts = [JSON.stringify(rest)];
    for (const column of columns) {
      if (isPlain(column)) texts.push(column.Name, column.Type, column.Comment ?? "");
      else texts.push("", JSON.stringify(column), "");
    }
    return shelf.putTexts(texts);
  },
  get(shelf, slot) {
    const texts = shelf.get(slot) as string[];
    const entry: { StorageDescriptor: { Columns: unknown[] } } = JSON.parse(texts[0] ?? "");
    for (let at = 1; at < texts.length; at += TEXTS) {
      const Name = texts[at];
      const Type = texts[at + 1] ?? "";
      const Comment = texts[at + 2];
      entry.StorageDescriptor.Columns.push(
        Name ? (Comment ? { Name, Type, Comment } : { Name, Type }) : JSON.parse(Type),
      );
    }
    return entry;
  },
};

function isPlain(column: unknown): column is { Name: string; Type: string; Comment?: string } {
  if (!isEntry(column) || !column.Name || !column.Type) return false;
  for (const member in column) {
    const value = column[member];
    if (!(member === "Name" || member === "Type" || member === "Comment") || typeof value !== "string" || !value)
      return false;
  }
  return true;
}
