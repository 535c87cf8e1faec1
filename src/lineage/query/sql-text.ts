import { UNTYPED } from "../../catalog/data-type.js";
import { parseTree } from "../../sql/parse-tree.js";
import { Splicer } from "../../sql/spark/splicer.js";
import { refuse, Untranslatable } from "../../sql/untranslatable.js";
import { type Field, isNamed, only, type Rows } from "./fields.js";

const TOKEN = /\br'[^']*'|\br"[^"]*"|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|--[^\n]*|\/\*.*?\*\//gis;

/** They rest on chance, on the order of rows or on who asks, or they take a key. */
const UNREPEATABLE =
  /\b(rand|randn|random|uuid|shuffle|monotonically_increasing_id|spark_partition_id|first|last|any_value|collect_list|collect_set|array_agg|current_user|(try_)?aes_\w+|tablesample)\s*\(/i;

/** The text with nothing in its strings. */
function outlineOf(sql: string): string {
  return sql.replace(TOKEN, (token) => (token.startsWith("`") ? "``" : "''"));
}

/** A query of the job over the steps that stand for its tables and views. Comments go, since they can hold anything. */
export function queryText(
  written: string,
  rowsOf: (name: string) => Rows | undefined,
): { sql: string; columns: readonly (string | undefined)[] | undefined } {
  const sql = written.replace(TOKEN, (token) => (/^[-/]/.test(token) ? " " : token)).replace(/[;\s]+$/, "");
  const outline = outlineOf(sql);
  const unrepeatable = UNREPEATABLE.exec(outline)?.[1];
  if (unrepeatable) refuse(`${unrepeatable.toLowerCase()}() in SQL, which need not give the same on Databricks`);
  if (sql.includes("${")) refuse("a variable in SQL");
  if (outline.includes("''''")) refuse("a doubled quote in SQL, which versions of Spark read differently");
  if (/\blimit\b/i.test(outline.replace(/\border\s+by\b[^()]*?\blimit\b/gi, ""))) refuse("a LIMIT with no order");
  if (/\bstep_\d+_/i.test(sql)) refuse("SQL that uses a name which a model needs for its own steps");
  const splicer = new Splicer({
    sql,
    home: ["", ""],
    table(path) {
      const { name, fields } = rowsOf(path.filter(Boolean).join(".")) ?? refuse("another table");
      return { label: name, sql: name, columns: fields.map((field) => ({ name: field.name, type: UNTYPED })) };
    },
  });
  try {
    const tree = parseTree("spark", "query", sql);
    const columns = splicer.query(tree, { ctes: new Map(), levels: [] });
    return { sql: splicer.text(tree), columns: columns?.map(({ name }) => name) };
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    // The parser's own words could quote a literal.
    return refuse(
      /^the function [\w.]+\(\)/.test(error.message)
        ? `SQL in which ${error.message}`
        : "SQL that cannot be carried over",
    );
  }
}

/** An expression in SQL, as `filter`, `expr` and `selectExpr` take it. */
export function expressionText(written: string, fields: readonly Field[]): string {
  if (/\bselect\b/i.test(outlineOf(written))) refuse("a subquery in an expression");
  const { sql } = queryText(`select (${written}\n)`, () => undefined);
  const qualified = new RegExp(`${TOKEN.source}|(?<![\\w.])(\\w+)\\.(\\w+|\`[^\`]*\`)`, "gis");
  const text = sql.slice("select (".length, -1).trim();
  return `(${text.replace(qualified, (whole, head?: string, name?: string) => {
    const within = fields.filter(({ qualifier }) => head !== undefined && qualifier === head.toLowerCase());
    const bare = name?.replaceAll("`", "") ?? "";
    return within.length > 0 ? only(within.filter(isNamed(bare)), bare).sql : whole;
  })})`;
}

/** Text that is hashed along with a column is most likely a salt. */
export function refuseSalt(sql: string): void {
  const hashes = /\b(sha[12]?|md5|hash|xxhash64|crc32)\s*\(/i.test(outlineOf(sql));
  if (hashes && sql.match(TOKEN)?.some((token) => /^r?['"]/.test(token) && token.length > 5))
    refuse("a hash beside a text that may be its secret salt");
}
