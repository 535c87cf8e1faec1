import type { VNode } from "preact";
import type { RunSummary } from "../../catalog/run.js";
import type { Head } from "../page-data.js";
import { estateProgress, progressOf, type Standing } from "../progress.js";
import { assetWords, numeral, percentWords, printable, progressWords, runWords } from "../words.js";
import { blockerHref } from "./blockers.js";
import { BurnDown } from "./burn-down.js";
import { ChangeCounts } from "./change-counts.js";
import { paged } from "./controls.js";
import { Card, Empty, Findings, Prose, Table } from "./parts.js";
import { ProgressBar, STANDING_WORDS } from "./progress-bar.js";
import { hrefOf, type ViewProps } from "./route.js";
import { timeWords } from "./time.js";

const BLOCKERS_SHOWN = 4;
const DATABASES_SHOWN = 20;

export function Overview({ head, route }: ViewProps): VNode {
  const { caveats, findings, runs = [], stopped } = head;
  const isUrgent = stopped || findings.some(({ severity }) => severity === "error");
  const notes = findings.length > 0 && (
    <Card title={stopped ? "A guard stops this pass, and nothing is applied" : "About this pass"}>
      <Findings findings={findings} />
    </Card>
  );
  return (
    <>
      {caveats.map((caveat) => (
        <p key={caveat} class="alert">
          <Prose text={caveat} />
        </p>
      ))}
      {isUrgent && notes}
      <Totals head={head} />
      <div class="pair">
        <BurnDown history={head.history} />
        <TopBlockers head={head} />
      </div>
      <ChangeCounts head={head} />
      <Databases head={head} route={route} />
      {!isUrgent && notes}
      {runs.length > 0 && <Runs runs={runs} />}
    </>
  );
}

function Totals({ head: { databases, purview, command, stopped } }: { readonly head: Head }): VNode {
  const progress = estateProgress(databases);
  if (databases.length === 0) {
    const why = command === "status" ? "No pass has recorded anything for this target yet." : "Nothing is in scope.";
    return (
      <Card title="Progress">
        <Empty>{why}</Empty>
      </Card>
    );
  }
  return (
    <section class="card totals" aria-label="Progress">
      <div class="lead">
        <strong>{percentWords(progress)}</strong>
        <div>
          <p>{progressWords(progress)}</p>
          {purview && <p class="muted">Purview: {assetWords(purview, command !== "plan" && !stopped)}</p>}
        </div>
      </div>
      <ProgressBar progress={progress} />
      <div class="tiles">
        {(Object.keys(STANDING_WORDS) as Standing[]).map((standing) => (
          <a key={standing} class={standing} href={hrefOf({ view: "objects", standing })}>
            <span>{STANDING_WORDS[standing]}</span>
            <b>{numeral(progress[standing])}</b>
          </a>
        ))}
      </div>
    </section>
  );
}

function TopBlockers({ head: { blockers } }: { readonly head: Head }): VNode {
  const all = blockers.length > 0 && <a href={hrefOf({ view: "blockers" })}>All blockers</a>;
  return (
    <Card title="Mend these first" aside={all}>
      {blockers.length === 0 && <Empty>Nothing is blocked.</Empty>}
      <ol class="top">
        {blockers.slice(0, BLOCKERS_SHOWN).map(({ code, remedy, freed, waiting }) => (
          <li key={code}>
            <a class="code" href={blockerHref(code)}>
              {code}
            </a>
            <span>
              frees <b>{numeral(freed.length)}</b>
              {waiting.length > 0 && <span class="muted"> + {numeral(waiting.length)} waiting</span>}
            </span>
            <p class="muted">
              <Prose text={remedy} />
            </p>
          </li>
        ))}
      </ol>
    </Card>
  );
}

function Databases({ head, route }: ViewProps): VNode | null {
  const [shown, pager] = paged(head.databases, route, DATABASES_SHOWN);
  const counted = ["done", "pending", "withheld", "stuck"] as const;
  if (shown.length === 0) return null;
  return (
    <Card title="Databases" aside="Most left to do first">
      <div class="databases">
        <Table
          name="Databases"
          heads={["Database", "Progress", "Done", ...counted.map((each) => STANDING_WORDS[each])]}
        >
          {shown.map(({ database, summary }) => {
            const progress = progressOf(summary);
            return (
              <tr key={database}>
                <td>
                  <a class="name" href={hrefOf({ view: "objects", database })}>
                    {printable(database)}
                  </a>
                </td>
                <td>
                  <ProgressBar progress={progress} />
                </td>
                <td>
                  <b>{percentWords(progress)}</b>
                </td>
                {counted.map((standing) => (
                  <td key={standing}>
                    {progress[standing] === 0 ? (
                      <span class="muted">–</span>
                    ) : (
                      <a href={hrefOf({ view: "objects", database, standing })}>{numeral(progress[standing])}</a>
                    )}
                  </td>
                ))}
              </tr>
            );
          })}
        </Table>
      </div>
      {head.databases.length > DATABASES_SHOWN && pager}
    </Card>
  );
}

function Runs({ runs }: { readonly runs: readonly RunSummary[] }): VNode {
  return (
    <Card title="Latest passes">
      <Table name="Latest passes" heads={["Pass", "Started", "Result"]}>
        {runs.map((run) => (
          <tr key={run.id}>
            <td>{run.id}</td>
            <td class="tight">{timeWords(run.startedAt)}</td>
            <td>{printable(runWords(run))}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
