import type { Applied } from "../catalog/applied.js";
import { finding } from "../catalog/finding.js";
import { parseSourceKey, sourceKey, sourceLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { fallsTo, type Shard, shardLabel, shardOf } from "../catalog/shard.js";
import { dependencyObstacle, hasWaiting } from "./dependencies.js";
import { keyOf, type Planned } from "./estate.js";
import { exposuresOf } from "./exposure.js";
import type { Change, Rules } from "./plan.js";
import type { DatabasePlan } from "./plan-database.js";
import { heldBack, planObject } from "./plan-object.js";
import { standingOf } from "./standing.js";
import type { Subject } from "./subject.js";
import { firstToUse, planUsage, USAGE_KEY, type UsagePlan } from "./usage.js";

/**
 * One shard's part of a plan for the whole estate. Every shard plans every object, so all agree on clashes, order and
 * the brake. But it plans the others' from the listings and the state alone, and counts on none of their statements.
 */
export class Share {
  private readonly planned = new Map<string, Planned>();
  private readonly standing = new Map<string, Planned>();

  constructor(
    private readonly shard: Shard | undefined,
    private readonly rules: Rules,
  ) {}

  /** The other shards' objects, as they stand now. */
  get others(): Planned[] {
    return [...this.standing.values()];
  }

  has(subject: Subject): boolean {
    return !this.shard || this.hasKey(keyOf(subject));
  }

  /** Plans another shard's object, which must come before any view that reads it. */
  observe(subject: Subject): Planned | undefined {
    const plan = planObject(subject, this.rules);
    if (!plan) return undefined;
    this.planned.set(keyOf(subject), { subject, plan });
    this.standing.set(keyOf(subject), asItStands({ subject, plan }, this.rules));
    return { subject, plan };
  }

  /** Holds a view back until the other shards have made what it reads. */
  awaiting(planned: Planned): Planned {
    if (!this.shard || dependencyObstacle(planned, this.planned)) return planned;
    const lacking = planned.subject.desired?.derivation?.reads.find((name) => {
      const other = this.standing.get(sourceKey(name));
      return other && dependencyObstacle(planned, new Map([[sourceKey(name), other]]));
    });
    return lacking ? this.held(planned, sourceKey(lacking), "which it reads, up to date") : planned;
  }

  /** Its own objects. One that another shard's view would expose waits until that view has lost its grants. */
  objects(all: readonly Planned[]): readonly Planned[] {
    if (!this.shard) return all;
    const own = all.filter(({ subject }) => this.has(subject));
    const inHand = new Map(exposuresOf(own, this.rules).map(({ view, below }) => [view, below]));
    const readers = new Map<string, string>();
    for (const { view, below } of exposuresOf(all, this.rules)) {
      for (const key of below) if (!inHand.get(view)?.includes(key)) readers.set(key, keyOf(view.subject));
    }
    return own.map((planned) => {
      const view = readers.get(keyOf(planned.subject));
      return view ? this.held(planned, view, "which reads it and must lose grants first, up to date") : planned;
    });
  }

  /** A catalog or schema that it shares is created by whichever shard comes first, with the very same statement. */
  databases(all: readonly DatabasePlan[]): readonly DatabasePlan[] {
    if (!this.shard) return all;
    const own = all.filter(({ key }) => this.hasKey(key));
    const creates = groupBy(
      all.flatMap(({ creates }) => [...creates]),
      ([, label]) => firstToUse(own, label),
    );
    return own.map((plan) => {
      const needed = creates.get(plan);
      if (plan.status === "failed" || !needed) return plan;
      const changes = [
        ...needed.map(([step]): Change => ({ kind: step.kind, differences: [], steps: [step] })),
        ...plan.changes.filter(({ steps }) => !steps.some((step) => plan.creates.has(step))),
      ];
      return {
        ...plan,
        status: plan.status === "in-sync" ? "pending" : plan.status,
        creates: new Map(needed),
        changes,
      };
    });
  }

  /** It grants the USE that its own objects need. A USE is revoked once no shard needs it, by one of them. */
  usage(own: readonly Planned[], databases: readonly DatabasePlan[], records: ReadonlyMap<string, Applied>): UsagePlan {
    if (!this.shard) return planUsage(own, records, this.rules);
    const others = [...this.planned.values()].map((each) => ({ ...each, plan: { ...each.plan, after: undefined } }));
    const whole = planUsage([...own, ...others], records, this.rules);
    // A table that is renamed into another shard keeps its key for a while, and that shard may change its record any time.
    const overtaken = own.filter(({ subject }) => subject.obstacle?.overtaken);
    const theirs = new Set([...others, ...overtaken].map(({ subject }) => subject.holding.key));
    const isOwn = (key: string): boolean => key === USAGE_KEY || (this.hasKey(key) && !theirs.has(key));
    const ownRecords = new Map([...records].filter(([key]) => isOwn(key)));
    const needed = new Set(planUsage(own, ownRecords, this.rules).steps.map(({ sql }) => sql));
    const steps = whole.steps.filter(({ kind, sql, on }) =>
      kind === "grant" ? needed.has(sql) : this.hasKey((firstToUse(databases, on) ?? databases[0])?.key ?? ""),
    );
    return { ...whole, steps };
  }

  private hasKey(key: string): boolean {
    return fallsTo(this.shard, parseSourceKey(key).database);
  }

  private held(planned: Planned, key: string, why: string): Planned {
    const name = parseSourceKey(key);
    const other = shardLabel(shardOf(name.database, this.shard?.count ?? 1));
    const waiting = finding("shard-waiting", `Shard ${other} has yet to bring ${sourceLabel(name)}, ${why}.`);
    return heldBack(planned, { status: "withheld", finding: waiting }, this.rules);
  }
}

/** A drop still counts as planned, so that every shard's brake weighs the same. */
function asItStands({ subject, plan }: Planned, { ownerId }: Rules): Planned {
  if (!subject.desired || plan.status === "released") return { subject, plan };
  const halfMade = (subject.holding.record?.intent?.creating.length ?? 0) > 0;
  const relations = halfMade ? [] : standingOf(subject, ownerId).current;
  // A table's plan says little here, since it was made without the partitions.
  const settled = plan.status === "in-sync" && subject.desired.kind === "view" && !hasWaiting(subject);
  const status = settled ? "in-sync" : "withheld";
  return { subject, plan: { status, changes: [], findings: plan.findings, relations } };
}
