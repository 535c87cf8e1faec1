import { Shelf } from "../catalog/shelf.js";
import { dependencyObstacle, inWaves } from "../plan/dependencies.js";
import { keyOf, type Planned } from "../plan/estate.js";
import type { Rules } from "../plan/plan.js";
import { heldBack } from "../plan/plan-object.js";
import type { Subject } from "../plan/subject.js";
import { inParallel } from "./in-parallel.js";
import { stowed } from "./stowed-plan.js";

/** Plans each view after what it reads, and holds it back where that will not be there. */
export async function planInOrder(
  subjects: readonly Subject[],
  planOne: (subject: Subject) => Promise<Planned | undefined>,
  rules: Rules,
  concurrency = 1,
): Promise<Planned[]> {
  const done = new Map<string, Planned>();
  const shelf = new Shelf();
  const planLightly = (subject: Subject): Promise<Planned | undefined> =>
    planOne(subject).then((planned) => planned && stowed(planned, shelf, rules));
  for (const wave of inWaves(subjects, (subject) => subject)) {
    for (const planned of await inParallel(wave, concurrency, planLightly)) {
      if (planned) done.set(keyOf(planned.subject), awaiting(planned, done, rules));
    }
  }
  return [...done.values()];
}

function awaiting(planned: Planned, done: ReadonlyMap<string, Planned>, rules: Rules): Planned {
  const obstacle = dependencyObstacle(planned, done);
  return obstacle ? heldBack(planned, obstacle, rules) : planned;
}
