import { gzipSync } from "node:zlib";
import { judgeRows } from "./judge.js";
import type { TableCase } from "./table-case.js";

const lines = (...rows: string[]) => ({ "part.json": `${rows.join("\n")}\n` });
const values = (...texts: string[]) => lines(...texts.map((text, id) => `{"id":${id},"v":${text}}`));
const CRAWLED = { parameters: { UPDATED_BY_CRAWLER: "nightly", classification: "json" } };
const CLOUDTRAIL = {
  format: "hivejson",
  columns: { eventname: "string", useridentity: "struct<arn:string>", requestparameters: "string" },
  edit: (table) =>
    Object.assign(table.StorageDescriptor, { InputFormat: "com.amazon.emr.cloudtrail.CloudTrailInputFormat" }),
};

/** The same files under both SerDes. */
function both(name: string, theCase: TableCase): Record<string, TableCase> {
  return { [`openx_${name}`]: { ...theCase, format: "openx" }, [`hive_${name}`]: { ...theCase, format: "hivejson" } };
}

function typed(type: string, ...texts: string[]): TableCase {
  return { format: "openx", columns: { id: "int", v: type }, files: values("null", ...texts), needs: "right" };
}

judgeRows("json", {
  ...both("any_case", {
    columns: { id: "int", userinfo: "struct<firstname:string,pets:array<struct<petname:string>>>" },
    files: lines(
      '{"ID":1,"userInfo":{"FirstName":"A \\"Key\\": É","Pets":[{"petName":"Rex"},null]}}',
      '{"id":2,"USERINFO":null,"extra":[1,{"x":2}]}',
      '{"Id":3,"userinfo":{}}',
    ),
    needs: "right",
  }),
  ...both("map_keys", { ...typed("map<string,int>", '{"Aa":1,"b":null}', "{}") }),
  ...both("int_map_keys", typed("map<int,array<string>>", '{"1":["a"],"2":[]}')),
  openx_numbers: typed("bigint", '"5"', "1.9", "-7", "9007199254740993"),
  openx_doubles: typed("double", '"1.5"', "1e3", "-0.25", "3"),
  ...both("decimals", typed("decimal(30,10)", "12345678901234567890.1234567891", '"1.10"', "3", "1.00000000005")),
  ...both("nested_decimals", typed("struct<d:decimal(30,10)>", '{"d":12345678901234567890.1234567891}', '{"d":1.10}')),
  ...both("listed_decimals", typed("array<decimal(22,2)>", "[12345678901234567890.12, 1.10]")),
  ...both("booleans", typed("boolean", "true", '"TRUE"', '"no"', "false")),
  ...both("scalar_text", typed("string", '"a\\n\\u00e9\\\\"', "true", "12", '""', '"null"')),
  ...both("number_text", typed("string", "1.50", "1E+3", "12345678901234567890.123")),
  ...both("short_text", typed("varchar(3)", '"abcdef"', '"ab"')),
  ...both("dates", typed("date", '"2024-02-29"', '"2024-01-02 03:04:05"')),
  ...both("timestamps", typed("timestamp", '"2024-01-02 03:04:05"', '"2024-01-02 03:04:05.678"')),
  openx_repeated_key: {
    format: "openx",
    files: lines('{"id":1,"id":2,"email":"a"}', '{"id":3,"ID":4}'),
    needs: "right",
  },
  ...both("timestamp_formats", {
    ...typed("timestamp", '"02/01/2024 03:04"'),
    serde: { "timestamp.formats": "dd/MM/yyyy HH:mm" },
  }),
  ...both("files", {
    files: {
      "deep/er/a.json.gz": gzipSync('{"id":1}\r\n{"id":2}'),
      bom: '\ufeff{"id":3}\n',
      _hidden: '{"id":4}\n',
      ".hidden": '{"id":5}\n',
      empty: "",
    },
    needs: "right",
  }),
  ...both("header", {
    parameters: { "skip.header.line.count": "1" },
    files: lines('{"id":1}', '{"id":2}'),
    needs: "right",
  }),
  object_text: typed("string", '{"b":1.50, "A":[-1,"x 2.5"]}', "[1, 2]"),
  epoch_times: typed(
    "timestamp",
    "1704164645",
    "1704164645678",
    "1704164645.5",
    '"2024-01-02T03:04:05Z"',
    '"2024-01-02T03:04:05.5+01:00"',
  ),
  lone_value: typed("array<string>", '"a"', '"[a] b"', '["b",null]', "[]"),
  binary: typed("binary", '"AAEC"'),
  crawled: {
    ...CRAWLED,
    format: "openx",
    serde: { paths: "orderId,shipTo" },
    columns: { orderid: "int", shipto: "struct<zipCode:string>" },
    files: lines('{"orderId":1,"shipTo":{"zipCode":"x"}}'),
    needs: "right",
  },
  crawled_loosely: {
    ...CRAWLED,
    format: "openx",
    serde: { paths: "email,id" },
    files: lines('{"id":"1","email":"a"}', '{"ID":2}'),
    needs: "exact",
  },
  mapped: {
    format: "openx",
    serde: { "mapping.ts": "timeStamp", "mapping.inner": "in-ner" },
    columns: { ts: "int", s: "struct<inner:int>" },
    files: lines('{"timeStamp":1,"ts":9,"s":{"in-ner":2}}'),
    needs: "right",
  },
  case_sensitive: {
    format: "openx",
    serde: { "case.insensitive": "false", "mapping.upper": "Time" },
    columns: { time: "int", upper: "int" },
    files: lines('{"time":1,"Time":2}', '{"TIME":3}'),
    needs: "right",
  },
  dots: {
    format: "openx",
    serde: { "dots.in.keys": "true" },
    columns: { a_b: "int", s: "struct<c_d:int>" },
    files: lines('{"A.b":1,"s":{"c.d":2}}'),
    needs: "right",
  },
  malformed: {
    format: "openx",
    serde: { "ignore.malformed.json": "true" },
    files: lines('{"id":1}', "not json", '{"id":2,"email":', '{"id":3}'),
    needs: "right",
  },
  not_quite_json: {
    format: "openx",
    columns: { id: "int", v: "string", s: "struct<a:array<string>>" },
    files: lines(
      '{"id":1,"v":"a\tb"}',
      '{"id":2,"v":"C:\\dir"}',
      "{id:3,v:'v1.5'}",
      '{"id":004}',
      '{"id":5,"s":{a:["x\ty","\\q"]}}',
    ),
    needs: "right",
  },
  ...both("broken_line", { files: lines('{"id":1}', '{"id":2,"email":'), needs: "failure" }),
  ...both("pretty_printed", { files: lines("{", '"id":1', "}"), needs: "failure" }),
  blank_line: { format: "openx", files: lines('{"id":1}', "", '{"id":2}'), needs: "right" },
  cloudtrail: {
    ...CLOUDTRAIL,
    files: {
      "digest.json": '{"logFiles":[]}',
      "a.json.gz": gzipSync(
        '{"Records":[\n{"eventName":"Get","userIdentity":{"arn":"x"},"requestParameters":{"bucketName":"b"}},\n{"eventName":"Put"}]}',
      ),
    },
    // Open-source Trino does not know the envelope.
    athena: [
      ["Get", ["x"], '{"bucketName":"b"}'],
      ["Put", null, null],
    ],
    needs: "right",
  },
  cloudtrail_cut_short: {
    ...CLOUDTRAIL,
    files: { "a.json": '{"Records":[{"eventName":"Get"},{"eventName":' },
    needs: "failure",
  },
  inside_documents: { format: "openx", parameters: { jsonPath: "$.items[*]" }, files: lines("{}"), needs: "blocked" },
});
