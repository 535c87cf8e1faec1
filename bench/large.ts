import { glueTable, hiveView } from "../test/acceptance/tables.js";
import type { Entry } from "../test/servers/glue-estate.js";
import { type DaemonProcess, startDaemonProcess } from "./daemon-process.js";
import type { Figure } from "./figure.js";
import { plainTables } from "./plain-tables.js";
import { NEVER, startQueue } from "./queue.js";
import { startSite } from "./site.js";

const TABLES = Number(process.env.TABLES ?? 100_000);
const TABLES_PER_DATABASE = 500;
/** Half of the default lease. */
const LONGEST_STALL_SECONDS = 60;

/** A daemon over live Glue and Unity Catalog. Purview's stand-in could not hold six million assets. */
export async function* measure(): AsyncGenerator<Figure> {
  const queue = await startQueue();
  const tables = plainTables(TABLES, Math.ceil(TABLES / TABLES_PER_DATABASE), 30);
  const settings = { daemon: { schedule: NEVER, auditSchedule: NEVER, listen: "127.0.0.1:0", queueUrl: queue.url } };
  const site = await startSite({ tables, settings });
  const start = (): DaemonProcess => startDaemonProcess({ cwd: site.cwd, env: { ...site.env, ...queue.env } });
  let daemon = start();
  const event = async (what: string, table: Entry): Promise<Figure> => {
    site.databricks.statements.length = 0;
    const sentAt = performance.now();
    await queue.announce(table);
    await daemon.next("hinted pass finished");
    if (site.databricks.statements.length !== 1)
      throw new Error(`It gave ${site.databricks.statements.length} statements`);
    return {
      what: `event for ${what}, until its pass has ended`,
      value: (performance.now() - sentAt) / 1000,
      unit: "s",
    };
  };
  try {
    yield* pass(`${TABLES} tables, first sync`, daemon);
    await daemon.stop();
    daemon = start();
    const { listen } = await daemon.next("started");
    yield* pass("the next pass, with no change", daemon);

    const [changed = {}] = tables;
    changed.StorageDescriptor.Columns.push({ Name: "added", Type: "int" });
    yield await event("a new column", changed);
    const [table, view] = [glueTable("db0.new"), hiveView("db0.view", "SELECT id FROM db0.new", { id: "bigint" })];
    tables.push(table, view);
    yield await event("a new table", table);
    yield await event("a new view", view);

    const askedAt = performance.now();
    const page = await fetch(`http://${listen}/`);
    if (!page.ok) throw new Error(`The page gave ${page.status}`);
    await page.arrayBuffer();
    yield { what: "the page, made afresh", value: (performance.now() - askedAt) / 1000, unit: "s" };
    yield { what: "peak memory by then", value: (await daemon.vitals()).peakRss / 1e6, unit: "MB" };
  } finally {
    await daemon.stop();
    await Promise.all([site.close(), queue.close()]);
  }
}

async function* pass(what: string, daemon: DaemonProcess): AsyncGenerator<Figure> {
  const { seconds } = await daemon.next("pass finished");
  const { peakRss, stallSeconds } = await daemon.vitals();
  yield { what, value: seconds, unit: "s" };
  yield { what: "its peak memory", value: peakRss / 1e6, unit: "MB" };
  yield { what: "its longest stall", value: stallSeconds, unit: "s", atMost: LONGEST_STALL_SECONDS };
}
