import { FINDING_CODES, type Finding, type FindingCode } from "../catalog/finding.js";
import { compareText } from "../catalog/order.js";
import type { Outcome } from "../catalog/outcome.js";
import { isUnlisted } from "./caveats.js";
import { STANDINGS } from "./progress.js";
import { labelOf } from "./words.js";

/** One cause, and what it stands in the way of. Objects go by their places in the report. */
export interface Blocker {
  readonly code: FindingCode;
  readonly meaning: string;
  readonly remedy: string;
  /** Those that have no other cause. */
  readonly freed: readonly number[];
  /** Those that have another cause too. */
  readonly shared: readonly number[];
  /** Views that read one of the freed, directly or through other views. */
  readonly waiting: readonly number[];
}

const WITHHOLDING: ReadonlySet<FindingCode> = new Set(["drift", "hazard", "columns-hidden"]);
/** How a `view-dependency` message names the end of its chain. */
const LAST_LINK = /^(?:.*, which|It) reads (.+), which is [\w-]+ \([\w-]+\)\.$/s;

/** Those that would free the most come first. */
export function blockersOf(objects: readonly Outcome[]): Blocker[] {
  const held = objects.flatMap((object, at) => {
    const causes = causesOf(object);
    return causes.length > 0 ? { object, at, causes, codes: [...new Set(causes.map(({ code }) => code))] } : [];
  });
  const byLabel = new Map(held.map((each) => [labelOf(each.object), each]));
  const groups = new Map<FindingCode, Record<"freed" | "shared" | "waiting", number[]>>();
  for (const each of held) {
    // A view stands under the cause of what it reads, since that is where the work is.
    const root = rootOf(each, byLabel);
    for (const code of root.codes) {
      const group = groups.get(code) ?? { freed: [], shared: [], waiting: [] };
      groups.set(code, group);
      group[root.codes.length > 1 ? "shared" : root === each ? "freed" : "waiting"].push(each.at);
    }
  }
  const gain = ({ freed, waiting }: Blocker): number => freed.length + waiting.length;
  return [...groups]
    .map(([code, group]) => ({ code, ...explained(code), ...group }))
    .sort((a, b) => gain(b) - gain(a) || b.shared.length - a.shared.length || compareText(a.code, b.code));
}

function causesOf(object: Outcome): Finding[] {
  const standing = isUnlisted(object) ? "stuck" : STANDINGS[object.status];
  if (standing !== "stuck" && standing !== "withheld") return [];
  const { findings } = object;
  const reasons = findings.filter(
    ({ severity, code }) => severity === "error" || (standing === "withheld" && WITHHOLDING.has(code)),
  );
  return reasons.length > 0 ? reasons : findings.filter(({ severity }) => severity === "warning");
}

function rootOf<T extends { readonly causes: readonly Finding[] }>(start: T, byLabel: ReadonlyMap<string, T>): T {
  const seen = new Set<T>();
  for (let each = start; !seen.has(each); ) {
    seen.add(each);
    const [only, ...others] = each.causes;
    const waits = only?.code === "view-dependency" && others.length === 0;
    const next = waits ? byLabel.get(LAST_LINK.exec(only.message)?.[1] ?? "") : undefined;
    if (!next) return each;
    each = next;
  }
  return start;
}

/** The state can hold a code that another version wrote. */
function explained(code: FindingCode): Pick<Blocker, "meaning" | "remedy"> {
  const { meaning, remedy } = FINDING_CODES[code] ?? { meaning: "", remedy: "See each object's own finding." };
  return { meaning, remedy };
}
