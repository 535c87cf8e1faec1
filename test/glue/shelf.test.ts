import fc from "fast-check";
import { expect, test } from "vitest";
import { parseType } from "../../src/catalog/parse-type.js";
import { Shelf } from "../../src/catalog/shelf.js";
import { asRelations } from "../../src/catalog/stowed-relations.js";
import { asTableEntry } from "../../src/glue/stowed-entry.js";

/** With the shelf's separator, half a surrogate pair, and what looks like JSON or a type. */
const text = fc.string({
  unit: fc.constantFrom("a", "é", "😀", "\x1f", "\ud800", "{", '"', "\n", "int"),
  maxLength: 3,
});
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

test("a list of texts comes back as it was", () => {
  const shelf = new Shelf();
  fc.assert(
    fc.property(fc.array(text), (texts) => void expect(shelf.get(shelf.putTexts(texts).slot)).toEqual(texts)),
    { numRuns: 2000, examples: [[[]], [[""]], [["", ""]], [["\ud83d", "\ude00"]]] },
  );
});

test("a table's entry comes back as it was, however odd its columns", () => {
  const member = fc.oneof({ weight: 5, arbitrary: text }, fc.constantFrom(null, 7, {}, ["a"]));
  const column = fc.record({ Name: member, Type: member, Comment: member, Parameters: member }, { requiredKeys: [] });
  const sound = fc.record({ Name: text, Type: text, Comment: text }, { requiredKeys: ["Name", "Type"] });
  const Columns = fc.oneof(fc.array(fc.oneof(sound, column, member)), member);
  const StorageDescriptor = fc.oneof(fc.record({ Columns, Location: text }, { requiredKeys: [] }), member);
  const shelf = new Shelf();
  fc.assert(
    fc.property(fc.record({ Name: text, StorageDescriptor }, { requiredKeys: [] }), (entry) => {
      expect(asTableEntry.get(shelf, asTableEntry.put(entry, shelf).slot)).toEqual(plain(entry));
    }),
    { numRuns: 2000 },
  );
});

test("each relation comes back with its own columns, their tags and their masks", () => {
  const type = fc
    .constantFrom("int", "timestamp_ntz", "decimal(9,2)", "array<struct<a:char(3)>>", "what?")
    .map(parseType);
  const tags = fc.record({ pii: text });
  const mask = fc.record({ function: text, columns: fc.array(text) });
  const column = fc.record({ name: text, type, comment: text, tags, mask }, { requiredKeys: ["name", "type"] });
  const view = fc.record({ kind: fc.constant("view"), query: text, columns: fc.array(column) });
  const shelf = new Shelf();
  fc.assert(
    fc.property(fc.array(view, { maxLength: 3 }), (relations) => {
      expect(asRelations.get(shelf, asRelations.put(relations, shelf).slot)).toEqual(plain(relations));
    }),
    { numRuns: 1000 },
  );
});
