import { judgeRows } from "./judge.js";
import type { TableCase } from "./table-case.js";

const query = (sql: string) => ({ query: sql });
const avro = (...fields: object[]) => ({
  "avro.schema.literal": JSON.stringify({ type: "record", name: "topLevelRecord", fields }),
});

/** One row in each folder, numbered from 1. */
function numbered(keys: Record<string, string>, folders: string[], more: Partial<TableCase> = {}): TableCase {
  const files = Object.fromEntries(folders.map((folder, at) => [`${folder}/part`, `${at + 1}\n`]));
  return { format: "lazy", columns: { id: "int" }, keys, files, needs: "right", ...more };
}

function projected(key: string, settings: Record<string, string>, template?: string): Partial<TableCase> {
  const own = Object.entries(settings).map(([name, value]) => [`projection.${key}.${name}`, value]);
  return {
    parameters: { "projection.enabled": "true", ...Object.fromEntries(own) },
    edit: ({ Parameters, StorageDescriptor: { Location } }) => {
      if (template) Parameters["storage.location.template"] = Location + template;
    },
  };
}

const ALL_TYPES = {
  columns: {
    b: "boolean",
    t: "tinyint",
    f: "float",
    d: "decimal(20,4)",
    day: "date",
    at: "timestamp",
    bytes: "binary",
    m: "map<string,array<int>>",
  },
  files: {
    "": query(
      "SELECT true b, 1Y t, 1.5F f, 1.25::decimal(20,4) d, DATE'2024-02-29' day, TIMESTAMP'2024-01-02 03:04:05.678' at, X'00FF' bytes, map('k', array(1, NULL)) m",
    ),
  },
  needs: "right",
} as const;

judgeRows("layout", {
  parquet_types: ALL_TYPES,
  orc_types: { ...ALL_TYPES, format: "orc" },
  parquet_names: {
    columns: { email: "string", id: "bigint", added: "int", s: "struct<b:int,a:int,c:int>" },
    files: { "deep/x=1": query("SELECT 1 ID, 'a' Email, 0 extra, named_struct('A', 1, 'B', 2) S") },
    needs: "right",
  },
  parquet_long_text: { columns: { v: "varchar(2)" }, files: { "": query("SELECT 'abc' v") }, needs: "exact" },
  parquet_by_position: {
    serde: { "parquet.column.index.access": "true" },
    files: { "": query("SELECT 1L a") },
    needs: "blocked",
  },
  orc_by_position: {
    format: "orc",
    columns: { b: "int", a: "bigint", added: "string" },
    files: { "": query("SELECT 1 a, 2 b") },
    needs: "right",
  },
  orc_nested: {
    format: "orc",
    columns: { s: "struct<x:int,y:int>", l: "array<struct<x:int>>" },
    files: { "": query("SELECT named_struct('y', 1, 'x', 2) s, array(named_struct('old', 3)) l") },
    needs: "right",
  },
  orc_by_name: {
    format: "orc",
    serde: { "orc.column.index.access": "false" },
    columns: { b: "int", a: "int" },
    files: { "": query("SELECT 1 a, 2 b") },
    // Trino takes this from its own settings, and Athena from the table.
    athena: [[2, 1]],
    needs: "right",
  },
  avro_default: {
    format: "avro",
    serde: avro({ name: "userId", type: "int" }, { name: "tier", type: "string", default: "basic" }),
    columns: { userid: "int", tier: "string" },
    files: { "": query("SELECT 1 userId") },
    needs: "right",
  },
  avro_without_columns: {
    format: "avro",
    serde: avro({ name: "id", type: "int" }),
    columns: {},
    files: { "": query("SELECT 1 id") },
    needs: "blocked",
  },

  odd_values: numbered(
    { k: "string" },
    ["k=a b", "k=a%2Fb", "k=12%3A30", "k=50%25", "k=__HIVE_DEFAULT_PARTITION__", "k=é+'"],
    {
      partitions: [
        [["a b"]],
        [["a/b"], "k=a%2Fb"],
        [["12:30"], "k=12%3A30"],
        [["50%"], "k=50%25"],
        [["__HIVE_DEFAULT_PARTITION__"]],
        [["é+'"]],
      ],
    },
  ),
  typed_values: numbered({ m: "int", d: "date", b: "boolean" }, ["m=01/d=2024-01-02/b=true"], {
    partitions: [[["01", "2024-01-02", "true"]]],
  }),
  padded_text: numbered({ m: "string" }, ["m=01", "m=1.0"], { partitions: [[["01"]], [["1.0"]]] }),
  unlisted_folder: numbered({ k: "string" }, ["k=a", "k=b"], { partitions: [[["a"]]] }),
  no_partitions: numbered({ k: "string" }, ["k=a"]),
  missing_folder: numbered({ k: "string" }, ["k=a"], { partitions: [[["a"]], [["b"]]] }),
  positional: numbered({ partition_0: "string", partition_1: "string" }, ["2024/01", "2024/a b"], {
    partitions: [
      [["2024", "01"], "2024/01"],
      [["2024", "a b"], "2024/a b"],
    ],
  }),
  free_folders: numbered({ k: "int" }, ["first", "old/second", "k=9"], {
    partitions: [
      [["1"], "first"],
      [["2"], "old/second"],
      [["3"], "k=9"],
    ],
  }),
  partition_subfolders: numbered({ k: "string" }, ["k=a", "k=a/late"], { partitions: [[["a"]]], needs: "exact" }),
  key_as_column: numbered({ k: "string" }, ["k=a"], {
    columns: { id: "int", k: "string" },
    partitions: [[["a"]]],
    // Trino refuses the repeated name.
    athena: [[1, "a"]],
  }),
  decoded_partitions: numbered({ k: "string", value: "int" }, ["k=a/value=1", "k=b/value=2"], {
    columns: { id: "array<int>" },
    partitions: [[["a", "1"]]],
  }),
  parquet_partitions: {
    columns: { id: "int" },
    keys: { partition_0: "string" },
    partitions: [[["x"], "x"]],
    files: { x: query("SELECT 1 id"), y: query("SELECT 2 id") },
    needs: "right",
  },

  projected_enum: numbered(
    { k: "string" },
    ["eu/logs", "us/logs", "ap/logs", "eu/other"],
    projected("k", { type: "enum", values: "eu,us" }, "${k}/logs"),
  ),
  projected_integer: numbered(
    { k: "int" },
    ["00", "05", "5", "07", "15"],
    projected("k", { type: "integer", range: "0,10", interval: "5", digits: "2" }, "${k}"),
  ),
  projected_days: numbered({ k: "string" }, ["2024/01/31", "2024/02/01", "2023/12/31"], {
    ...projected(
      "k",
      { type: "date", format: "yyyy/MM/dd", range: "2024/01/30,2024/02/02", interval: "1", "interval.unit": "DAYS" },
      "${k}/",
    ),
  }),
  projected_dates: numbered({ k: "date" }, ["d2024-01-01", "d2024-01-02", "d2024-01-03"], {
    ...projected(
      "k",
      { type: "date", format: "yyyy-MM-dd", range: "2024-01-01,2024-01-05", interval: "2", "interval.unit": "DAYS" },
      "d${k}",
    ),
  }),
  projected_escapes: numbered({ k: "string" }, ["k=2024-01-01 01%3A00", "k=2024-01-01 02%3A00"], {
    ...projected("k", {
      type: "date",
      format: "yyyy-MM-dd HH:mm",
      range: "2024-01-01 00:00,2024-01-01 03:00",
      interval: "1",
      "interval.unit": "HOURS",
    }),
  }),
  projected_odd_values: numbered({ k: "string" }, ["k=a+b", "k=50%25", "k=é%3D1", "k=c%2Fd"], {
    ...projected("k", { type: "enum", values: "a+b,50%,é=1,c/d" }),
  }),
  projected_hidden: numbered({ k: "string" }, ["_a"], {
    ...projected("k", { type: "enum", values: "a" }, "_${k}"),
    needs: "blocked",
  }),
  projected_hidden_value: numbered({ k: "string" }, ["a", "_other"], {
    ...projected("k", { type: "enum", values: "a,_other" }, "${k}"),
    needs: "blocked",
  }),
  hidden_folders: numbered({ k: "string" }, ["a", "_late", ".old/b"], {
    partitions: [
      [["a"], "a"],
      [["_late"], "_late"],
      [["b"], ".old/b"],
    ],
    needs: "registered",
  }),
  projected_key_value: numbered({ k: "int" }, ["k=1", "k=2", "k=9"], {
    ...projected("k", { type: "integer", range: "1,3" }),
    needs: "exact",
  }),
});
