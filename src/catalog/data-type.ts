export type PrimitiveName =
  | "boolean"
  | "tinyint"
  | "smallint"
  | "int"
  | "bigint"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz";

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export type DataType =
  | { readonly kind: PrimitiveName }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "char" | "varchar"; readonly length: number }
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType }
  | { readonly kind: "struct"; readonly fields: readonly Field[] }
  | { readonly kind: "unknown"; readonly text: string; readonly reason: string };

export const STRING: DataType = { kind: "string" };

/** The type of a column that only a Delta log knows. */
export const UNTYPED: DataType = { kind: "unknown", text: "", reason: "the Delta log holds it" };

/** The type as Hive and Spark write it. For SQL, pass a function that quotes field names. */
export function formatType(type: DataType, fieldName: (name: string) => string = String): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "char":
    case "varchar":
      return `${type.kind}(${type.length})`;
    case "array":
      return `array<${formatType(type.element, fieldName)}>`;
    case "map":
      return `map<${formatType(type.key, fieldName)},${formatType(type.value, fieldName)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${fieldName(field.name)}:${formatType(field.type, fieldName)}`).join(",")}>`;
    case "unknown":
      return type.text;
    default:
      return type.kind;
  }
}

export function childTypes(type: DataType): readonly DataType[] {
  switch (type.kind) {
    case "array":
      return [type.element];
    case "map":
      return [type.key, type.value];
    case "struct":
      return type.fields.map((field) => field.type);
    default:
      return [];
  }
}

export function isComplex(type: DataType): boolean {
  return type.kind === "array" || type.kind === "map" || type.kind === "struct";
}

/** The type and every type inside it. */
export function allTypes(type: DataType): DataType[] {
  return isComplex(type) ? [type, ...childTypes(type).flatMap(allTypes)] : [type];
}

/** Rebuilds the type with each scalar in it replaced. */
export function mapScalars(type: DataType, replace: (scalar: DataType) => DataType): DataType {
  switch (type.kind) {
    case "array":
      return { kind: "array", element: mapScalars(type.element, replace) };
    case "map":
      return { kind: "map", key: mapScalars(type.key, replace), value: mapScalars(type.value, replace) };
    case "struct":
      return {
        kind: "struct",
        fields: type.fields.map(({ name, type }) => ({ name, type: mapScalars(type, replace) })),
      };
    default:
      return replace(type);
  }
}
