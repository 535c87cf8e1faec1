import fc from "fast-check";
import { expect, test } from "vitest";
import { EVERYTHING } from "../../src/catalog/glob.js";
import type { Report } from "../../src/report/report.js";
import { statementsOf } from "../acceptance/world.js";
import { FAULTS, FaultyTarget, type Injection } from "./faulty-target.js";
import { addForeignTables, PeoplesWork } from "./peoples-work.js";
import { editsOf, type GlueEdit, glueEdits, RandomEstate } from "./random-estate.js";
import { RUNS } from "./runs.js";
import { contentsOf, grantsOf, tablesIn } from "./unity-contents.js";

const injections: fc.Arbitrary<Injection> = fc
  .record({ at: fc.nat(79), anyCall: fc.boolean(), fault: fc.constantFrom(...FAULTS) })
  .map((each) => (each.anyCall ? each : { ...each, at: each.at % 16 }));

const NEXT = ["nothing", "grant", "grant", "meddle", "meddle", "settle", "guard", "lose-state", "mirrored", "released"];

const roundsOf = (edits: fc.Arbitrary<GlueEdit>) =>
  fc.record({
    edits: fc.array(edits, { maxLength: 5 }),
    faults: fc.array(injections, { maxLength: 3 }),
    full: fc.boolean(),
    gap: fc.constantFrom(undefined, undefined, undefined, "tables", "partitions", "tags"),
    next: fc.constantFrom(...NEXT),
    table: fc.nat(11),
    /** Whether an event comes, for each table in turn. With none, the pass is a scheduled one. */
    events: fc.option(fc.array(fc.boolean(), { minLength: 1, maxLength: 3 }), { nil: undefined, freq: 2 }),
  });

/** Among all edits, those that bear on each other seldom meet. So some stories have only a few kinds. */
const STORIES = {
  "any changes": glueEdits,
  "changes of partitions": editsOf(
    ...(["addPartition", "movePartition", "dropPartition", "swapPartitions", "addMonth", "moveAllOrBack"] as const),
    ...(["moveAllOrBack", "keys", "relocate", "descend", "ascend", "format"] as const),
  ),
  "changes of columns": editsOf(
    "dropColumn",
    "renameColumn",
    "reuseName",
    "capitalise",
    "columnTag",
    "columnComment",
    "format",
  ),
  "trades of names and folders": editsOf(
    "swapNames",
    "swapFolders",
    "takeName",
    "takeFolder",
    "create",
    "drop",
    "rename",
    "tag",
  ),
};

async function freshContents(estate: RandomEstate): Promise<unknown> {
  const fresh = new FaultyTarget();
  addForeignTables(fresh.unity);
  await fresh.sync(estate);
  const contents = contentsOf(fresh.unity, "db");
  await fresh.close();
  return contents;
}

/** Does as the remedy says for tables that wait for each other. */
async function syncPastCircles(
  target: FaultyTarget,
  estate: RandomEstate,
  revert: boolean,
  full: boolean,
): Promise<Report | undefined> {
  const { policy } = target;
  if (revert) target.policy = { ...policy, drift: "revert" };
  let report = await target.sync(estate, [], full);
  for (const _ of estate.tables) {
    const stuck = report?.objects.find(({ findings }) => findings.some(({ remedy }) => remedy.includes("traded")));
    if (!stuck) break;
    for (const [name, { table_type }] of tablesIn(target.unity, "db")) {
      if (name.replace(/__raw$/, "") === stuck.name)
        target.unity.execute(`DROP ${table_type === "VIEW" ? "VIEW" : "TABLE"} main.db.${name}`);
    }
    target.policy = { ...policy, drift: "revert" };
    report = await target.sync(estate, [], full);
  }
  target.policy = policy;
  return report;
}

test.each(Object.entries(STORIES))(
  "%s and faults end as a fresh sync would, with people's work intact",
  async (_, edits) => {
    let [faultsMet, editsMade] = [0, 0];
    const property = fc.asyncProperty(
      fc.array(fc.nat(23), { minLength: 1, maxLength: 3 }),
      fc.array(roundsOf(edits), { minLength: 1, maxLength: 10 }),
      async (first, story) => {
        const [estate, target] = [new RandomEstate(), new FaultyTarget()];
        const people = new PeoplesWork(target.unity, estate);
        target.afterStatement = () => people.expectGuarded();
        let [meddled, unseen] = [false, false];
        const settle = async (): Promise<void> => {
          const report = await syncPastCircles(target, estate, meddled, unseen);
          [meddled, unseen] = [false, false];
          expect(report?.objects.filter(({ status }) => status !== "in-sync" && status !== "applied")).toEqual([]);
          people.expectKept();
          expect(contentsOf(target.unity, "db")).toEqual(await freshContents(estate));
        };
        try {
          for (const n of first) estate.apply({ edit: "create", table: 0, n });
          for (const { edits, faults, full, gap, next, table, events } of story) {
            for (const edit of edits) people.edit(edit);
            const source = { snapshot: () => estate.snapshot(gap) };
            const hints = estate.tables
              .filter((_, at) => events?.[at % events.length])
              .map(({ name }) => ({ database: "db", name }));
            await (events ? target.hinted(source, hints, faults) : target.sync(source, faults, full));
            if (next === "grant") people.grantAndTag(estate.at(table));
            else if (next === "meddle") {
              if (people.meddle(estate.at(table), table >> 1)) [meddled, editsMade] = [true, editsMade + 1];
              // From this reading on, the state must remember the drift. A table whose place is taken is not read.
              const report = await target.sync(estate, [], true);
              const outcome = report?.objects.find(({ name }) => name === estate.at(table)?.name);
              unseen ||= outcome?.findings.some(({ code }) => code.endsWith("-taken")) ?? false;
            } else if (next !== "nothing") await settle();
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

          const plan = await target.plan(estate);
          expect(statementsOf(plan.objects)).toEqual([]);
          expect(Object.keys(plan.summary)).toEqual(["in-sync"]);
          faultsMet += target.faultsMet;
        } finally {
          await target.close();
        }
      },
    );
    await fc.assert(property, RUNS);
    expect(faultsMet).toBeGreaterThan(RUNS.numRuns);
    expect(editsMade).toBeGreaterThan(RUNS.numRuns / 3);
  },
  3_600_000,
);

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

test("the pass that finishes a move also gives the old path to the table that waits for it", async () => {
  const [estate, target] = [new RandomEstate(), new FaultyTarget()];
  estate.apply({ edit: "create", table: 0, n: 0 });
  await target.sync(estate);
  estate.apply({ edit: "create", table: 0, n: 0 });
  estate.apply({ edit: "takeFolder", table: 1, n: 0 });
  await target.sync(estate, [{ at: 1, anyCall: false, fault: "death" }]);
  expect(target.sent).toEqual([expect.stringMatching(/^DROP TABLE/)]);

  expect((await target.sync(estate))?.summary).toEqual({ applied: 2, "in-sync": 1 });
  await target.close();
});
