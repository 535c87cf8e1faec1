import { isClone } from "./clone.js";
import { digest } from "./digest.js";
import { type UnityName, unityLabel } from "./name.js";
import { sortedBy } from "./order.js";
import { type ExternalTable, entryOf, isDelta, type Relation, type TextMap } from "./relation.js";
import { remembering } from "./remembering.js";
import type { StageMark } from "./stage.js";

export const MARKER_PROPERTY = "unglue.source";
/** A property would be written to a Delta log that another system owns. A tag stays in Unity Catalog. */
const MARKER_TAG = "unglue_source";
/** It is not certain that every workspace shows a table's OPTIONS. They never change, so a digest can stand in. */
const OPTIONS_PROPERTY = "unglue.options";
const ROLE_PROPERTY = "unglue.role";
export const STAGE_PROPERTY = "unglue.stage";
const STAGE_TAG = "unglue_stage";
const MAX_TAG_LENGTH = 256;

/** Starts the name of each mask and row filter function of ours. */
export const ROUTINE_PREFIX = "unglue_";

export const RAW_ROLE: TextMap = { [ROLE_PROPERTY]: "raw" };

export function isMarkerKey(key: string): boolean {
  return key.startsWith("unglue.") || key === MARKER_TAG || key === STAGE_TAG;
}

/** `owner:db.table@check`. The check ties it to one name, so that a copy of our table is not taken for ours. */
export function markerText(owner: string, key: string, name: UnityName): string {
  const check = digest([key, unityLabel(name)], 8);
  return `${`${owner}:${key}`.slice(0, MAX_TAG_LENGTH - check.length - 1)}@${check}`;
}

/** A clone's log is our own, so it can bear a property. */
export function isMarkedByTag(relation: Relation): boolean {
  return isDelta(relation) && !isClone(relation);
}

export function markerOf(relation: Relation): string | undefined {
  return isMarkedByTag(relation) ? entryOf(relation.tags, MARKER_TAG) : entryOf(relation.properties, MARKER_PROPERTY);
}

/** The source key in a marker of this owner's, made for this relation. */
export function markedKey(relation: Relation, owner: string): string | undefined {
  const text = markerOf(relation);
  const key = text?.slice(owner.length + 1, text.lastIndexOf("@"));
  return key && text === markerText(owner, key, relation.name) ? key : undefined;
}

const digestOfOptions = remembering(digest);

export function marked(relation: Relation, owner: string, key: string): Relation {
  const text = markerText(owner, key, relation.name);
  if (isMarkedByTag(relation)) return { ...relation, tags: { ...relation.tags, [MARKER_TAG]: text } };
  const options = relation.kind === "table" &&
    !isDelta(relation) && { [OPTIONS_PROPERTY]: digestOfOptions(optionsText(relation.options)) };
  return { ...relation, properties: { ...options, ...relation.properties, [MARKER_PROPERTY]: text } };
}

export function stageMarkOf(relation: Relation): StageMark | undefined {
  const text = isMarkedByTag(relation)
    ? entryOf(relation.tags, STAGE_TAG)
    : entryOf(relation.properties, STAGE_PROPERTY);
  return text === "mirrored" || text === "released" ? text : undefined;
}

/** Undefined takes the mark off. */
export function withStageMark(relation: Relation, mark: StageMark | undefined): Relation {
  if (stageMarkOf(relation) === mark) return relation;
  const [member, key] = isMarkedByTag(relation)
    ? (["tags", STAGE_TAG] as const)
    : (["properties", STAGE_PROPERTY] as const);
  const { [key]: _, ...others } = relation[member];
  return { ...relation, [member]: mark ? { ...others, [key]: mark } : others };
}

export function optionsText(options: TextMap): string {
  if (Object.keys(options).length < 2) return JSON.stringify(options);
  return JSON.stringify(Object.fromEntries(sortedBy(Object.entries(options), ([key]) => key)));
}

/** The options that the table was created with: whichever of the candidates its digest vouches for. */
export function trueOptions(table: ExternalTable, candidates: readonly (string | undefined)[]): TextMap {
  const vouched = candidates.find((text) => text && digest(text) === table.properties[OPTIONS_PROPERTY]);
  return vouched ? JSON.parse(vouched) : table.options;
}

export function isRaw(relation: Relation): boolean {
  return relation.kind === "table" && relation.properties[ROLE_PROPERTY] === "raw";
}

/** Of an object's relations, the one that people query. */
export function faceOf(relations: readonly Relation[]): Relation | undefined {
  return relations.find((relation) => !isRaw(relation));
}

/** Of an object's relations, the one that points at files. */
export function tableOf(relations: readonly Relation[]): ExternalTable | undefined {
  return relations.find((relation) => relation.kind === "table");
}
