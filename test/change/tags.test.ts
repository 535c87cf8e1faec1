import { describe, expect, onTestFinished, test } from "vitest";
import { FaultyTarget } from "./faulty-target.js";
import { RandomEstate } from "./random-estate.js";
import { tagsOf } from "./unity-contents.js";

/** One synced table, whose column `a` is tagged. */
async function start() {
  const [estate, target] = [new RandomEstate(), new FaultyTarget()];
  onTestFinished(() => target.close());
  estate.apply({ edit: "create", table: 0, n: 6 });
  await target.sync(estate);
  const tags = () => tagsOf(target.unity, "columns", "main.db.x0.a");
  expect(tags()).toEqual({ pii: "one" });
  return { estate, target, tags, unread: { snapshot: () => estate.snapshot("tags") } };
}

/** The same as a view over a raw table, both tagged `tier`. */
async function startDecoded(tier = 1) {
  const started = await start();
  started.estate.apply({ edit: "format", table: 0, n: 4 });
  started.estate.apply({ edit: "tag", table: 0, n: tier });
  await started.target.sync(started.estate);
  return started;
}

const tagsOfBoth = ({ unity }: FaultyTarget) =>
  ["x0", "x0__raw"].map((name) => tagsOf(unity, "tables", `main.db.${name}`));

test("a column that left while tags were unread is tagged anew when it comes back", async () => {
  const { estate, target, tags, unread } = await start();
  estate.apply({ edit: "dropColumn", table: 0, n: 0 });
  await target.sync(unread);
  estate.apply({ edit: "reuseName", table: 0, n: 6 });

  await target.sync(estate);

  expect(tags()).toEqual({ pii: "one" });
});

test.each([
  ["ALTER VIEW main.db.x0 SET TAGS ('tier' = 'none')", "decoded"],
  ["ALTER VIEW main.db.x0 UNSET TAGS ('tier')", "decoded"],
  ["ALTER TABLE main.db.x0__raw UNSET TAGS ('tier')", "decoded"],
  ...["native", "decoded"].flatMap((read) => [
    ["ALTER TABLE main.db.x0 ALTER COLUMN a SET TAGS ('pii' = 'none')", read],
    ["ALTER TABLE main.db.x0 ALTER COLUMN a UNSET TAGS ('pii')", read],
  ]),
])("%s on a %s table is still drift after a pass that could not read Glue's tags", async (edit, read) => {
  const { estate, target, unread } = await (read === "native" ? start() : startDecoded());
  target.unity.execute(edit);
  await target.sync(estate, [], true);

  await target.sync(unread);

  expect((await target.sync(estate))?.summary).toMatchObject({ withheld: 1 });
  expect(target.sent).toEqual([]);
});

const TIERS = [{}, { tier: "one" }, { tier: "it's two" }];
const HALF_MADE = [0, 1, 2].flatMap((from) =>
  [0, 1, 2].filter((to) => to !== from).flatMap((to) => [0, 1, 2].map((last) => ({ from, to, last }))),
);

describe.each([false, true])("a crash between a raw table's tag and its view's, then unread tags: %s", (isUnread) => {
  test.each(HALF_MADE)(
    "both end with Glue's tag, which goes from $from to $to to $last",
    async ({ from, to, last }) => {
      const { estate, target, unread } = await startDecoded(from);
      estate.apply({ edit: "tag", table: 0, n: to });
      await target.sync(estate, [{ at: 1, anyCall: false, fault: "death" }]);
      expect(target.sent).toEqual([expect.stringContaining("x0__raw")]);
      if (isUnread) {
        await target.sync(unread);
        expect(target.sent).toEqual([expect.stringContaining(" SET TAGS")]);
      }
      estate.apply({ edit: "tag", table: 0, n: last });

      await target.sync(estate);

      expect(tagsOfBoth(target)).toEqual([TIERS[last], TIERS[last]]);
      expect((await target.plan(estate)).summary).toEqual({ "in-sync": 2 });
    },
  );
});

test.each([
  ["UNSET TAGS ('tier')", 0, {}],
  ["SET TAGS ('tier' = 'it\\'s two')", 2, { tier: "it's two" }],
])("a raw table follows when Glue comes round to someone's %s on its view", async (edit, n, tags) => {
  const { estate, target } = await startDecoded();
  target.unity.execute(`ALTER VIEW main.db.x0 ${edit}`);
  await target.sync(estate, [], true);
  estate.apply({ edit: "tag", table: 0, n });

  await target.sync(estate);

  expect(tagsOf(target.unity, "tables", "main.db.x0__raw")).toEqual(tags);
});

test.each(["UNSET TAGS ('tier')", "SET TAGS ('tier' = 'none')"])(
  "someone's %s on a raw table is drift, in ordinary passes too, until it is reverted",
  async (edit) => {
    const { estate, target } = await startDecoded();
    target.unity.execute(`ALTER TABLE main.db.x0__raw ${edit}`);

    for (const full of [true, false]) {
      const table = (await target.sync(estate, [], full))?.objects.find(({ name }) => name === "x0");
      expect(table?.status).toBe("withheld");
      expect(table?.findings).toContainEqual(
        expect.objectContaining({
          message: "Edited in Unity Catalog: tag:tier. Look at the tags of main.db.x0__raw too.",
        }),
      );
      expect(target.sent).toEqual([]);
    }
    target.policy = { ...target.policy, drift: "revert" };
    await target.sync(estate);

    expect(tagsOf(target.unity, "tables", "main.db.x0__raw")).toEqual({ tier: "one" });
    expect((await target.plan(estate)).summary).toEqual({ "in-sync": 2 });
  },
);

test("a view follows when Glue comes round to someone's edit of its raw table's tag", async () => {
  const { estate, target } = await startDecoded();
  target.unity.execute("ALTER TABLE main.db.x0__raw UNSET TAGS ('tier')");
  await target.sync(estate, [], true);
  estate.apply({ edit: "tag", table: 0, n: 0 });

  await target.sync(estate);

  expect(target.sent).toEqual([expect.stringMatching(/^ALTER VIEW .* UNSET TAGS/)]);
});

test("a tag that others put on a raw table alone is left there, and is no drift", async () => {
  const { estate, target } = await startDecoded();
  target.unity.execute("ALTER TABLE main.db.x0__raw SET TAGS ('steward' = 'finance')");

  expect((await target.sync(estate, [], true))?.summary).toEqual({ "in-sync": 2 });
  expect(target.sent).toEqual([]);
});

test("after a lost state, a raw table gets the tag that it lacks", async () => {
  const { estate, target } = await startDecoded();
  target.unity.execute("ALTER TABLE main.db.x0__raw UNSET TAGS ('tier')");
  await target.loseState();

  await target.sync(estate);

  expect(tagsOf(target.unity, "tables", "main.db.x0__raw")).toEqual({ tier: "one" });
});

test("an edit of a raw table's tag holds nothing back when the table turns native", async () => {
  const { estate, target } = await startDecoded();
  target.unity.execute("ALTER TABLE main.db.x0__raw UNSET TAGS ('tier')");
  await target.sync(estate, [], true);
  estate.apply({ edit: "format", table: 0, n: 0 });
  estate.apply({ edit: "tag", table: 0, n: 2 });

  expect((await target.sync(estate))?.summary).toEqual({ applied: 1, "in-sync": 1 });
  expect(tagsOf(target.unity, "tables", "main.db.x0")).toEqual(TIERS[2]);
});

test.each([0, 1, 2])("a view that was dropped returns with Glue's tag %i, as does its raw table", async (n) => {
  const { estate, target } = await startDecoded();
  target.unity.execute("DROP VIEW main.db.x0");
  estate.apply({ edit: "tag", table: 0, n });
  await target.sync(estate);
  target.policy = { ...target.policy, drift: "revert" };

  await target.sync(estate);

  expect(tagsOfBoth(target)).toEqual([TIERS[n], TIERS[n]]);
});

test("a schema's tag that someone took off is still drift after a pass that could not read Glue's tags", async () => {
  const { estate, target, unread } = await start();
  const tags = { values: new Map([["tier", "one"]]), whole: true };
  const { databases, ...rest } = estate.snapshot();
  const items = databases.items.map((database) => ({ ...database, tags }));
  const tagged = { snapshot: () => ({ ...rest, databases: { ...databases, items } }) };
  await target.sync(tagged);
  target.unity.execute("ALTER SCHEMA main.db UNSET TAGS ('tier')");
  await target.sync(tagged, [], true);

  await target.sync(unread);

  expect((await target.sync(tagged))?.summary).toMatchObject({ withheld: 1 });
  expect(target.sent).toEqual([]);
});
