import fc from "fast-check";
import { expect, test } from "vitest";
import { FAULTS, FaultyTarget } from "./faulty-target.js";
import { RandomEstate } from "./random-estate.js";
import { RUNS } from "./runs.js";
import { tablesIn, tagsOf } from "./unity-contents.js";

const [NATIVE, DECODED] = [0, 4];

const sometimes = <T>(value: fc.Arbitrary<T>, outOf: number) =>
  fc.oneof({ arbitrary: value, weight: 1 }, { arbitrary: fc.constant(undefined), weight: outOf - 1 });

/** A tag takes two statements, so a fault must come early to fall between them. Stories of whole estates seldom get there. */
const rounds = fc.noBias(
  fc.record({
    tag: fc.nat(2),
    format: sometimes(fc.constantFrom(NATIVE, DECODED, DECODED), 5),
    meddle: sometimes(fc.constantFrom("x0", "x0__raw"), 6),
    fault: sometimes(
      fc.record({
        at: fc.constantFrom(0, 1, 1, 2, 2, 3, 5),
        anyCall: fc.constant(false),
        fault: fc.constantFrom(...FAULTS),
      }),
      2,
    ),
    unread: fc.boolean(),
    full: fc.boolean(),
  }),
);

test("a view and its raw table end with Glue's tag, and only someone's edit is called drift", async () => {
  let halfWritten = 0;
  const property = fc.asyncProperty(fc.array(rounds, { minLength: 2, maxLength: 8 }), async (story) => {
    const [estate, target] = [new RandomEstate(), new FaultyTarget()];
    const names = () => [...tablesIn(target.unity, "db").keys()];
    const tierOf = (name: string) => tagsOf(target.unity, "tables", `main.db.${name}`).tier;
    const tiers = () => new Set(names().map(tierOf));
    let meddled = false;
    try {
      estate.apply({ edit: "create", table: 0, n: DECODED });
      await target.sync(estate);
      for (const { tag, format, meddle, fault, unread, full } of story) {
        estate.apply({ edit: "tag", table: 0, n: tag });
        if (format !== undefined) estate.apply({ edit: "format", table: 0, n: format });
        if (meddle && names().includes(meddle) && tierOf(meddle)) {
          target.unity.execute(`ALTER TABLE main.db.${meddle} UNSET TAGS ('tier')`);
          meddled = true;
        }
        const source = { snapshot: () => estate.snapshot(unread ? "tags" : undefined) };
        const report = await target.sync(source, fault ? [fault] : [], full);
        if (!meddled && tiers().size > 1) halfWritten++;
        if (!meddled) expect(report?.summary.withheld).toBeUndefined();
        if (!fault && !unread && (!meddled || (full && !report?.summary.withheld)))
          expect(tiers()).toEqual(new Set([estate.at(0)?.tag]));
      }
      if (meddled) target.policy = { ...target.policy, drift: "revert" };
      await target.sync(estate, [], meddled);

      expect(tiers()).toEqual(new Set([estate.at(0)?.tag]));
      expect((await target.plan(estate)).summary).toEqual({ "in-sync": 2 });
    } finally {
      await target.close();
    }
  });
  const numRuns = RUNS.numRuns * 3;
  await fc.assert(property, { ...RUNS, numRuns });
  expect(halfWritten).toBeGreaterThan(numRuns / 20);
}, 3_600_000);
