import type { DataType } from "../../catalog/data-type.js";
import { literal } from "../../sql/quote.js";
import { bind, each, entry, mapOf, matches, replaceAll, struct, when } from "./expressions.js";
import { type Dialect, scalar } from "./scalars.js";

/** How one of the JSON SerDes finds and reads values. */
export interface JsonRules {
  /** The key that a column or struct field is found under, once keys have been through `normalKey`. */
  keyOf(name: string): string;
  /** SQL that brings a key of a struct's object into the form in which it is looked up. */
  normalKey(key: string): string;
  /** A lone value stands for an array of one. */
  readonly wrapsScalars: boolean;
  /** It reads what is not quite JSON: bare keys, raw tabs, any escape and leading zeros. */
  readonly isLenient: boolean;
  /** Each line has been through `withFractionsQuoted`. */
  readonly quotesFractions?: boolean;
  readonly dialect: Dialect;
}

const MARK = "\ue000";
const LENIENCE = ["UnquotedFieldNames", "UnquotedControlChars", "BackslashEscapingAnyCharacter", "NumericLeadingZeros"]
  .map((option) => `'allow${option}', 'true'`)
  .join(", ");
/** They quote nothing of the data, which may hold what a mask hides. */
const BAD_LINE = "A line is no JSON object. Set ignore.malformed.json in Glue to read such lines as NULLs.";
const BAD_FILE = "A CloudTrail file is no JSON object.";
const NOT_BLANK = "[^\\s\\x{feff}]";
const STRING_TOKEN = '"[^"\\\\]*+(?:\\\\.[^"\\\\]*+)*+"';

/**
 * Spark passes a number with a fraction through a double, which costs a decimal its last digits and "1.50" its zero.
 * So each is put in quotes, with a mark that tells it from a string. `\G` keeps the search out of strings.
 */
function withFractionsQuoted(json: string): string {
  const skipped = `(?:${STRING_TOKEN}|[^"\\d-]++|-?\\d++(?![.eE]))*+`;
  return replaceAll(json, `\\G(${skipped})(-?\\d[\\d.eE+-]*+)`, `$1"${MARK}$2"`);
}

/** The object that a line holds. Unless `ignoresMalformed`, one that cannot be read fails the query, as in Athena. */
export function jsonLine(line: string, rules: JsonRules, ignoresMalformed: boolean): string {
  const members = membersOf(rules.quotesFractions ? withFractionsQuoted(line) : line, rules);
  const failure = when(matches(line, NOT_BLANK), `raise_error(${literal(BAD_LINE)})`);
  return objectOf(ignoresMalformed ? members : `coalesce(${members}, ${failure})`, rules);
}

/** The `Records` of a CloudTrail file. One that is whole and has none, such as a digest, gives no rows. */
export function cloudTrailRecords(file: string, quotesFractions: boolean): string {
  const records = `from_json(${quotesFractions ? withFractionsQuoted(file) : file}, 'struct<Records:array<string>>').Records`;
  const isBroken = `${matches(file, NOT_BLANK)} AND from_json(${file}, 'map<string,string>') IS NULL`;
  return `coalesce(${records}, ${when(isBroken, `raise_error(${literal(BAD_FILE)})`)})`;
}

/**
 * One level of an object, as its keys and values from last to first: of two equal keys the last counts.
 * What is nested in it stays JSON text until its own column asks for it.
 */
function objectOf(map: string, { normalKey }: JsonRules): string {
  return bind(map, (members) => {
    return entry(`reverse(${each(`map_keys(${members})`, normalKey)})`, `reverse(map_values(${members}))`);
  });
}

export function jsonField(object: string, name: string, type: DataType, rules: JsonRules): string {
  const position = `CAST(array_position(${object}.key, ${literal(rules.keyOf(name))}) AS int)`;
  return jsonValue(`get(${object}.value, ${position} - 1)`, type, rules);
}

function jsonValue(json: string, type: DataType, rules: JsonRules): string {
  switch (type.kind) {
    case "array": {
      const items = parsed(json, "array<string>", rules);
      const wrapped = `coalesce(${when(matches(json, "^\\["), items)}, ${when(`${json} <> ''`, `array(${json})`)})`;
      return each(rules.wrapsScalars ? wrapped : items, (item) => jsonValue(item, type.element, rules));
    }
    case "map": {
      const lastFirst = each(`reverse(map_entries(${membersOf(json, rules)}))`, (member) =>
        entry(jsonValue(`${member}.key`, type.key, rules), jsonValue(`${member}.value`, type.value, rules)),
      );
      return `map_from_entries(reverse(map_entries(${mapOf(lastFirst)})))`;
    }
    case "struct":
      return when(
        `${json} IS NOT NULL`,
        bind(objectOf(membersOf(json, rules), rules), (object) =>
          struct(type.fields, (field) => jsonField(object, field.name, field.type, rules)),
        ),
      );
    default:
      return scalar(
        rules.quotesFractions ? replaceAll(json, `^${MARK}|"${MARK}([^"]*)"`, "$1") : json,
        type,
        rules.dialect,
      );
  }
}

function membersOf(json: string, rules: JsonRules): string {
  return parsed(json, "map<string,string>", rules);
}

function parsed(json: string, type: string, { isLenient }: JsonRules): string {
  return `from_json(${json}, '${type}'${isLenient ? `, map(${LENIENCE})` : ""})`;
}
