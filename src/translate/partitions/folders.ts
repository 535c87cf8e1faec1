import { parentLocations } from "../../catalog/location.js";
import { every } from "../../catalog/packed.js";
import { partitionKey } from "../../catalog/partition-list.js";
import { parsePartitionPath } from "../../catalog/partition-path.js";
import type { Column } from "../../catalog/relation.js";
import { type Listed, valuesOf } from "./listed.js";
import type { Template } from "./path-sql.js";

/** Whether each partition's folder spells out its own keys and values, so that a listing would find the same. */
export function areDiscoverable(root: string, partitions: Iterable<Listed>, keys: readonly Column[]): boolean {
  const names = keys.map(({ name }) => name);
  return every(partitions, (partition) => {
    const values = valuesOf(parsePartitionPath(partition.location.slice(root.length + 1), names) ?? [], keys);
    return values !== undefined && partitionKey({ values }) === partitionKey(partition);
  });
}

/** Whether Spark's listing passes over a folder on this path below a table's. Athena reads it if a partition lies there. */
export function isHidden(path: string): boolean {
  return /(^|\/)(\.|_[^/=]*(\/|$))/.test(path);
}

/** A crawler names keys so where the folders do not name them. */
export function isPositional(keys: readonly Column[]): boolean {
  return keys.some(({ name }) => /^partition_\d+$/i.test(name));
}

/** The one shape that all the partitions' paths have, if they have one. */
export function commonTemplate(root: string, partitions: Iterable<Listed>): Template | undefined {
  const [first] = partitions;
  if (!first) return undefined;
  const below = ({ location }: Listed): string => location.slice(root.length + 1);
  const template: (string | number)[] = [];
  let rest = below(first);
  for (const [key, value] of first.written.entries()) {
    // A value that ends its folder's name is likelier to be the value than the same text inside a word.
    const ending = `${rest}/`.indexOf(`${value}/`);
    const at = ending >= 0 ? ending : rest.indexOf(value);
    // With nothing between two values, a path cannot show where one ends.
    if (at < 0 || (at === 0 && key > 0)) return undefined;
    template.push(rest.slice(0, at), key);
    rest = rest.slice(at + value.length);
  }
  template.push(rest);
  const separators = template.slice(2, -1).filter((part) => typeof part === "string");
  const fits = (partition: Listed): boolean =>
    partition.written.every((value) => !["/", ...separators].some((separator) => value.includes(separator))) &&
    template.map((part) => (typeof part === "string" ? part : partition.written[part])).join("") === below(partition);
  return every(partitions, fits) ? template : undefined;
}

/** Athena returns a file once for each partition that holds it. A view over paths would return it once. */
export function shareFolders(partitions: readonly Listed[]): boolean {
  const folders = new Set(partitions.map(({ location }) => location));
  return (
    folders.size < partitions.length ||
    partitions.some(({ location }) => parentLocations(location).some((parent) => folders.has(parent)))
  );
}
