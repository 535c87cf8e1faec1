import fc from "fast-check";
import { expect, test } from "vitest";
import { NOTHING_YET } from "../../src/catalog/current.js";
import { EVERYTHING } from "../../src/catalog/glob.js";
import { sourceKey } from "../../src/catalog/name.js";
import type { Snapshot } from "../../src/catalog/source.js";
import type { Mappings } from "../../src/config/mappings.js";
import { toSnapshot } from "../../src/glue/snapshot.js";
import { create } from "../../src/plan/create.js";
import { follow } from "../../src/plan/follow.js";
import type { ObjectPlan, Rules } from "../../src/plan/plan.js";
import { standingOf } from "../../src/plan/standing.js";
import { translateAll } from "../../src/sync/translate-all.js";
import { anyEdit, editsOf, GovernedEstate } from "../access/governed-estate.js";
import { mappingsOf, snapshotOf } from "../access/reading.js";
import { ALL_SHAPES } from "../translate/shapes/all.js";
import { MAPPINGS } from "./faulty-target.js";

const RULES = {
  policy: { drift: "report", deletes: "keep", allow: [], maxRemovalPercent: 10 },
  ownerId: "default",
  caller: NOTHING_YET.caller,
  adopt: [],
  grantsAbove: new Map(),
  mapLocation: String,
} satisfies Rules;

/** What is sent, and what is saved. The order of a record's members counts, since records are compared as text. */
const effectsOf = ({ status, changes, findings, before, after, access }: ObjectPlan) => ({
  ...JSON.parse(JSON.stringify({ status, changes, findings, before, granted: access?.granted })),
  after: JSON.stringify(after),
});

async function expectAlike(snapshot: Snapshot, mappings: Mappings): Promise<number> {
  const wanted = (await translateAll(snapshot, mappings, EVERYTHING, new Map())).tables.filter((each) => !each.refusal);
  for (const desired of wanted) {
    const subject = { desired, holding: { key: sourceKey(desired), found: [] }, depth: "listed" } as const;
    const byDiff = follow(subject, desired, standingOf(subject, RULES.ownerId), RULES);
    expect(effectsOf(create(subject, desired, RULES))).toEqual(effectsOf(byDiff));
  }
  return wanted.length;
}

test("a new table of any shape is planned as a diff against nothing would plan it", async () => {
  const whole = <T>(items: T[]) => ({ items, whole: true });
  const items = ALL_SHAPES.map(({ name, entries }) => {
    const [entry = {}, ...partitions] = [entries(`db.${name}`)].flat();
    return { name, entry, partitions: whole(partitions), findings: [] };
  });
  const databases = whole([{ name: "db", entry: { Name: "db" }, tables: whole(items), findings: [] }]);
  const tables = ALL_SHAPES.flatMap(({ rule, name }) => (rule ? { match: `db.${name}`, ...rule } : []));
  const snapshot = toSnapshot({ databases, filtered: false, findings: [] });
  expect(await expectAlike(snapshot, { ...MAPPINGS, tables })).toBeGreaterThan(20);
});

test("so is one with tags, masks and grants, and a view over it", async () => {
  const edits = fc.tuple(
    fc.array(editsOf("create"), { minLength: 2 }),
    fc.array(anyEdit, { maxLength: 20, size: "max" }),
  );
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(edits, async (lists) => {
      const estate = new GovernedEstate();
      for (const edit of lists.flat()) estate.apply(edit);
      compared += await expectAlike(snapshotOf(estate), mappingsOf(estate));
    }),
    { numRuns: 200, seed: 1 },
  );
  expect(compared).toBeGreaterThan(400);
});
