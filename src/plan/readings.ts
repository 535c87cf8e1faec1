import type { Applied } from "../catalog/applied.js";
import { type Derivation, readsUnited } from "../catalog/desired.js";
import { faceOf } from "../catalog/marker.js";
import { parseSourceKey, sourceKey, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { keyOf } from "./estate.js";
import { type Holding, type Reading, readsOf, type Subject, unclaimedOf } from "./subject.js";

const PART = String.raw`(\x60(?:[^\x60]|\x60\x60)+\x60|(?<![\p{L}\p{N}_])[\p{L}\p{N}_]+)`;
/** An override may spell a name in any way. What only looks like one matters little, since no table has it. */
const FULL_NAME = new RegExp([PART, PART, PART].join(String.raw`\s*\.\s*`), "gu");

/** With the state lost, a view may stand with an older query than Glue's, and its grants open what that one reads. */
export function withReadsRecovered(holdings: ReadonlyMap<string, Holding>): ReadonlyMap<string, Holding> {
  const lost = [...holdings.values()].filter(
    ({ record, found }) =>
      !record?.reads && found.length > 0 && found.every(({ relation }) => relation.kind === "view"),
  );
  if (lost.length === 0) return holdings;
  const keys = new Map([...holdings].flatMap(([key, { found }]) => found.map(({ name }) => [unityLabel(name), key])));
  const recovered = lost.map((holding): [string, Holding] => {
    const read = new Set(namesReadBy(holding).flatMap((label) => keys.get(label) ?? []));
    read.delete(holding.key);
    const reads = [...read].map(parseSourceKey);
    return [holding.key, reads.length > 0 ? { ...holding, recovered: { reads, whole: true } } : holding];
  });
  return new Map([...holdings, ...recovered]);
}

/** Tells each view what it reads as it stands. Its query goes by names, and those can change hands. */
export function withReadings(subjects: Subject[]): Subject[] {
  const views = new Map(subjects.filter(isView).map((view) => [view, namesReadBy(view.holding)]));
  if (views.size === 0) return subjects;
  const read = new Set([...views.values()].flat());
  const holders = groupBy(
    subjects.flatMap((subject) => placesOf(subject).flatMap((label) => (read.has(label) ? { label, subject } : []))),
    ({ label }) => label,
  );
  const holdersOf = (label: string): Subject[] => holders.get(label)?.map(({ subject }) => subject) ?? [];
  const direct = new Map(
    [...views].map(([{ holding }, labels]) => [
      holding.key,
      [
        ...(holding.record?.reads?.reads.map(sourceKey) ?? []),
        ...labels.flatMap(holdersOf).map((holder) => holder.holding.key),
      ],
    ]),
  );
  const readingOf = ({ holding }: Subject, labels: readonly string[]): Reading => {
    const { key, record } = holding;
    const reached = new Set([key]);
    if (record?.granted || unclaimedOf(holding).length > 0)
      for (const each of reached) for (const below of direct.get(each) ?? []) reached.add(below);
    const meaningOf = (label: string): string | undefined => {
      const holder = holdersOf(label).find(({ holding }) =>
        holding.found.some(({ name }) => unityLabel(name) === label),
      );
      return holder ? keyOf(holder) : record?.reads?.names?.[label];
    };
    return { names: new Map(labels.map((label) => [label, meaningOf(label)])), opens: [...reached].slice(1) };
  };
  return subjects.map((subject) => {
    const labels = views.get(subject);
    return labels ? { ...subject, reading: readingOf(subject, labels) } : subject;
  });
}

/** What to remember of a view that is to have this derivation: while its statements run, and after them. */
export function readsRecords(
  { holding, reading }: Subject,
  derivation: Derivation | undefined,
  rewritten: boolean,
): Record<"before" | "after", Applied["reads"]> {
  const united = readsUnited(readsOf(holding), derivation);
  if (!united) return { before: undefined, after: undefined };
  const known = [...(reading?.names ?? [])].flatMap(([label, key]) => (key ? [[label, key] as const] : []));
  const standing = { ...derivation?.names, ...Object.fromEntries(known) };
  return {
    before: { ...united, names: standing },
    after: derivation && {
      reads: derivation.reads,
      whole: derivation.whole,
      names: rewritten ? derivation.names : standing,
    },
  };
}

function isView({ desired, holding }: Subject): boolean {
  return readsOf(holding) !== undefined || (desired?.derivation !== undefined && holding.found.length > 0);
}

function namesReadBy({ found, record }: Holding): string[] {
  const face = faceOf(found.map(({ relation }) => relation));
  const query = (face?.kind === "view" ? face.query : undefined) ?? record?.fields?.query ?? "";
  const labels = [...query.matchAll(FULL_NAME)].map(([, ...parts]) => parts.map(unquoted).join(".").toLowerCase());
  // Between two queries, it may be left with either.
  return [...new Set([...labels, ...Object.keys((record?.intent && record.reads?.names) ?? {})])];
}

function unquoted(part: string): string {
  return part.startsWith("`") ? part.slice(1, -1).replaceAll("``", "`") : part;
}

/** The names that it has, or may have by the end of the pass. */
function placesOf({ desired, holding: { found, record } }: Subject): string[] {
  const names = (found.length > 0 ? found : (record?.places ?? [])).map(({ name }) => name);
  return [...names, ...(desired ? [desired.target] : [])].map(unityLabel);
}
