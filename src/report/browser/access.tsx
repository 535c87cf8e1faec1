import type { VNode } from "preact";
import type { ChangeKind } from "../../catalog/outcome.js";
import { counted } from "../../catalog/prose.js";
import { type AccessGroup, accessKey } from "../access-groups.js";
import { printable } from "../words.js";
import { ChangeCounts } from "./change-counts.js";
import { Choice, paged, Search, searchFor } from "./controls.js";
import { allAccess } from "./data.js";
import { Card, Empty, Table } from "./parts.js";
import { hrefOf, type ViewProps } from "./route.js";
import { useLoaded } from "./use-loaded.js";

const ACCESS_CHANGES: readonly ChangeKind[] = ["grant", "revoke", "mask", "row-filter", "function"];
export const ACCESS_HEADS = ["Principal", "In Lake Formation", "In Unity Catalog", "Difference"];

export function Access({ head, route }: ViewProps): VNode | null {
  const groups = useLoaded(allAccess);
  if (!head.hasAccess)
    return (
      <Card title="Access">
        <Empty>Lake Formation's permissions were not read, so there is nothing to compare.</Empty>
      </Card>
    );
  if (!groups) return null;
  const matches = searchFor(route);
  const found = [...groups.entries()].filter(
    ([, { principal, to, before, after, why }]) =>
      (!route.outcome || route.outcome === (why ? "differs" : "same")) &&
      matches([principal, to, before, after, why].join(" ").toLowerCase()),
  );
  const [shown, pager] = paged(found, route);
  return (
    <>
      <ChangeCounts head={head} only={ACCESS_CHANGES} />
      <section class="card" aria-label="Access">
        <div class="filters">
          <Search route={route} label="Search principals and rights" />
          <Choice route={route} name="outcome" label="Outcome" values={["differs", "same"]} />
        </div>
        <Table name="Access" heads={[...ACCESS_HEADS, "On"]}>
          {shown.map(([at, group]) => (
            <tr key={at}>
              <AccessCells group={group} />
              <td class="tight">
                <a href={hrefOf({ view: "objects", access: accessKey(group) })}>
                  {counted(group.objects.length, "table")}
                </a>
              </td>
            </tr>
          ))}
        </Table>
        {pager}
      </section>
    </>
  );
}

export function AccessCells({ group: { principal, to, before, after, why } }: { readonly group: AccessGroup }): VNode {
  return (
    <>
      <td>
        <div class="name">{printable(to ?? "not mapped")}</div>
        <div class="code muted">{printable(principal ?? "no AWS principal")}</div>
      </td>
      <td class="code">{printable(before)}</td>
      <td class="code">{printable(after)}</td>
      <td>
        <span class={`badge ${why ? "withheld" : "done"}`}>{why ? "differs" : "same"}</span> {printable(why)}
      </td>
    </>
  );
}
