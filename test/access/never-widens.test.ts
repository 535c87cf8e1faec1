import fc from "fast-check";
import { expect, test } from "vitest";
import { RUNS } from "../change/runs.js";
import { hintedStories, lossStories, narrowStories, stories, tell } from "./story.js";

test("no statement shows anyone a cell that Lake Formation hides, and what is not withheld is equal", async () => {
  const met = new Map<string, number>();
  const meet = (what: string) => met.set(what, (met.get(what) ?? 0) + 1);

  await fc.assert(
    fc.asyncProperty(stories, (story) => tell(story, meet)),
    RUNS,
  );

  const wanted = ["mask", "row filter", "revoke", "modify", "raw table", "view", "fault", "others' grant", "withheld"];
  const rare = [...wanted, "equal", "equal in part"].filter((what) => (met.get(what) ?? 0) < RUNS.numRuns / 10);
  expect(rare, JSON.stringify([...met])).toEqual([]);
}, 3_600_000);

test("nor does one after a lost state, while it is not known which grants are ours", async () => {
  await fc.assert(
    fc.asyncProperty(lossStories, (story) => tell(story)),
    RUNS,
  );
}, 3_600_000);

test("nor does one in a pass that sees only a part of the estate", async () => {
  await fc.assert(
    fc.asyncProperty(narrowStories, (story) => tell(story)),
    RUNS,
  );
}, 3_600_000);

test("nor does one in a pass that events set off", async () => {
  let changes = 0;

  await fc.assert(
    fc.asyncProperty(hintedStories, (story) => tell(story, (what) => (changes += Number(what === "hinted change")))),
    RUNS,
  );

  expect(changes).toBeGreaterThan(RUNS.numRuns / 5);
}, 3_600_000);
