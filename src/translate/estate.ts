import { walk } from "../catalog/breathe.js";
import type { Desired, DesiredDatabase } from "../catalog/desired.js";
import { findingPool } from "../catalog/finding.js";
import { type SourceName, sourceKey, sourceLabel, unityLabel } from "../catalog/name.js";
import { hasManyPartitions, isDelta } from "../catalog/relation.js";
import { detached, Shelf, stowing } from "../catalog/shelf.js";
import type { Snapshot, SourceDatabase, SourceTable } from "../catalog/source.js";
import { asRelations } from "../catalog/stowed-relations.js";
import type { Mappings } from "../config/mappings.js";
import { accessTranslator } from "./access/estate-access.js";
import { translateDatabase } from "./database.js";
import type { Earlier } from "./files.js";
import { listedSchema } from "./listed-schema.js";
import { withoutLocations } from "./locations.js";
import { targetName } from "./names.js";
import { translateTable } from "./table.js";
import type { Neighbours, Readable } from "./views/view.js";

export interface Translated {
  readonly databases: readonly DesiredDatabase[];
  readonly tables: readonly Desired[];
}

/** What earlier passes made. */
export interface Memory {
  earlier(table: SourceName): Earlier | undefined;
  /** For a table that this pass does not look at, so that a view over it can still be synced alone. Or why not. */
  outOfScope(table: SourceName): Readable | string | undefined;
  /** For a table that the snapshot does not hold. */
  isGone(table: SourceName): boolean;
  /** Whether it reads Glue's own files, whatever locations.yaml says. */
  staysInPlace(table: SourceTable): boolean;
  /** A released table as it stands, whatever has become of it in Glue. It has no columns where they are not known. */
  released(table: SourceName): Readable | undefined;
}

interface Entry {
  readonly table: SourceTable;
  readonly database: SourceDatabase;
}

const stow = stowing<Desired>({ relations: asRelations });

/** Translates every object once. A view has what it reads translated first. */
export async function translateEstate(snapshot: Snapshot, mappings: Mappings, memory: Memory): Promise<Translated> {
  const entries = snapshot.databases.items.flatMap((database) =>
    database.tables.items.map((table) => ({ table, database })),
  );
  const done = new Map<SourceTable, Desired | "under way">();
  const shelf = new Shelf();
  const shared = findingPool();
  const lightened = (desired: Desired): Desired => {
    if (hasManyPartitions(desired.relations)) return desired;
    const { findings, derivation } = desired;
    return Object.assign(stow(desired, shelf), { findings: findings.map(shared), derivation: detached(derivation) });
  };
  let byName: Map<string, Entry> | undefined;
  let byTarget: Map<string, SourceTable> | undefined;

  const desiredOf = ({ table, database }: Entry, keep = lightened): Desired => {
    const known = done.get(table);
    if (typeof known === "object") return known;
    done.set(table, "under way");
    const desired = translateTable(table, {
      database,
      mappings: memory.staysInPlace(table) ? withoutLocations(mappings) : mappings,
      filtered: snapshot.filtered,
      earlier: memory.earlier(table),
      neighbours,
    });
    const kept = keep(desired);
    done.set(table, kept);
    return kept;
  };
  const neighbours: Neighbours = {
    find(name) {
      const released = memory.released(name);
      if (released?.columns.length) return released;
      const entry = entryOf(name);
      if (!entry)
        return (
          memory.outOfScope(name) ?? `${sourceLabel(name)}, which is not among the tables that were read from Glue.`
        );
      if (done.get(entry.table) === "under way") return `${sourceLabel(name)}, and so goes round in a circle.`;
      const listed = readable(desiredOf(entry), entry.table);
      return released && typeof listed !== "string" ? { ...listed, target: released.target } : listed;
    },
    sourceOf(label) {
      byTarget ??= new Map(entries.map(({ table }) => [unityLabel(targetName(table, mappings)), table]));
      return byTarget.get(label);
    },
  };

  const entryOf = (name: SourceName): Entry | undefined => {
    byName ??= new Map(entries.map((entry) => [sourceKey(entry.table).toLowerCase(), entry]));
    return byName.get(sourceKey(name).toLowerCase());
  };
  const withAccess = accessTranslator(
    snapshot,
    mappings,
    {
      readsOf: (table) => memory.earlier(table)?.reads,
      isGone: (table) => memory.isGone(table) && !memory.released(table),
    },
    (name) => {
      const entry = entryOf(name);
      return entry && [desiredOf(entry), entry.table];
    },
  );

  const finished = (entry: Entry): Desired => {
    if (!snapshot.access) return desiredOf(entry);
    // It goes on the shelf once, with its access.
    const whole = desiredOf(entry, (each) => each);
    const desired = lightened(withAccess(whole, entry.table));
    done.set(entry.table, desired);
    return desired;
  };
  const translated: { database: DesiredDatabase; tables: Desired[] }[] = [];
  for (const database of snapshot.databases.items) {
    const tables: Desired[] = [];
    await walk(database.tables.items, (table) => tables.push(finished({ table, database })));
    translated.push({ database: translateDatabase(database, tables, mappings), tables });
  }
  return { databases: translated.map(({ database }) => database), tables: translated.flatMap(({ tables }) => tables) };
}

function readable(
  { database, name, target, refusal, relations, findings }: Desired,
  table: SourceTable,
): Readable | string {
  const face = relations.at(-1);
  if (face) {
    const { data, keys } = isDelta(face) ? listedSchema(table) : { data: face.columns, keys: [] };
    return { database, name, target, columns: [...data, ...keys] };
  }
  const [cause] = findings.filter(({ severity }) => severity === "error" || refusal === "skipped");
  const label = sourceLabel(table);
  if (cause?.code === "view-dependency") return cause.message.replace(/^It reads/, () => `${label}, which reads`);
  return `${label}, which is ${refusal} (${cause?.code}).`;
}
