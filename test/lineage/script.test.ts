import { describe, expect, test } from "vitest";
import { datasetLabel } from "../../src/catalog/lineage.js";
import { HOLE, type JobTrace } from "../../src/lineage/flow.js";
import { traceScript } from "../../src/lineage/python/trace.js";

const COLUMNS = new Map([
  ["raw.orders", ["id", "customer_id", "amount"]],
  ["raw.customers", ["id", "email"]],
  ["out.pair", ["first", "second"]],
]);

const PRELUDE = [
  "import sys, json, awswrangler as wr",
  "from awsglue.transforms import *",
  "from awsglue.utils import getResolvedOptions",
  "from pyspark.sql import functions as F",
  "glue = GlueContext(sc)",
  "spark = glue.spark_session",
].join("; ");

/** The prelude is line 1, so a script's first line is line 2. `orders()` and `customers()` read those tables. */
function trace(script: string): Promise<JobTrace> {
  const source = script.replace(/\b(orders|customers)\(\)/g, 'spark.table("raw.$1")');
  return traceScript(`${PRELUDE}\n${source}\n`, {
    job: "daily load",
    catalogId: "111122223333",
    arguments: new Map(
      Object.entries({ "--db": "raw", "--withheld": HOLE, "--out-path": "s3://b/out/", "--tables": '["a", "b"]' }),
    ),
    locate: (location) =>
      /^s3:\/\/lake\/orders(\/|$)/.test(location)
        ? { kind: "table", database: "raw", name: "orders" }
        : { kind: "path", location },
    table: (database, name) => ({ kind: "table", database, name }),
    columnsOf: (dataset) => COLUMNS.get(datasetLabel(dataset)),
  });
}

function edges({ writes }: JobTrace): string[] {
  return [
    ...new Set(
      writes.map(({ inputs, dataset }) => `${inputs.map(datasetLabel).join(" + ")} > ${datasetLabel(dataset)}`),
    ),
  ];
}

describe("edges", () => {
  test.each<[string, string, ...string[]]>([
    [
      "the catalog and a sink",
      `d = glue.create_dynamic_frame.from_catalog(name_space="raw", table_name="orders")
s = glue.getSink(connection_type="s3", path="s3://b/x")
s.setCatalogInfo(catalogDatabase="out", catalogTableName="t")
s.writeFrame(d)`,
      "raw.orders > out.t",
    ],
    [
      "arguments and formats",
      `a = getResolvedOptions(sys.argv, ["db", "out-path"])
spark.table("%s.{}".format("orders") % a["db"]).write.parquet(f"{a['out_path']}x")`,
      "raw.orders > s3://b/out/x/",
    ],
    [
      "argparse",
      `import argparse
p = argparse.ArgumentParser()
p.add_argument("--db")
p.add_argument("--to", default="out.t")
a, _ = p.parse_known_args()
spark.table(a.db + ".orders").writeTo("glue_catalog." + a.to).append()`,
      "raw.orders > out.t",
    ],
    [
      "an optional argument",
      `def option(name, default):
    if f"--{name}" in sys.argv:
        return getResolvedOptions(sys.argv, [name])[name]
    return default
spark.table(option("db", "no") + ".orders").write.saveAsTable(option("to", "out.t"))`,
      "raw.orders > out.t",
    ],
    [
      "a check that the defaults fail",
      `if "--day" not in sys.argv:
    raise ValueError("no day")
orders().write.insertInto("out.t")`,
      "raw.orders > out.t",
    ],
    [
      "a loop, whose turns do not cross",
      `for t in json.loads(getResolvedOptions(sys.argv, ["tables"])["tables"]):
    spark.read.csv("s3a://b/" + t + "/*.csv").write.saveAsTable(f"out.{t}")`,
      "s3://b/a/ > out.a",
      "s3://b/b/ > out.b",
    ],
    [
      "classes",
      `class Base:
    def __init__(self, db): self.db = db
    def run(self): self.load().write.saveAsTable(self.target)
class Job(Base):
    def __init__(self): super().__init__("raw")
    @property
    def target(self): return "out.t"
    def load(self): return spark.table(f"{self.db}.orders")
if __name__ == "__main__":
    Job().run()`,
      "raw.orders > out.t",
    ],
    [
      "both arms, each with its own names",
      `if today():
    o = {"path": "s3://b/x"}; d = orders(); d.write.save(**o)
else:
    o = {"path": "s3://b/y"}; d = customers(); d.write.save(**o)
d.write.saveAsTable("out.t")`,
      "raw.orders > s3://b/x/",
      "raw.customers > s3://b/y/",
      "raw.orders + raw.customers > out.t",
    ],
    [
      "only the arm that the arguments choose",
      `if getResolvedOptions(sys.argv, ["db"])["db"] == "raw": orders().write.saveAsTable("out.a")
else: orders().write.saveAsTable("out.b")`,
      "raw.orders > out.a",
    ],
    [
      "a flag that a handler sets",
      `def exists():
    try:
        probe()
        return True
    except Exception:
        return False
found = False
try:
    probe(); found = True
except Exception: pass
if not exists(): orders().write.saveAsTable("out.a")
if not found: orders().write.saveAsTable("out.b")`,
      "raw.orders > out.a",
      "raw.orders > out.b",
    ],
    [
      "a name that a handler would replace",
      `try: name = "out.t"; probe()
except Exception: name = None
orders().write.saveAsTable(name)`,
      "raw.orders > out.t",
    ],
    [
      "temporary views, as they were at the time",
      `orders().createOrReplaceTempView("v")
d = spark.sql("select * from V")
customers().createOrReplaceTempView("v")
d.write.saveAsTable("out.a")
spark.sql(f"insert into out.b select * from v where id > {now()}")`,
      "raw.orders > out.a",
      "raw.customers > out.b",
    ],
    ...['spark.catalog.dropTempView("orders")', 'spark.sql("DROP VIEW IF EXISTS `orders`")'].map(
      (drop): [string, string, string] => [
        `a table whose name ${drop} has freed`,
        `customers().createTempView("orders")\n${drop}\nspark.sql("use raw")\nspark.table("orders").write.saveAsTable("out.a")`,
        "raw.orders > out.a",
      ],
    ),
    [
      "a table that is renamed into place",
      `orders().write.saveAsTable("out.tmp")\nspark.sql("alter table out.tmp rename to a")`,
      "raw.orders > out.tmp",
      "raw.orders > out.a",
    ],
    ["a table that is put aside", `spark.sql("alter table out.a rename to old.a")`, "out.a > old.a"],
    [
      "a temporary view under its new name",
      `orders().createTempView("v")\nspark.sql("alter table v rename to w")\nspark.table("w").write.saveAsTable("out.a")`,
      "raw.orders > out.a",
    ],
    [
      "tables that are emptied",
      `spark.sql("TRUNCATE TABLE out.a")\nglue.purge_table("out", "b")`,
      " > out.a",
      " > out.b",
    ],
    [
      "a catalog's id in a map of settings",
      `SparkSession.builder.config(map={"spark.sql.catalog.x.glue.id": "999999999999"})\nspark.table("x.raw.t").write.saveAsTable("out.a")`,
      "glue://999999999999/raw.t > out.a",
    ],
    ["USE", `spark.sql("use raw")\nspark.sql("create table t as select * from orders")`, "raw.orders > raw.t"],
    [
      "a path in a table, and a partition",
      `spark.read.json(f"s3://lake/orders/{day()}/x").write.json(f"s3://b/x/day={day()}")`,
      "raw.orders > s3://b/x/",
    ],
    [
      "a Delta merge",
      `DeltaTable.forPath(spark, "s3://b/d").alias("t").merge(orders().alias("s"), "t.id = s.id").whenMatchedUpdateAll().execute()`,
      "raw.orders > s3://b/d/",
    ],
    [
      "awswrangler",
      `d = wr.athena.read_sql_query('select * from "orders"', database="raw")
wr.s3.to_parquet(df=d.dropna(), path="s3://b/x", database="out", table="t")`,
      "raw.orders > out.t",
    ],
    [
      "a stream",
      `s = glue.create_data_frame.from_options(connection_type="kinesis", connection_options={"streamARN": "arn:aws:kinesis:r:1:stream/clicks"})
def batch(frame, _):
    if frame.count() > 0:
        glue.write_dynamic_frame.from_jdbc_conf(DynamicFrame.fromDF(frame, glue, "x"), "dw", {"dbtable": "public.t"})
glue.forEachBatch(frame=s, batch_function=batch)`,
      "kinesis://clicks > jdbc://dw/public.t",
    ],
    [
      "a collection filled by a pool",
      `import concurrent.futures
frames = {}
with concurrent.futures.ThreadPoolExecutor() as pool:
    tasks = {pool.submit(spark.table, "raw." + t): t for t in ("orders", "customers")}
    for task in concurrent.futures.as_completed(tasks):
        if task.exception() is None: frames[tasks[task]] = task.result()
one = SelectFromCollection.apply(dfc=DynamicFrameCollection(frames, glue), key="customers")
glue.write_dynamic_frame.from_catalog(frame=one, database="out", table_name="t")`,
      "raw.customers > out.t",
    ],
    [
      "a reduce",
      `from functools import reduce
reduce(DataFrame.unionByName, [spark.table(f"raw.t{n:02d}") for n in range(2)]).write.saveAsTable("out.t")`,
      "raw.t00 + raw.t01 > out.t",
    ],
  ])("follows %s", async (_, script, ...expected) => {
    const result = await trace(script);
    expect(edges(result)).toEqual(expected);
    expect(result.unresolved).toEqual([]);
  });
});

describe("what is not fixed", () => {
  test.each<[string, number, string]>([
    [
      `orders().write.saveAsTable(getResolvedOptions(sys.argv, ["to"])["to"] + ".t")`,
      2,
      "a write to a table whose name is not fixed",
    ],
    [`orders().write.csv(f"s3://b/{name()}")`, 2, "a write to a path that is not fixed"],
    [
      `to = "out.a" if today() else "out.b"\norders().write.saveAsTable(to)`,
      3,
      "a write to a table whose name is not fixed",
    ],
    [
      `o = {"t": "out.a"}\no[key()] = "out.b"\norders().write.saveAsTable(o["t"])`,
      4,
      "a write to a table whose name is not fixed",
    ],
    [`kafka.KafkaProducer().send("t", "x")`, 2, "a client's call of send"],
    [
      `orders().write.saveAsTable(getResolvedOptions(sys.argv, ["withheld"])["withheld"] if "--withheld" in sys.argv else "out.t")`,
      2,
      "a write to a table whose name is not fixed",
    ],
    [`spark.sql(load())`, 2, "SQL whose text is not fixed"],
    [`spark.sql("CALL c.system.add_files('out.a', 'raw.orders')")`, 2, "a procedure that fills a table"],
    [`publish(orders())`, 2, "a frame that is handed to code outside the script"],
    [`orders().createTempView(name())\nspark.table("v")`, 3, "a read of a name that may be a temporary view"],
    [
      `spark.conf.set("spark.sql.catalog.c.type", "hadoop")\norders().writeTo("c.out.t").create()`,
      3,
      "a write to a table of another catalog",
    ],
    [
      `def unused():\n    orders().write.csv("s3://b/x")`,
      2,
      "a function that reads or writes and is not seen to be called",
    ],
    [`x = (\norders().write.csv("s3://b/x")`, 2, "a script that is not valid Python"],
    [
      `for a in range(400):\n for b in range(400):\n  for c in range(400): pass`,
      4,
      "the rest of a script that is too involved to follow",
    ],
    [`x = ${"[".repeat(5000)}${"]".repeat(5000)}`, 2, "the rest of a script that is too involved to follow"],
  ])("case %# is reported with its line, and gives no edge", async (script, line, what) => {
    const result = await trace(script);
    expect(result.writes).toEqual([]);
    expect(result.unresolved).toEqual([{ line, what }]);
  });

  test("rows from code outside the script are given no origin", async () => {
    const result = await trace(`clean(orders()).write.saveAsTable("out.t")`);
    expect(edges(result)).toEqual([" > out.t"]);
    expect(result.unresolved).toContainEqual({ line: 2, what: "a write of rows whose origin is not traced" });
  });

  test.each([
    ["jdbc:mysql://me:hunter2@host:3306/shop?password=hunter2", "jdbc://host:3306/shop/t"],
    ["jdbc:sqlserver://host;user=me;password=hunter2@x;databaseName=shop", "jdbc://host/shop/t"],
    ["jdbc:oracle:thin:me/hunter2@//host:1521/shop", "jdbc://host:1521/shop/t"],
    ["jdbc:db2://host:50000/shop:password=hunter2;", "jdbc://host:50000/shop/t"],
    ["jdbc:db2://host:50000/shop:password=x@hunter2;", undefined],
    ["jdbc:mysql://me:hunter2?x@host/shop", undefined],
    ["jdbc:mysql://hunter2:123?a=b@host/shop", undefined],
  ])("%s loses its credentials", async (url, expected) => {
    const result = await trace(`spark.read.jdbc("${url}", "t")`);
    expect(result.reads.map(datasetLabel)).toEqual([expected ?? "jdbc://job:daily%20load/source/t"]);
    expect(JSON.stringify(result)).not.toContain("hunter2");
  });
});

describe("a catalog id", () => {
  const uses: [string, (id: string) => string][] = [
    ["a read", (id) => `glue.create_dynamic_frame.from_catalog(database="raw", table_name="t", catalog_id=${id})`],
    ["a write", (id) => `glue.write_dynamic_frame.from_catalog(spark.range(1), "raw", "t", catalog_id=${id})`],
    [
      "a sink",
      (id) => `s = glue.getSink("s3")\ns.setCatalogInfo("raw", "t", catalogId=${id})\ns.writeFrame(spark.range(1))`,
    ],
    ["awswrangler", (id) => `wr.s3.read_parquet_table(table="t", database="raw", catalog_id=${id})`],
    ["Iceberg", (id) => `spark.conf.set("spark.sql.catalog.c.glue.id", ${id})\nspark.sql("select * from c.raw.t")`],
    ["Hive", (id) => `spark.conf.set("hive.metastore.glue.catalogid", ${id})\nspark.table("raw.t")`],
  ];

  test.each(uses)("in %s gives a local table only if it is known to be this catalog's", async (_, script) => {
    const touched = async (id: string): Promise<string> => {
      const { reads, writes } = await trace(script(id));
      return [...reads, ...writes.map(({ dataset }) => dataset)].map(datasetLabel).join();
    };
    expect(await touched('"111122223333"')).toBe("raw.t");
    expect(await touched('"444455556666"')).toBe("glue://444455556666/raw.t");
    expect(await touched("account()")).toMatch(/^glue:\/\/job:daily%20load\/(source|target)\/raw\.t$/);
  });
});

describe("a store outside the catalog", () => {
  const JOB = "job:daily%20load/source";

  test.each([
    ["custom.jdbc", `"dbTable": "Account", "secretId": "s"`, `jdbc://${JOB}/Account`],
    ["postgresql", `"dbtable": "public.t", "url": secret()`, `jdbc://${JOB}/public.t`],
    ["custom.athena", `"schemaName": "logs", "tableName": "t"`, `connector://${JOB}/logs.t`],
    ["marketplace.spark", `"es.resource": "people", "connectionName": "search"`, "connector://search/people"],
    ["marketplace.spark", `"table": "t", "connectionName": secret()`, `connector://${JOB}/t`],
    ["opensearch", `"opensearch.resource": "people"`, `connector://${JOB}/people`],
    ["salesforce", `"entityName": "Account", "connectionName": "crm"`, "connector://crm/Account"],
    ["kafka", `"topicName": "clicks", "connectionName": "bus"`, "kafka://bus/clicks"],
    ["kafka", `"subscribe": "clicks", "kafka.bootstrap.servers": "b:9092,a:9092"`, "kafka://a:9092/clicks"],
    ["kafka", `"subscribe": "clicks", "kafka.bootstrap.servers": secret()`, `kafka://${JOB}/clicks`],
    ["mongodb", `"uri": secret(), "database": "shop", "collection": "carts"`, `mongodb://${JOB}/shop/carts`],
    ["custom.jdbc", `"dbTable": secret()`, undefined],
  ])("%s with %s", async (type, options, expected) => {
    const { reads, unresolved } = await trace(`glue.create_dynamic_frame.from_options("${type}", {${options}})`);
    expect(reads.map(datasetLabel)).toEqual(expected ? [expected] : []);
    expect(unresolved).toHaveLength(expected ? 0 : 1);
  });

  test("a copy between two unknown servers is no loop", async () => {
    const result = await trace(`spark.read.jdbc(old(), "t").write.jdbc(new(), "t")`);
    expect(edges(result)).toEqual([`jdbc://${JOB}/t > jdbc://job:daily%20load/target/t`]);
  });
});

test.each([
  [`"a/b/c".partition("/")[0]`, "raw.ta"],
  [`"a/b/c".rpartition("/")[2]`, "raw.tc"],
  [`"abc".rpartition("/")[2]`, "raw.tabc"],
  [`"7".zfill(2)`, "raw.t07"],
])("%s is followed", async (suffix, expected) => {
  const { reads } = await trace(`spark.table("raw.t" + ${suffix})`);
  expect(reads.map(datasetLabel)).toEqual([expected]);
});

describe("columns", () => {
  test.each<[string, ...string[]]>([
    [
      `ApplyMapping.apply(frame=orders(), mappings=[("amount", "int", "total", "long"), ("gone", "int", "x", "int")])`,
      "orders.amount > total",
    ],
    [
      `orders().withColumn("amount", F.concat_ws("id", "customer_id", F.lit("amount"))).drop("id").withColumnRenamed("customer_id", "c")`,
      "orders.customer_id > c",
      "orders.customer_id > amount",
    ],
    [
      `orders().alias("o").join(customers().alias("c"), F.col("o.customer_id") == F.col("c.id")).select("c.id", F.upper("email").alias("e"))`,
      "customers.id > id",
      "customers.email > e",
    ],
    [`orders().join(customers(), "id", "right").select("id")`, "customers.id > id"],
    [`orders().crossJoin(customers()).select("id")`],
    [
      `orders().groupBy("customer_id").agg(F.sum("amount").alias("total"), F.max("id"))`,
      "orders.customer_id > customer_id",
      "orders.amount > total",
      "orders.id > max(id)",
    ],
    [
      `orders().select("amount").union(customers().select("email"))`,
      "orders.amount > amount",
      "customers.email > amount",
    ],
    [`orders().selectExpr("amount * 2 as twice", "id")`, "orders.amount > twice", "orders.id > id"],
    [
      `orders().withColumns({"id": F.col("amount"), "amount": F.col("id")}).drop("customer_id")`,
      "orders.amount > id",
      "orders.id > amount",
    ],
    [`spark.sql("select email as e from raw.customers").na.drop()`, "customers.email > e"],
    [`spark.read.csv("s3://b/x").select(F.col("a").cast("int"))`, "s3://b/x/.a > a"],
    [`[d.withColumn("year", F.lit(1)) if today() else d for d in [spark.read.csv("s3://b/x")]][0]`],
    [
      `orders().resolveChoice(specs=[("id", "make_cols"), ("amount", "cast:long")]).drop_fields(["customer_id"])`,
      "orders.amount > amount",
    ],
    [`Map.apply(frame=orders(), f=change)`],
  ])("%s", async (frame, ...expected) => {
    const { writes } = await trace(`${frame}.write.saveAsTable("out.t")`);
    const pairs = writes.map(({ columns }) =>
      columns.map(({ from, to }) => `${datasetLabel(from.dataset).replace("raw.", "")}.${from.column} > ${to}`),
    );
    expect(pairs).toEqual([expected]);
  });

  test("insertInto goes by position", async () => {
    const { writes } = await trace(`customers().write.insertInto("out.pair", overwrite=True)`);
    expect(writes).toMatchObject([
      {
        mode: "overwrite",
        columns: [
          { from: { column: "id" }, to: "first" },
          { from: { column: "email" }, to: "second" },
        ],
      },
    ]);
  });

  test("a sensitive-data step names the source's columns", async () => {
    const { sensitive } = await trace(
      `EntityDetector().detect(customers().select(F.col("email").alias("e")), ["EMAIL"], "found")`,
    );
    expect(sensitive).toEqual([
      {
        line: 2,
        entityTypes: ["EMAIL"],
        dataset: { kind: "table", database: "raw", name: "customers" },
        columns: ["email"],
      },
    ]);
  });
});

test("a location from get_table is that table only while it is used as it is", async () => {
  const found = await trace(`import boto3, os
table = boto3.client("glue").get_table(DatabaseName="out", Name=os.path.basename("in/pair"))["Table"]
location = table["StorageDescriptor"]["Location"]
orders().write.save(location)
customers().write.save(location + "_backup")
customers().write.save(location.replace("out", "old"))
customers().write.save(os.path.dirname("s3://b/folder/file"))`);

  expect(edges(found)).toEqual(["raw.orders > out.pair", "raw.customers > s3://b/folder/"]);
  expect(found.unresolved.map(({ line }) => line)).toEqual([6, 7]);
});

test("a view made in SQL is not credited to a view below it that has since been replaced", async () => {
  const result = await trace(`orders().createTempView("a")
spark.sql("create temp view b as select id from a")
spark.table("b").write.saveAsTable("out.before")
customers().createOrReplaceTempView("a")
spark.table("b").write.saveAsTable("out.after")`);

  expect(edges(result)).toEqual(["raw.orders > out.before", " > out.after"]);
  expect(result.unresolved).toEqual([{ line: 6, what: "a write of rows whose origin is not traced" }]);
});
