import type { Derivation, Desired } from "../catalog/desired.js";
import type { Dataset, Lineage, Link } from "../catalog/lineage.js";
import { type SourceName, sourceLabel } from "../catalog/name.js";
import { sortedBy } from "../catalog/order.js";
import type { Snapshot } from "../catalog/source.js";
import { asCrawled, type Crawled, crawlerLinks } from "./crawler-links.js";
import { jobLinks } from "./job-links.js";

/** The links of views, crawlers and jobs. `inScope` says whether a table is this pass's business. */
export function estateLineage(
  { databases, pipelines }: Snapshot,
  desired: readonly Desired[],
  inScope: (table: SourceName) => boolean,
): Lineage {
  const tables = new Map(databases.items.map(({ name, tables }) => [name, tables.items]));
  const crawled = new Map<string, Crawled[]>();
  const crawledIn = (database: string): Crawled[] => {
    const known =
      crawled.get(database) ?? (tables.get(database) ?? tables.get(database.toLowerCase()) ?? []).map(asCrawled);
    crawled.set(database, known);
    return known;
  };
  const views = desired.filter(({ kind }) => kind === "view");
  const jobs = (pipelines?.jobs.items ?? []).map(({ name, flow }) => {
    const all = flow ? jobLinks(name, flow) : [];
    const links = all.filter((link) => touches(link, inScope));
    if (flow?.partial) return { name, links: links.map((link) => ({ ...link, partial: true })), whole: false };
    return { name, links, whole: flow !== undefined && links.length === all.length };
  });
  const tablesWhole = databases.whole && databases.items.every((database) => database.tables.whole);
  const whole: Record<Link["kind"], boolean | undefined> = {
    // A pass that was stopped has planned only some of them.
    view: tablesWhole && desired.length === [...tables.values()].flat().length,
    crawler: tablesWhole && pipelines?.crawlers.whole,
    // A path in a table that was not read would stand in for that table.
    job: tablesWhole && pipelines?.jobs.whole,
  };
  return {
    links: [
      ...views.flatMap((view) => (view.derivation ? viewLink(view, view.derivation) : [])),
      ...(pipelines?.crawlers.items ?? []).flatMap((crawler) => crawlerLinks(crawler, crawledIn)),
      ...jobs.flatMap(({ links }) => links),
    ],
    whole: (["view", "crawler", "job"] as const).filter((kind) => whole[kind]),
    unread: [
      ...views.filter(({ derivation }) => !derivation).map((view) => `view:${sourceLabel(view)}`),
      ...jobs.filter((job) => !job.whole).map(({ name }) => `job:${name}`),
    ],
  };
}

/** A link between paths alone belongs to every scope. */
function touches({ inputs, outputs }: Link, inScope: (table: SourceName) => boolean): boolean {
  const tables = [...inputs, ...outputs].filter((dataset) => dataset.kind === "table");
  return tables.length === 0 || tables.some(inScope);
}

function viewLink(view: SourceName, { reads, columns }: Derivation): Link {
  const asTable = ({ database, name }: SourceName): Dataset & SourceName => ({ kind: "table", database, name });
  const [inputs, output] = [sortedBy(reads, sourceLabel).map(asTable), asTable(view)];
  return {
    kind: "view",
    name: sourceLabel(view),
    inputs,
    outputs: [output],
    columns: columns.flatMap(({ from, to }) => {
      // A name can hold a dot, and the longest label that fits sorts last.
      const dataset = inputs.findLast((input) => from.startsWith(`${sourceLabel(input)}.`));
      if (!dataset) return [];
      return {
        from: { dataset, column: from.slice(sourceLabel(dataset).length + 1) },
        to: { dataset: output, column: to },
      };
    }),
  };
}
