import { familyOf, type Pair } from "./pairs.js";
import { columnSql, constantSql, type Source, textSql } from "./values.js";

/** Narrows both sides to the same partitions. */
export type Limit =
  /** These values of the keys, and all that sort after them: so a newer partition that one side lacks still shows. */
  | { readonly kind: "since"; readonly keys: readonly Pair[]; readonly values: readonly string[] }
  | { readonly kind: "among"; readonly key: Pair; readonly values: readonly string[] };

const TIME_NAME = /(^|_)(year|yr|month|mon|week|day|hour|hr|minute|date|time|timestamp|dt|ds|ts|ymd)(_|$)|date$/;
const UNITS = ["year|yr", "month|mon", "week", "day|^dt|^ds|^date", "hour|hr", "minute"].map(
  (unit) => new RegExp(`(^|_)(${unit})$`),
);

/** Those by which one partition is newer than another. Where none looks like a time, all of them. */
export function timeKeys(keys: readonly Pair[]): readonly Pair[] {
  const timely = keys.filter(
    ({ label, type }) => TIME_NAME.test(label) || ["date", "time"].includes(familyOf(type.expected)),
  );
  if (timely.length === 0) return keys;
  // The largest unit goes first, if each name tells its unit.
  const rank = ({ label }: Pair): number => UNITS.findIndex((unit) => unit.test(label));
  return timely.every((key) => rank(key) >= 0) ? timely.toSorted((a, b) => rank(a) - rank(b)) : timely;
}

/** The highest values of the keys, from the top down, as `k0`, `k1` and so on. */
export function highestSql(keys: readonly Pair[], count: number, source: Source): string {
  const columns = keys.map((key) => columnSql(key, source));
  return [
    `SELECT ${keys.map((key, at) => `${textSql(key, source)} AS k${at}`).join(", ")}`,
    `FROM ${source.table} t`,
    `WHERE ${columns.map((column) => `${column} IS NOT NULL`).join(" AND ")}`,
    `GROUP BY ${columns.join(", ")}`,
    `ORDER BY ${columns.map((column) => `${column} DESC`).join(", ")}`,
    `LIMIT ${count}`,
  ].join("\n");
}

export function limitSql(limit: Limit, source: Source): string {
  if (limit.kind === "among") {
    const constants = limit.values.map((value) => constantSql(value, limit.key, source));
    return `${columnSql(limit.key, source)} IN (${constants.join(", ")})`;
  }
  return limit.keys.reduceRight((later, key, at) => {
    const [column, value] = [columnSql(key, source), constantSql(limit.values[at] ?? "", key, source)];
    return later ? `${column} >= ${value} AND (${column} > ${value} OR ${later})` : `${column} >= ${value}`;
  }, "");
}
