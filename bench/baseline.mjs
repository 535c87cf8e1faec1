// What migration guides suggest: list Glue, then send one CREATE after another, or as many at once as the argument says.
import { GlueClient, paginateGetDatabases, paginateGetTables } from "@aws-sdk/client-glue";
import { DBSQLClient } from "@databricks/sql";

const { DATABRICKS_HOST, DATABRICKS_WAREHOUSE_ID, DATABRICKS_TOKEN: token } = process.env;
const { hostname: host, port } = new URL(DATABRICKS_HOST);
const path = `/sql/1.0/warehouses/${DATABRICKS_WAREHOUSE_ID}`;
const glue = { client: new GlueClient(), pageSize: 100 };
const databricks = await new DBSQLClient().connect({ host, port: Number(port), path, token, telemetryEnabled: false });
const session = await databricks.openSession();

async function run(sql) {
  const operation = await session.executeStatement(sql);
  await operation.finished();
  await operation.close();
}

async function runAll(statements) {
  const waiting = statements.values();
  const work = async () => {
    for (const sql of waiting) await run(sql);
  };
  await Promise.all(Array.from({ length: Number(process.argv[2] ?? 1) }, work));
}

const [schemas, tables] = [[], []];
for await (const { DatabaseList } of paginateGetDatabases(glue, {})) {
  for (const { Name: DatabaseName } of DatabaseList) {
    schemas.push(`CREATE SCHEMA main.${DatabaseName}`);
    for await (const { TableList } of paginateGetTables(glue, { DatabaseName })) {
      for (const { Name, StorageDescriptor } of TableList) {
        const columns = StorageDescriptor.Columns.map(({ Name, Type }) => `${Name} ${Type}`).join(", ");
        const location = StorageDescriptor.Location.replace("s3://lake", "abfss://lake@acme.dfs.core.windows.net");
        tables.push(`CREATE TABLE main.${DatabaseName}.${Name} (${columns}) USING PARQUET LOCATION '${location}'`);
      }
    }
  }
}
await run("CREATE CATALOG IF NOT EXISTS main");
await runAll(schemas);
await runAll(tables);
await databricks.close();
