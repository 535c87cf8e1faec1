import { expect, onTestFinished, test } from "vitest";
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
async function startDecoded() {
  const started = await start();
  started.estate.apply({ edit: "format", table: 0, n: 4 });
  started.estate.apply({ edit: "tag", table: 0, n: 1 });
  await started.target.sync(started.estate);
  return started;
}

test("a column that left while tags were unread is tagged anew when it comes back", async () => {
  const { estate, target, tags, unread } = await start();
  estate.apply({ edit: "dropColumn", table: 0, n: 0 });
  await target.sync(unread);
  estate.apply({ edit: "reuseName", table: 0, n: 6 });

  await target.sync(estate);

  expect(tags()).toEqual({ pii: "one" });
});

test.each([
  "ALTER VIEW main.db.x0 SET TAGS ('tier' = 'none')",
  "ALTER VIEW main.db.x0 UNSET TAGS ('tier')",
  "ALTER TABLE main.db.x0__raw UNSET TAGS ('tier')",
  "ALTER TABLE main.db.x0 ALTER COLUMN a SET TAGS ('pii' = 'none')",
  "ALTER TABLE main.db.x0 ALTER COLUMN a UNSET TAGS ('pii')",
])("%s is still drift after a pass that could not read Glue's tags", async (edit) => {
  const { estate, target, unread } = await startDecoded();
  target.unity.execute(edit);
  await target.sync(estate, [], true);

  await target.sync(unread);

  expect((await target.sync(estate))?.summary).toMatchObject({ withheld: 1 });
  expect(target.sent).toEqual([]);
});

test("a raw table gets its view's tag back when Glue undoes a change that a crash left half made", async () => {
  const { estate, target } = await startDecoded();
  estate.apply({ edit: "tag", table: 0, n: 2 });
  await target.sync(estate, [{ at: 1, anyCall: false, fault: "death" }]);
  expect(target.sent).toEqual([expect.stringContaining("x0__raw")]);
  estate.apply({ edit: "tag", table: 0, n: 1 });

  await target.sync(estate);

  expect(tagsOf(target.unity, "tables", "main.db.x0__raw")).toEqual({ tier: "one" });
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
        expect.objectContaining({ message: "Edited in Unity Catalog: tag:tier." }),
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
