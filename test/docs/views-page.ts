import { FAMILIES } from "../../src/sql/athena/functions/allow-list.js";
import { code, GENERATED, table } from "./markdown.js";

export function viewsPage(): string {
  const functions = Object.entries(FAMILIES).map(([family, rules]) => [
    family,
    Object.keys(rules).sort().map(code).join(" "),
  ]);
  return `${GENERATED}

# Views

A view gives the same answer on Databricks as in Athena, or it is blocked with the construct and its place.

| In Glue | In Unity Catalog |
| --- | --- |
| An Athena view | Its Trino SQL is rewritten, with the column names and types that Athena declared |
| A Hive or Spark view | Its text stays, with the table names mapped. Spark settings that it was saved with are lost, with a warning |
| A multi-dialect view | Its Spark form if that is not stale, or else its Athena form |

Views are created after what they read, and updated with \`ALTER VIEW ... AS\`, which keeps their grants. One over
something blocked, missing, held back or circular is blocked with the chain, and tried again on each pass. Under a narrow
\`--include\`, a view can read tables that an earlier pass synced, except Delta ones. The report's \`lineage\` has each
view's tables and columns.

## Overrides

\`mappings/views/<db>.<view>.sql\` holds a query in Databricks SQL, with Unity Catalog's names in full. It stands in for
the translation, and must give the columns that Glue lists.

\`\`\`sql
-- mappings/views/reports.areas.sql
SELECT id, st_area(st_geomfromtext(shape)) AS area FROM analytics.bronze.plots
\`\`\`

If the Glue view changes afterwards, the override stays and is reported as stale until the file is edited.

An override does not follow a table to a new Unity name. Edit the file: until then, the old name
[goes to no other table](change.md#removal).

## What the rewrite keeps

Trino's grammar parses the view, and the types of Glue's columns decide each rewrite: integer division, decimal scale,
rounding casts, subscripts from one, NULL ordering, \`LIKE\` without an escape. The SQL gives the same rows whatever the
warehouse's ANSI setting. Where Athena fails on a bad value, the view fails too, and \`try\` gives NULL.

It differs from Athena in these ways:

- It expects the session's time zone to be UTC, which is Databricks' default.
- Spark may evaluate a row that Athena happens to skip, and so fail on a bad value that Athena never meets.
- An integer sum, difference or product that overflows is NULL, where Athena fails.
- A product or quotient of very wide decimals fails, where Spark would otherwise drop digits.
- \`approx_distinct\` and \`approx_percentile\` are exact, so on large groups they differ from Athena's estimate, and need
  more memory. \`histogram\` and the map aggregates also hold a whole group.
- JSON that breaks off after the value asked for gives NULL, where Trino gives the value. \`json_parse\` fails on a repeated
  key, and a cast to JSON writes a row's field names in lower case.
- \`from_iso8601_timestamp\` fails on week, ordinal and time-only forms, and an unknown zone fails even inside \`try\`.
- Comparisons treat NaN as Trino does. But \`max_by\` ranks it highest, and \`contains\` may match it.
- \`contains\` takes NULLs inside nested values to be equal.
- For \`IN\` on a row that has a NULL field, and \`IN (SELECT …)\` on NaN or -0.0, Trino's answer depends on the plan that it
  picks. The rewrite follows it for a row in a plain \`WHERE … [NOT] IN (SELECT …)\`, and may differ elsewhere.
- Over no rows at all, \`ROLLUP\`, \`CUBE\` and \`GROUPING SETS\` give no row, where Trino gives one for the grand total.
- Spark refuses a correlated subquery in a join's \`ON\` or beside \`GROUP BY\`, and any subquery inside \`upper\` or
  another function that is rewritten with a lambda. If Databricks does too, the view is \`failed\` with its message.

Where Athena's documentation is silent it follows Trino: \`from_unixtime\` has a zone, and 2.5 as text is \`2.5E0\`. The SQL
needs the functions of Spark 4.0, among them \`try_parse_url\`, \`try_url_decode\` and \`try_parse_json\`.

## What is translated

Joins, CTEs, set operations, subqueries, \`VALUES\`, grouping sets, windows, \`UNNEST\` in all its forms, \`LATERAL\`,
lambdas, rows, casts, intervals, \`AT TIME ZONE\`, and these functions. Formats, patterns, paths and units must be literals.

${table(["Family", "Functions"], functions)}

Anything else blocks the view. That includes \`WITH RECURSIVE\`, \`MATCH_RECOGNIZE\`, \`TABLESAMPLE\`, \`GROUPS\` frames, time
travel, other catalogs, the \`TIME\` type, geospatial and sketch functions, \`random()\` outside a select list, and a \`try\` whose error would be swallowed on its way out, as in
\`try(coalesce(a / b, 0))\`.

## How it is tested

Each function and construct has a case in \`test/peers/views/cases\`, and \`npm test\` fails if one has none.
\`npm run test:peers\` runs the cases on Spark 4.0, with ANSI mode on and off, against the answers of Trino 476, on which
Athena is built. \`npm run test:record\` records those again. Neither Athena nor Databricks itself was run.

Of the 108 valid views in AWS's Cloud Intelligence Dashboards (MIT-0), all are translated and accepted by Spark. The first
attempt reached 96, and the rest were mended with the corpus in view. The schemas of 43 of its 55 tables were inferred.
On a few generated rows a table, 67 views gave Trino's rows and 23 were empty on both engines. Four differed, one in a
clock column and three seemingly in the order of ties. Two failed on a malformed value where Trino answered, and 12 were not compared.
`;
}
