/** The kind of the state's notes that hold them: a `Verification[]` under each source key, newest first. */
export const VERIFICATIONS = "verifications";

/** Never a Unity table's label, which has dots. */
export const ATHENA = "athena";

/** Of those against Athena, and as many again of those against other tables. */
export const VERIFICATIONS_KEPT = 60;

/** `failed`: a query did not run, so nothing is known of the data. */
export type Verdict = "passed" | "mismatch" | "failed";

/** One comparison of a table's data. It is stored as JSON: a change to it needs a migration. */
export interface Verification {
  /** ISO 8601, in UTC. */
  readonly at: string;
  /** `ATHENA`, or the label of another Unity table. */
  readonly against: string;
  /** The label of the Unity table that was read. */
  readonly target: string;
  /** Its path then, as in the report. Null for a view. */
  readonly location: string | null;
  /** A digest of its definition then. */
  readonly shape?: string;
  /** Likewise, of what the state had as last applied. `status` goes by this, since it cannot read the table. */
  readonly applied?: string;
  /** How many of the newest partitions it was limited to. Null: the whole table was read. */
  readonly recent: number | null;
  readonly verdict: Verdict;
  /** In digits. `expected` is Athena's, or the mirrored table's where another table is held against it. */
  readonly rows?: { readonly expected: string; readonly actual: string };
  /** The first few, and only in the newest against each side. */
  readonly differences: readonly Difference[];
  readonly differenceCount: number;
  /** Why it failed, and what was left out of the comparison. */
  readonly remarks: readonly string[];
}

export interface Difference {
  readonly check: "columns" | "rows" | "partition" | "nulls" | "sum" | "distribution";
  /** A column, a partition or a value. Empty for the table's own row count. */
  readonly subject: string;
  readonly expected: string;
  readonly actual: string;
}

/** A pass against Athena, and what it was a pass of. */
export interface Pass extends Pick<Verification, "target" | "location" | "shape" | "applied" | "recent"> {
  /** YYYY-MM-DD, in UTC. */
  readonly day: string;
}

export interface Streak {
  /** Distinct, and oldest first. */
  readonly days: readonly string[];
  /** Those on which the days rest, oldest first. */
  readonly passes: readonly Pass[];
  /** The newest against Athena. One that failed to run neither adds a day nor ends the streak, and shows only here. */
  readonly latest: Verification | undefined;
}

/** The passes against Athena since the last mismatch. `counts` narrows them, say to those of one location. */
export function passingStreak(history: readonly Verification[], counts: (pass: Pass) => boolean = () => true): Streak {
  const relevant = history.filter(({ against }) => against === ATHENA);
  const end = relevant.findIndex(({ verdict }) => verdict === "mismatch");
  const passes = (end < 0 ? relevant : relevant.slice(0, end))
    .filter(({ verdict }) => verdict === "passed")
    .map(({ at, target, location, shape, applied, recent }) => ({
      day: dayOf(at),
      target,
      location,
      shape,
      applied,
      recent,
    }))
    .filter(counts)
    .reverse();
  return { days: [...new Set(passes.map(({ day }) => day))].sort(), passes, latest: relevant[0] };
}

/** A day's repeats are kept once, so that an hourly run does not push the earlier days out. */
export function withVerification(history: readonly Verification[], next: Verification): Verification[] {
  const all = [next, ...history].sort((one, other) => Date.parse(other.at) - Date.parse(one.at));
  const [seen, sides, kept] = [new Set<string>(), new Set<string>(), { athena: 0, others: 0 }];
  return all.flatMap((each) => {
    const { at, against, target, location, shape, recent, verdict } = each;
    const likeness = JSON.stringify([dayOf(at), against, target, location, shape, recent, verdict]);
    if (seen.has(likeness) || ++kept[against === ATHENA ? "athena" : "others"] > VERIFICATIONS_KEPT) return [];
    const newest = !sides.has(against);
    seen.add(likeness);
    sides.add(against);
    return newest ? each : { ...each, differences: [], remarks: [] };
  });
}

function dayOf(at: string): string {
  return at.slice(0, "YYYY-MM-DD".length);
}

/** What `status` shows of a table. */
export interface Verified {
  /** The length of its streak. */
  readonly days: number;
  /** The newest against each side. */
  readonly latest: readonly Verification[];
  /** None of those was of the table as it now is. */
  readonly outdated?: true;
}

/** A table as the state has it now. */
interface Present extends Pick<Verification, "location" | "applied"> {
  readonly target: string | null;
}

export function verifiedOf(history: readonly Verification[], now: Present): Verified {
  const holds = ({ target, location, applied }: Present): boolean =>
    applied && now.applied ? applied === now.applied : target === now.target && location === now.location;
  const latest = history.filter((each) => each === history.find(({ against }) => against === each.against));
  const outdated = !latest.some((each) => each.verdict === "failed" || holds(each));
  return { days: passingStreak(history, holds).days.length, latest, outdated: outdated || undefined };
}
