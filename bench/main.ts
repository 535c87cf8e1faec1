import { availableParallelism, cpus } from "node:os";
import { type Figure, figureLine, isMet } from "./figure.js";

/** Each is a file here that exports `measure`. */
const BENCHMARKS = [
  "startup",
  "first-sync",
  "steady",
  "plan",
  "export",
  "partitions",
  "churn",
  "events",
  "large",
  "page",
];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`There is no benchmark ${unknown}. There are: ${BENCHMARKS.join(", ")}`);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of asked.length > 0 ? asked : BENCHMARKS) {
  console.log(`\n${name}`);
  const { measure }: { measure: () => AsyncIterable<Figure> } = await import(`./${name}.js`);
  for await (const figure of measure()) {
    console.log(figureLine(figure));
    if (!isMet(figure)) process.exitCode = 1;
  }
}
