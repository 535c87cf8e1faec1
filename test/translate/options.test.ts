import { expect, test } from "vitest";
import { glueTable } from "../acceptance/tables.js";
import { objectOf } from "../acceptance/world.js";
import { planned, saved } from "./planned.js";

test("of the rules that set an option, the first wins over the others and ours, however each spells it", async () => {
  const report = await planned({
    ...saved([glueTable("db.t")]),
    "mappings/tables.yaml": [
      { match: "db.t", options: { recursiveFileLookup: "first" } },
      { match: "db.*", options: { RECURSIVEFILELOOKUP: "second" } },
    ],
  });

  expect(objectOf(report, "db.t").changes[0]?.statements[0]).toContain("OPTIONS ('recursiveFileLookup' = 'first')");
});
