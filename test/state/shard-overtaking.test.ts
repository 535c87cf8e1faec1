import { expect, onTestFinished, test } from "vitest";
import { shardOf } from "../../src/catalog/shard.js";
import { bringBack, type Change, dropFirst, reads, renamed, table, view } from "../access/changes.js";
import { GovernedEstate } from "../access/governed-estate.js";
import { mappingsOf, snapshotOf } from "../access/reading.js";
import { FaultyTarget } from "../change/faulty-target.js";
import { get, grantsOf, tablesIn } from "../change/unity-contents.js";
import { interleave } from "./baton.js";

interface Meeting {
  readonly settled: readonly Change[];
  /** A database, and what its shard finds changed. */
  readonly slow: readonly [string, ...Change[]];
  /** Likewise, for a shard whose whole pass falls between two calls of the slow one. */
  readonly quick: readonly [string, ...Change[]];
}

/** Yields the target once for each call after which the quick pass can fall, with a way to let the shards settle. */
async function* meetings({ settled, slow, quick }: Meeting) {
  for (let [calls, more] = [2, true]; more; calls++) {
    const [estate, target] = [new GovernedEstate(), new FaultyTarget()];
    onTestFinished(() => target.close());
    const source = { snapshot: () => snapshotOf(estate) };
    const edit = (changes: readonly Change[]): void => {
      for (const change of changes) change(estate);
    };
    const passOf = (database: string) => (pause: () => Promise<void>) =>
      target.syncShard(source, shardOf(database, 5), pause);
    const settle = async (): Promise<void> => {
      for (const database of "abcabc") await passOf(database)(async () => {});
    };
    target.mappings = mappingsOf(estate);
    edit(settled);
    await target.sync(source);
    const [[first, ...before], [second, ...meanwhile]] = [slow, quick];
    edit(before);
    more = false;
    const stints = [
      { who: 0, calls },
      { who: 1, calls: 100 },
    ];
    await interleave([passOf(first), passOf(second)], stints, (who, stint) => {
      if (stint === stints[1]) edit(meanwhile);
      else if (!stint && who === 0) more = true;
    });
    yield { unity: target.unity, at: `after ${calls} calls`, edit, settle };
  }
}

test("a view is not opened while another shard turns the view below it to a closed table", async () => {
  const settled = [table("a.t"), table("a.secret"), view("a.v0", "a.t"), view("c.v1", "a.v0"), reads("a.t", "a.v0")];
  const [open, turn] = [reads("a.t", "a.v0", "c.v1"), view("a.v0", "a.secret")];
  for (const meeting of [
    { settled, slow: ["c", open], quick: ["a", turn] },
    { settled, slow: ["a", turn], quick: ["c", view("a.v0", "a.t"), open] },
  ] as const) {
    for await (const { unity, at } of meetings(meeting)) {
      const turned = get(unity, "tables/main.ab.v0").view_definition.includes("secret");
      expect(turned ? grantsOf(unity, "main.c.v1") : [], at).toEqual([]);
    }
  }
});

test("a grant that the old shard makes during a rename is still known for ours", async () => {
  const meeting = {
    settled: [table("a.t"), table("c.other")],
    slow: ["c", renamed("c.t")],
    quick: ["a", renamed("a.t"), reads("a.t")],
  } as const;
  for await (const { unity, at, edit, settle } of meetings(meeting)) {
    edit([renamed("c.t"), reads()]);
    await settle();
    expect(grantsOf(unity, "main.c.t"), at).toEqual([]);
  }
});

test("a shard does not drop a table that another has found again under a new name", async () => {
  for await (const { unity, at, settle } of meetings({
    settled: [table("a.t")],
    slow: ["a", dropFirst],
    quick: ["b", bringBack("b.t")],
  })) {
    await settle();
    expect([...tablesIn(unity, "ab").keys()], at).toEqual(["t"]);
  }
});

test("a shard does not take over a table while its old shard is making it anew", async () => {
  const meeting = {
    settled: [table("a.t")],
    slow: ["a", renamed("a.t", { id: "int" })],
    quick: ["b", renamed("b.t")],
  } as const;
  for await (const { unity, at, settle } of meetings(meeting)) {
    await settle();
    expect(get(unity, "tables/main.ab.t").properties["unglue.source"], at).toContain(":b.t");
  }
});

test("a USE that one shard revokes as another grants it is still known for ours", async () => {
  const settled = [table("a.t"), table("c.other"), reads("a.t")];
  for await (const { unity, at, edit, settle } of meetings({
    settled,
    slow: ["a", reads()],
    quick: ["c", reads("c.other")],
  })) {
    edit([reads()]);
    await settle();
    expect(get(unity, "permissions/catalog/main").privilege_assignments ?? [], at).toEqual([]);
  }
});
