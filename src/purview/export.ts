import { Fault, messageOf } from "../catalog/fault.js";
import type { Inventory } from "../catalog/inventory.js";
import { remembering } from "../catalog/remembering.js";
import type { Settings } from "../config/settings.js";
import { readTextFile } from "../config/text-file.js";
import { type UnityStyle, unityStyle } from "./account.js";
import { type Asset, assetKey, isColumn, stager } from "./assets/asset.js";
import { estateAssets, type Naming } from "./assets/estate.js";
import { pruned } from "./assets/lineage.js";
import { BODY_LIMIT, bounded } from "./batching.js";
import { isBuiltIn, isLegalName } from "./classification-names.js";
import { bodyAttributes, linkTo, placeholder } from "./entity-body.js";
import { classificationDef, OWN_UNITY_TYPES, ownDefinitions } from "./own-types.js";
import { typesReply } from "./replies.js";
import { fitted, SCANNED_TYPES } from "./scanner-types.js";

type File = [name: string, text: string];

const OWN_STYLE: UnityStyle = { unityTypes: OWN_UNITY_TYPES, shapes: new Map(), findings: [] };

/** Only an account can say what the scanner's types look like, so without its saved definitions ours are used. */
export function exportStyle({ typeDefinitions, unityAssets }: Settings["purview"]): UnityStyle {
  if (unityAssets === "annotate") return { ...OWN_STYLE, unityTypes: SCANNED_TYPES };
  if (typeDefinitions === undefined) return OWN_STYLE;
  const { text } = readTextFile(typeDefinitions);
  try {
    return unityStyle(typesReply.parse(JSON.parse(text)), false);
  } catch (error) {
    const cause = error instanceof SyntaxError ? messageOf(error) : "it has no usable entityDefs";
    throw new Fault(
      `${typeDefinitions} does not hold Purview's type definitions: ${cause}`,
      "Save the answer to GET /datamap/api/atlas/v2/types/typedefs as it is.",
    );
  }
}

/** Bodies for `POST /types/typedefs` and then `POST /entity/bulk`, to be sent in name order: by stage, then by place in it. */
export function* exportFiles(
  inventory: Inventory,
  naming: Naming,
  { unityTypes, shapes }: UnityStyle = OWN_STYLE,
): Iterable<File> {
  const stages: { waiting: string[]; files: number }[] = [];

  function* flush(depth: number, leave: number): Iterable<File> {
    const stage = stages[depth];
    while (stage && stage.waiting.length > leave)
      yield [`${padded(depth + 1, 4)}-${padded(++stage.files, 6)}-entities.json`, takeBatch(stage.waiting)];
  }

  const textOf = bodyWriter();
  const stageOf = stager();
  const [uncertain, classifications] = [new Set<string>(), new Set<string>()];
  for (const each of estateAssets(inventory, naming, unityTypes)) {
    for (const name of each.classifications?.names ?? []) classifications.add(name);
    if (each.optional && !isColumn(each)) uncertain.add(assetKey(each));
    const asset = !each.optional && pruned(fitted(each, shapes), (name) => uncertain.has(assetKey(name)));
    if (!asset) continue;
    const depth = stageOf(asset);
    stages[depth] ??= { waiting: [], files: 0 };
    if (stages[depth].waiting.push(textOf(asset)) >= BODY_LIMIT.count) yield* flush(depth, BODY_LIMIT.count - 1);
  }
  for (const depth of stages.keys()) yield* flush(depth, 0);
  const custom = [...classifications].filter((name) => isLegalName(name) && !isBuiltIn(name)).sort();
  const types = { ...ownDefinitions(unityTypes), classificationDefs: custom.map(classificationDef) };
  yield ["0000-typedefs.json", `${JSON.stringify(types, null, 2)}\n`];
}

function padded(number: number, digits: number): string {
  return String(number).padStart(digits, "0");
}

/** Removes as many bodies as one request takes, and gives that request. Each entity has a line, which is what a diff shows. */
function takeBatch(waiting: string[]): string {
  // A character is at most three bytes, so few batches need to be measured.
  const fits = 3 * waiting.reduce((sum, { length }) => sum + length, 0) <= BODY_LIMIT.bytes;
  const [batch = []] = fits ? [waiting] : bounded(waiting, BODY_LIMIT, Buffer.byteLength);
  const lines = waiting.splice(0, batch.length).map((members, n) => `{"guid":"${placeholder(n)}",${members}}`);
  return `{"entities":[\n${lines.join(",\n")}\n]}\n`;
}

/**
 * Gives a function that writes the members of an asset's body. A table's columns come one after another, and the link
 * to it, which is two fifths of each, is written once.
 */
function bodyWriter(): (asset: Asset) => string {
  let last: { parent: Asset["parent"]; text: string } = { parent: undefined, text: "" };
  return (asset) => {
    const { typeName, parent, curation, classifications: { names = [] } = {} } = asset;
    if (parent !== last.parent) last = { parent, text: member("relationshipAttributes", parent && linkTo(parent)) };
    const contacts = curation?.owners.length ? { Owner: curation.owners.map((id) => ({ id })) } : undefined;
    // The separate calls need guids, which a file cannot know. An upsert does classify the entities that it creates.
    const legal = names.length > 0 ? [...new Set(names)].filter(isLegalName) : names;
    const classifications = legal.length > 0 ? legal.map((typeName) => ({ typeName })) : undefined;
    const head = `"typeName":${quoted(typeName)}${member("contacts", contacts)}`;
    return head + member("attributes", bodyAttributes(asset)) + last.text + member("classifications", classifications);
  };
}

const quoted = remembering(JSON.stringify);

function member(name: string, value: object | undefined): string {
  return value ? `,"${name}":${JSON.stringify(value)}` : "";
}
