import { FINDING_CODES, type Finding, type FindingCode } from "../catalog/finding.js";
import type { CodeEntry } from "../catalog/findings/code-table.js";
import { matchesGlob, matchesTable } from "../catalog/glob.js";
import type { SourceName } from "../catalog/name.js";
import type { TextMap } from "../catalog/relation.js";
import { remembering } from "../catalog/remembering.js";
import type { TableRule } from "../config/mapping-schemas.js";
import type { Mappings } from "../config/mappings.js";

/** Parameters that describe a table. Most others are counters, which move at every crawl. */
const DEFAULT_PROPERTIES = [
  "classification",
  "owner",
  "*_owner",
  "team",
  "domain",
  "project",
  "contact",
  "pii",
  "sensitivity",
  "retention*",
];

/** What tables.yaml says about one table. */
export interface Choices extends Pick<TableRule, "format" | "iceberg"> {
  readonly read: NonNullable<TableRule["read"]>;
  readonly partitions: NonNullable<TableRule["partitions"]>;
  readonly accept: ReadonlySet<FindingCode>;
  readonly options: TextMap;
  /** Whether a parameter becomes a property. */
  carries(key: string): boolean;
}

/** For each key, the first rule that sets it wins. `accept` adds up. */
export function choicesFor(table: SourceName, { tables }: Mappings): Choices {
  const rules = tables.filter(({ match }) => matchesTable(match, table));
  return rules.length > 0 ? choicesBy(rules) : DEFAULTS;
}

const DEFAULTS = choicesBy([]);

function choicesBy(rules: readonly TableRule[]): Choices {
  const first = <K extends keyof TableRule>(key: K): TableRule[K] | undefined =>
    rules.find((rule) => rule[key] !== undefined)?.[key];
  const properties = first("properties") ?? DEFAULT_PROPERTIES;
  return {
    read: first("read") ?? "auto",
    partitions: first("partitions") ?? "auto",
    format: first("format"),
    iceberg: first("iceberg"),
    accept: new Set(rules.flatMap(({ accept = [] }) => accept)),
    options: Object.fromEntries(rules.toReversed().flatMap(({ options = {} }) => Object.entries(options))),
    carries: remembering((key) => properties.some((glob) => matchesGlob(glob, key))),
  };
}

/** An accepted finding stays in the report, as information. An error gives way only if a table can be made in spite of it. */
export function afterAccepting(findings: readonly Finding[], { accept }: Choices): Finding[] {
  return findings.map((each) => {
    const entry: CodeEntry = FINDING_CODES[each.code];
    const yields = accept.has(each.code) && (each.severity !== "error" || entry.ifAccepted !== undefined);
    return yields ? { ...each, severity: "info", message: `Accepted: ${each.message}` } : each;
  });
}
