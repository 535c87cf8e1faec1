import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { z } from "zod";
import { Fault } from "../catalog/fault.js";
import { type Finding, finding } from "../catalog/finding.js";
import { canonicalLocation } from "../catalog/location.js";
import type { UnityName } from "../catalog/name.js";
import { groupBy } from "../catalog/order.js";
import { FileReview } from "./file-review.js";
import {
  type ClassificationRule,
  type GlossaryRule,
  MAPPING_SCHEMAS,
  type NameRule,
  type TableRule,
} from "./mapping-schemas.js";
import { readUcxMapping } from "./ucx-mapping.js";
import { readViewOverrides, type ViewOverride } from "./view-overrides.js";
import { readYamlFile } from "./yaml-file.js";

const DEFAULT_CLASSIFICATIONS = fileURLToPath(new URL("../../mappings/classifications.yaml", import.meta.url));

export interface Mappings {
  /** From mapping.csv, by lower-case source key. */
  readonly ucx: ReadonlyMap<string, UnityName>;
  readonly names: readonly NameRule[];
  /** From one canonical location to another. */
  readonly locations: ReadonlyMap<string, string>;
  readonly tables: readonly TableRule[];
  /** From each AWS principal to those in Unity Catalog, and back. */
  readonly principals: Readonly<Record<"targets" | "sources", ReadonlyMap<string, readonly string[]>>>;
  readonly classifications: readonly ClassificationRule[];
  readonly glossary: readonly GlossaryRule[];
  /** By lower-case `db.view`. */
  readonly views: ReadonlyMap<string, ViewOverride>;
  readonly findings: readonly Finding[];
}

export function loadMappings(folder: string | undefined, codePage?: string): Mappings {
  const review = new FileReview(codePage);
  const unread = new Set(folder === undefined ? [] : mappingFiles(folder));
  const take = (pattern: RegExp): string | undefined => {
    const name = [...unread].find((each) => pattern.test(each));
    if (folder === undefined || name === undefined) return undefined;
    unread.delete(name);
    return join(folder, name);
  };
  const rules = <T>(name: keyof typeof MAPPING_SCHEMAS, schema: z.ZodType<T[]>): T[] | undefined => {
    const path = take(new RegExp(`^${name}\\.ya?ml$`, "i"));
    return path === undefined ? undefined : (readYamlFile(path, schema, review) ?? []);
  };
  const ucxPath = take(/^mapping\.csv$/i);
  const mappings = {
    ucx: ucxPath ? readUcxMapping(ucxPath, review) : new Map<string, UnityName>(),
    names: rules("names", MAPPING_SCHEMAS.names) ?? [],
    locations: new Map(
      (rules("locations", MAPPING_SCHEMAS.locations) ?? []).map(({ from, to }) => [canonical(from), canonical(to)]),
    ),
    tables: rules("tables", MAPPING_SCHEMAS.tables) ?? [],
    principals: principalsOf(rules("principals", MAPPING_SCHEMAS.principals) ?? []),
    classifications: rules("classifications", MAPPING_SCHEMAS.classifications),
    glossary: rules("glossary", MAPPING_SCHEMAS.glossary) ?? [],
    views: readViewOverrides(folder, review),
  };
  review.throwProblems();
  const ignored = [...unread].map((name) => finding("mapping-ignored", `${join(folder ?? "", name)} is not read.`));
  return {
    ...mappings,
    get classifications() {
      return mappings.classifications ?? defaultClassifications();
    },
    findings: [...review.findings, ...ignored],
  };
}

let defaults: readonly ClassificationRule[] | undefined;

/** Read when first wanted. They take a tenth of a second, and a pass without Purview has no use for them. */
function defaultClassifications(): readonly ClassificationRule[] {
  if (defaults) return defaults;
  const review = new FileReview(undefined);
  const rules = readYamlFile(DEFAULT_CLASSIFICATIONS, MAPPING_SCHEMAS.classifications, review);
  review.throwProblems();
  defaults = rules ?? [];
  return defaults;
}

/** Unity Catalog ignores case, so two spellings of a group are one group. */
function principalsOf(rules: readonly { from: string; to: string }[]): Mappings["principals"] {
  const spellings = new Map(rules.toReversed().map(({ to }) => [to.toLowerCase(), to]));
  const pairs = rules.map(({ from, to }) => ({ from, to: spellings.get(to.toLowerCase()) ?? to }));
  const index = (key: "from" | "to", value: "from" | "to"): Map<string, string[]> =>
    new Map(
      [...groupBy(pairs, (pair) => pair[key])].map(([name, group]) => [
        name,
        [...new Set(group.map((pair) => pair[value]))],
      ]),
    );
  return { targets: index("from", "to"), sources: index("to", "from") };
}

function canonical(url: string): string {
  return canonicalLocation(url) ?? url;
}

function mappingFiles(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => /\.(ya?ml|csv|xlsx?)(\.txt)?$/i.test(name) && !/^(\.|~\$|unglue\.)/.test(name))
      .sort();
  } catch {
    throw new Fault(`Cannot read the mappings folder ${folder}`, "Check the path, or make one with `unglue init`.");
  }
}
