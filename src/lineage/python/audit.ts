import type { Remark } from "../../catalog/workload.js";
import { type Audited, type Frame, HOLE, isSecretName } from "../flow.js";
import { numberOf, text, UNKNOWN, type Value } from "./value.js";

/**
 * Lineage passes over what it does not know. An audit notes each such place, so that a trace with no doubts is all
 * that the script does.
 */
export class Audit implements Audited {
  readonly doubts: Remark[] = [];
  readonly checks: { line: number; rules: string; frame: Frame }[] = [];
  commits = false;

  doubt(line: number, what: string): void {
    this.doubts.push({ line, what });
  }

  /** What is held under the name of a secret counts as not known, and so reaches no query. */
  screened(name: string, value: Value): Value {
    if (!isSecretName(name)) return value;
    if (value.kind === "text") return text(HOLE);
    // A small number, as in `salt_buckets = 8`, is a count.
    const isLong = Math.abs(numberOf(value) ?? 0) >= 1000;
    return value.kind === "list" || value.kind === "dict" || isLong ? UNKNOWN : value;
  }
}
