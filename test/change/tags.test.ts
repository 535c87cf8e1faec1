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

test("a column that left while tags were unread is tagged anew when it comes back", async () => {
  const { estate, target, tags, unread } = await start();
  estate.apply({ edit: "dropColumn", table: 0, n: 0 });
  await target.sync(unread);
  estate.apply({ edit: "reuseName", table: 0, n: 6 });

  await target.sync(estate);

  expect(tags()).toEqual({ pii: "one" });
});

test("a tag that someone changed is still drift after a pass that could not read Glue's tags", async () => {
  const { estate, target, unread } = await start();
  target.unity.execute("ALTER TABLE main.db.x0 ALTER COLUMN a SET TAGS ('pii' = 'none')");
  await target.sync(estate, [], true);

  await target.sync(unread);

  expect((await target.sync(estate))?.summary).toMatchObject({ withheld: 1 });
});

test("a raw table gets its view's tag back when Glue undoes a change that a crash left half made", async () => {
  const { estate, target } = await start();
  estate.apply({ edit: "format", table: 0, n: 4 });
  estate.apply({ edit: "tag", table: 0, n: 1 });
  await target.sync(estate);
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
  const { estate, target } = await start();
  estate.apply({ edit: "format", table: 0, n: 4 });
  estate.apply({ edit: "tag", table: 0, n: 1 });
  await target.sync(estate);
  target.unity.execute(`ALTER VIEW main.db.x0 ${edit}`);
  await target.sync(estate, [], true);
  estate.apply({ edit: "tag", table: 0, n });

  await target.sync(estate);

  expect(tagsOf(target.unity, "tables", "main.db.x0__raw")).toEqual(tags);
});
