import { breathe } from "../catalog/breathe.js";
import { groupBy, sortedBy } from "../catalog/order.js";
import { type Edge, type Outcome, outcomeKey, type Position } from "../catalog/outcome.js";
import type { Pipelines } from "../catalog/pipeline.js";
import type { AccessRow } from "../catalog/rights.js";
import type { Report } from "../report/report.js";
import { labelOf } from "../report/words.js";
import type { StateStore } from "../state/store.js";

type Rights = Omit<AccessRow, "database" | "name" | "target">;

/** Something known of one table. */
interface Fact<T> {
  readonly database: string;
  readonly name: string;
  readonly value: T;
}

/** One database's facts. Each value stands once, with the tables that it holds for. */
type Note<T> = readonly (readonly [value: T, names: readonly string[]])[];

/** Keeps the lineage and access that `status` shows. What this pass did not read stays as it was. */
export async function rememberLineageAndAccess(
  state: StateStore,
  report: Pick<Report, "objects" | "lineage" | "access">,
  standing: readonly Position[],
  pipelines: Pipelines | undefined,
): Promise<void> {
  const [exists, seen] = [new Set(standing.map(outcomeKey)), new Set(report.objects.map(outcomeKey))];
  const renew = async <T>(kind: string, fresh: Iterable<Fact<T>>, wasRead: (value: T) => boolean): Promise<void> => {
    await breathe();
    const stored = await state.notes<Note<T>>(kind).all();
    const kept = [...factsIn(stored)].filter((fact) => !(seen.has(outcomeKey(fact)) && wasRead(fact.value)));
    const facts = groupBy(
      [...kept, ...fresh].filter((fact) => exists.has(outcomeKey(fact))),
      ({ database }) => database,
    );
    const notes = [...new Set([...stored.keys(), ...facts.keys()])].map(
      (key) => [key, noteOf(facts.get(key))] as const,
    );
    await state
      .notes<Note<T>>(kind)
      .write(notes.filter(([key, note]) => JSON.stringify(note) !== JSON.stringify(stored.get(key) ?? null)));
  };
  await renew("lineage", lineageFacts(report), edgeTest(pipelines));
  await renew("access", accessFacts(report.access ?? []), () => report.access !== undefined);
}

/** The edges that touch these objects, and the access to them. */
export async function recallLineageAndAccess(
  state: StateStore,
  objects: readonly Outcome[],
): Promise<Pick<Report, "lineage" | "access">> {
  const wanted = new Map(objects.map((object) => [outcomeKey(object), object]));
  const labels = new Set(objects.map(labelOf));
  const edges = [...(await state.notes<Note<Edge>>("lineage").all()).values()]
    .flatMap((note) => note.map(([edge]) => edge))
    .filter(({ inputs, outputs }) => [...inputs, ...outputs].some((label) => labels.has(label)));
  const access = await state.notes<Note<Rights>>("access").all();
  const rows = [...factsIn(access)].flatMap(({ database, name, value }) => {
    const object = wanted.get(outcomeKey({ database, name }));
    return object ? { database, name, target: object.target, ...value } : [];
  });
  return {
    lineage: [...new Map(edges.map((edge) => [JSON.stringify(edge), edge])).values()],
    access: access.size > 0 ? sortedBy(rows, outcomeKey) : undefined,
  };
}

/** Tells whether what made an edge was read, or is known to be gone. */
function edgeTest(pipelines: Pipelines | undefined): (edge: Edge) => boolean {
  const read = new Map<string, boolean>([
    ...(pipelines?.jobs.items ?? []).map(({ name, flow }) => [`job:${name}`, flow !== undefined] as const),
    ...(pipelines?.crawlers.items ?? []).map(({ name }) => [`crawler:${name}`, true] as const),
  ]);
  return ({ via }) => {
    const listing = via.startsWith("job:") ? "jobs" : via.startsWith("crawler:") && "crawlers";
    return !listing || (read.get(via) ?? pipelines?.[listing].whole ?? false);
  };
}

/** An edge belongs to the tables that it writes, or else to those that it reads. */
function* lineageFacts({ objects, lineage }: Pick<Report, "objects" | "lineage">): Generator<Fact<Edge>> {
  const tables = new Map(objects.map((object) => [labelOf(object), object]));
  const among = (labels: readonly string[]): Outcome[] => labels.flatMap((label) => tables.get(label) ?? []);
  for (const edge of lineage) {
    const { via, inputs, outputs } = edge;
    const written = among(outputs);
    // The object's own record already lists the columns that go to Unity Catalog.
    const value = { via, inputs, outputs, columns: via === "unglue" ? [] : edge.columns };
    for (const { database, name } of written.length > 0 ? written : among(inputs))
      if (name !== null) yield { database, name, value };
  }
}

function* accessFacts(rows: Iterable<AccessRow>): Generator<Fact<Rights>> {
  for (const { database, name, principal, to, before, after, why } of rows) {
    // A grant that has just been revoked is news of that pass alone.
    if (principal !== null || after !== "none") yield { database, name, value: { principal, to, before, after, why } };
  }
}

function* factsIn<T>(notes: ReadonlyMap<string, Note<T>>): Generator<Fact<T>> {
  for (const [database, note] of notes)
    for (const [value, names] of note) for (const name of names) yield { database, name, value };
}

/** In one order, however the facts came, so that an unchanged note is not written again. */
function noteOf<T>(facts: readonly Fact<T>[] | undefined): Note<T> | null {
  if (!facts) return null;
  const groups = groupBy(facts, ({ value }) => JSON.stringify(value));
  return sortedBy(groups, ([text]) => text).map(([text, group]) => [
    JSON.parse(text),
    [...new Set(group.map(({ name }) => name))].sort(),
  ]);
}
