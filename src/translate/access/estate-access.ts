import type { Applied } from "../../catalog/applied.js";
import { type Desired, readsUnited } from "../../catalog/desired.js";
import { finding } from "../../catalog/finding.js";
import type { SourceName } from "../../catalog/name.js";
import { amended } from "../../catalog/on-demand.js";
import { type DesiredAccess, type Grantee, NOBODY } from "../../catalog/rights.js";
import type { Snapshot, SourceTable } from "../../catalog/source.js";
import type { Mappings } from "../../config/mappings.js";
import { afterAccepting, choicesFor } from "../choices.js";
import { type Circumstances, IAM_DECIDES, translateAccess } from "./access.js";
import { GrantIndex } from "./grant-index.js";

interface Past {
  /** What a view reads, as it stands in Unity Catalog. */
  readsOf(view: SourceName): Applied["reads"];
  isGone(table: SourceName): boolean;
}

type AccessOf = (desired: Desired, table: SourceTable) => DesiredAccess | undefined;

/** Gives a function that adds each object's access. A view's rests on that of all that it reads, now or in Unity Catalog. */
export function accessTranslator(
  { access: source, filtered }: Snapshot,
  mappings: Mappings,
  { readsOf, isGone }: Past,
  find: (name: SourceName) => readonly [Desired, SourceTable] | undefined,
): (desired: Desired, table: SourceTable) => Desired {
  if (!source) return (desired) => desired;
  const index = new GrantIndex(source);

  const translator = (viewOf: (desired: Desired) => Circumstances["view"]): AccessOf => {
    const done = new Map<SourceTable, DesiredAccess | undefined>();
    const accessOf: AccessOf = (desired, table) => {
      if (done.has(table)) return done.get(table);
      // Views that once read each other can still do so on record.
      done.set(table, undefined);
      const access = translateAccess(table, {
        index,
        filtered,
        principals: mappings.principals,
        despiteIam: choicesFor(table, mappings).accept.has("iam-decides"),
        view: viewOf(desired),
        accessOf(name) {
          const found = find(name);
          if (found) return accessOf(...found);
          // Its orphan may still stand, and would be open through the view.
          return source.whole && isGone(name) ? NOBODY : undefined;
        },
      });
      done.set(table, access);
      return access;
    };
    return accessOf;
  };
  const asWanted = translator((desired) =>
    desired.kind === "view" ? { derivation: desired.derivation ?? readsOf(desired) } : undefined,
  );
  const meanwhile = translator((desired) => {
    const derivation = readsUnited(readsOf(desired), desired.derivation);
    return desired.kind === "view" || derivation ? { derivation } : undefined;
  });

  return (desired, table) => {
    const wanted = asWanted(desired, table);
    const access = desired.kind === "view" || readsOf(desired) ? withWaits(wanted, meanwhile(desired, table)) : wanted;
    const iam = !desired.refusal && access?.holders.some(({ principal }) => principal === IAM_DECIDES);
    const findings = iam
      ? [finding("iam-decides", "IAM decides who may read it, so its access list is not known.")]
      : [];
    return {
      ...desired,
      access,
      findings: [...desired.findings, ...afterAccepting(findings, choicesFor(table, mappings))],
    };
  };
}

function withWaits(wanted: DesiredAccess | undefined, meanwhile: DesiredAccess | undefined): DesiredAccess | undefined {
  const isSafe = ({ principal, unproven }: Grantee): boolean | undefined =>
    meanwhile?.grantees.some((each) => each.principal === principal && (unproven || !each.unproven));
  return (
    wanted &&
    amended(wanted, { grantees: wanted.grantees.map((each) => (isSafe(each) ? each : { ...each, waits: true })) })
  );
}
