import { expect, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { startWorld } from "../acceptance/world.js";

const ROLE = "arn:aws:iam::111122223333:role/analyst";
const FILTER = { TableCatalogId: "111122223333", DatabaseName: "db", TableName: "t", Name: "f" };

test.each(['"home"."ssn"', "home.ssn", 'home."ssn"'])("to exclude the field %s masks its column", async (field) => {
  const world = await startWorld();
  world.hold(glueTable("db.t", { columns: { id: "int", home: "struct<city:string,ssn:string>" } }));
  world.write("mappings/principals.yaml", [{ from: ROLE, to: "analysts" }]);
  world.glue.cellFilters = [
    { ...FILTER, RowFilter: { AllRowsWildcard: {} }, ColumnWildcard: { ExcludedColumnNames: [field] } },
  ];
  world.glue.permissions = [
    {
      Principal: { DataLakePrincipalIdentifier: ROLE },
      Resource: { DataCellsFilter: FILTER },
      Permissions: ["SELECT"],
    },
  ];

  const { sent } = await world.converge();

  expect(sent.join("\n")).toMatch(/`home`.* MASK .*GRANT SELECT/s);
});
