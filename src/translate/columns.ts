import { allTypes, childTypes, type DataType, type Field, formatType, isComplex } from "../catalog/data-type.js";
import { type Finding, finding } from "../catalog/finding.js";
import { parseType } from "../catalog/parse-type.js";
import type { Column } from "../catalog/relation.js";
import type { SourceColumn } from "../catalog/source.js";
import { isQuotable } from "../sql/quote.js";

/** A table's columns: those that its files hold, and those that its partitions give. */
export interface Schema<C = Column> {
  readonly data: readonly C[];
  readonly keys: readonly C[];
}

/** A key that is also listed as a column appears once, as a key. */
export function schemaOf<C extends { readonly name: string }>(columns: readonly C[], keys: readonly C[]): Schema<C> {
  if (keys.length === 0) return { data: columns, keys };
  const keyNames = new Set(keys.map(({ name }) => name.toLowerCase()));
  return { data: columns.filter(({ name }) => !keyNames.has(name.toLowerCase())), keys };
}

export function columnOf({ name, type, comment }: SourceColumn): Column {
  // Hive writes this into every column that has no comment.
  return { name, type: parseType(type), comment: comment === "from deserializer" ? undefined : comment };
}

export function schemaFindings({ data, keys }: Schema): Finding[] {
  if (data.length === 0) return [finding("no-columns", "Glue lists no data columns for it.")];
  const columns = data.concat(keys);
  return [
    ...nameFindings(columns, "The table"),
    ...columns
      .filter(({ type }) => isComplex(type) || type.kind === "unknown")
      .flatMap(({ name, type }) => allTypes(type).flatMap((each) => typeFindings(each, name))),
    ...keys
      .filter(({ type }) => isComplex(type) || type.kind === "binary")
      .map(({ name, type }) =>
        finding("unsupported-type", `The partition key ${name} is of type ${formatType(type)}.`),
      ),
  ];
}

function typeFindings(type: DataType, column: string): Finding[] {
  if (type.kind === "struct") return nameFindings(type.fields, `The column ${column}`);
  if (type.kind !== "unknown") return [];
  const text = type.text.length > 80 ? `${type.text.slice(0, 80)}...` : type.text;
  return [finding("unsupported-type", `The column ${column} has the type "${text}": ${type.reason}.`)];
}

function nameFindings(fields: readonly Field[], holder: string): Finding[] {
  const seen = new Set<string>();
  const findings: Finding[] = [];
  for (const { name } of fields) {
    if (!isQuotable(name))
      findings.push(finding("column-name", `${holder} has the name "${name}", which SQL cannot quote.`));
    else if (seen.size === seen.add(name.toLowerCase()).size)
      findings.push(finding("column-name", `${holder} has "${name}" twice, apart from case.`));
  }
  return findings;
}

/** Whether any column is, or holds, a type of one of these kinds. */
export function hasType(columns: readonly Column[], ...kinds: readonly DataType["kind"][]): boolean {
  return columns.some(({ type }) => holds(type, kinds));
}

function holds(type: DataType, kinds: readonly DataType["kind"][]): boolean {
  return kinds.includes(type.kind) || (isComplex(type) && childTypes(type).some((child) => holds(child, kinds)));
}
