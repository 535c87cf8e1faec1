import { createHash, hash } from "node:crypto";

/** A short fingerprint of plain data. The order of an object's keys counts. */
export function digest(value: unknown, length = 16): string {
  return hash("sha256", JSON.stringify(value)).slice(0, length);
}

/** Likewise of texts that need not be in memory all at once. */
export function digestOfTexts(texts: Iterable<string>, length = 16): string {
  const sum = createHash("sha256");
  for (const text of texts) sum.update(`${text.length}:${text}`);
  return sum.digest("hex").slice(0, length);
}
