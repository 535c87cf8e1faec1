import type { Asset, AssetName, Attributes, Parent } from "./assets/asset.js";
import type { Entity } from "./replies.js";

/** The asset as an upsert takes it. Purview matches it by qualified name, and keeps whatever is left out. */
export function entityBody(asset: Asset, found?: Entity, contacts?: Entity["contacts"]): object {
  const { typeName, parent } = asset;
  return {
    typeName,
    contacts,
    attributes: bodyAttributes(asset, found),
    relationshipAttributes: parent && linkTo(parent),
  };
}

export function bodyAttributes(asset: Asset, found?: Entity): object {
  const { qualifiedName, edges } = asset;
  const attributes: Record<string, unknown> = { qualifiedName };
  const values = attributesFor(asset, found);
  for (const name in values) if (found || values[name] !== null) attributes[name] = values[name];
  if (edges) Object.assign(attributes, { inputs: edges.inputs.map(reference), outputs: edges.outputs.map(reference) });
  return attributes;
}

export function linkTo({ attribute, target, relationshipType }: Parent): object {
  const links: Record<string, object> = {};
  links[attribute] = Object.assign(reference(target), { relationshipType });
  return links;
}

/** The portal shows `description`, which people edit too. It follows our `comment` only until someone does. */
export function attributesFor({ upkeep, attributes }: Asset, found: Entity | undefined): Attributes {
  const { description, comment } = found?.attributes ?? {};
  const edited = Boolean(description) && description !== comment;
  if (upkeep !== "ours" || attributes.comment === undefined || edited) return attributes;
  return Object.assign({}, attributes, { description: attributes.comment });
}

/** A negative guid stands for an entity within one request. */
export function placeholder(index: number): string {
  return String(-1 - index);
}

function reference({ typeName, qualifiedName }: AssetName): object {
  return { typeName, uniqueAttributes: { qualifiedName } };
}
