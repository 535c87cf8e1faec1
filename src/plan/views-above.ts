import { finding } from "../catalog/finding.js";
import { parseSourceKey, sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { Grant } from "../catalog/relation.js";
import { isEverything } from "../catalog/rights.js";
import { relationIdentifier } from "../sql/quote.js";
import { keyOf, type Planned } from "./estate.js";
import { standingReads } from "./exposure.js";
import { type Rules, showsAnew } from "./plan.js";
import { heldBack, planRestore } from "./plan-object.js";
import { hasGrant } from "./policies.js";
import type { Subject } from "./subject.js";

/** A table's name as our queries spell it. */
const QUOTED_NAME = /(?:`(?:[^`]|``)+`\.){2}`(?:[^`]|``)+`/g;

/**
 * Guards the views that stand in Unity Catalog against changes below them. A view goes by names and reads with its
 * owner's rights, and it may be one that this pass will not touch: out of scope, unreadable, blocked or released.
 */
export class ViewsAbove {
  /** By the key of each object that they read, however indirectly. */
  private readonly byKey: Map<string, { readonly view: Subject }[]>;
  /** By each name in their queries. */
  private readonly byName: Map<string, { readonly view: Subject }[]>;

  constructor(
    subjects: readonly Subject[],
    private readonly rules: Rules,
  ) {
    const views = rules.policy.allow.includes("under-view") ? [] : subjects.filter(mayStandAsView);
    const readsBelow = standingReads(subjects);
    const index = (handles: (view: Subject) => readonly string[]): ViewsAbove["byKey"] =>
      groupBy(
        views.flatMap((view) => handles(view).map((handle) => ({ handle, view }))),
        ({ handle }) => handle,
      );
    this.byKey = index(({ holding }) => (holding.record?.granted ? readsBelow(holding.key) : []));
    this.byName = index(({ holding }) => holding.record?.fields?.query?.match(QUOTED_NAME) ?? []);
  }

  /** The same plan, or one that holds the object back. */
  guarded(planned: Planned): Planned {
    if (this.byKey.size + this.byName.size === 0 || planned.subject.obstacle) return planned;
    const objection = showsAnew(planned.plan) && (this.takesName(planned) ?? this.opens(planned));
    if (!objection) return planned;
    const [message, wayOn] = objection;
    const why = finding(
      "hazard",
      `${message}. Withheld without --allow under-view`,
      `${wayOn} Or run with --allow under-view`,
    );
    return heldBack(planned, { status: "withheld", finding: why }, this.rules);
  }

  private takesName({ subject }: Planned): Objection | undefined {
    const { desired, holding } = subject;
    if (!desired || holding.found.some(({ name }) => unityLabel(name) === unityLabel(desired.target))) return undefined;
    const keys = [keyOf(subject), holding.key];
    const means = ({ desired: wanted, holding: { record } }: Subject): boolean =>
      [record?.reads, wanted?.derivation].some((each) => each?.reads.some((name) => keys.includes(sourceKey(name))));
    const misled = this.byName.get(relationIdentifier(desired.target))?.find(({ view }) => !means(view))?.view;
    return (
      misled && [
        `The view ${labelOf(misled)} reads the name ${unityLabel(desired.target)}, and means another table by it`,
        "Sync that view first, or drop it in Unity Catalog.",
      ]
    );
  }

  private opens({ subject: { desired, holding } }: Planned): Objection | undefined {
    // The same files show the same rows, wherever their copy lies.
    if (desired?.sourceLocation && desired.sourceLocation === holding.record?.sourceLocation) return undefined;
    const mayRead = ({ principal }: Grant): boolean | undefined =>
      desired?.access?.grantees.some(
        (each) => each.principal === principal && isEverything(each.reads) && !each.unproven,
      );
    for (const { view } of this.byKey.get(holding.key) ?? []) {
      const reader = view.holding.record?.granted?.find((grant) => !mayRead(grant) && !this.revokes(view, grant));
      if (!reader) continue;
      return [
        `Through the view ${labelOf(view)}, ${reader.principal} would see its new rows, and is not known to be allowed them`,
        "Sync the two together, with all that they read and with Lake Formation read whole.",
      ];
    }
    return undefined;
  }

  /** Such a revoke is made before anything changes below the view: see exposure.ts. */
  private revokes(view: Subject, grant: Grant): boolean {
    const { access } = view.obstacle?.status === "failed" ? { access: undefined } : planRestore(view, this.rules);
    return access !== undefined && !hasGrant(access.granted, grant);
  }
}

type Objection = readonly [message: string, wayOn: string];

/** Only one that this pass looked for, and did not find, is sure not to. */
function mayStandAsView({ desired, gone, holding, obstacle }: Subject): boolean {
  const missing = (desired || gone) && obstacle?.status !== "failed" && holding.found.length === 0;
  return holding.record?.reads !== undefined && !missing;
}

function labelOf({ holding }: Subject): string {
  return sourceLabel(parseSourceKey(holding.key));
}
