import { UNTYPED } from "../catalog/data-type.js";
import { isRaw } from "../catalog/marker.js";
import { groupBy } from "../catalog/order.js";
import { type Column, isDelta, type Relation, type TextMap } from "../catalog/relation.js";
import { type Detail, parseDetail } from "./fields.js";

type Edit = Detail & { readonly value: string | undefined };

/** Sets details by field name. An undefined value removes one, and what a relation has no place for is passed over. */
export function patch(
  relations: readonly Relation[],
  values: Iterable<readonly [string, string | undefined]>,
): Relation[] {
  const edits: Edit[] = [];
  for (const [field, value] of values) {
    const detail = parseDetail(field);
    if (detail) edits.push(Object.assign(detail, { value }));
  }
  if (edits.length === 0) return [...relations];
  const byColumn = groupBy(edits, (edit) => edit.column);
  const own = byColumn.get(undefined) ?? [];
  return relations.map((relation) => {
    // A policy that goes by a tag must catch the raw table as well as its view.
    const table = { ...relation, tags: patchMap(relation.tags, own, "tag") };
    if (isRaw(relation)) return table;
    const columns = withTaggedColumns(relation, edits).map((column) => {
      const its = byColumn.get(column.name.toLowerCase());
      if (!its) return column;
      const comment = isDelta(relation) ? undefined : patchComment(column.comment, its);
      return {
        name: column.name,
        type: column.type,
        comment,
        tags: patchMap(column.tags ?? {}, its, "tag"),
        mask: column.mask,
      };
    });
    if (isDelta(relation)) return { ...table, columns };
    const properties = patchMap(relation.properties, own, "property");
    return { ...table, columns, properties, comment: patchComment(relation.comment, own) };
  });
}

/** Only its log knows a Delta table's columns, so one that is tagged is taken to exist. */
function withTaggedColumns(relation: Relation, edits: readonly Edit[]): readonly Column[] {
  if (!isDelta(relation)) return relation.columns;
  const names = new Set(
    edits.flatMap(({ kind, column, value }) => (kind === "tag" && column && value !== undefined ? [column] : [])),
  );
  for (const { name } of relation.columns) names.delete(name.toLowerCase());
  return [...relation.columns, ...[...names].map((name): Column => ({ name, type: UNTYPED }))];
}

function patchComment(comment: string | undefined, edits: readonly Edit[]): string | undefined {
  const edit = edits.find(({ kind }) => kind === "comment");
  return edit ? edit.value : comment;
}

function patchMap(map: TextMap, edits: readonly Edit[], kind: "tag" | "property"): TextMap {
  if (!edits.some((edit) => edit.kind === kind)) return map;
  const entries = new Map(Object.entries(map));
  for (const edit of edits) {
    if (edit.kind !== kind) continue;
    if (edit.value === undefined) entries.delete(edit.key);
    else entries.set(edit.key, edit.value);
  }
  return Object.fromEntries(entries);
}
