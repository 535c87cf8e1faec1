import { glueTable } from "../test/acceptance/tables.js";
import { startDaemonProcess } from "./daemon-process.js";
import type { Figure } from "./figure.js";
import { NEVER, startQueue } from "./queue.js";
import { startSite } from "./site.js";

const TABLES = 2000;
const EVENTS = 9;

/** From a message's arrival in moto's SQS until its statement has taken effect. The servers add no latency. */
export async function* measure(): AsyncGenerator<Figure> {
  const queue = await startQueue();
  const tables = Array.from({ length: TABLES }, (_, at) => glueTable(`db${at % 20}.t${at}`));
  const settings = { daemon: { schedule: NEVER, auditSchedule: NEVER, listen: "off", queueUrl: queue.url } };
  const site = await startSite({ tables, settings });
  const daemon = startDaemonProcess({ cwd: site.cwd, env: { ...site.env, ...queue.env } });
  const reads = (): number => site.glue.calls.length + site.databricks.requests.length;
  try {
    await daemon.next("pass finished");
    const [before, seconds] = [reads(), [] as number[]];
    for (const table of tables.slice(0, EVENTS)) {
      table.StorageDescriptor.Columns.push({ Name: "added", Type: "int" });
      const sentAt = performance.now();
      site.databricks.intercept = ({ kind, phase }) => {
        if (kind === "statement" && phase === "after") seconds.push((performance.now() - sentAt) / 1000);
        return undefined;
      };
      await queue.announce(table);
      await daemon.next("hinted pass finished");
    }
    if (seconds.length !== EVENTS) throw new Error(`${EVENTS} events gave ${seconds.length} statements`);
    seconds.sort((a, b) => a - b);
    yield {
      what: `event to Unity Catalog among ${TABLES} tables, median`,
      value: seconds[EVENTS >> 1] ?? 0,
      unit: "s",
      atMost: 5,
    };
    yield { what: `the slowest of ${EVENTS}`, value: seconds.at(-1) ?? 0, unit: "s" };
    yield { what: "reads for each event", value: (reads() - before) / EVENTS, unit: "calls" };
  } finally {
    await daemon.stop();
    await Promise.all([site.close(), queue.close()]);
  }
}
