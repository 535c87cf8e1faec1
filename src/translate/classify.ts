import { type DataType, formatType } from "../catalog/data-type.js";
import { matchesGlob } from "../catalog/glob.js";
import { GlobIndex } from "../catalog/glob-index.js";
import type { Parameters, SourceTags } from "../catalog/source.js";
import type { ClassificationRule } from "../config/mapping-schemas.js";

export interface ColumnFacts {
  readonly name: string;
  readonly type: DataType;
  readonly parameters?: Parameters;
}

/** Each of millions of names would otherwise meet hundreds of globs. */
const INDEXES = new WeakMap<readonly ClassificationRule[], GlobIndex<ClassificationRule>>();

export function classifyTable(tags: SourceTags | undefined, rules: readonly ClassificationRule[]): string[] {
  return namesOf(rules.filter((rule) => rule.tag && !picksColumns(rule) && hasTag(tags?.table, rule.tag)));
}

/** A tag that a column only inherits classifies its table, unless the rule also picks columns. */
export function classifyColumn(
  { name, type, parameters }: ColumnFacts,
  tags: SourceTags | undefined,
  rules: readonly ClassificationRule[],
): string[] {
  const named = rulesForName(name, rules);
  if (named.length === 0) return [];
  const own = tags?.columns.get(name.toLowerCase());
  const typeNames = [formatType(type), ...(type.kind === "char" || type.kind === "varchar" ? ["string"] : [])];
  return namesOf(
    named.filter(
      (rule) =>
        (!rule.type || typeNames.some((each) => matchesAny(rule.type, each))) &&
        (!rule.parameter || hasTag(parameters, rule.parameter)) &&
        (!rule.tag || hasTag(picksColumns(rule) ? new Map([...(tags?.table ?? []), ...(own ?? [])]) : own, rule.tag)),
    ),
  );
}

export function matchesAny(globs: string | readonly string[] | undefined, text: string): boolean {
  return typeof globs === "string" ? matchesGlob(globs, text) : (globs ?? []).some((glob) => matchesGlob(glob, text));
}

/** For a column in which a job's sensitive-data step looks for this type, such as `USA_SSN`. */
export function classifySensitive(entityType: string, rules: readonly ClassificationRule[]): string[] {
  return namesOf(rules.filter(({ sensitive }) => sensitive && matchesGlob(sensitive, entityType)));
}

function picksColumns({ column, type, parameter }: ClassificationRule): boolean {
  return (column ?? type ?? parameter) !== undefined;
}

function rulesForName(name: string, rules: readonly ClassificationRule[]): ClassificationRule[] {
  let index = INDEXES.get(rules);
  if (!index) {
    const byName = rules.filter(({ sensitive }) => !sensitive);
    index = new GlobIndex(byName.flatMap((rule) => [rule.column ?? "*"].flat().map((glob) => [glob, rule] as const)));
    INDEXES.set(rules, index);
  }
  const found = index.find(name);
  return found.length === 0 ? found : found.filter(({ except }) => !matchesAny(except, name));
}

function hasTag(tags: Parameters | undefined, pattern: string): boolean {
  if (!tags?.size) return false;
  const [key = "", value = "*"] = pattern.split(/=(.*)/s).map((part) => part.trim());
  return [...tags].some((tag) => matchesGlob(key, tag[0]) && matchesGlob(value, tag[1]));
}

function namesOf(rules: readonly ClassificationRule[]): string[] {
  return [...new Set(rules.map(({ classification }) => classification))].sort();
}
