import { expect, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { startWorld } from "../acceptance/world.js";
import type { Entry } from "../servers/glue-estate.js";

const ROLE = "arn:aws:iam::111122223333:role/analyst";
const FILTER = { TableCatalogId: "111122223333", DatabaseName: "db", TableName: "t", Name: "f" };
const PUBLIC = { LFTagPolicy: { ResourceType: "TABLE", Expression: [{ TagKey: "level", TagValues: ["public"] }] } };
const PEOPLE = { columns: { id: "string", ssn: "string" } };

const selectOn = (Resource: Entry) => ({
  Principal: { DataLakePrincipalIdentifier: ROLE },
  Resource,
  Permissions: ["SELECT"],
});

/** As Spark registers Delta, with a schema of its own beside Glue's. */
function sparkTable(fields: string[], parameters: Entry = {}): Entry {
  const schema = {
    type: "struct",
    fields: fields.map((name) => ({ name, type: "string", nullable: true, metadata: {} })),
  };
  const table = glueTable("db.t", {
    ...PEOPLE,
    format: "lazy",
    serde: { path: "s3://lake/db/t" },
    parameters: {
      "spark.sql.sources.provider": "delta",
      "spark.sql.sources.schema": JSON.stringify(schema),
      ...parameters,
    },
  });
  table.StorageDescriptor.InputFormat = "org.apache.hadoop.mapred.SequenceFileInputFormat";
  return table;
}

async function startWith(table: Entry) {
  const world = await startWorld();
  world.hold(table);
  world.write("mappings/principals.yaml", [{ from: ROLE, to: "analysts" }]);
  return world;
}

/** What the analysts may read of the table after a sync. */
async function sight(world: Awaited<ReturnType<typeof startWith>>, ...flags: string[]): Promise<string> {
  const { sent, objects } = await world.report("sync", ...flags);
  expect(objects.map(({ status }) => status)).toEqual(["applied", "applied"]);
  if (!sent.some((sql) => sql.startsWith("GRANT SELECT"))) return "nothing";
  return sent.some((sql) => sql.includes(" MASK ")) ? "some" : "all";
}

const HOME = glueTable("db.t", { columns: { id: "int", home: "struct<city:string,ssn:string>" } });
const KEYED = { "spark.sql.sources.schema.numPartCols": "1", "spark.sql.sources.schema.partCol.0": "ssn" };

test.each([
  ['"home"."ssn"', HOME],
  ["home.ssn", HOME],
  ['home."ssn"', HOME],
  ['"ssn"', glueTable("db.t", { columns: { id: "int", '"ssn"': "string" } })],
  ["ssn", sparkTable(["id", "ssn"], KEYED)],
])("case %#: %s stays hidden when it is excluded", async (name, table) => {
  const world = await startWith(table);
  world.glue.cellFilters = [
    { ...FILTER, RowFilter: { AllRowsWildcard: {} }, ColumnWildcard: { ExcludedColumnNames: [name] } },
  ];
  world.glue.permissions = [selectOn({ DataCellsFilter: FILTER })];

  expect(await sight(world)).toBe("some");
});

test("a column's tag counts though Spark's schema lacks the column", async () => {
  const world = await startWith(sparkTable(["id"]));
  const tag = { database: "db", table: "t", key: "level" };
  world.glue.tags = [
    { ...tag, value: "public" },
    { ...tag, column: "ssn", value: "secret" },
  ];
  world.glue.permissions = [selectOn(PUBLIC)];

  expect(await sight(world)).toBe("nothing");
});

const level = (value: unknown, TagKey = "level") => [{ TagKey, TagValues: value }];
const onColumn = (LFTags: Entry[]) => ({
  LFTagsOnTable: level(["public"]),
  LFTagsOnColumns: [{ Name: "ssn", LFTags }],
});

test.each([
  ["a table's tag in upper case", [{ LFTagsOnTable: level(["Public"], "Level") }], "all"],
  ["a column's key in upper case", [onColumn(level(["secret"], "Level"))], "some"],
  ["a value that is no list", [onColumn(level("secret"))], "some"],
  [
    "two searches that disagree",
    [{ LFTagsOnTable: level(["secret"]) }, { LFTagsOnTable: level(["public"]) }],
    "nothing",
  ],
])("saved tags with %s open no more than they should", async (_, hits, seen) => {
  const table = glueTable("db.t", PEOPLE);
  const world = await startWith(table);
  const save = (name: string, reply: Entry) => world.write(`saved/${name}.json`, JSON.stringify(reply));
  save("tables", { TableList: [table] });
  save("permissions", { PrincipalResourcePermissions: [selectOn(PUBLIC)] });
  for (const [at, hit] of hits.entries())
    save(`tags${at}`, { TableList: [{ Table: { DatabaseName: "db", Name: "t" }, ...hit }] });

  expect(await sight(world, "--from", "saved")).toBe(seen);
});
