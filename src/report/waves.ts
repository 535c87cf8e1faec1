import { compareText, groupBy } from "../catalog/order.js";
import type { Edge, Outcome } from "../catalog/outcome.js";
import { STAGES, type StageCounts } from "../catalog/stage.js";
import { labelOf, numeral } from "./words.js";

/** Databases that can be cut over together, once those of the earlier waves have been. */
export interface Wave {
  /** From 1. */
  readonly wave: number;
  readonly databases: readonly WaveDatabase[];
}

export interface WaveDatabase {
  readonly name: string;
  /** The databases that feed it, by a job or a view. */
  readonly after: readonly string[];
  readonly stages: StageCounts;
}

type Graph = ReadonlyMap<string, ReadonlySet<string>>;

/** Each database comes after all that feed it. Those that feed each other, however indirectly, share a wave. */
export function wavesOf(objects: readonly Outcome[], lineage: Iterable<Edge>): Wave[] {
  const byDatabase = groupBy(objects, ({ database }) => database);
  const feeders = feedersOf(objects, lineage);
  const names = [...byDatabase.keys()].sort(compareText);
  const waves = new Map<string, number>();
  for (const circle of circlesOf(names, feeders)) {
    const fedBy = circle.flatMap((name) => [...(feeders.get(name) ?? [])]);
    const wave = 1 + fedBy.reduce((latest, name) => Math.max(latest, waves.get(name) ?? 0), 0);
    for (const name of circle) waves.set(name, wave);
  }
  const described = (name: string): WaveDatabase => ({
    name,
    after: [...(feeders.get(name) ?? [])].sort(compareText),
    stages: stageCounts(byDatabase.get(name) ?? []),
  });
  return [...groupBy(names, (name) => waves.get(name) ?? 1)]
    .sort(([a], [b]) => a - b)
    .map(([wave, each]) => ({ wave, databases: each.map(described) }));
}

export function stageCounts(objects: readonly Outcome[]): StageCounts {
  const counts = STAGES.map((stage) => [stage, objects.filter((object) => object.stage === stage).length] as const);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}

/** "3 mirrored, 1 released". */
export function stageWords(counts: StageCounts): string {
  return STAGES.flatMap((stage) => (counts[stage] ? `${numeral(counts[stage])} ${stage}` : [])).join(", ");
}

/** A path or a table out of scope that one job writes and another reads passes the link on. */
function feedersOf(objects: readonly Outcome[], lineage: Iterable<Edge>): Graph {
  const inputsOf = new Map<string, Set<string>>();
  for (const edge of lineage) {
    if (!/^(job|view):/.test(edge.via)) continue;
    for (const output of edge.outputs) inputsOf.set(output, new Set([...(inputsOf.get(output) ?? []), ...edge.inputs]));
  }
  const feeders = new Map<string, Set<string>>();
  if (inputsOf.size === 0) return feeders;
  const homes = new Map(objects.map((object) => [labelOf(object), object.database]));
  for (const [output, inputs] of inputsOf) {
    const database = homes.get(output);
    if (database === undefined) continue;
    const [found, reached] = [feeders.get(database) ?? new Set<string>(), new Set(inputs)];
    for (const input of reached) {
      const home = homes.get(input);
      if (home === undefined) for (const earlier of inputsOf.get(input) ?? []) reached.add(earlier);
      else if (home !== database) found.add(home);
    }
    feeders.set(database, found);
  }
  return feeders;
}

/** The strongly connected components, each after those that it points to. Tarjan's way, with a stack for the recursion. */
function* circlesOf(nodes: readonly string[], graph: Graph): Generator<string[]> {
  const places = new Map<string, number>();
  const open: string[] = [];
  const enter = (node: string): { place: number; lowest: number; next: Iterator<string> } => {
    const place = open.push(node) - 1;
    places.set(node, place);
    return { place, lowest: place, next: (graph.get(node) ?? new Set<string>()).values() };
  };
  for (const root of nodes) {
    const path = places.has(root) ? [] : [enter(root)];
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { done, value } = top.next.next();
      if (!done) {
        if (places.has(value)) top.lowest = Math.min(top.lowest, places.get(value) ?? top.lowest);
        else path.push(enter(value));
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, top.lowest);
      if (top.lowest < top.place) continue;
      const circle = open.splice(top.place);
      for (const node of circle) places.set(node, Number.POSITIVE_INFINITY);
      yield circle;
    }
  }
}
