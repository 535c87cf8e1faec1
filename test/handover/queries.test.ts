import { expect, test } from "vitest";
import { placesOf } from "../../src/lineage/places.js";
import { traceScript } from "../../src/lineage/python/trace.js";
import { type Compiled, compileJob } from "../../src/lineage/query/job-queries.js";

const COLUMNS = [
  { name: "id", type: "bigint" },
  { name: "note", type: "string" },
];
const places = placesOf(
  ["a", "b", "out"].map((name) => ({
    database: "db",
    name,
    location: `s3://lake/${name}`,
    columns: () => COLUMNS.map((each) => each.name),
  })),
);
const START = `from awsglue.context import GlueContext; from awsglue.transforms import *; from awsglue.job import Job; from pyspark.sql import functions as F; import boto3
glue = GlueContext(None); spark = glue.spark_session; df = spark.table("db.a"); other = spark.table("db.b")
`;
const SAVE = 'df.write.mode("overwrite").parquet("s3://lake/out/")';

/** `body` starts on line 3. */
async function compiled(body: string): Promise<Compiled> {
  const script = `${START}${body}\n${/df\S*\.write|== n|getSink/.test(body) ? "" : SAVE}\n`;
  const trace = await traceScript(script, { ...places, job: "job", arguments: new Map(), audited: true });
  return compileJob(trace, { bookmarks: true, columnsOf: ({ database }) => (database === "db" ? COLUMNS : undefined) });
}

test.each([
  ["df = df.limit(3)", "limit()"],
  ['df = df.dropDuplicates(["id"])', "dropDuplicates()"],
  [
    'df = spark.sql("(select id from db.a limit 9) union all (select id from db.b order by id limit 5)")',
    "LIMIT with no order",
  ],
  ['spark.conf.set("spark.driver.extraJavaOptions", "-Duser.timezone=Asia/Tokyo")', "extraJavaOptions"],
  ["df = df.fillna(0)", "fillna()"],
  ["df = df.unionByName(other, allowMissingColumns=True)", "allowMissingColumns"],
  ['df = df.withColumn("x", F.rand())', "rand()"],
  ['df = df.filter(F.contains("note", "note"))', "contains()"],
  ['df = df.withColumn("x", F.udf(len)("note"))', "a call of"],
  ['df = df.withColumn("x", F.lit(df.count()))', "only a run settles"],
  ['df = df.withColumn("x", F.lit([1]))', "a list"],
  ['df = df.withColumn("x", F.lit(9007199254740993))', "large integer"],
  ['df = df.withColumn("x", F.col("id") ** 2)', "operator **"],
  ['df = df.withColumn("x", F.regexp_replace("note", "\\b", ""))', "escape"],
  ["df = df.filter((df.id > 1) and (df.id < 5))", "a condition"],
  ["df = df.filter(1 < df.id < 5)", "only a run settles"],
  ['df = df.select("nothing")', "the column nothing"],
  ['df = df.select(F.upper("note"))', "no alias"],
  ['df = df.join(other, df.id == other.id).select("note")', "either of two"],
  ["df = df.join(df, df.id == df.id)", "either of two"],
  ['df = df.join(other, "id")', "two columns named note", 4],
  ["if df.count() > 0: df = other", "a branch"],
  ["for row in df.collect(): pass", "collect()"],
  ["while True: break", "while"],
  ["try: df = other\nexcept Exception: pass", "goes on"],
  ['boto3.client("s3").delete_object(Bucket="b", Key="k")', "delete_object()"],
  ['glue.purge_s3_path("s3://lake/out/")', "purge_s3_path()"],
  ['spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")', "timeZone"],
  ['spark.sql("drop table db.b")', "not a query"],
  ['df = spark.sql("select id from db.a limit 1")', "LIMIT"],
  ['df = spark.sql("select mine(id) as id from db.a")', "mine()"],
  [`df = df.filter("note = 'it''s'")`, "doubled quote"],
  ['df = spark.read.parquet("s3://lake/a/day=1/")', "not of a catalog table"],
  ['df = spark.table("elsewhere.a")', "columns were not read"],
  [
    'df = glue.create_dynamic_frame.from_catalog("db", "a", additional_options={"boundedFiles": 1})',
    "additional_options",
  ],
  ['df = ApplyMapping.apply(df, [("id", "string", "id", "string")])', "while it is bigint"],
  ['df = ApplyMapping.apply(df, [("id", "long", "id", "timestamp")])', "Glue's cast"],
  ['df = Join.apply(df, other, "id", "id")', "both have"],
  ["df = Filter.apply(df, lambda row: row.id > 1)", "Filter.apply()"],
  ['df = SelectFields.apply(df, ["note", "id"]).toDF().union(other)', "may reorder"],
  ['df.write.parquet("s3://lake/out/")', "neither appends nor overwrites"],
  ['df.write.mode("overwrite").parquet("s3://lake/out/day=1/")', "one folder"],
  ['df.write.mode("overwrite").option("replaceWhere", "id = 1").parquet("s3://lake/out/")', "replaceWhere"],
  ['df.write.mode("append").parquet("s3://lake/a/")', "also reads"],
  ['for n in [1, 2]: df.filter(df.id == n).write.mode("append").parquet("s3://lake/out/")', "second write"],
])("%s gives no query, and its line is named", async (body, words, line = 3) => {
  const { queries, obstacles } = await compiled(body);

  expect(queries).toEqual([]);
  expect(obstacles).toContainEqual({ line, what: expect.stringContaining(words) });
});

test.each([
  'api_key = "hunter2"\ndf = df.withColumn("x", F.lit(api_key))',
  'conf = {"password": "hunter2"}\ndf = df.filter(f"note = \'{conf[\'password\']}\'")',
  'df = df.withColumn("x", F.sha2(F.concat("note", F.lit("hunter2")), 256))',
  "df = df.selectExpr(\"aes_encrypt(note, 'hunter2') as note\")",
  "df = spark.sql(\"select 'hunter2' 'hunter2 from\")",
  'def mark(df, salt): return df.withColumn("x", F.lit(salt))\ndf = mark(df, "hunter2")',
  'def mark(df, api_key="hunter2"): return df.withColumn("x", F.lit(api_key))\ndf = mark(df)',
  'conf = {}\nconf["password"] = "hunter2"\ndf = df.withColumn("x", F.lit(conf["password"]))',
  'df = df.withColumn("x", F.lit({}.get("password", "hunter2")))',
  'secrets = {"db": "hunter2"}\ndf = df.withColumn("x", F.lit(secrets["db"]))',
  'tokens = ["hunter2"]\ndf = df.withColumn("x", F.lit(tokens[0]))',
  'df = spark.sql("select id /* hunter2 */ from db.a")',
])("no secret leaves %s", async (body) => {
  expect(JSON.stringify(await compiled(body))).not.toContain("hunter2");
});

test.each([
  'def clean(frame, names):\n  for name in names: frame = frame.withColumn(name, F.trim(name))\n  return frame\ndf = clean(df, ["note"])',
  'if __name__ == "__main__":\n  try: df = df.repartition(1).cache(); df.show(df.count()); glue.get_logger().info("x"); print(f"{df.count()} rows")\n  except Exception as error: boto3.client("sns").publish(); other.write.mode("append").json("s3://lake/errors/"); raise',
  'sink = glue.getSink(connection_type="s3", path="s3://lake/out/", partitionKeys=["note"], enableUpdateCatalog=True)\nsink.setFormat("glueparquet")\nsink.setCatalogInfo(catalogDatabase="db", catalogTableName="out")\nsink.writeFrame(df)',
])("plain Python is followed: %s", async (body) => {
  expect(await compiled(body)).toMatchObject({ obstacles: [], queries: [{ columns: ["id", "note"] }] });
});

test.each([
  [', transformation_ctx="a")\nJob(glue).commit()', true],
  [', transformation_ctx="a")', false],
  [")\nJob(glue).commit()", false],
])("a bookmark needs a context and a commit: %s", async (rest, bookmarked) => {
  const { queries } = await compiled(
    `df = glue.create_dynamic_frame.from_catalog(database="db", table_name="a"${rest}`,
  );

  expect(queries).toMatchObject([{ reads: [{ bookmarked }] }]);
});
