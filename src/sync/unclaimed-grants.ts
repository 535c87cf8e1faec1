import type { Current } from "../catalog/current.js";
import { messageOf } from "../catalog/fault.js";
import { coversTable } from "../catalog/glob.js";
import { faceOf, markerOf } from "../catalog/marker.js";
import { parseSourceKey, unityLabel } from "../catalog/name.js";
import { grantsLess, hasGrant } from "../plan/policies.js";
import { type Holding, readsOf } from "../plan/subject.js";
import { troubleOf } from "../unity/trouble.js";
import { inParallel } from "./in-parallel.js";
import type { Pass } from "./pass-context.js";

interface UnitySide {
  readonly current: Current;
  readonly holdings: ReadonlyMap<string, Holding>;
}

/**
 * With the state lost, any mapped principal's grant may be ours. They are read before anything is planned, since those on
 * a view bear on what it reads. After that the record has them, and a full pass strikes off those that are gone.
 */
export async function withUnclaimedGrants<Side extends UnitySide>(side: Side, pass: Pass): Promise<Side> {
  const possible = [...pass.mappings.principals.sources.keys()].flatMap((principal) =>
    ["SELECT", "MODIFY"].map((privilege) => ({ principal, privilege })),
  );
  const unread = [...side.holdings.values()].flatMap((holding) => {
    const { found, record } = holding;
    const sought = record?.unclaimed ? (pass.full ? record.unclaimed : []) : possible;
    const wanted = sought.length > 0 && (record?.unclaimed || wasForgotten(holding)) && matters(holding, pass);
    const face = wanted && faceOf(found.map(({ relation }) => relation));
    return face ? { holding, sought, label: unityLabel(face.name) } : [];
  });
  if (unread.length === 0) return side;

  const [holdings, unreadable] = [new Map(side.holdings), new Map(side.current.unreadable)];
  await inParallel(unread, pass.settings.unity.concurrency, async ({ holding, sought, label }) => {
    const standing = await pass.unity.grants("table", label).catch((error: unknown) => {
      if (!troubleOf(error)) throw error;
      unreadable.set(label, messageOf(error));
      return sought;
    });
    const held = sought.filter((grant) => hasGrant(standing, grant));
    holdings.set(holding.key, { ...holding, unclaimed: grantsLess(held, holding.record?.granted ?? []) });
  });
  return { ...side, holdings, current: { ...side.current, unreadable } };
}

/** It bears our marker, and no record tells what we gave it. A released Delta table's marker is not read again. */
function wasForgotten({ found, record }: Holding): boolean {
  if (record?.fields) return false;
  return record?.stage === "released" || found.some(({ relation }) => markerOf(relation) !== undefined);
}

function matters(holding: Holding, { settings }: Pass): boolean {
  return readsOf(holding) !== undefined || coversTable(settings.scope, parseSourceKey(holding.key));
}
