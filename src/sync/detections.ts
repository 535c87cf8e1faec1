import { sourceKey } from "../catalog/name.js";
import type { Detection } from "../catalog/pipeline.js";
import { absenceTest } from "../plan/gather.js";
import type { Pass } from "./pass-context.js";

/**
 * The sensitive-data steps that earlier passes traced in jobs which this one cannot trace whole. They hold until the
 * job is traced whole or is gone, so such a job keeps its own classifications and freezes no others.
 */
export async function earlierDetections(mode: "plan" | "sync", pass: Pass): Promise<Detection[]> {
  const { snapshot, settings, targets } = pass;
  const jobs = snapshot.pipelines?.jobs;
  if (!jobs?.whole) return [];
  const notes = targets.state.notes<Detection[]>("detections");
  const known = await notes.all();
  const listed = new Set(
    known.size > 0 ? snapshot.databases.items.flatMap(({ tables }) => tables.items.map(sourceKey)) : [],
  );
  const isAbsent = absenceTest({ snapshot, scope: settings.scope });
  // A path in a table that this pass did not read is not known for that table.
  const isUnseen = ({ dataset }: Detection): boolean =>
    dataset?.kind === "table" && !listed.has(sourceKey(dataset)) && !isAbsent(dataset);

  const earlier: Detection[] = [];
  const next = new Map<string, Detection[] | null>([...known.keys()].map((name) => [name, null]));
  for (const { name, flow } of jobs.items) {
    const kept = (known.get(name) ?? []).filter((step) => !flow || flow.partial || isUnseen(step));
    const steps = [...kept, ...(flow?.sensitive ?? [])].filter(({ dataset }) => dataset?.kind === "table");
    if (steps.length > 0) next.set(name, [...new Map(steps.map((step) => [JSON.stringify(step), step])).values()]);
    earlier.push(...kept);
  }
  if (mode === "sync")
    await notes.write([...next].filter(([name, steps]) => JSON.stringify(steps) !== JSON.stringify(known.get(name))));
  return earlier;
}
