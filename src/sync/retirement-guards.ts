import { coversDatabase, reachesDatabase } from "../catalog/glob.js";
import { sourceKey, unityLabel } from "../catalog/name.js";
import type { Relation } from "../catalog/relation.js";
import { tableFinder } from "../catalog/source.js";
import { followsGlue } from "../catalog/status.js";
import type { Planned } from "../plan/estate.js";
import { absenceTest } from "../plan/gather.js";
import { relationsOf } from "../plan/subject.js";
import type { Guards } from "../purview/stale.js";
import { troubleOf } from "../unity/trouble.js";
import type { Pass } from "./pass-context.js";

/** Purview's assets retire on the same proof as tables are dropped. */
export function retirementGuards(objects: readonly Planned[], { snapshot, settings, unity }: Pass): Guards {
  const { scope, policy } = settings;
  const { items, whole } = snapshot.databases;
  const listed = tableFinder(snapshot);
  const isAbsent = absenceTest({ snapshot, scope });
  const follows = ({ plan }: Planned): boolean => followsGlue(plan.status);
  const kept = new Set(objects.filter((each) => !follows(each)).map(({ subject }) => subject.holding.key));
  const label = ({ kind, name }: Pick<Relation, "kind" | "name">): string => `${kind} ${unityLabel(name)}`;
  const changing = objects.filter(({ plan }) => plan.status === "pending" || plan.status === "applied");
  // Whichever of these stays is in the inventory, and so is never asked about.
  const leaving = new Set(changing.flatMap(({ subject }) => relationsOf(subject.holding).map(label)));
  return {
    policy,
    fate(table) {
      if (listed(table) || !isAbsent(table)) return undefined;
      return policy.deletes === "drop" && !kept.has(sourceKey(table)) ? "dropped" : "orphaned";
    },
    isDatabaseGone: (name) =>
      whole &&
      !items.some((database) => database.name === name) &&
      reachesDatabase(scope, name) &&
      scope.include.some((glob) => coversDatabase(glob, name)),
    async inUnity(kind, name) {
      if (leaving.has(label({ kind, name }))) return false;
      try {
        const found = await unity.find(name);
        return found !== undefined && (found.relation?.kind ?? kind) === kind;
      } catch (error) {
        if (!troubleOf(error)) throw error;
        return undefined;
      }
    },
  };
}
