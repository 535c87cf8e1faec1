import type { Current, Found } from "../catalog/current.js";
import type { Desired } from "../catalog/desired.js";
import { finding } from "../catalog/finding.js";
import { parseSourceKey, schemaLabel, sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import { compareText } from "../catalog/order.js";
import { type Spot, spotsOf } from "../catalog/outline.js";
import { shellWord } from "../catalog/prose.js";
import type { Relation } from "../catalog/relation.js";
import { Claims, type Collision, overlapWords } from "./claims.js";
import { keyOf } from "./estate.js";
import { isLeftAlone } from "./stage.js";
import { type Obstacle, relationsOf, type Subject } from "./subject.js";

/** What an object wants. */
interface Candidate {
  readonly subject: Subject;
  readonly places: readonly Spot[];
  readonly pathLength: number;
  readonly settled: number;
}

const CIRCLE_REMEDY =
  "They have traded places, so none can move first. Note the grants on one of them and drop it by hand, " +
  "then sync just these tables with policy.drift set to revert.";

/**
 * Finds, before any statement, each object whose name or path is not free. What is already in Unity Catalog keeps its
 * place, so a winner stays the winner. Among newcomers the deeper path wins, since one table at a bucket's root
 * would otherwise shut out all the rest.
 */
export function withObstacles(subjects: readonly Subject[], current: Current): Subject[] {
  const standing = standingClaims(subjects, current.found);
  const wanted = new Claims<Subject>();
  const obstacles = new Map<Subject, Obstacle>();
  for (const { subject, places } of subjects.map(candidateOf).sort(byPrecedence)) {
    const obstacle =
      unreadable(subject, places, current) ??
      first(places, (place) => {
        const { name, location } = place;
        const isRival = (holder: Subject | Found): boolean => holder !== subject;
        const collision = standing.collision(name, location, isRival) ?? wanted.collision(name, location, isRival);
        return collision && obstacleOf(collision, place, subject.desired);
      });
    if (obstacle) obstacles.set(subject, obstacle);
    else for (const { name, location } of places) wanted.add({ name, location, holder: subject });
  }
  const waits = new Map([...obstacles].map(([subject, { waitsFor }]) => [keyOf(subject), waitsFor]));
  return subjects.map((subject) => {
    const obstacle = obstacles.get(subject);
    if (!obstacle) return subject;
    const remedy = waitsForItself(keyOf(subject), waits) ? CIRCLE_REMEDY : obstacle.finding.remedy;
    return { ...subject, obstacle: { ...obstacle, finding: { ...obstacle.finding, remedy } } };
  });
}

function waitsForItself(key: string, waits: ReadonlyMap<string, string | undefined>): boolean {
  const ahead = new Set([waits.get(key)]);
  for (const each of ahead) if (each !== undefined) ahead.add(waits.get(each));
  return ahead.has(key);
}

function standingClaims(subjects: readonly Subject[], found: readonly Found[]): Claims<Subject | Found> {
  const claims = new Claims<Subject | Found>();
  const holders = new Map(subjects.flatMap((subject) => subject.holding.found.map(({ id }) => [id, subject])));
  for (const each of found)
    claims.add({ name: each.name, location: each.location, holder: holders.get(each.id) ?? each });
  for (const subject of subjects) {
    const { key, record } = subject.holding;
    for (const { relation } of record?.intent?.held ?? []) {
      claims.add({ name: relation.name, location: pathOf(relation), holder: subject });
    }
    // Whatever appears under the new name of an unfinished rename is taken to be the renamed table.
    if (record?.intent && record.intent.key !== key) {
      for (const { name } of record.intent.creating) claims.add({ name, holder: subject });
    }
  }
  return claims;
}

function candidateOf(subject: Subject): Candidate {
  const wanted = isLeftAlone(subject) ? undefined : subject.desired?.outline;
  const [places, pathLength] = [wanted ? spotsOf(wanted) : [], wanted?.location?.length ?? 0];
  return { subject, places, pathLength, settled: Number(relationsOf(subject.holding).length > 0) };
}

function byPrecedence(a: Candidate, b: Candidate): number {
  return (
    b.settled - a.settled || b.pathLength - a.pathLength || compareText(a.subject.holding.key, b.subject.holding.key)
  );
}

function unreadable({ holding }: Subject, places: readonly Spot[], current: Current): Obstacle | undefined {
  if (current.unreadable.size === 0) return undefined;
  return first([...places, ...relationsOf(holding), ...(holding.record?.places ?? [])], ({ name }) => {
    const label = [name.catalog, schemaLabel(name), unityLabel(name)].find((each) => current.unreadable.has(each));
    if (label === undefined) return undefined;
    return {
      status: "failed",
      finding: finding("target-unreadable", `Cannot read ${label}: ${current.unreadable.get(label)}`),
    };
  });
}

function obstacleOf(collision: Collision<Subject | Found>, wanted: Spot, desired: Desired | undefined): Obstacle {
  const { holder, on } = collision;
  const [name, location] = [unityLabel(wanted.name), wanted.location];
  const place = on === "name" ? `${name} is the name` : overlapWords(location ?? "", collision.location ?? "");
  if (!("holding" in holder)) {
    const adoptable =
      desired && on === "name" && holder.relation && location !== undefined && holder.location === location;
    const what = on === "name" ? "a table or view" : unityLabel(holder.name);
    const remedy = adoptable
      ? `It has the same path. To take it over, pass --adopt ${shellWord(sourceLabel(desired))}`
      : undefined;
    return {
      status: "withheld",
      finding: finding(`${on}-taken`, `${place} of ${what}, which unglue did not create.`, remedy),
    };
  }
  const other = sourceLabel(holder.desired ?? parseSourceKey(holder.holding.key));
  const stays = holder.desired?.relations.some((each) =>
    on === "name" ? unityLabel(each.name) === name : pathOf(each) === collision.location,
  );
  if (stays) {
    return {
      status: "blocked",
      finding: finding(on === "name" ? "name-clash" : "path-overlap", `${place} of ${other}.`),
    };
  }
  const message = `${place} of ${unityLabel(collision.name)}, which was created for ${other}.`;
  const remedy = isLeftAlone(holder)
    ? "That one is released, and stays. Exclude this table, or give it a name and path of its own."
    : "This table follows as soon as that one has moved or is dropped.";
  const waitsFor = holder.desired ? sourceKey(holder.desired) : holder.holding.key;
  return { status: "withheld", finding: finding(`${on}-taken`, message, remedy), waitsFor };
}

function pathOf(relation: Relation): string | undefined {
  return relation.kind === "table" ? relation.location : undefined;
}

function first<T>(items: readonly T[], find: (item: T) => Obstacle | undefined): Obstacle | undefined {
  return items.map(find).find((obstacle) => obstacle !== undefined);
}
