import type { DataType } from "../../catalog/data-type.js";
import { type Finding, finding } from "../../catalog/finding.js";
import { canonicalLocation } from "../../catalog/location.js";
import type { Column } from "../../catalog/relation.js";
import type { Parameters } from "../../catalog/source.js";
import { literal } from "../../sql/quote.js";
import { regexText } from "../decode/expressions.js";
import { tryCast } from "../decode/scalars.js";
import { parseTime, timePattern } from "../decode/time-pattern.js";
import { isTrue, lowerKeys } from "../parameters.js";
import { isHidden } from "./folders.js";
import type { PathLayout } from "./layout.js";
import { matchTemplate, pathBelow, type Template, typed, unescaped } from "./path-sql.js";

/** Athena computes these partitions from the table's parameters, and ignores any that are registered. */
export interface Projection {
  /** In Glue's terms: the deepest folder that holds every partition. */
  readonly root: string;
  /** Whether Unity Catalog could find the same values by listing key=value folders. */
  readonly discoverable: boolean;
  /** `root` is the projection's own, once mapped. */
  layout(root: string): PathLayout;
}

/** One key's projection. */
interface Projected {
  /** For the text in the path. It has no groups of its own. */
  readonly pattern: string;
  /** Where they are listed. */
  readonly values?: readonly string[];
  /** SQL that is true of the values in range. */
  inRange?(text: string): string;
  /** Where a plain cast of the text would not give the value. */
  value?(text: string, type: DataType): string;
  /** Whether the text is one folder's name that Spark would read as the same value. */
  readonly plain: boolean;
}

type Setting = (name: string) => string | undefined;

const INJECTED: Projected = { pattern: "[^/]+", plain: true };

const KINDS: Readonly<Record<string, (setting: Setting, type: DataType) => Projected | undefined>> = {
  injected: () => INJECTED,
  enum: projectEnum,
  integer: projectInteger,
  date: projectDate,
};

export function isProjected(parameters: Parameters): boolean {
  return isTrue(lowerKeys(parameters).get("projection.enabled"));
}

export function projectionOf(written: Parameters, location: string, keys: readonly Column[]): Projection | Finding {
  const parameters = lowerKeys(written);
  const names = keys.map(({ name }) => name.toLowerCase());
  const projected: Projected[] = [];
  for (const [at, name] of names.entries()) {
    const setting: Setting = (key) => parameters.get(`projection.${name}.${key}`)?.trim();
    const kind = setting("type")?.toLowerCase() ?? "";
    const one = Object.hasOwn(KINDS, kind) && keys[at] ? KINDS[kind]?.(setting, keys[at].type) : undefined;
    if (!one)
      return finding(
        "projection",
        `The projection.${name}.* parameters are incomplete, or use a form that cannot be carried over.`,
      );
    projected.push(one);
  }
  const hiveStyle = names.map((name) => `${name}=\${${name}}`).join("/");
  const whole = canonicalLocation(parameters.get("storage.location.template") ?? `${location}/${hiveStyle}`) ?? "";
  const root = whole.slice(0, Math.max(0, whole.lastIndexOf("/", whole.indexOf("${"))));
  const below = whole.slice(root.length + 1);
  const template: Template = below
    .split(/\$\{([^}]*)\}/)
    .map((part, at) => (at % 2 ? names.indexOf(part.toLowerCase()) : part));
  if (canonicalLocation(root) !== root || template.includes(-1) || !names.every((_, key) => template.includes(key))) {
    return finding("projection", "storage.location.template must name every partition key, and only below the bucket.");
  }
  const pathWith = (key: number, value: string): string =>
    template.map((part) => (typeof part === "string" ? part : part === key ? value : "0")).join("");
  if (projected.some(({ values = ["0"] }, key) => values.some((value) => isHidden(pathWith(key, value))))) {
    const why = "It projects partitions onto folders whose names start with _ or a dot, which Spark does not list.";
    return finding("projection", why);
  }
  return {
    root,
    discoverable: below.toLowerCase() === hiveStyle && projected.every(({ plain }) => plain),
    layout(mapped) {
      // A template takes each value as it is. Without one, folders are named as Hive names them.
      const path = parameters.has("storage.location.template")
        ? pathBelow(mapped)
        : unescaped(pathBelow(mapped), projected.includes(INJECTED));
      const { text, filter } = matchTemplate(path, template, (key) => projected[key]?.pattern ?? "");
      return {
        kind: "paths",
        values: keys.map(({ type }, key) => (projected[key]?.value ?? typed)(text(key), type)),
        filter: [filter, ...projected.flatMap(({ inRange }, key) => inRange?.(text(key)) ?? [])].join("\n  AND "),
        reason: "its partitions are projected onto paths",
      };
    },
  };
}

function projectEnum(setting: Setting): Projected | undefined {
  const values = setting("values")
    ?.split(",")
    .map((value) => value.trim());
  return (
    values && { values, pattern: values.map(regexText).join("|"), plain: !values.some((value) => /[/%]/.test(value)) }
  );
}

function projectInteger(setting: Setting): Projected | undefined {
  const [, low, high] = /^(-?\d{1,18})\s*,\s*(-?\d{1,18})$/.exec(setting("range") ?? "") ?? [];
  const [interval, digits] = [Number(setting("interval") ?? 1), Number(setting("digits") ?? 1)];
  if (low === undefined || ![interval, digits].every((each) => Number.isInteger(each) && each > 0)) return undefined;
  return {
    pattern: `-?(?:[1-9]\\d{${digits},}|\\d{${digits}})`,
    inRange(text) {
      const value = `try_cast(${text} AS bigint)`;
      return `${value} BETWEEN ${low} AND ${high}${interval > 1 ? ` AND pmod(${value} - (${low}), ${interval}) = 0` : ""}`;
    },
    plain: true,
  };
}

function projectDate(setting: Setting, type: DataType): Projected | undefined {
  const format = setting("format") ?? "";
  const pattern = timePattern(format);
  const interval = Number(setting("interval") ?? 1);
  const unit = timeUnit(setting("interval.unit") ?? (format.replace(/'[^']*'/g, "").includes("d") ? "DAYS" : "MONTHS"));
  if (!pattern || !unit || !Number.isInteger(interval) || interval < 1) return undefined;
  const bounds = (setting("range") ?? "").split(",").map((text) => {
    const [now, amount = "0", name = "DAY"] = /^\s*NOW\s*(?:([+-]\s*\d+)\s*([A-Z]+)\s*)?$/i.exec(text) ?? [];
    if (!now) return text.trim() && parseTime(literal(text.trim()), pattern);
    // Athena's NOW is in UTC, and a bound is cut to the format's precision.
    const moment = `timestampadd(${timeUnit(name)}, ${amount.replaceAll(" ", "")}, to_utc_timestamp(current_timestamp(), current_timezone()))`;
    return timeUnit(name) && parseTime(`date_format(${moment}, ${literal(pattern.spark)})`, pattern);
  });
  const [low, high] = bounds;
  if (bounds.length !== 2 || !low || !high) return undefined;
  const isTime = type.kind === "date" || type.kind === "timestamp";
  return {
    pattern: pattern.regex,
    inRange(text) {
      const time = parseTime(text, pattern);
      const steps = `timestampdiff(${unit}, ${low}, ${time}) div ${interval} * ${interval}`;
      return `${time} BETWEEN ${low} AND ${high} AND timestampadd(${unit}, CAST(${steps} AS int), ${low}) = ${time}`;
    },
    value: isTime ? (text) => tryCast(parseTime(text, pattern), type) : undefined,
    plain: !format.includes("/") && (!isTime || format === "yyyy-MM-dd"),
  };
}

function timeUnit(name: string): string | undefined {
  return /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND)S?$/.exec(name.toUpperCase())?.[1];
}
