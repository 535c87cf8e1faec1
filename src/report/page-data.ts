import type { FindingCode } from "../catalog/finding.js";
import type { ChangeKind, Edge, Outcome } from "../catalog/outcome.js";
import type { Stage } from "../catalog/stage.js";
import type { Status } from "../catalog/status.js";
import { type AccessGroup, accessGroups } from "./access-groups.js";
import { type Blocker, blockersOf } from "./blockers.js";
import { caveatsOf } from "./caveats.js";
import { byDatabase, type DatabaseProgress } from "./progress.js";
import type { Report } from "./report.js";
import { verifiedWords } from "./verify-words.js";

/** All that the first screen needs. */
export interface Head
  extends Pick<
    Report,
    | "command"
    | "rehearsal"
    | "target"
    | "checksum"
    | "stopped"
    | "findings"
    | "purview"
    | "history"
    | "runs"
    | "waves"
    | "statements"
  > {
  readonly caveats: readonly string[];
  readonly databases: readonly DatabaseProgress[];
  readonly blockers: readonly Blocker[];
  /** How many objects have each kind of change. */
  readonly changes: Readonly<Partial<Record<ChangeKind, number>>>;
  readonly hasAccess: boolean;
}

/** What the list shows and searches, without the weight of columns and statements. */
export type Entry = readonly [
  database: string,
  name: string | null,
  kind: Outcome["kind"],
  status: Status,
  stage: Stage | null,
  target: string | null,
  format: string | null,
  codes: readonly FindingCode[],
  changes: readonly ChangeKind[],
  partitionsListedAt: string | null,
  verified: string | null,
];

/** The lists that a page carries. Each is cut into blocks, which the browser decodes when it first needs them. */
export interface Lists {
  readonly head: Head;
  readonly entries: Entry;
  readonly objects: Outcome;
  readonly access: AccessGroup;
  readonly lineage: Edge;
}

export interface Block {
  readonly list: keyof Lists;
  /** The place in the list of its first item. */
  readonly start: number;
  readonly items: readonly unknown[];
}

export function headOf(report: Report): Head {
  const { command, rehearsal, target, checksum, stopped, findings, purview, history, runs, statements } = report;
  return {
    ...{ command, rehearsal, target, checksum, stopped, findings, purview, history, runs, statements },
    waves: report.waves,
    caveats: caveatsOf(report),
    databases: byDatabase(report.objects),
    blockers: blockersOf(report.objects),
    changes: changeCounts(report.objects),
    hasAccess: report.access !== undefined,
  };
}

/** All but the head. */
export function* blocksOf({ objects, access, lineage }: Report): Generator<Block> {
  yield* cut("entries", entriesOf(objects), 10_000);
  yield* cut("objects", objects, 200);
  if (access) yield* cut("access", accessGroups(access, objects), 2_000);
  yield* cut("lineage", drawn(lineage), 5_000);
}

function* entriesOf(objects: readonly Outcome[]): Generator<Entry> {
  for (const object of objects) {
    const { database, name, kind, status, stage = null, target, format, findings, partitionsListedAt = null } = object;
    const codes = findings
      .filter(({ severity }) => severity !== "info" || status === "skipped")
      .map(({ code }) => code);
    const verified = object.verified ? verifiedWords(object.verified) : null;
    yield [
      database,
      name,
      kind,
      status,
      stage,
      target,
      format,
      [...new Set(codes)],
      changeKinds(object),
      partitionsListedAt,
      verified,
    ];
  }
}

function changeCounts(objects: readonly Outcome[]): Head["changes"] {
  const counts: Partial<Record<ChangeKind, number>> = {};
  for (const kind of objects.flatMap(changeKinds)) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

/** Without those that are withheld, which would be taken for what the pass does. */
function changeKinds({ changes }: Outcome): ChangeKind[] {
  return [...new Set(changes.filter(({ withheld }) => !withheld).map(({ kind }) => kind))];
}

/** A table's step into Unity Catalog only repeats its columns, and they would double the page. */
function* drawn(lineage: Iterable<Edge>): Generator<Edge> {
  for (const edge of lineage) {
    const { via, inputs, outputs } = edge;
    yield via === "unglue" ? { via, inputs, outputs, columns: [] } : edge;
  }
}

function* cut<K extends keyof Lists>(list: K, all: Iterable<Lists[K]>, size: number): Generator<Block> {
  let [start, items] = [0, [] as Lists[K][]];
  for (const item of all) {
    if (items.push(item) < size) continue;
    yield { list, start, items };
    [start, items] = [start + size, []];
  }
  if (items.length > 0) yield { list, start, items };
}
