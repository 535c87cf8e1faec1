import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonChunks } from "../../src/report/json.js";
import { buildReport } from "../../src/report/report.js";

const AWKWARD = ['"', "\\", "\n", "\x7f", "\x9b", "\ud800", "é", "$&", '\n      "columns": []', '", "type": "', "id"];
const text = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 3 });
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });

const object = fc.record({
  kind: fc.constant("table"),
  database: text,
  name: text,
  status: fc.constant("pending"),
  columns: few(fc.record({ name: text, type: text })),
  findings: fc.constant([]),
  changes: few(fc.record({ statements: fc.array(text, { maxLength: 25, size: "max" }) })),
});
const edge = fc.record({
  via: text,
  inputs: few(text),
  outputs: few(text),
  columns: few(fc.record({ from: text, to: text })),
});

test("any text comes back from the JSON report as it was, and none can steer a terminal", () => {
  fc.assert(
    fc.property(few(object), few(edge), (objects, lineage) => {
      const parts = { command: "plan", rehearsal: true, target: null, findings: [], purview: null, objects, lineage };
      const report = buildReport(parts as never);

      const written = Buffer.from([...jsonChunks(report)].join("")).toString();

      expect(JSON.stringify(JSON.parse(written))).toBe(JSON.stringify(report));
      expect(written).not.toMatch(/[\u007f-\u009f]/);
    }),
    { numRuns: 300 },
  );
});
