import type { Applied } from "../catalog/applied.js";
import { type Derivation, readsUnited } from "../catalog/desired.js";
import { sourceKey, unityLabel } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { keyOf } from "./estate.js";
import { structureOf } from "./fields.js";
import type { Reading, Subject } from "./subject.js";

const PART = String.raw`(\x60(?:[^\x60]|\x60\x60)+\x60|(?<![\p{L}\p{N}_])[\p{L}\p{N}_]+)`;
/** An override may spell a name in any way. What only looks like one matters little, since no table has it. */
const FULL_NAME = new RegExp([PART, PART, PART].join(String.raw`\s*\.\s*`), "gu");

/** Tells each view what it reads as it stands. Its query goes by names, and those can change hands. */
export function withReadings(subjects: Subject[]): Subject[] {
  const views = new Map(subjects.filter(isView).map((view) => [view, namesReadBy(view)]));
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
  const readingOf = ({ holding: { key, record } }: Subject, labels: readonly string[]): Reading => {
    const reached = new Set([key]);
    if (record?.granted) for (const each of reached) for (const below of direct.get(each) ?? []) reached.add(below);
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
  { holding: { record }, reading }: Subject,
  derivation: Derivation | undefined,
  rewritten: boolean,
): Record<"before" | "after", Applied["reads"]> {
  const known = [...(reading?.names ?? [])].flatMap(([label, key]) => (key ? [[label, key] as const] : []));
  const standing = { ...derivation?.names, ...Object.fromEntries(known) };
  const united = readsUnited(record?.reads, derivation);
  return {
    before: united && { ...united, names: standing },
    after: derivation && {
      reads: derivation.reads,
      whole: derivation.whole,
      names: rewritten ? derivation.names : standing,
    },
  };
}

function isView({ desired, holding }: Subject): boolean {
  return holding.record?.reads !== undefined || (desired?.derivation !== undefined && holding.found.length > 0);
}

function namesReadBy({ holding: { found, record } }: Subject): string[] {
  const query = structureOf(found.map(({ relation }) => relation)).query ?? record?.fields?.query ?? "";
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
