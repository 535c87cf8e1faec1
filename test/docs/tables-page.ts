import { MAX_TYPE_DEPTH, MAX_TYPE_LENGTH } from "../../src/catalog/parse-type.js";
import { GROK_PATTERNS } from "../../src/translate/formats/grok-patterns.js";
import { MAX_NAME_LENGTH } from "../../src/translate/names.js";
import { MAX_LISTED_IN_VIEW } from "../../src/translate/partitions/partitioning.js";
import type { Case } from "../translate/shapes/case.js";
import { FILES } from "../translate/shapes/files.js";
import { LOCATIONS } from "../translate/shapes/locations.js";
import { NOT_FILES } from "../translate/shapes/not-files.js";
import { PARTITIONS } from "../translate/shapes/partitions.js";
import { TABLE_FORMATS } from "../translate/shapes/table-formats.js";
import { code, GENERATED, table } from "./markdown.js";

export function tablesPage(): string {
  return `${GENERATED}

# Tables

Each Glue table is registered over its files, or is \`blocked\` or \`skipped\` with a [finding](findings.md) that gives the
remedy. A test plans every row of the tables of shapes below. A setting in brackets is the table's rule in \`tables.yaml\`.

## Files

${shapes(FILES)}

### \`read\`

A native table has Spark read the files directly. A decoded one is a view under the table's own name, over a raw table
\`<table>__raw\` in the same schema. It is slower, and returns Athena's rows where Spark's readers would not. When a table
moves between the two forms, its grants move with it.

| \`read\` | Decodes |
| --- | --- |
| \`auto\` (default) | Where the definition shows that native rows would be wrong. Where only the data can tell, it warns with \`data-dependent\` |
| \`exact\` | Also where the data might make them wrong |
| \`native\` | Never. It reports \`native-differs\`, or blocks with \`needs-decoding\` |

### Text settings that block a table

- \`serialization.escape.crlf\` together with an escape.
- Extended boolean literals, or binary that is not base64, where the table has such a column.
- \`serialization.last.column.takes.rest\` where a row or struct has one field, or together with escapes or quotes.
- A \`textinputformat.record.delimiter\` other than a line end.
- A multi-byte encoding other than UTF-8, a delimiter that is not one byte, or an escape that is also a delimiter.
- Nesting that needs more than 8 delimiters.
- In \`timestamp.formats\`, a two-digit year (\`yy\`) or a letter other than \`y Y M d H h a m s S Z\`.

A Grok table is blocked until its rule has \`accept: [grok-unverified]\`, because AWS does not publish that SerDe. unglue
knows ${Object.keys(GROK_PATTERNS).length} built-in patterns, and those in \`input.grokCustomPatterns\`. A composite such as \`COMBINEDAPACHELOG\` blocks
the table until you define it there.

### Where the rows differ from Trino's

Athena's engine is built on Trino. unglue departs from open-source Trino on purpose in these ways, none of which has been
checked against Athena:

- It honours code pages, \`areColumnsQuoted\`, and a header count in the storage descriptor.
- OpenCSV columns keep their types.
- A table's parameter beats the SerDe's.
- Escapes inside collections follow Hive's rule.
- Under the OpenX SerDe, \`01234\` is a decimal number, and not an octal one.

These differences are not by choice, and have no finding:

- Under the OpenX SerDe, a number with an exponent that is read as text keeps its spelling, where Trino normalises it.
  An array that is read as a struct gives NULL fields, where Trino goes by position.
- A JSON line that a decoding view cannot read fails the query, or with \`ignore.malformed.json\` is a row of NULLs. Under
  OpenX that includes a bare word as a value, such as \`None\`, which Trino reads as text.
- Timestamps in Parquet and ORC keep their microseconds, where Trino rounds to milliseconds. Spark fails on Parquet's
  nanoseconds, and moves ORC's dates before 1582 by some days.
- A partition is read with its table's column types. Where Glue gives it others, Trino converts from those. Spark may
  then fail on Parquet, or keep text such as \`007\` as it is written.

### How it is tested

\`test/peers/rows\` writes real files for each case, runs unglue's statements on Apache Spark, and compares the rows with
those that Trino's Hive connector read from the same files. Trino's rows are recorded, and \`npm run test:record\` renews
them. A case that departs from Trino states its own rows. A seeded generator adds text tables that are held against a
running Trino: \`SEED\` and \`RUNS\` choose which and how many.

## Delta, Iceberg and Hudi

A Delta table is registered by its path alone. Its columns and comments come from its log, which unglue never writes.

${shapes(TABLE_FORMATS)}

### Iceberg clones

With \`iceberg: clone\`, the table is copied into a managed Delta table. Each pass that finds \`metadata_location\` moved runs:

\`\`\`sql
CREATE OR REPLACE TABLE main.db.t
DEEP CLONE iceberg.\`s3://lake/db/t/metadata/00042.metadata.json\`
TBLPROPERTIES ('unglue.clone' = 's3://lake/db/t/metadata/00042.metadata.json', 'unglue.source' = '...')
\`\`\`

- The two properties say what was copied and whose the table is, so a crash or a lost state costs no second copy.
- Grants stay with the table, and tags are set again. Rows written to the copy are lost at the next refresh.
- A row filter or mask on the copy withholds the refresh (\`protection-at-risk\`).
- unglue never drops a clone, whatever \`policy.deletes\` says (\`clone-kept\`). Drop or rename it yourself.
- \`locations.yaml\` maps the metadata file's path. The paths inside that file are absolute, so a plain copy on ADLS still
  reads from S3.

The statement follows Databricks' [CREATE TABLE CLONE](https://learn.microsoft.com/en-us/azure/databricks/sql/language-manual/delta-clone),
and [cloning Iceberg](https://docs.databricks.com/aws/en/ingestion/data-migration/clone-parquet) is a public preview. It has
run only against the rehearsal. Delta Lake's open-source converter accepts a metadata file as the path, and refuses a
table with row-level deletes or evolved partitions. That Databricks does the same is unverified, so compare the rows
after the first copy and the first refresh.

## Entries that are not files

${shapes(NOT_FILES)}

## Partitions

| \`partitions\` | Unity Catalog reads |
| --- | --- |
| \`registered\` | Only the partitions that Glue lists, each at its own path. This needs a partition log, which Azure Databricks cannot write on S3 |
| \`discovered\` | Every key=value folder under the table's path, whether Glue lists it or not |
| \`auto\` (default) | The registered ones where it can, else the discovered ones, else those that a view reads from the paths |

${shapes(PARTITIONS)}

Spark lists no folder whose name starts with a dot, or with \`_\` and has no \`=\`. A table with a partition in one is blocked
unless its partitions can be registered.

When a saved export lacks a table's partitions, a table that already exists keeps those that it has.

## Locations

${shapes(LOCATIONS)}

Unity Catalog lets no two tables share or nest their paths. A table that exists keeps its path, and among new ones the
deeper path wins. The other is blocked with \`path-overlap\`.

## Names

Catalog, schema and table names are put in lower case. Each dot, space, slash and control character becomes \`_\`, and so
does the \`$\` of \`\${\`. A name over ${MAX_NAME_LENGTH} characters is cut, and ends in \`_\` and 8 characters of its digest. Where two tables
come to one name, one is blocked with \`name-clash\`: give it another in \`names.yaml\`.

Column and field names are never changed. One that holds \`\${\` blocks the table, because Spark substitutes it even in quotes.

## Types

Case and white space do not matter. A struct field's name may hold \`:\`, \`-\`, \`$\`, \`.\` and spaces without quotes.

| In Glue | In Unity Catalog |
| --- | --- |
| \`byte\`, \`short\`, \`integer\`, \`long\`, \`real\` | \`tinyint\`, \`smallint\`, \`int\`, \`bigint\`, \`float\` |
| \`set<t>\` | \`array<t>\` |
| \`decimal\`, \`decimal(p)\` | \`decimal(10,0)\`, \`decimal(p,0)\` |
| \`char\` or \`varchar\` with no length | \`string\` |

## Limits

| What | Limit | Past it |
| --- | --- | --- |
| A type's text | ${number(MAX_TYPE_LENGTH)} characters, ${MAX_TYPE_DEPTH} levels | \`unsupported-type\` |
| Partitions that a view lists one by one | ${number(MAX_LISTED_IN_VIEW)} | Another way to read them is chosen, or \`partitions-unlistable\` |
| Tables in a schema, and schemas in a catalog | Unity Catalog's default quotas | \`quota-near\`, before anything is applied |
`;
}

function shapes(cases: readonly Case[]): string {
  return table(
    ["In Glue", "Becomes", "Finding"],
    cases.map(({ shape, rule = {}, status, becomes, codes = [] }) => [
      [
        shape,
        ...Object.entries(rule).map(
          ([key, value]) => `(${code(`${key}: ${Array.isArray(value) ? `[${value}]` : value}`)})`,
        ),
      ].join(" "),
      becomes ?? status,
      codes.map(code).join(", "),
    ]),
  );
}

function number(value: number): string {
  return value.toLocaleString("en-US");
}
