import type { Current } from "../catalog/current.js";
import { messageOf } from "../catalog/fault.js";
import { coversTable } from "../catalog/glob.js";
import { faceOf } from "../catalog/marker.js";
import { parseSourceKey, unityLabel } from "../catalog/name.js";
import { grantsLess, hasGrant } from "../plan/policies.js";
import { markOn } from "../plan/stage.js";
import { type Holding, readsOf } from "../plan/subject.js";
import { isUnclaimed } from "../plan/unclaimed.js";
import { troubleOf } from "../unity/trouble.js";
import { inParallel } from "./in-parallel.js";
import type { Pass } from "./pass-context.js";

interface UnitySide {
  readonly current: Current;
  readonly holdings: ReadonlyMap<string, Holding>;
}

/**
 * With the state lost, any mapped principal's SELECT may be ours. They are read before anything is planned, since those on
 * a view bear on what it reads. An ordinary pass goes by the record, once that has them.
 */
export async function withUnclaimedGrants<Side extends UnitySide>(side: Side, pass: Pass): Promise<Side> {
  const { mappings, settings, unity } = pass;
  const possible = [...mappings.principals.sources.keys()].map((principal) => ({ principal, privilege: "SELECT" }));
  if (possible.length === 0) return side;
  const matters = (holding: Holding): boolean =>
    readsOf(holding) !== undefined ||
    (markOn(holding) !== "released" && coversTable(settings.scope, parseSourceKey(holding.key)));
  const unread = [...side.holdings.values()].flatMap((holding) => {
    const { found, record } = holding;
    const face = record?.unclaimed && !pass.full ? undefined : faceOf(found.map(({ relation }) => relation));
    return face && isUnclaimed(record, [face]) && matters(holding) ? { holding, label: unityLabel(face.name) } : [];
  });
  if (unread.length === 0) return side;

  const [holdings, unreadable] = [new Map(side.holdings), new Map(side.current.unreadable)];
  await inParallel(unread, settings.unity.concurrency, async ({ holding, label }) => {
    const standing = await unity.grants("table", label).catch((error: unknown) => {
      if (!troubleOf(error)) throw error;
      unreadable.set(label, messageOf(error));
      return possible;
    });
    const held = possible.filter((grant) => hasGrant(standing, grant));
    holdings.set(holding.key, { ...holding, unclaimed: grantsLess(held, holding.record?.granted ?? []) });
  });
  return { ...side, holdings, current: { ...side.current, unreadable } };
}
