import { faceOf, tableOf } from "./marker.js";
import type { UnityName } from "./name.js";
import type { Relation, UnityFormat } from "./relation.js";

/** As much of an object's relations as stays in memory for the whole estate. */
export interface Outline {
  /** The relation that people query. */
  readonly face: UnityName | undefined;
  /** The one that points at files. Unless a view decodes it, it is the very same name as `face`. */
  readonly table: UnityName | undefined;
  readonly location: string | undefined;
  readonly format: UnityFormat | undefined;
  /** Of both together. */
  readonly columns: number;
}

/** A name that an object takes, with its path if it is a table's. */
export interface Spot {
  readonly name: UnityName;
  readonly location: string | undefined;
}

export function outlineOf(relations: readonly Relation[]): Outline {
  const table = tableOf(relations);
  return {
    face: faceOf(relations)?.name,
    table: table?.name,
    location: table?.location,
    format: table?.format,
    columns: relations.reduce((sum, { columns }) => sum + columns.length, 0),
  };
}

/** One for each relation, in their order. */
export function spotsOf({ face, table, location }: Outline): Spot[] {
  const spots = table ? [{ name: table, location }] : [];
  return face && face !== table ? [...spots, { name: face, location: undefined }] : spots;
}
