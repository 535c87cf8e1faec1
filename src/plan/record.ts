import type { Applied, Place } from "../catalog/applied.js";
import { unityLabel } from "../catalog/name.js";
import { NO_ROWS, unlessEmpty } from "../catalog/packed.js";
import type { PartitionEdits } from "../catalog/partition-list.js";
import type { Relation } from "../catalog/relation.js";
import type { Stage } from "../catalog/stage.js";
import { writesUnited } from "./partition-paths.js";
import type { Step } from "./plan.js";
import type { Standing } from "./standing.js";

interface Undertaking {
  readonly key: string;
  readonly fields: readonly string[];
  readonly partitions?: PartitionEdits;
  readonly creating: readonly Relation[];
  /** Whether the current relations must be written down whole first. */
  readonly holds: boolean;
  readonly stage?: Stage;
}

/** The record to save before the first step: from it, any later pass can finish the job or undo it. */
export function underWay(
  now: Undertaking,
  record: Applied | undefined,
  { actual, current, interrupted }: Standing,
): Applied {
  // What an earlier attempt held is no longer there as it was, so it is held on under no id.
  const held = interrupted ? current.map((relation) => ({ id: "", relation })) : actual;
  const writing = writesUnited(record?.intent?.partitions ?? NO_ROWS, now.partitions ?? NO_ROWS);
  return {
    ...record,
    places: actual.map(({ id, relation }) => ({ name: relation.name, id })),
    intent: {
      key: now.key,
      fields: [...new Set([...(record?.intent?.fields ?? []), ...now.fields])],
      partitions: unlessEmpty(writing),
      creating: now.creating.map((each) => ({
        name: each.name,
        location: each.kind === "table" ? each.location : undefined,
      })),
      held: now.holds ? held : undefined,
      stage: now.stage,
    },
  };
}

/** A new relation's id is learnt from the next listing. */
export function placesOf(relations: readonly Relation[], { actual }: Standing, steps: readonly Step[]): Place[] {
  const survivors = steps.some(({ kind }) => kind === "drop") ? [] : actual;
  const ids = new Map(survivors.map(({ id, relation }) => [unityLabel(relation.name), id]));
  return relations.map(({ name }) => ({ name, id: ids.get(unityLabel(name)) }));
}
