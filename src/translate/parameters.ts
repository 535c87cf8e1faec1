import type { Parameters, SourceTable } from "../catalog/source.js";

/**
 * Glue has three parameter maps, and people put any key in any of them. As in Hive, the table's own beats the SerDe's.
 * The storage descriptor's comes last: it is mostly a crawler's copy of the first.
 */
export function allParameters({ parameters, storage }: SourceTable): Parameters {
  const all = new Map<string, string>();
  for (const each of [storage.parameters, storage.serdeParameters, parameters])
    for (const [key, value] of each) all.set(key, value);
  return all;
}

/** For keys that tools write in any case. */
export function lowerKeys(parameters: Parameters): Parameters {
  const lower = new Map<string, string>();
  for (const [key, value] of parameters) lower.set(key.toLowerCase(), value);
  return lower;
}

export function isTrue(value: string | undefined): boolean {
  return value?.trim().toLowerCase() === "true";
}
