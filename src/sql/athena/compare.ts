import { refuse } from "../untranslatable.js";
import { commonTypeOf, unify } from "./coerce.js";
import { holdsKind, innerTypes, isInteger, NULL, STRING, typeName } from "./sql-type.js";
import { bare, condition, type Value } from "./value.js";

/** Brings values to one type for comparing, with no more casts than it takes, so that a filter still prunes partitions. */
export function comparable<const T extends readonly Value[]>(values: T): { [K in keyof T]: Value } {
  const unpadded = (value: Value): Value => ({ sql: `rtrim(${bare(value)})`, type: STRING });
  const plain = values.some(({ type }) => type.kind === "char") ? values.map(unpadded) : values;
  const type = commonTypeOf(plain.map((value) => value.type));
  if (holdsKind(type, "map")) refuse(`Spark cannot compare values of type ${typeName(type)}`);
  return (isInteger(type) ? plain : unify(plain)) as { [K in keyof T]: Value };
}

/** Inside a row or an array, Spark takes NULL to equal NULL. To Trino the answer is then unknown. */
export function compare(operator: string, left: Value, right: Value): Value {
  const [a, b] = comparable([left, right]);
  const isEquality = operator === "=" || operator === "<>";
  if (!isEquality || innerTypes(a.type).length === 0)
    return condition(`${a.sql} ${operator} ${b.sql}${nanGuard(operator, left, right)}`);
  if (innerTypes(a.type).some((inner) => innerTypes(inner).length > 0)) {
    refuse(`Spark compares NULLs otherwise inside values of type ${typeName(a.type)}`);
  }
  const equal = a.type.kind === "array" ? equalArrays(a, b) : equalRows(left, right);
  return operator === "=" ? equal : condition(`NOT ${equal.sql}`);
}

export function mayBeNaN({ type, constant }: Value): boolean {
  return (type.kind === "double" || type.kind === "float") && !Number.isFinite(Number(constant));
}

/** To Spark NaN equals itself, and is greater than any other number. To Trino only `<>` is true of it. */
function nanGuard(operator: string, left: Value, right: Value): string {
  const [greater, other] = operator.startsWith("<") ? [right, left] : [left, right];
  const needsBoth = operator === "=" || operator === "<>";
  if (!mayBeNaN(greater) || (needsBoth && !mayBeNaN(other))) return "";
  const test = `isnan(${bare(greater)})`;
  if (operator === "<>") return ` OR (${test} AND ${other.sql} IS NOT NULL)`;
  return other.constant === undefined ? ` AND (NOT ${test} OR ${other.sql} IS NULL)` : ` AND NOT ${test}`;
}

function equalArrays(a: Value, b: Value): Value {
  const [element = NULL] = innerTypes(a.type);
  const type = element.kind === "char" ? STRING : element;
  const same = bare(compare("=", { sql: "_a", type }, { sql: "_b", type }));
  const pairs = `forall(zip_with(${bare(a)}, ${bare(b)}, (_a, _b) -> ${same}), _same -> _same)`;
  return condition(`array_size(${bare(a)}) = array_size(${bare(b)}) AND ${pairs}`);
}

function equalRows({ items: left }: Value, { items: right }: Value): Value {
  if (!left || !right) refuse("Spark compares NULLs otherwise inside rows");
  return condition(left.map((item, at) => compare("=", item, right[at] ?? item).sql).join(" AND "));
}
