import { Untranslatable } from "../../sql/untranslatable.js";
import type { Frame, WriteMode } from "../flow.js";
import { possibleColumns } from "../flow-sql.js";
import { analyseSql, type SqlName, type SqlStatement } from "../spark-sql.js";
import { type Place, pathAt, tableAt } from "./datasets.js";
import type { Machine } from "./machine.js";
import { frameOf, frameValue, opaque, SQL_HOLE } from "./recorder.js";
import { fixedText, HOLE, show, text, type Value } from "./value.js";

/** The grammar lacks some of these, such as those of Iceberg and Delta. Few of them move rows. */
const COMMAND =
  /^(show|desc|describe|explain|set|reset|refresh|msck|analyze|alter|drop|truncate|call|vacuum|optimize|grant|uncache|create\s+(database|schema|namespace))\b/i;
const NAME = "((?:[\\w.]|`[^`]*`)+)";
const TRUNCATE = new RegExp(String.raw`^truncate\s+(?:table\s+)?${NAME}`, "i");
const RENAME = new RegExp(String.raw`^alter\s+table\s+${NAME}\s+rename\s+to\s+${NAME}`, "i");
const DROP_VIEW = new RegExp(String.raw`^drop\s+(?:view|table)\s+(?:if\s+exists\s+)?${NAME}`, "i");

/** The temporary views that were made in SQL. Spark looks up what they read each time that they are read. */
const lateBound = new WeakSet<Frame>();

export function splitName(name: Value | undefined): SqlName {
  return (show(name).match(/`[^`]*`|[^.`]+/g) ?? []).map((part) => part.replaceAll("`", "").trim());
}

/** The table or path that a name stands for when it is no temporary view. */
export function placeNamed(name: SqlName, { recorder }: Machine, database = recorder.session.get("database")): Place {
  const parts = name.map((part) => text(part.replaceAll(SQL_HOLE, HOLE)));
  const last = parts.at(-1);
  if (show(last).includes("/")) return pathAt(last, recorder.context);
  const catalog = show(parts.length > 2 ? parts[0] : (recorder.session.get("catalog") ?? text("spark_catalog")));
  if (/s3_?tables/i.test(catalog) || recorder.session.has(`foreign ${catalog.toLowerCase()}`))
    return "a table of another catalog";
  const id = recorder.session.get(`id ${catalog.toLowerCase()}`);
  if (parts.length === 1) return tableAt(database ?? text("default"), last, recorder.context, id);
  // A first part of three is Spark's name for the Glue catalog, and a fourth is an Iceberg metadata table or branch.
  const [schema, table] = parts.length > 2 ? parts.slice(1) : parts;
  return tableAt(schema, table, recorder.context, id);
}

/** Notes the settings by which a table's name means something outside the Glue Data Catalog, or a write replaces less. */
export function configure(key: string, value: string, { heap, recorder }: Machine): void {
  if (key === "spark.sql.defaultCatalog") heap.set(recorder.session, "catalog", text(value));
  if (key === "spark.sql.sources.partitionOverwriteMode") heap.set(recorder.session, "overwrite", text(value));
  const [, catalog, setting] = /^spark\.sql\.catalog\.([^.]+)(?:\.(.+))?$/.exec(key) ?? [];
  if (/hive\.metastore\.glue\.catalogid$/.test(key)) heap.set(recorder.session, "id spark_catalog", text(value));
  if (catalog && setting === "glue.id") heap.set(recorder.session, `id ${catalog.toLowerCase()}`, text(value));
  const foreign = /^(catalog-impl|type)$/.test(setting ?? "")
    ? !/glue|hive|rest/i.test(value)
    : /s3tables|JDBCTableCatalog/.test(value);
  if (catalog && foreign && value !== HOLE) heap.set(recorder.session, `foreign ${catalog.toLowerCase()}`, text(""));
}

function viewNamed(name: SqlName, { recorder }: Machine): Value | undefined {
  return recorder.views.get(name.join(".").toLowerCase());
}

export function readNamed(name: SqlName, line: number, machine: Machine, database?: Value): Frame {
  const { recorder } = machine;
  const view = database ? undefined : viewNamed(name, machine);
  if (view) return frameOf(view, line);
  const place = placeNamed(name, machine, database);
  const listed = typeof place === "string" || (place.kind !== "unhosted" && recorder.context.columnsOf(place));
  const mayBeView = name[0] === "global_temp" || (name.length === 1 && !database && recorder.views.open);
  return recorder.read([mayBeView && !listed ? "a name that may be a temporary view" : place], line);
}

export function createView(name: Value | undefined, frame: Frame, machine: Machine, prefix = ""): void {
  const fixed = fixedText(name);
  if (fixed === undefined) machine.recorder.views.open = true;
  else replaceView(prefix + fixed, frame, machine);
}

/** With no frame, the view is dropped. */
export function replaceView(written: string, frame: Frame | undefined, machine: Machine): void {
  const { heap, recorder } = machine;
  const name = written.replaceAll("`", "").toLowerCase();
  heap.set(recorder.views, name, frame && frameValue(frame));
  for (const [other, view] of recorder.views) {
    const query = frameOf(view, 0);
    if (other !== name && lateBound.has(query) && query.kind === "sql" && query.tables.has(name))
      replaceView(other, opaque("untraced", [], query.line), machine);
  }
}

function runCommand(sql: string, line: number, machine: Machine, database: Value | undefined): void {
  const { recorder } = machine;
  const place = (name: string): Place => placeNamed(splitName(text(name)), machine, database);
  const [, emptied] = TRUNCATE.exec(sql) ?? [];
  const [, from, to] = RENAME.exec(sql) ?? [];
  const [, dropped] = DROP_VIEW.exec(sql) ?? [];
  if (emptied) recorder.write([place(emptied)], opaque("command", [], line), line, { mode: "overwrite" });
  if (from && to) rename(splitName(text(from)), splitName(text(to)), line, machine);
  if (dropped && !database && viewNamed(splitName(text(dropped)), machine)) replaceView(dropped, undefined, machine);
  if (/^call\s[^(]*\b(add_files|snapshot|migrate|register_table)\b/i.test(sql))
    recorder.unresolved(line, "a procedure that fills a table");
}

function rename(from: SqlName, to: SqlName, line: number, machine: Machine): void {
  const { recorder } = machine;
  const view = viewNamed(from, machine);
  if (view) {
    replaceView(from.join("."), undefined, machine);
    replaceView(to.join("."), frameOf(view, line), machine);
    return;
  }
  // A bare name stays in the table's database.
  const target = placeNamed(to.length === 1 ? [...from.slice(0, -1), ...to] : to, machine);
  recorder.write([target], recorder.rowsAt(placeNamed(from, machine), line), line, { mode: "overwrite" });
}

function analyse(sql: string, machine: Machine, database: Value | undefined): SqlStatement | undefined {
  const { columns, context } = machine.recorder;
  const columnsOf = (name: SqlName): readonly string[] | undefined => {
    const view = viewNamed(name, machine);
    if (view) return columns.names(frameOf(view, 0));
    const place = placeNamed(name, machine, database);
    return typeof place === "string" || place.kind === "unhosted" ? undefined : context.columnsOf(place);
  };
  try {
    const statement = analyseSql(sql, columnsOf);
    const [undescribed, ...more] = statement.reads.filter((name) => !columnsOf(name));
    if (!undescribed || more.length > 0 || /(select|distinct|,|\.)\s*\*|\btable\b|^merge/i.test(sql)) return statement;
    // With one undescribed table and no star, a column that the others lack is that table's.
    const taken = new Set(statement.reads.flatMap((name) => columnsOf(name) ?? []).map((name) => name.toLowerCase()));
    const possible = possibleColumns(sql).filter((name) => !taken.has(name));
    return analyseSql(sql, (name) => (name.join() === undescribed.join() ? possible : columnsOf(name)));
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}

function modeOf(sql: string): WriteMode {
  if (/^(merge|update|delete)\b/i.test(sql)) return "merge";
  if (/\binsert\s+overwrite\b|^(create\s+or\s+)?replace\b/i.test(sql)) return "overwrite";
  return /\binsert\s+into\b/i.test(sql) ? "append" : "unknown";
}

/** Follows one statement. `database` is given for Athena, which sees none of Spark's views. */
export function runSql(source: Value | undefined, line: number, machine: Machine, database?: Value): Frame {
  const { recorder, heap } = machine;
  const sql = show(source).replaceAll(HOLE, SQL_HOLE).trim().replace(/;$/, "");
  const bare = sql.replace(/^(?:\s|--.*\n)+/, "");
  if (COMMAND.test(bare)) {
    runCommand(bare, line, machine, database);
    return opaque("command", [], line);
  }
  machine.spend(200 + sql.length);
  const statement = analyse(sql, machine, database);
  const fixed = !sql.includes(SQL_HOLE);
  if (!statement) {
    recorder.unresolved(line, fixed ? "SQL that cannot be parsed" : "SQL whose text is not fixed");
    if (sql.startsWith(SQL_HOLE) || /\bview\b/i.test(sql)) recorder.views.open = true;
    if (/^use\b/i.test(bare)) heap.set(recorder.session, "database", text(HOLE));
    return opaque("unresolved SQL", [], line);
  }
  const { reads, writes, uses } = statement;
  if (!writes && /^create\b.*\btemp(orary)?\s+view\b/is.test(bare)) recorder.views.open = true;
  if (uses)
    heap.set(
      recorder.session,
      /catalog$|^s3_?tables\w*$/.test(uses.join(".")) ? "catalog" : "database",
      text(uses.at(-1)?.replaceAll(SQL_HOLE, HOLE) ?? HOLE),
    );
  const tables = new Map(reads.map((name) => [name.join(".").toLowerCase(), readNamed(name, line, machine, database)]));
  const query: Frame = { kind: "sql", text: sql, tables, line };
  recorder.columns.know(query, statement.columns);
  const frame = fixed ? query : opaque("SQL whose text is not fixed", [query], line, true);
  if (writes?.temporary && /^create\b/i.test(bare)) lateBound.add(frame);
  if (writes?.temporary) createView(text(writes.name.join(".").replaceAll(SQL_HOLE, HOLE)), frame, machine);
  else if (writes && (reads.length > 0 || !/^create\b/i.test(bare))) {
    recorder.write([placeNamed(writes.name, machine, database)], frame, line, { mode: modeOf(bare) });
  }
  return frame;
}
