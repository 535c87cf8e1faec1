import { type Finding, finding } from "../catalog/finding.js";
import { parseSourceKey, sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import type { Grant } from "../catalog/relation.js";
import { isEverything } from "../catalog/rights.js";
import { followsGlue } from "../catalog/status.js";
import { keyOf, type Planned } from "./estate.js";
import { grantsToLose } from "./exposure.js";
import { describeGrants } from "./others-access.js";
import { type Rules, showsAnew } from "./plan.js";
import { heldBack, planObject } from "./plan-object.js";
import { hasGrant } from "./policies.js";
import { relationsOf, type Subject, unclaimedOf } from "./subject.js";
import { unclaimedFinding } from "./unclaimed.js";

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
    const index = (handles: (view: Subject) => readonly string[]): ViewsAbove["byKey"] =>
      groupBy(
        views.flatMap((view) => handles(view).map((handle) => ({ handle, view }))),
        ({ handle }) => handle,
      );
    this.byKey = index(({ reading }) => reading?.opens ?? []);
    this.byName = index(({ reading }) => [...(reading?.names.keys() ?? [])]);
  }

  /** The same plan, or one that holds the object back. */
  guarded(planned: Planned): Planned {
    if (this.byKey.size + this.byName.size === 0 || planned.subject.obstacle) return planned;
    const why = showsAnew(planned.plan) && (this.takesName(planned) ?? this.opens(planned));
    return why ? heldBack(planned, { status: "withheld", finding: why }, this.rules) : planned;
  }

  private takesName({ subject }: Planned): Finding | undefined {
    const { desired, holding } = subject;
    if (!desired) return undefined;
    const label = unityLabel(desired.target);
    if ([...holding.found, ...relationsOf(holding)].some(({ name }) => unityLabel(name) === label)) return undefined;
    const misled = this.byName.get(label)?.find(({ view }) => !this.means(view, label, subject))?.view;
    return (
      misled &&
      underView(
        `The view ${labelOf(misled)} reads the name ${label}, and means another table by it`,
        "Sync that view first, with any override edited to match, or give this table another name.",
      )
    );
  }

  private means(view: Subject, label: string, table: Subject): boolean {
    const meant = view.reading?.names.get(label);
    const known = meant ? [meant] : (view.holding.record?.reads?.reads.map(sourceKey) ?? []);
    if (known.includes(keyOf(table)) || known.includes(table.holding.key)) return true;
    // Glue may have turned the view from the one table to the other. It cannot follow until that has the name.
    const wanted = view.desired?.derivation;
    if (wanted?.names[label] !== keyOf(table)) return false;
    const turned = !meant || (wanted.whole && !wanted.reads.map(sourceKey).includes(meant));
    return turned && followsGlue(planObject(view, this.rules)?.status ?? "withheld");
  }

  private opens({ subject: { desired, holding } }: Planned): Finding | undefined {
    // The same files show the same rows, wherever their copy lies.
    if (desired?.sourceLocation && desired.sourceLocation === holding.record?.sourceLocation) return undefined;
    const mayRead = ({ principal }: Grant): boolean | undefined =>
      desired?.access?.grantees.some(
        (each) => each.principal === principal && isEverything(each.reads) && !each.unproven,
      );
    for (const { view } of this.byKey.get(holding.key) ?? []) {
      const reader = view.holding.record?.granted?.find((grant) => !mayRead(grant) && !this.revokes(view, grant));
      if (reader) {
        return underView(
          `Through the view ${labelOf(view)}, ${reader.principal} would see its new rows, and is not known to be allowed them`,
          "Sync the two together, with all that they read and with Lake Formation read whole.",
        );
      }
      const doubt = unclaimedOf(view.holding).find((grant) => !mayRead(grant));
      if (doubt && !this.rules.policy.allow.includes("unclaimed-grants"))
        return unclaimedFinding(`The view ${labelOf(view)} reads it, and there ${describeGrants([doubt])}`);
    }
    return undefined;
  }

  private revokes(view: Subject, grant: Grant): boolean {
    return view.obstacle?.status !== "failed" && hasGrant(grantsToLose(view, this.rules), grant);
  }
}

function underView(message: string, wayOn: string): Finding {
  return finding(
    "hazard",
    `${message}. Withheld without --allow under-view`,
    `${wayOn} Or run with --allow under-view`,
  );
}

/** Only one that this pass looked for, and did not find, is sure not to. */
function mayStandAsView({ desired, gone, holding, obstacle }: Subject): boolean {
  const missing = (desired || gone) && obstacle?.status !== "failed" && holding.found.length === 0;
  return (holding.record?.reads !== undefined || unclaimedOf(holding).length > 0) && !missing;
}

function labelOf({ holding }: Subject): string {
  return sourceLabel(parseSourceKey(holding.key));
}
