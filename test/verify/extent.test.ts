import { expect, test } from "vitest";
import { timeKeys } from "../../src/verify/extent.js";
import type { Pair } from "../../src/verify/pairs.js";

const TEXT = { kind: "string" };

test.each([
  ["day month year", "year month day"],
  ["region hour dt", "dt hour"],
  ["event_day event_month event_year", "event_year event_month event_day"],
  ["day year_month", "year_month day"],
  ["load_date report_year", "load_date report_year"],
  ["year month day hour_utc", "year month day hour_utc"],
  ["year month date", "year month date"],
  ["region shard", "region shard"],
])("partitions keyed by %s are newer by %s", (declared, ordered) => {
  const keys = declared.split(" ").map((label) => ({ label, type: { expected: TEXT, actual: TEXT } }) as Pair);

  expect(timeKeys(keys).map(({ label }) => label)).toEqual(ordered.split(" "));
});
