import { type SourceName, sourceKey, sourceLabel } from "./name.js";

/** `*` is any text and `?` any one character. Case is ignored, as it is in Glue. */
export function matchesGlob(glob: string, text: string): boolean {
  if (glob === "*") return true;
  const pattern = glob.toLowerCase();
  const subject = text.toLowerCase();
  let p = 0;
  let star = -1;
  let resume = 0;
  for (let s = 0; s < subject.length; ) {
    if (pattern[p] === "*") {
      star = p++;
      resume = s;
    } else if (pattern[p] === "?" || pattern[p] === subject[s]) {
      p++;
      s++;
    } else if (star >= 0) {
      p = star + 1;
      s = ++resume;
    } else return false;
  }
  while (pattern[p] === "*") p++;
  return p === pattern.length;
}

/** A glob on `db.table`. One with no dot also stands for every table of the databases that it matches. */
export function matchesTable(glob: string, table: SourceName): boolean {
  return (
    glob === "*" || matchesGlob(glob, sourceLabel(table)) || (!glob.includes(".") && matchesGlob(glob, table.database))
  );
}

/** The part of the catalog that a pass looks at. */
export interface Scope {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  /** Narrows it further, to the tables with these source keys. */
  readonly only?: ReadonlySet<string>;
}

export const EVERYTHING: Scope = { include: ["*"], exclude: [] };

export function coversTable({ include, exclude, only }: Scope, table: SourceName): boolean {
  if (only && !only.has(sourceKey(table))) return false;
  return include.some((glob) => matchesTable(glob, table)) && !exclude.some((glob) => matchesTable(glob, table));
}

/** False only where no table of the database can be in scope, so that it need not be listed. */
export function reachesDatabase({ include, exclude }: Scope, database: string): boolean {
  const prefix = `${database}.`;
  const canStartWith = (glob: string): boolean =>
    Array.from({ length: glob.length }, (_, end) => glob.slice(0, end + 1)).some((head) => matchesGlob(head, prefix));
  return (
    include.some((glob) => matchesGlob(glob, database) || canStartWith(glob)) &&
    !exclude.some((glob) => coversDatabase(glob, database))
  );
}

/** Whether the glob matches every table that the database could hold. */
export function coversDatabase(glob: string, database: string): boolean {
  return (
    (glob.endsWith("*") && matchesGlob(glob, `${database}.`)) || (!glob.includes(".") && matchesGlob(glob, database))
  );
}
