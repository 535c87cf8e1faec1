import { expect, test } from "vitest";
import { messagesOf, scriptJob } from "../acceptance/pipelines.js";
import { glueTable } from "../acceptance/tables.js";
import { objectOf } from "../acceptance/world.js";
import { startEstate } from "./estate.js";

const CatalogId = "111122223333";
const WRITES = {
  path: 'df.write.parquet("s3://lake/db/t/")',
  twin: 'df.write.insertInto("old.t")',
  above: 'df.write.mode("overwrite").parquet("s3://lake/db/")',
  "database-link": 'df.write.insertInto("linked.t")',
  "table-link": 'df.write.insertInto("shared.link")',
  purge: 'glue.purge_table("db", "t")',
  truncate: 'spark.sql("TRUNCATE TABLE db.t")',
};
const HARMLESS = { beside: 'df.write.parquet("s3://lake/db/t2/")', other: 'df.write.insertInto("raw.in")' };

test("a release is refused for each job that reaches the table's files, by whatever name, and for no other", async () => {
  const tables = [glueTable("db.t"), glueTable("raw.in")];
  const world = await startEstate(tables);
  await world.converge();
  const link = { DatabaseName: "shared", Name: "link", TargetTable: { CatalogId, DatabaseName: "db", Name: "t" } };
  world.hold(...tables, link, glueTable("old.t", { location: "s3://lake/db/t/" }));
  world.glue.databases.push({ Name: "linked", TargetDatabase: { CatalogId, DatabaseName: "db" } });
  for (const [name, line] of Object.entries({ ...WRITES, ...HARMLESS })) {
    world.glue.objects[`s3://code/${name}.py`] = `glue = GlueContext(sc)\ndf = spark.table("raw.in")\n${line}\n`;
    world.glue.jobs.push(scriptJob(name));
  }

  const report = await world.report("cutover", "db.t", "--to", "released", "--allow", "unverified");

  expect(report).toMatchObject({ code: 3, sent: [] });
  expect(messagesOf(objectOf(report, "db.t"), "hazard").join()).toContain(
    `7 Glue jobs: ${Object.keys(WRITES).sort().join(", ")}.`,
  );
});
