import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { counted } from "../../catalog/prose.js";
import { indexLineage, isOwn, neighbourhoodOf } from "../neighbourhood.js";
import { numeral, printable } from "../words.js";
import { paged, Search, searchFor } from "./controls.js";
import { allRows, once, type Row, readList } from "./data.js";
import { LineageGraph } from "./graph.js";
import { Badge, Card, Empty, Table } from "./parts.js";
import { hrefOf, type ViewProps } from "./route.js";
import { useLoaded } from "./use-loaded.js";

const TABLES_SHOWN = 15;

const lineage = once(async () => {
  const [edges, rows] = await Promise.all([readList("lineage"), allRows()]);
  const tables = rows.filter(({ name }) => name !== null);
  return { index: indexLineage(edges), rows: new Map(tables.map((row) => [row.label, row])) };
});

/** The tables that a job, crawler or view touches, the busiest first. */
const linked = once(async () => {
  const { index, rows } = await lineage();
  return [...rows.values()]
    .map((row) => {
      const [sources = 0, readers = 0] = [index.into, index.outOf].map(
        (side) => side.get(row.label)?.filter((edge) => !isOwn(edge)).length,
      );
      return { row, sources, readers };
    })
    .filter(({ sources, readers }) => sources + readers > 0)
    .sort((a, b) => b.sources + b.readers - a.sources - a.readers);
});

export function Lineage({ route }: ViewProps): VNode | null {
  const all = useLoaded(linked);
  if (!all) return null;
  const chosen = route.table ? all.find(({ row }) => row.label === route.table) : all[0];
  if (all.length === 0)
    return (
      <Card title="Lineage">
        <Empty>No job, crawler or view links these tables.</Empty>
      </Card>
    );
  const matches = searchFor(route);
  const [shown, pager] = paged(
    all.filter(({ row }) => matches(row.text)),
    route,
    TABLES_SHOWN,
  );
  return (
    <>
      {chosen ? (
        <Picture row={chosen.row} title={`Around ${printable(chosen.row.label)}`} />
      ) : (
        <Card title="Lineage">
          <Empty>No job, crawler or view links {printable(route.table ?? "")}.</Empty>
        </Card>
      )}
      <section class="card" aria-label="Linked tables">
        <div class="filters">
          <Search route={route} label="Search linked tables" />
        </div>
        <Table name="Linked tables" heads={["Table", "Status", "Links in", "Links out"]}>
          {shown.map(({ row, sources, readers }) => (
            <tr key={row.at}>
              <td>
                <a class="name" href={hrefOf({ ...route, table: row.label })}>
                  {printable(row.label)}
                </a>
              </td>
              <td>
                <Badge status={row.status} />
              </td>
              <td>{numeral(sources)}</td>
              <td>{numeral(readers)}</td>
            </tr>
          ))}
        </Table>
        {pager}
      </section>
    </>
  );
}

export function Picture({ row, title = "Lineage" }: { readonly row: Row; readonly title?: string }): VNode | null {
  const loaded = useLoaded(lineage);
  const around = useMemo(() => loaded && neighbourhoodOf(row.label, loaded.index), [loaded, row]);
  if (!loaded || !around || around.arrows.length === 0) return null;
  const columns = (loaded.index.into.get(row.label) ?? []).flatMap(({ via, columns }) =>
    columns.filter(({ to }) => to.startsWith(`${row.label}.`)).map((column) => ({ via, ...column })),
  );
  return (
    <Card title={title} aside={around.hidden > 0 && `${counted(around.hidden, "more neighbour")} not drawn`}>
      <LineageGraph around={around} centre={row} rows={loaded.rows} />
      {columns.length > 0 && (
        <details>
          <summary>Where its columns come from</summary>
          <Table name="Column lineage" heads={["Column", "From", "Through"]}>
            {columns.map(({ via, from, to }, at) => (
              <tr key={at} class="code">
                <td>{printable(to.slice(row.label.length + 1))}</td>
                <td>{printable(from)}</td>
                <td>{printable(via)}</td>
              </tr>
            ))}
          </Table>
        </details>
      )}
    </Card>
  );
}
