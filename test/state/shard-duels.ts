import fc from "fast-check";
import { bringBack, type Change, dropFirst, reads, renamed, table, view } from "../access/changes.js";
import { type Race, shardFaults } from "./shard-race.js";

const all =
  (...changes: Change[]): Change =>
  (estate) => {
    for (const change of changes) change(estate);
  };
const onlyId =
  (label: string): Change =>
  (estate) => {
    const [DatabaseName, Name] = label.split(".");
    estate.permissions = [];
    estate.permit(0, { TableWithColumns: { DatabaseName, Name, ColumnNames: ["id"] } });
  };

const TABLES = all(table("a.t"), table("a.secret"), table("c.other"));
const STACK = all(view("a.v0", "a.t"), view("c.v1", "a.v0"));

/** Whose shards meet, what they have settled on, what gives the first work, and what Glue does while it is at that work. */
const DUELS = {
  "a grant, and a rename": ["ac", reads(), reads("a.t"), all(renamed("c.t"), reads())],
  "a grant, and a rename that keeps it": ["ac", reads(), reads("a.t"), all(renamed("c.t"), onlyId("c.t"))],
  "a revoke, and a rename": ["ac", reads("a.t"), reads(), renamed("c.t")],
  "a mask, and a rename with a new column": [
    "ac",
    reads("a.t"),
    onlyId("a.t"),
    all(renamed("c.t", { note: "string" }), onlyId("c.t")),
  ],
  "a new column, and a rename": [
    "ac",
    reads("a.t"),
    renamed("a.t", { note: "string" }),
    all(renamed("c.t"), onlyId("c.t")),
  ],
  "a re-create, and a rename": ["ac", reads("a.t"), renamed("a.t", { id: "int" }), all(renamed("c.t"), reads())],
  "a rename, and another": ["cb", reads("a.t"), all(renamed("c.t"), reads("c.t")), all(renamed("b.u"), onlyId("b.u"))],
  "a rename, and its undoing": [
    "ca",
    reads("a.t"),
    all(renamed("c.t"), reads("c.t")),
    all(renamed("a.t"), onlyId("a.t")),
  ],
  "a rename within a schema, and its undoing": [
    "ba",
    reads("a.t"),
    all(renamed("b.t"), reads("b.t")),
    all(renamed("a.t"), onlyId("a.t")),
  ],
  "a drop, and a return under the same name": [
    "ab",
    reads("a.t"),
    all(dropFirst, reads()),
    all(bringBack("b.t"), reads("b.t")),
  ],
  "a drop, and a return elsewhere": ["ac", reads("a.t"), all(dropFirst, reads()), all(bringBack("c.t"), reads("c.t"))],
  "a grant, and a rename within a schema": ["ab", reads(), reads("a.t"), all(renamed("b.t"), onlyId("b.t"))],
  "a revoke, and a rename within a schema": ["ab", onlyId("a.t"), reads(), all(renamed("b.t"), reads("b.t"))],
  "a wider grant, and a rename within a schema": [
    "ab",
    onlyId("a.t"),
    reads("a.t"),
    all(renamed("b.t", { note: "string" }), onlyId("b.t")),
  ],
  "a re-create, and a rename within a schema": [
    "ab",
    reads("a.t"),
    renamed("a.t", { id: "int" }),
    all(renamed("b.t"), onlyId("b.t")),
  ],
  "the last revoke, and a grant elsewhere": ["ac", reads("a.t"), reads(), reads("c.other")],
  "the first grant, and its move elsewhere": ["ca", reads(), reads("c.other"), reads("a.t")],
  "a grant on a view, and a new query below it": [
    "ca",
    all(STACK, reads("a.t", "a.v0")),
    reads("a.t", "a.v0", "c.v1"),
    view("a.v0", "a.secret"),
  ],
  "a new query, and a grant on the view above it": [
    "ac",
    all(STACK, reads("a.t", "a.v0")),
    view("a.v0", "a.secret"),
    all(view("a.v0", "a.t"), reads("a.t", "a.v0", "c.v1")),
  ],
  "a new view, and a rename below it": [
    "cb",
    reads("a.t"),
    all(view("c.v1", "a.t"), reads("a.t", "c.v1")),
    all(renamed("b.u"), view("c.v1", "b.u")),
  ],
} satisfies Record<string, [databases: string, settled: Change, first: Change, second: Change]>;

/** Random edits seldom set two shards on one object, so these always do, and only the order of the calls is random. */
export const duels: fc.Arbitrary<Race & { name: string }> = fc
  .noBias(
    fc.record({
      name: fc.constantFrom(...(Object.keys(DUELS) as (keyof typeof DUELS)[])),
      calls: fc.integer({ min: 2, max: 32 }),
      rival: fc.integer({ min: 5, max: 50 }),
      faults: shardFaults,
      laps: fc.constantFrom(1, 2),
      rest: fc.array(fc.record({ who: fc.nat(5), calls: fc.integer({ min: 1, max: 12 }) }), { maxLength: 8 }),
    }),
  )
  .map(({ name, calls, rival, rest, ...heat }) => {
    const [order, settled, first, second] = DUELS[name];
    const stints = [
      { who: "abc".indexOf(order.charAt(0)), calls },
      { who: "abc".indexOf(order.charAt(1)), calls: rival, edit: second },
      ...rest,
    ];
    return { name, count: 5, first: [TABLES, settled], heats: [{ settle: true }, { ...heat, edits: [first], stints }] };
  });
