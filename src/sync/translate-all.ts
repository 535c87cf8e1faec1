import { coversTable, type Scope } from "../catalog/glob.js";
import { canonicalLocation } from "../catalog/location.js";
import { faceOf, tableOf } from "../catalog/marker.js";
import { parseSourceKey, sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import type { Snapshot } from "../catalog/source.js";
import type { Mappings } from "../config/mappings.js";
import { parseColumns } from "../plan/fields.js";
import { absenceTest, type Requests } from "../plan/gather.js";
import { markOn, markWanted } from "../plan/stage.js";
import { type Holding, locationOf, readsOf, relationsOf } from "../plan/subject.js";
import { type Translated, translateEstate } from "../translate/estate.js";
import { writtenLocation } from "../translate/shape.js";

/** Translates the estate, in the light of what is ours already. */
export function translateAll(
  snapshot: Snapshot,
  mappings: Mappings,
  scope: Scope,
  holdings: ReadonlyMap<string, Holding>,
  requests?: Requests,
  lookedFor?: ReadonlySet<string>,
): Promise<Translated> {
  const marked = [...holdings.values()].filter((holding) => markOn(holding) !== undefined);
  const released = new Map(
    marked.filter((each) => markOn(each) === "released").map((each) => [each.key.toLowerCase(), each]),
  );
  // A table out of scope may lie in a schema that was not listed, and then only its record tells its path.
  const heldPaths = new Set(
    marked
      .filter((each) => markOn(each) === "mirrored")
      .flatMap((each) => locationOf(each) ?? each.record?.fields?.location ?? []),
  );
  return translateEstate(snapshot, mappings, {
    isGone: absenceTest({ snapshot, scope }),
    staysInPlace(table) {
      const holding = holdings.get(sourceKey(table));
      // A newcomer on such a path is the same table under a new name.
      if (!holding) return heldPaths.size > 0 && heldPaths.has(canonicalLocation(writtenLocation(table) ?? "") ?? "");
      const request = requests?.(table);
      // A release is judged against what a sync would do.
      return markWanted({ holding, request: request?.to === "released" ? undefined : request }) === "mirrored";
    },
    released(table) {
      const holding = released.get(sourceKey(table).toLowerCase());
      const face = holding && faceOf(relationsOf(holding));
      const target = face?.name ?? holding?.record?.places.at(-1)?.name;
      if (!holding || !target) return undefined;
      const frozen = holding.record?.columns;
      const shown = face?.columns.every(({ type }) => type.kind !== "unknown") ? face.columns : [];
      return { ...parseSourceKey(holding.key), target, columns: frozen ? parseColumns(frozen) : shown };
    },
    earlier(table) {
      const holding = holdings.get(sourceKey(table));
      const relations = holding ? relationsOf(holding) : [];
      return (
        holding && {
          table: tableOf(relations),
          view: faceOf(relations),
          sourceLocation: holding.record?.sourceLocation,
          reads: readsOf(holding),
        }
      );
    },
    outOfScope(table) {
      const holding = holdings.get(sourceKey(table));
      if (lookedFor?.has(sourceKey(table)) && holding?.found.length === 0)
        return `${sourceLabel(table)}, which is out of scope, and was not found where it was last seen.`;
      const { fields, places = [] } = holding?.record ?? {};
      const place = places.find(({ name }) => unityLabel(name) === fields?.name);
      if (coversTable(scope, table) || !place || !fields?.columns) return undefined;
      return { ...table, target: place.name, columns: parseColumns(fields.columns) };
    },
  });
}
