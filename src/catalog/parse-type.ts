import { type DataType, type Field, type PrimitiveName, STRING } from "./data-type.js";
import { remembering } from "./remembering.js";

/** Hive itself stops at 100 levels. */
export const MAX_TYPE_DEPTH = 200;
/** Glue stops at 131,072 characters. */
export const MAX_TYPE_LENGTH = 1_000_000;

const PRIMITIVES: ReadonlyMap<string, DataType> = new Map(
  Object.entries({
    boolean: ["bool"],
    tinyint: ["byte"],
    smallint: ["short"],
    int: ["integer"],
    bigint: ["long"],
    float: ["real"],
    double: ["double precision"],
    string: [],
    binary: ["varbinary"],
    date: [],
    timestamp: ["timestamp_ltz"],
    timestamp_ntz: [],
  } satisfies Record<PrimitiveName, string[]>).flatMap(([kind, aliases]) =>
    [kind, ...aliases].map((name): [string, DataType] => [name, { kind: kind as PrimitiveName }]),
  ),
);

/** Short types, such as `decimal(18,2)`, come again and again. */
const SHORT = 24;
const readShortType = remembering(readType, 2000);

/** Reads a Hive type string. Glue stores any text as a type, so this never throws: what it cannot read is `unknown`. */
export function parseType(text: string): DataType {
  return text.length <= SHORT ? readShortType(text) : readType(text);
}

function readType(text: string): DataType {
  try {
    return new TypeReader(text).whole();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return { kind: "unknown", text, reason: error.message };
  }
}

class TypeReader {
  private at = 0;

  constructor(private readonly text: string) {}

  whole(): DataType {
    if (this.text.length > MAX_TYPE_LENGTH) throw new SyntaxError(`it is longer than ${MAX_TYPE_LENGTH} characters`);
    const type = this.type(0);
    this.expect(/$/y, "the end");
    return type;
  }

  private type(depth: number): DataType {
    if (depth > MAX_TYPE_DEPTH) throw new SyntaxError(`it is nested deeper than ${MAX_TYPE_DEPTH} levels`);
    const word = this.expect(/double\s+precision\b|\w+/iy, "a type")
      .toLowerCase()
      .replace(/\s+/, " ");
    switch (word) {
      case "decimal":
      case "dec":
      case "numeric":
        return this.decimal();
      case "char":
      case "varchar":
        return this.bounded(word);
      case "array":
      case "set":
        return this.bracketed(() => ({ kind: "array", element: this.type(depth + 1) }));
      case "map":
        return this.bracketed(() => this.map(depth + 1));
      case "struct":
        return this.bracketed(() => this.struct(depth + 1));
    }
    const primitive = PRIMITIVES.get(word);
    if (!primitive) throw new SyntaxError(`Unity Catalog has no type like "${word}"`);
    return primitive;
  }

  private decimal(): DataType {
    const [precision = 10, scale = 0] = this.numbers(/\(\s*\d+\s*(,\s*\d+\s*)?\)/y);
    if (precision < 1 || precision > 38 || scale > precision) {
      throw new SyntaxError("a decimal needs a precision of 1 to 38, and a scale no larger");
    }
    return { kind: "decimal", precision, scale };
  }

  /** With no length given, any length that we chose could cut text. */
  private bounded(kind: "char" | "varchar"): DataType {
    const [length] = this.numbers(/\(\s*\d+\s*\)/y);
    if (length === 0) throw new SyntaxError(`a ${kind} cannot have length 0`);
    return length === undefined || length >= 2 ** 31 - 1 ? STRING : { kind, length };
  }

  private map(depth: number): DataType {
    const key = this.type(depth);
    this.expect(/,/y, '","');
    return { kind: "map", key, value: this.type(depth) };
  }

  private struct(depth: number): DataType {
    const fields: Field[] = [];
    do fields.push({ name: this.fieldName(), type: this.type(depth) });
    while (this.take(/,/y));
    return { kind: "struct", fields };
  }

  /** A bare name can hold colons, so it ends at the last one before the next bracket or comma. */
  private fieldName(): string {
    const quoted = this.take(/`(?:[^`]|``)+`(?=\s*:)/y);
    const name = quoted?.slice(1, -1).replaceAll("``", "`") ?? this.expect(/[^<>,]+(?=:)/y, "a field name").trim();
    this.expect(/:/y, '":"');
    return name;
  }

  private bracketed(inside: () => DataType): DataType {
    this.expect(/</y, '"<"');
    const type = inside();
    this.expect(/>/y, '">"');
    return type;
  }

  private numbers(pattern: RegExp): number[] {
    return this.take(pattern)?.match(/\d+/g)?.map(Number) ?? [];
  }

  private take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    pattern.lastIndex = this.at;
    const token = pattern.exec(this.text)?.[0];
    this.at += token?.length ?? 0;
    return token;
  }

  private expect(pattern: RegExp, what: string): string {
    const token = this.take(pattern);
    if (token === undefined) throw new SyntaxError(`expected ${what} at character ${this.at + 1}`);
    return token;
  }
}
