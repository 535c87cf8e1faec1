import fc from "fast-check";
import { expect, test } from "vitest";
import { EVERYTHING } from "../../src/catalog/glob.js";
import { statementsOf } from "../acceptance/world.js";
import { FAULTS, FaultyTarget, type Injection } from "./faulty-target.js";
import { addForeignTables, PeoplesWork } from "./peoples-work.js";
import { glueEdits, RandomEstate } from "./random-estate.js";
import { contentsOf, grantsOf } from "./unity-contents.js";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

const injections: fc.Arbitrary<Injection> = fc
  .record({ at: fc.nat(79), anyCall: fc.boolean(), fault: fc.constantFrom(...FAULTS) })
  .map((each) => (each.anyCall ? each : { ...each, at: each.at % 16 }));

const rounds = fc.record({
  edits: fc.array(glueEdits, { maxLength: 5 }),
  faults: fc.array(injections, { maxLength: 3 }),
  full: fc.boolean(),
  gap: fc.constantFrom(undefined, undefined, undefined, "tables", "partitions", "tags"),
  next: fc.constantFrom("nothing", "grant", "grant", "settle", "guard", "lose-state", "mirrored", "released"),
  table: fc.nat(3),
});

test("any changes and faults end as a fresh sync would, with people's work intact", async () => {
  let faultsMet = 0;
  const property = fc.asyncProperty(
    fc.array(fc.nat(23), { minLength: 1, maxLength: 3 }),
    fc.array(rounds, { minLength: 1, maxLength: 10 }),
    async (first, story) => {
      const [estate, target, fresh] = [new RandomEstate(), new FaultyTarget(), new FaultyTarget()];
      const people = new PeoplesWork(target.unity, estate);
      target.afterStatement = () => people.expectGuarded();
      const settle = async (): Promise<void> => {
        const report = await target.sync(estate);
        expect(report?.objects.filter(({ status }) => status !== "in-sync" && status !== "applied")).toEqual([]);
        people.expectKept();
      };
      try {
        for (const n of first) estate.apply({ edit: "create", table: 0, n });
        for (const { edits, faults, full, gap, next, table } of story) {
          for (const edit of edits) people.edit(edit);
          await target.sync({ snapshot: () => estate.snapshot(gap) }, faults, full);
          if (next === "grant") people.grantAndTag(estate.at(table));
          else if (next !== "nothing") await settle();
          if (next === "guard") people.guard(estate.at(table));
          if ((next === "mirrored" || next === "released") && estate.tables.length > 0) {
            await target.cutover(estate, "db", next, faults);
            await target.sync(estate, [], full);
            await target.cutover(estate, "db", "relocated", faults);
            // A cutover that was refused is called off, and what a crash leaves of that is a sync's work.
            if (faults.some(({ fault }) => fault === "refusal")) await target.sync(estate);
            await target.cutover(estate, "db", "relocated");
            await settle();
          }
          if (next !== "lose-state") continue;
          await target.loseState();
          await settle();
          expect(target.sent).toEqual([]);
        }
        await settle();

        addForeignTables(fresh.unity);
        await fresh.sync(estate);
        expect(contentsOf(target.unity, "db")).toEqual(contentsOf(fresh.unity, "db"));
        const plan = await target.plan(estate);
        expect(statementsOf(plan.objects)).toEqual([]);
        expect(Object.keys(plan.summary)).toEqual(["in-sync"]);
        faultsMet += target.faultsMet;
      } finally {
        await Promise.all([target.close(), fresh.close()]);
      }
    },
  );
  await fc.assert(property, RUNS);
  expect(faultsMet).toBeGreaterThan(RUNS.numRuns);
}, 3_600_000);

test("a rename that a crash cut short is still one table after it moves", async () => {
  const [estate, target] = [new RandomEstate(), new FaultyTarget()];
  estate.apply({ edit: "create", table: 0, n: 0 });
  await target.sync(estate);
  target.unity.execute("GRANT SELECT ON TABLE main.db.x0 TO analysts");
  estate.apply({ edit: "rename", table: 0, n: 0 });
  await target.sync(estate, [{ at: 0, anyCall: false, fault: "death" }]);
  estate.apply({ edit: "relocate", table: 0, n: 0 });

  await target.sync(estate);

  expect(grantsOf(target.unity, "main.db.x1")).toEqual(["analysts SELECT"]);
  await target.close();
});

test("nor does it count as gone in a pass that leaves its new name out", async () => {
  for (let at = 0; at < 6; at++) {
    const [estate, target] = [new RandomEstate(), new FaultyTarget()];
    estate.apply({ edit: "create", table: 0, n: 0 });
    await target.sync(estate);
    target.unity.execute("GRANT SELECT ON TABLE main.db.x0 TO analysts");
    estate.apply({ edit: "rename", table: 0, n: 0 });
    await target.sync(estate, [{ at, anyCall: false, fault: "death" }]);

    target.scope = { include: ["db.x0"], exclude: [] };
    await target.sync(new RandomEstate());
    expect(grantsOf(target.unity, "main.db.x0"), `death at ${at}`).toEqual(["analysts SELECT"]);
    target.scope = EVERYTHING;
    await target.sync(estate);

    expect(grantsOf(target.unity, "main.db.x1"), `death at ${at}`).toEqual(["analysts SELECT"]);
    await target.close();
  }
});
