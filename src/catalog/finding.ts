import { ACCESS_CODES } from "./findings/access-codes.js";
import type { Severity } from "./findings/code-table.js";
import { CUTOVER_CODES } from "./findings/cutover-codes.js";
import { FACTORY_CODES } from "./findings/factory-codes.js";
import { LINEAGE_CODES } from "./findings/lineage-codes.js";
import { PLAN_CODES } from "./findings/plan-codes.js";
import { PURVIEW_CODES } from "./findings/purview-codes.js";
import { SOURCE_CODES } from "./findings/source-codes.js";
import { TABLE_CODES } from "./findings/table-codes.js";
import { VIEW_CODES } from "./findings/view-codes.js";
import { detached } from "./shelf.js";

export const FINDING_CODES = {
  ...SOURCE_CODES,
  ...TABLE_CODES,
  ...VIEW_CODES,
  ...ACCESS_CODES,
  ...PLAN_CODES,
  ...CUTOVER_CODES,
  ...LINEAGE_CODES,
  ...PURVIEW_CODES,
  ...FACTORY_CODES,
};

export type FindingCode = keyof typeof FINDING_CODES;

/** Something that the user should know about an object or a pass. */
export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  readonly message: string;
  readonly remedy: string;
}

/** The code's own remedy stands unless one is given that fits the case better. */
export function finding(code: FindingCode, message: string, remedy: string = FINDING_CODES[code].remedy): Finding {
  return { code, severity: FINDING_CODES[code].severity, message, remedy };
}

const POOL_SIZE = 1000;

/** Gives a function that makes a finding fit to keep. Most of an estate's are the same few, and equal ones become one. */
export function findingPool(): (each: Finding) => Finding {
  const pool = new Map<string, Finding>();
  return (each) => {
    const known = pool.get(each.message);
    if (known?.code === each.code && known.severity === each.severity && known.remedy === each.remedy) return known;
    if (pool.size === POOL_SIZE) pool.clear();
    const kept = detached(each);
    pool.set(kept.message, kept);
    return kept;
  };
}
