import type { Figure } from "./figure.js";
import { dailyTable, plainTables } from "./plain-tables.js";
import { type Site, startSite } from "./site.js";

const TABLES = Number(process.env.TABLES ?? 10_000);
const DATABASES = 20;
const DAILY_TABLES = 100;

export async function* measure(): AsyncGenerator<Figure> {
  const daily = Array.from({ length: DAILY_TABLES }, (_, n) => dailyTable(`db${n % DATABASES}.daily${n}`, 365));
  const tables = [...plainTables(TABLES - DAILY_TABLES, DATABASES, 8), ...daily.map(({ table }) => table)];
  const site = await startSite({ tables, partitions: daily.flatMap(({ partitions }) => partitions), purview: true });
  try {
    const first = await site.unglue("sync");
    yield { what: `${TABLES} tables, first sync: peak memory`, value: first.megabytes, unit: "MB" };
    const idle = await counted(site);
    yield { what: `${TABLES} tables, no change: start to exit`, value: idle.seconds, unit: "s" };
    yield { what: "its peak memory", value: idle.megabytes, unit: "MB" };
    yield { what: "statements", value: idle.statements.length, unit: "", atMost: 0 };
    yield { what: "warehouse sessions", value: idle.sessions, unit: "", atMost: 0 };
    yield { what: "Purview writes", value: idle.purviewWrites, unit: "", atMost: 0 };
    yield { what: "reads, of all three clouds", value: idle.reads, unit: "" };
    yield { what: "against the pages needed", value: idle.reads / idle.pagesNeeded, unit: "times", atMost: 1.1 };

    const [changed] = tables;
    changed?.StorageDescriptor.Columns.push({ Name: "added", Type: "string" });
    const { statements, purviewWrites } = await counted(site);
    const own = statements.filter((sql) => sql.includes(`\`${changed?.DatabaseName}\`.\`${changed?.Name}\``));
    yield { what: "one table gains a column: its statements", value: own.length, unit: "", atLeast: 1 };
    yield { what: "other statements", value: statements.length - own.length, unit: "", atMost: 0 };
    yield { what: "Purview writes", value: purviewWrites, unit: "" };
  } finally {
    await site.close();
  }
}

async function counted(site: Site) {
  const { glue, databricks, purview } = site;
  for (const log of [glue.calls, databricks.requests, databricks.statements, purview?.requests]) log?.splice(0);
  const sessions = databricks.sessions;
  const { seconds, megabytes } = await site.unglue("sync");
  const toPurview = purview?.requests ?? [];
  const purviewWrites = toPurview.filter(({ method }) => method !== "GET").length;
  return {
    seconds,
    megabytes,
    statements: [...databricks.statements],
    sessions: databricks.sessions - sessions,
    purviewWrites,
    reads: glue.calls.length + databricks.requests.length + toPurview.length - purviewWrites,
    pagesNeeded: pagesNeeded(site),
  };
}

/** Only the listings of databases, tables and partitions count as needed, each at its largest page size. */
function pagesNeeded({ databricks }: Site): number {
  const glue = 1 + DATABASES * Math.ceil(TABLES / DATABASES / 100) + DAILY_TABLES;
  let unity = 1;
  for (let n = 0; n < DATABASES; n++) {
    let page_token: string | undefined;
    do {
      const query = {
        catalog_name: "main",
        schema_name: `db${n}`,
        max_results: "0",
        ...(page_token && { page_token }),
      };
      const { body } = databricks.unity.handle({ method: "GET", path: "/api/2.1/unity-catalog/tables", query });
      page_token = (body as { next_page_token?: string }).next_page_token;
      unity++;
    } while (page_token);
  }
  return glue + unity;
}
