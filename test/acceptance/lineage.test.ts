import { join } from "node:path";
import { expect, test } from "vitest";
import { filesIn } from "./files.js";
import { catalogNode, columnsVia, edgesVia, graphJob, messagesOf, scriptJob } from "./pipelines.js";
import { glueTable } from "./tables.js";
import { objectOf, startWorld, type World, type WorldOptions } from "./world.js";

const COPY = `import sys
from awsglue.utils import getResolvedOptions
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
args = getResolvedOptions(sys.argv, ["table"])
spark.table("raw." + args["table"]).select("id").write.parquet(f"s3://lake/curated/{args['table']}/day=1/")
`;

async function estate(options?: WorldOptions): Promise<World> {
  const world = await startWorld(options);
  world.hold(...["raw.orders", "raw.people", "curated.orders"].map((label) => glueTable(label)));
  return world;
}

function saveTables(world: World): void {
  world.write("saved/tables.json", JSON.stringify({ TableList: world.glue.tables }));
}

test("scripts are fetched and traced with each trigger's arguments, and a path in a table is that table", async () => {
  const world = await estate();
  world.env.AWS_ENDPOINT_URL = world.glue.url.replace("127.0.0.1", "localhost");
  const trigger = (table: string) => ({ Name: table, Actions: [{ JobName: "each", Arguments: { "--table": table } }] });
  Object.assign(world.glue, {
    pageSize: 1,
    jobs: [
      scriptJob("one", { "--table": "orders" }, "a b/copy.py"),
      scriptJob("each", { "--table": "unused" }, "a b/copy.py"),
    ],
    triggers: [trigger("orders"), trigger("people")],
    objects: { "s3://code/a b/copy.py": COPY },
  });

  const report = await world.report("plan");

  expect(report.lineage).toContainEqual({
    via: "job:one",
    inputs: ["raw.orders"],
    outputs: ["curated.orders"],
    columns: [{ from: "raw.orders.id", to: "curated.orders.id" }],
  });
  expect(edgesVia(report, "job:each")).toEqual([
    "raw.orders -> curated.orders",
    "raw.people -> s3://lake/curated/people/day=1/",
  ]);
  expect(world.glue.calls.filter(({ operation }) => operation === "GetObject")).toHaveLength(1);
  expect(edgesVia(await world.report("plan", "--include", "raw.people"), "job:one")).toEqual([]);
});

test("what cannot be read or traced is a finding, and the tables are synced", async () => {
  const world = await estate();
  world.glue.jobs = [
    ...["missing", "huge", "dynamic"].map((name) => scriptJob(name)),
    scriptJob("jvm", { "--job-language": "scala" }),
  ];
  world.glue.objects = {
    "s3://code/huge.py": "#".repeat(2 ** 20 + 1),
    "s3://code/dynamic.py": COPY,
  };
  world.glue.fail("GetCrawlers", "deny");
  world.glue.fail("GetConnections", "expire");

  const report = await world.converge();

  expect(objectOf(report, "raw.orders").status).toBe("applied");
  expect(report.lineage.filter(({ via }) => via.startsWith("job:"))).toEqual([]);
  expect(messagesOf(report, "pipelines-unreadable")).toEqual([
    expect.stringContaining("crawlers: AccessDeniedException"),
    expect.stringContaining("connections: ExpiredTokenException"),
  ]);
  expect(messagesOf(report, "job-unreadable")).toEqual([
    "Job huge: cannot read s3://code/huge.py: it is larger than 1 MB",
    expect.stringContaining("Job missing: cannot read s3://code/missing.py: NoSuchKey"),
  ]);
  expect(messagesOf(report, "lineage-unresolved")).toEqual([
    expect.stringMatching(/^Job dynamic, line 6: /),
    expect.stringMatching(/^Job jvm, line 1: .*Scala/),
  ]);
});

test("a crawler leads from each target to the tables that it maintains, and to no other", async () => {
  const world = await startWorld();
  const marked = (label: string, crawler: string, location?: string, more = {}) =>
    glueTable(label, { location, parameters: { UPDATED_BY_CRAWLER: crawler, ...more } });
  world.hold(
    marked("raw.orders", "landing"),
    marked("raw.theirs", "other"),
    marked("raw.erp_invoices", "landing", "erp.dbo.invoices", { connectionName: "erp" }),
    marked("raw.carts", "landing", "arn:aws:dynamodb:us-east-1:111122223333:table/carts"),
    glueTable("raw.unmarked"),
    glueTable("raw.by_hand", { location: "s3://lake/raw/something/" }),
    glueTable("curated.sales"),
  );
  const Targets = {
    S3Targets: [{ Path: "s3://lake/raw" }, { Path: "s3://lake/ra" }],
    JdbcTargets: [
      { ConnectionName: "erp", Path: "erp/%" },
      { ConnectionName: "crm", Path: "erp/%" },
    ],
    DynamoDBTargets: [{ Path: "carts" }],
    CatalogTargets: [{ DatabaseName: "curated", Tables: ["sales"] }],
  };
  world.glue.crawlers = [{ Name: "landing", DatabaseName: "raw", Targets }];

  expect(edgesVia(await world.report("plan"), "crawler:landing")).toEqual([
    "s3://lake/raw/ -> raw.orders raw.unmarked",
    "jdbc://erp/erp/% -> raw.erp_invoices",
    "dynamodb://carts -> raw.carts",
    "s3://lake/curated/sales/ -> curated.sales",
  ]);
});

test("saved jobs are known by content, and a script is taken only where its name and folders show it to be the job's", async () => {
  const world = await estate();
  saveTables(world);
  const job = (name: string, key: string) => scriptJob(name, { "--table": "orders" }, key);
  const graph = graphJob("drawn", { in: catalogNode("raw.people"), out: catalogNode("curated.orders", "in") });
  graph.CodeGenConfigurationNodes = JSON.stringify(graph.CodeGenConfigurationNodes);
  const Trigger = { Name: "t", Actions: [{ JobName: "flowing", Arguments: { "--table": "people" } }] };
  world.write(
    "saved/a.json",
    JSON.stringify({ Jobs: [job("first", "x/main.py"), job("second", "y/main.py")], NextToken: "more" }),
  );
  world.write("saved/b.yaml", { Job: graph });
  world.write("saved/c.json", JSON.stringify([job("flowing", "deep/plain")]));
  world.write(
    "saved/d.json",
    JSON.stringify({ Workflow: { Name: "w", Graph: { Nodes: [{ TriggerDetails: { Trigger } }] } } }),
  );
  world.write("saved/code/x/main.py", COPY);
  world.write("saved/plain", `\ufeff${COPY.replaceAll("\n", "\r\n")}`);

  const report = await world.report("plan", "--from", "saved");

  expect(edgesVia(report, "job:first")).toEqual(["raw.orders -> curated.orders"]);
  expect(edgesVia(report, "job:second")).toEqual([]);
  expect(edgesVia(report, "job:flowing")).toEqual(["raw.people -> s3://lake/curated/people/day=1/"]);
  expect(columnsVia(report, "job:drawn")).toContain("raw.people.email -> curated.orders.email");
  expect(messagesOf(report, "job-unreadable")).toEqual([
    expect.stringMatching(/^Job second: .*several scripts are named main.py/),
  ]);
  expect(messagesOf(report, "pipelines-unreadable")).toEqual([expect.stringContaining("a.json ends on a NextToken")]);
  expect(world.glue.calls).toEqual([]);
});

test("a sensitive-data step classifies its columns or its table, until the jobs are read whole without it", async () => {
  const world = await estate({ purview: true });
  const EMAIL = "MICROSOFT.PERSONAL.EMAIL";
  world.write("mappings/classifications.yaml", [{ sensitive: "EMAIL", classification: EMAIL }]);
  const detect = (input: string) => ({ Inputs: [input], PiiType: "RowAudit", EntityTypesToDetect: ["EMAIL"] });
  world.glue.jobs = [
    graphJob("scan", {
      people: catalogNode("raw.people"),
      narrow: ["SelectFields", { Inputs: ["people"], Paths: [["email"]] }],
      column: ["PIIDetection", detect("narrow")],
      orders: catalogNode("raw.orders"),
      table: ["PIIDetection", detect("orders")],
    }),
  ];
  const classified = (): unknown[] =>
    (world.purview?.entities() ?? [])
      .filter(
        ({ typeName, classifications }) =>
          typeName.startsWith("unglue_glue") && classifications.some((each) => each.typeName === EMAIL),
      )
      .map(({ attributes }) => attributes.name)
      .sort();

  await world.converge();
  expect(classified()).toEqual(["email", "orders"]);

  world.glue.jobs = [];
  world.glue.fail("GetJobs", "deny");
  await world.report("sync");
  expect(classified()).toEqual(["email", "orders"]);

  world.glue.heal();
  await world.report("sync");
  expect(classified()).toEqual([]);
});

test("no secret of a job reaches any output, and the export gives the same lineage", async () => {
  const world = await estate({ purview: true });
  const url = "jdbc:mysql://admin:PLANTED1@db:3306/shop?password=PLANTED2";
  const script = `${COPY}
key = "PLANTED3"
spark.table("raw.people").filter("email = 'PLANTED4'").withColumn("k", F.lit("PLANTED5")).write.csv("s3a://AKIA:PLANTED6@out/a/")
spark.read.jdbc("${url}", "t", properties={"password": "PLANTED7"}).write.json("abfss://c@a.dfs.core.windows.net/p?sig=PLANTED8")
spark.read.format("jdbc").option("url", "jdbc:sqlserver://h;user=u;password=PLANTED9").option("dbtable", "(select 'PLANTED10') t").load().write.json("s3://out/j")
spark.read.jdbc("jdbc:oracle:thin:scott/PLANTED11@h:1521/x", "t").write.json("s3://out/o")
spark.sql("SELEC 'PLANTED12' FRM")
more = getResolvedOptions(sys.argv, ["db_password", "plain"])
spark.table("raw.people").write.json("s3://out/" + more["db_password"])
`;
  world.glue.objects = { "s3://code/script.py": script, "s3://code/broken.py": 'x = ("PLANTED13" def' };
  const secrets = { "--table": "orders", "--db_password": "PLANTED14", "--plain": "PLANTED15", "--url": url };
  world.glue.jobs = [
    {
      ...scriptJob("script", secrets),
      Description: "PLANTED16",
      NonOverridableArguments: { "--x": "PLANTED17" },
      SourceControlDetails: { AuthToken: "PLANTED18" },
      WorkerType: "G.2X",
      NumberOfWorkers: 3,
      Connections: { Connections: ["shop"] },
    },
    scriptJob("broken"),
    graphJob("graph", {
      in: catalogNode("raw.orders"),
      query: ["JDBCConnectorSource", { ConnectionName: "shop", ConnectionTable: "(select 'PLANTED19') t" }],
      code: ["CustomCode", { Inputs: ["in"], Code: "key = 'PLANTED20'", ClassName: "C" }],
      sql: [
        "SparkSQL",
        { Inputs: ["in"], SqlQuery: "SELECT id, 'PLANTED21' FROM t", SqlAliases: [{ From: "in", Alias: "t" }] },
      ],
      bad: ["SparkSQL", { Inputs: ["in"], SqlQuery: "SELEC 'PLANTED22'", SqlAliases: [] }],
      a: catalogNode("curated.orders", "code"),
      b: ["S3DirectTarget", { Inputs: ["sql"], Path: "s3n://AKIA:PLANTED23@out/b/", Format: "csv" }],
      c: ["SparkConnectorTarget", { Inputs: ["bad"], ConnectionName: "shop", AdditionalOptions: { k: "PLANTED24" } }],
    }),
  ];
  world.glue.triggers = [
    {
      Name: "nightly",
      State: "ACTIVATED",
      Schedule: "cron(0 2 * * ? *)",
      Actions: [{ JobName: "script", Arguments: { "--k": "PLANTED25" } }],
    },
  ];
  world.glue.workflows = [{ Name: "flow", DefaultRunProperties: { k: "PLANTED26" } }];
  world.glue.connections = [
    { Name: "shop", ConnectionType: "JDBC", ConnectionProperties: { JDBC_CONNECTION_URL: url, PASSWORD: "PLANTED27" } },
  ];

  const sync = await world.run("sync", "--verbose");
  const live = await world.report("plan");
  const exported = await world.run("export", "--out", "out");
  const saved = await world.report("plan", "--from", "out/glue");

  expect([sync.code, exported.code]).toEqual([0, 0]);
  expect(edgesVia(live, "job:script")).toEqual(
    expect.arrayContaining(["raw.orders -> curated.orders", "raw.people -> s3://out/a/"]),
  );
  expect(edgesVia(live, "job:graph")).toEqual(["raw.orders -> curated.orders s3://out/b/"]);
  expect(
    JSON.stringify([sync, live, exported, world.purview?.entities(), filesIn(world.cwd)]).match(/planted\d+/gi),
  ).toBeNull();
  expect(world.glue.calls.find(({ operation }) => operation === "GetConnections")?.input.HidePassword).toBe(true);
  expect(saved).toMatchObject({ checksum: live.checksum, lineage: live.lineage, findings: live.findings });
  const { jobs, connections, workflows } = JSON.parse(
    filesIn(join(world.cwd, "out/glue"))["unglue_pipelines.json"] ?? "",
  );
  expect(jobs.items.at(-1)).toMatchObject({
    type: "glueetl",
    workerType: "G.2X",
    workers: 3,
    connections: ["shop"],
    schedules: ["cron(0 2 * * ? *)"],
  });
  expect([connections.items, workflows.items]).toEqual([
    [expect.objectContaining({ name: "shop", type: "JDBC", engine: "mysql" })],
    [{ name: "flow" }],
  ]);
});

test("a job's process in Purview outlasts an unreadable script or trigger, and goes with the job", async () => {
  const world = await estate({ purview: true, settings: { policy: { deletes: "drop", allow: ["mass-removal"] } } });
  world.glue.jobs = [scriptJob("copy")];
  world.glue.triggers = [{ Name: "t", Actions: [{ JobName: "copy", Arguments: { "--table": "orders" } }] }];
  world.glue.objects = { "s3://code/copy.py": COPY };
  const afterSync = async (): Promise<unknown[]> => {
    await world.report("sync");
    world.glue.heal();
    const processes = world.purview?.entities().filter(({ attributes }) => /copy/.test(`${attributes.qualifiedName}`));
    return (processes ?? []).map(({ attributes }) => attributes.columnMapping);
  };
  const drawn = [expect.stringContaining('{"Source":"id","Sink":"id"}')];

  expect(await afterSync()).toEqual(drawn);
  world.glue.fail("GetObject", "deny");
  expect(await afterSync()).toEqual(drawn);
  world.glue.fail("GetTriggers", "deny");
  expect(await afterSync()).toEqual(drawn);
  world.glue.jobs = [];
  expect(await afterSync()).toEqual([]);
});

test("a script that can no longer be traced keeps its process and classifications, and freezes no others", async () => {
  const world = await estate({ purview: true, settings: { purview: { rateLimit: 1000 } } });
  world.write("mappings/classifications.yaml", [{ sensitive: "EMAIL", classification: "MICROSOFT.PERSONAL.EMAIL" }]);
  const scan = (source: string, types: string, sink: string): string => `import lookup
from awsglue.context import GlueContext
from awsglueml.transforms import EntityDetector
glue = GlueContext(sc)
frame = glue.create_dynamic_frame.from_catalog(database="raw", table_name=${source})
found = EntityDetector().detect(frame, ${types}, "DetectedEntities")
glue.write_dynamic_frame.from_catalog(frame=found, database="curated", table_name=${sink})
`;
  const afterSync = async (a: string, b: string): Promise<unknown[]> => {
    world.glue.objects = { "s3://code/a.py": a, "s3://code/b.py": b };
    await world.report("sync");
    const classified = world.purview?.entities("databricks_table").filter((each) => each.classifications.length > 0);
    const jobs = world.purview?.entities("unglue_process").filter((each) => each.attributes.processKind === "job");
    return [...(classified ?? []), ...(jobs ?? [])].map(({ attributes }) => attributes.name).sort();
  };
  world.glue.jobs = [scriptJob("a"), scriptJob("b"), scriptJob("jvm", { "--job-language": "scala" })];
  const [people, orders] = [scan('"people"', '["EMAIL"]', '"orders"'), scan('"orders"', '["EMAIL"]', '"orders"')];
  const untraced = scan("lookup.source()", "lookup.types()", "lookup.sink()");

  expect(await afterSync(people, orders)).toEqual(["Job a", "Job b", "orders", "people"]);
  expect(await afterSync(untraced, "pass")).toEqual(["Job a", "people"]);
  expect(await afterSync(untraced, "pass")).toEqual(["Job a", "people"]);
  expect(await afterSync("pass", "pass")).toEqual([]);
});

test("a job that gives tables by their paths keeps its process while they are out of scope or unreadable", async () => {
  const world = await estate({ purview: true, settings: { purview: { rateLimit: 1000 } } });
  world.glue.jobs = [
    graphJob("etl", {
      people: ["S3ParquetSource", { Paths: ["s3://lake/raw/people/"] }],
      orders: ["S3DirectTarget", { Inputs: ["people"], Path: "s3://lake/curated/orders/", Format: "parquet" }],
    }),
  ];
  const untouched = { create: 0, update: 0, retire: 0, failed: 0 };
  await world.report("sync");

  for (const glob of ["raw.*", "curated.*", "raw.orders"])
    expect((await world.report("sync", "--include", glob)).purview, glob).toEqual(untouched);
  world.glue.fail("GetTables", "deny", { when: ({ DatabaseName }) => DatabaseName === "raw" });
  expect((await world.report("sync")).purview).toEqual(untouched);
});

test("damaged files of jobs and scripts are findings, and the tables are still planned", async () => {
  const world = await estate();
  saveTables(world);
  world.write("saved/jobs.json", JSON.stringify({ Jobs: [scriptJob("blank")] }));
  world.write("saved/blank.py", "");
  world.write("saved/a.json", '{"Crawlers": [{"Name": "PLANTED');
  world.write("saved/b.json", "\nAn error occurred (AccessDeniedException) when calling the GetTriggers operation: no");

  const report = await world.report("plan", "--from", "saved");

  expect(objectOf(report, "raw.orders").status).toBe("pending");
  expect(messagesOf(report, "pipelines-unreadable")).toEqual([
    "a.json:1: broken JSON: the file is cut short",
    expect.stringMatching(/^b.json:2: .*AccessDeniedException/),
  ]);
  expect(messagesOf(report, "job-unreadable")).toEqual(["Job blank: s3://code/blank.py is empty"]);
});
