import { createHash, hash } from "node:crypto";

/** A short fingerprint of plain data. The order of an object's keys counts. */
export function digest(value: unknown, length = 16): string {
  return hash("sha256", JSON.stringify(value)).slice(0, length);
}

/** The whole digest of a list that need not be in memory all at once. */
export function digestOfList(items: Iterable<unknown>): string {
  const sum = createHash("sha256");
  let before = "[";
  for (const item of items) {
    sum.update(before + JSON.stringify(item));
    before = ",";
  }
  return sum.update(before === "[" ? "[]" : "]").digest("hex");
}
