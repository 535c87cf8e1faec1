import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { compareText } from "../../catalog/order.js";
import { accessKey } from "../access-groups.js";
import { STANDINGS, type Standing } from "../progress.js";
import { printable } from "../words.js";
import { BLOCKER_PARTS } from "./blockers.js";
import { Choice, paged, Search, searchFor } from "./controls.js";
import { allAccess, allRows, type Row } from "./data.js";
import { Badge, ObjectLink, Table } from "./parts.js";
import { STANDING_WORDS } from "./progress-bar.js";
import { refine, type ViewProps } from "./route.js";
import { ageWords } from "./time.js";
import { useLoaded } from "./use-loaded.js";

const FILTERS: readonly { name: string; label: string; of(row: Row): string | null | readonly string[] }[] = [
  { name: "database", label: "Database", of: (row) => row.database },
  { name: "status", label: "Status", of: (row) => row.status },
  { name: "stage", label: "Stage", of: (row) => row.stage ?? null },
  { name: "kind", label: "Kind", of: (row) => row.kind },
  { name: "format", label: "Format", of: (row) => row.format },
  { name: "code", label: "Finding", of: (row) => row.codes },
  { name: "change", label: "Change", of: (row) => row.changes },
  { name: "verified", label: "Data", of: (row) => row.verified },
];

/** A column that is empty in every row is left out. */
const COLUMNS: readonly { title: string; style?: string; of(row: Row): VNode | string | null }[] = [
  { title: "In Glue", of: (row) => <ObjectLink row={row} /> },
  { title: "Status", of: (row) => <Badge status={row.status} /> },
  { title: "Stage", of: (row) => row.stage ?? null },
  { title: "In Unity Catalog", style: "muted", of: (row) => row.target && printable(row.target) },
  { title: "Format", of: (row) => printable(row.format ?? row.kind) },
  { title: "Partitions listed", style: "tight", of: ({ partitionsListedAt: at }) => at && ageWords(at) },
  { title: "Data", style: "tight", of: (row) => row.verified },
  { title: "Changes and findings", style: "code", of: (row) => [...row.changes, ...row.codes].join(", ") },
];

const STALEST = "stalest partitions first";

/** A set of objects that another view linked to. */
interface Selection {
  readonly title: string;
  has(row: Row): boolean;
}

export function Objects({ head, route }: ViewProps): VNode | null {
  const rows = useLoaded(allRows);
  const { standing, cause, part, access } = route;
  const selection = useLoaded(() => selectionOf({ head, route }), [standing, cause, part, access].join());
  const choices = useMemo(
    () => FILTERS.map(({ of }) => [...new Set(rows?.flatMap((row) => of(row) ?? []))].sort()),
    [rows],
  );
  const columns = useMemo(() => COLUMNS.filter(({ of }) => rows?.some(of)), [rows]);
  const matches = searchFor(route);
  const active = FILTERS.filter(({ name }) => route[name]);
  const passes = (row: Row): boolean =>
    active.every(({ name, of }) => {
      const value = of(row);
      return typeof value === "string" ? value === route[name] : value?.includes(route[name] ?? "");
    });
  const found = rows?.filter((row) => (selection?.has(row) ?? true) && passes(row) && matches(row.text)) ?? [];
  // One that was never listed has no age, and goes last.
  if (route.order === STALEST)
    found.sort((a, b) => compareText(a.partitionsListedAt ?? "~", b.partitionsListedAt ?? "~"));
  const [shown, pager] = paged(found, route);
  const clear = (): void => {
    refine({ standing: undefined, cause: undefined, part: undefined, access: undefined });
    // The button goes, and would take the keyboard's place with it.
    document.querySelector("input")?.focus();
  };
  return (
    <section class="card" aria-label="Objects">
      <div class="filters">
        <Search route={route} label="Search objects" />
        {FILTERS.map(({ name, label }, at) => (
          <Choice key={name} route={route} name={name} label={label} values={choices[at] ?? []} />
        ))}
        {rows?.some((row) => row.partitionsListedAt) && (
          <Choice route={route} name="order" label="Order" values={[STALEST]} />
        )}
        {selection && (
          <button type="button" class="selection" title="Remove this filter" onClick={clear}>
            {printable(selection.title)} ×
          </button>
        )}
      </div>
      {rows && selection !== undefined && (
        <>
          <Table name="Objects" heads={columns.map(({ title }) => title)}>
            {shown.map((row) => (
              <tr key={row.at}>
                {columns.map(({ title, style, of }) => (
                  <td key={title} class={style}>
                    {of(row)}
                  </td>
                ))}
              </tr>
            ))}
          </Table>
          {pager}
        </>
      )}
    </section>
  );
}

async function selectionOf({ head, route: { standing, cause, part, access } }: ViewProps): Promise<Selection | null> {
  const among = (title: string, places: readonly number[]): Selection => {
    const set = new Set(places);
    return { title, has: ({ at }) => set.has(at) };
  };
  if (standing) {
    const title = STANDING_WORDS[standing as Standing] ?? standing;
    return { title: String(title), has: ({ status, name }) => name !== null && STANDINGS[status] === standing };
  }
  if (cause) {
    const blocker = head.blockers.find(({ code }) => code === cause);
    const parts = BLOCKER_PARTS.filter(([name]) => !part || name === part);
    const title = part ? `${cause}: ${parts[0]?.[1].toLowerCase()}` : `Held back by ${cause}`;
    return among(
      title,
      parts.flatMap(([name]) => blocker?.[name] ?? []),
    );
  }
  if (!access) return null;
  const group = (await allAccess()).find((each) => accessKey(each) === access);
  if (!group) return among("Access that no table has now", []);
  return among(`${group.principal ?? group.to}: ${group.before} → ${group.after}`, group.objects);
}
