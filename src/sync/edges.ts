import { coversTable, type Scope } from "../catalog/glob.js";
import { datasetLabel, type Lineage, type Link } from "../catalog/lineage.js";
import { faceOf } from "../catalog/marker.js";
import { sourceLabel, unityLabel } from "../catalog/name.js";
import { onDemand } from "../catalog/on-demand.js";
import type { Edge } from "../catalog/outcome.js";
import { isDelta } from "../catalog/relation.js";
import { type Snapshot, type SourceTable, tableFinder } from "../catalog/source.js";
import { columnLabel } from "../lineage/job-links.js";
import { estateLineage } from "../lineage/lineage.js";
import { outlineAfter, type Planned, wantedAfter } from "../plan/estate.js";
import { listedNames } from "../translate/listed-schema.js";

export function lineageOf(snapshot: Snapshot, objects: readonly Planned[], scope: Scope): Lineage {
  const desired = objects.flatMap(({ subject }) => subject.desired ?? []);
  return estateLineage(snapshot, desired, (table) => coversTable(scope, table));
}

/**
 * From storage to each Glue table, from what it reads to each view, from there to Unity Catalog; then crawlers and jobs.
 * Those of the tables are made only when they are read. The `links` are all the others.
 */
export function edgesOf(
  snapshot: Snapshot,
  objects: readonly Planned[],
  scope: Scope,
): { lineage: Iterable<Edge>; links: Edge[] } {
  const links = lineageOf(snapshot, objects, scope).links.map(edgeOf);
  const isView = ({ via }: Edge): boolean => via.startsWith("view:");
  const views = new Map(links.filter(isView).map((edge) => [edge.via, edge]));
  function* edges(): Generator<Edge> {
    const sourceOf = tableFinder(snapshot);
    for (const planned of objects) {
      const { desired } = planned.subject;
      if (!desired) continue;
      const label = sourceLabel(desired);
      const origin = desired.sourceLocation
        ? { via: "storage", inputs: [desired.sourceLocation], outputs: [label], columns: [] }
        : desired.derivation && views.get(`view:${label}`);
      if (!origin) continue;
      yield origin;
      const face = planned.plan.status === "failed" ? undefined : outlineAfter(planned).face;
      const source = sourceOf(desired);
      if (face && source)
        yield withColumns({ via: "unglue", inputs: [label], outputs: [unityLabel(face)] }, { source, planned });
    }
    yield* links.filter((edge) => !isView(edge));
  }
  return { lineage: { [Symbol.iterator]: edges }, links };
}

interface Migration {
  readonly source: SourceTable;
  readonly planned: Planned;
}

const withColumns = onDemand<Migration, Pick<Edge, "columns">>({ columns: migratedColumns });

function migratedColumns({ source, planned }: Migration): Edge["columns"] {
  const wanted = wantedAfter(planned);
  const face = faceOf((wanted ?? planned.plan).relations);
  // A Delta table's columns are in its log, which only some passes see.
  if (!face || isDelta(face)) return [];
  const [from, to] = [`${sourceLabel(source)}.`, `${unityLabel(face.name)}.`];
  if (wanted?.listed.unchanged) return face.columns.map(({ name }) => ({ from: from + name, to: to + name }));
  const { data, keys } = listedNames(source);
  const names = new Map<string, string>();
  for (const { name } of face.columns) names.set(name.toLowerCase(), name);
  const columns: { from: string; to: string }[] = [];
  for (const { name } of data.concat(keys)) {
    const target = names.get(name.toLowerCase());
    if (target !== undefined) columns.push({ from: from + name, to: to + target });
  }
  return columns;
}

function edgeOf({ kind, name, inputs, outputs, columns }: Link): Edge {
  return {
    via: `${kind}:${name}`,
    inputs: inputs.map(datasetLabel),
    outputs: outputs.map(datasetLabel),
    columns: columns.map(({ from, to }) => ({ from: columnLabel(from), to: columnLabel(to) })),
  };
}
