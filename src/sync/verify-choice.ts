import type { Applied } from "../catalog/applied.js";
import { Fault } from "../catalog/fault.js";
import { coversTable, matchesTable } from "../catalog/glob.js";
import { type SourceName, sourceKey, sourceLabel, type UnityName, unityLabel } from "../catalog/name.js";
import type { Outcome } from "../catalog/outcome.js";
import { someOf } from "../catalog/prose.js";
import { fallsTo } from "../catalog/shard.js";
import type { Status } from "../catalog/status.js";
import type { Settings } from "../config/settings.js";
import { StateStore } from "../state/store.js";
import { readOutcomes } from "./stowed-records.js";

export interface Choice {
  /** None: every table in scope. */
  readonly globs: readonly string[];
  readonly against?: UnityName;
}

/** `face` is what people query, and `raw` the table under it if it is decoded. `limited`: some may see only a part. */
export type Chosen = { readonly outcome: Outcome & SourceName } & (
  | { readonly skipped: string }
  | { readonly face: UnityName; readonly raw?: UnityName; readonly limited: boolean }
);

const NOT_IN_ATHENA: Readonly<Partial<Record<Status, string>>> = {
  orphaned: "Glue no longer has it.",
  released: "It is released, so Unity Catalog is the truth.",
};

/** The state says which Unity table stands for which of Glue's, so nothing is translated again. */
export async function chooseTables(settings: Settings, target: string, { globs, against }: Choice): Promise<Chosen[]> {
  const state = await StateStore.open(settings.state, target, { readonly: true });
  try {
    const known = (await readOutcomes(state, ({ database }) => fallsTo(settings.shard, database)))
      .filter((outcome): outcome is Outcome & SourceName => outcome.name !== null)
      .filter((table) => coversTable(settings.scope, table));
    const unmatched = globs.filter((glob) => !known.some((table) => matchesTable(glob, table)));
    if (known.length === 0 || unmatched.length > 0) {
      throw new Fault(
        `${settings.state} knows no table${unmatched.length > 0 ? ` called ${someOf(unmatched)}` : ""} in ${target}`,
        "Only synced tables can be verified. `unglue status` lists them, and `unglue sync` adds more.",
      );
    }
    const tables = known.filter((table) => globs.length === 0 || globs.some((glob) => matchesTable(glob, table)));
    if (against && tables.length > 1) {
      const names = someOf(tables.map(sourceLabel));
      throw new Fault(`--against takes one table, and ${names} match`, "Name one as DB.TABLE.");
    }
    if (against && tables[0]?.target === unityLabel(against))
      throw new Fault(`${unityLabel(against)} is the mirrored table itself`, "Name the other table after --against.");
    const chosen: Chosen[] = [];
    for (const outcome of tables) {
      const skipped = against ? undefined : NOT_IN_ATHENA[outcome.status];
      chosen.push(skipped ? { outcome, skipped } : placed(outcome, await state.applied.get(sourceKey(outcome))));
    }
    return chosen;
  } finally {
    await state.close();
  }
}

/** A table of that name which is not ours says nothing about the migration. */
function placed(outcome: Chosen["outcome"], record: Applied | undefined): Chosen {
  const names = (record?.places ?? []).map(({ name }) => name);
  const face = names.find((name) => unityLabel(name) === outcome.target);
  if (!face) return { outcome, skipped: `It is ${outcome.status}, and not in Unity Catalog.` };
  const raw = outcome.read === "decoded" ? names.find((name) => name !== face) : undefined;
  return { outcome, face, raw, limited: record?.limited === true };
}
