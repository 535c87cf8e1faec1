import type { Field } from "../../catalog/data-type.js";
import type { Derivation } from "../../catalog/desired.js";
import { type Finding, finding } from "../../catalog/finding.js";
import { type SourceName, sourceKey, sourceLabel, type UnityName, unityLabel } from "../../catalog/name.js";
import type { SourceTable } from "../../catalog/source.js";
import { type Table, translateAthena } from "../../sql/athena/translate.js";
import { identifier, relationIdentifier } from "../../sql/quote.js";
import { spliceTables } from "../../sql/spark/splice.js";
import { refuse, Untranslatable } from "../../sql/untranslatable.js";
import { columnOf, schemaFindings } from "../columns.js";
import type { Job, Translation } from "../files.js";
import { type Definition, definitionOf, GLUE_CATALOG } from "./definition.js";
import { type Body, overrideOf } from "./override.js";
import { sparkSettingFindings } from "./spark-settings.js";

/** A table or view that another view can read. */
export interface Readable extends SourceName {
  readonly target: UnityName;
  readonly columns: readonly Field[];
}

/** The rest of the estate, as a view sees it. */
export interface Neighbours {
  /** By lower-case names. Where it cannot be read, the text says why, link by link. */
  find(name: SourceName): Readable | string;
  /** Which Glue table becomes this Unity table. */
  sourceOf(label: string): SourceName | undefined;
}

class Unreadable extends Error {}

/** Whatever goes wrong with one view blocks that view alone. */
export function translateView(job: Job, neighbours: Neighbours): Translation {
  const reads = new Map<string, SourceName>();
  const names: Record<string, string> = {};
  const read = (name: SourceName): Readable => {
    const found = neighbours.find(name);
    if (typeof found === "string") throw new Unreadable(found);
    reads.set(sourceKey(found), { database: found.database, name: found.name });
    names[unityLabel(found.target)] = sourceKey(found);
    return found;
  };
  try {
    const override = overrideOf(job, (label) => [neighbours.sourceOf(label) ?? []].flat().map(read));
    const { query, columns, properties = {}, findings = [] } = override ?? translated(job.table, read);
    const comments = new Map(job.table.columns.map(columnOf).map(({ name, comment }) => [name.toLowerCase(), comment]));
    const derivation: Derivation = {
      reads: [...reads.values()],
      names,
      whole: override === undefined,
      columns: columns.flatMap(({ name, sources = [] }) => sources.map((from) => ({ from, to: name }))),
    };
    const own = columns.map(({ name, type }) => ({ name, type, comment: comments.get(name.toLowerCase()) }));
    return {
      relations: [{ kind: "view", name: job.target, query, columns: own, properties, tags: {}, grants: [] }],
      findings,
      derivation,
    };
  } catch (error) {
    return { relations: [], findings: [refusalOf(error, job.table)] };
  }
}

function refusalOf(error: unknown, view: SourceTable): Finding {
  if (error instanceof Unreadable) return finding("view-dependency", `It reads ${error.message}`);
  if (!(error instanceof Error)) throw error;
  const why = error instanceof Untranslatable ? error.describe() : `its translation broke down: ${error.message}`;
  const remedy = `Write its query in Databricks SQL in mappings/views/${sourceLabel(view)}.sql, and check its rows against Athena's.`;
  return finding("view-sql", `${why.charAt(0).toUpperCase()}${why.slice(1)}.`, remedy);
}

function translated(view: SourceTable, read: (name: SourceName) => Readable): Body {
  const definition = definitionOf(view);
  const table = (path: readonly string[]): Table => {
    const [catalog, database = "", name = ""] = [...definition.home.slice(0, 3 - path.length), ...path];
    if (path.length > 3 || catalog !== GLUE_CATALOG) refuse(`${path.join(".")} is in another catalog than Glue's`);
    const found = read({ database, name });
    return { label: sourceLabel(found), sql: relationIdentifier(found.target), columns: found.columns };
  };
  if (definition.dialect === "spark") return spliced(view, definition, table);
  const { utcOnly, ...body } = translateAthena({ ...definition, table });
  const why = "It reads times with their zones from text, and carries them further than Spark can keep a zone.";
  return { ...body, findings: utcOnly ? [finding("view-utc-only", why)] : [] };
}

/** Its columns get their names inside the query, since ALTER VIEW takes no list of them. */
function spliced(view: SourceTable, definition: Definition, table: (path: readonly string[]) => Table): Body {
  const { query, sources } = spliceTables({ ...definition, table });
  const columns = [...view.columns, ...view.partitionKeys].map(columnOf);
  const [unsound] = schemaFindings({ data: columns, keys: [] });
  if (unsound) refuse(unsound.message.slice(0, -1));
  const names = columns.map(({ name }) => identifier(name));
  const { pinned } = definition;
  const list = names.map((name, at) => `${identifier(pinned?.[at] ?? columns[at]?.name ?? "")} AS ${name}`);
  return {
    query: `SELECT ${list.join(", ")}\nFROM (\n${query}\n) AS \`q\`${pinned ? "" : `(${names.join(", ")})`}`,
    columns: columns.map(({ name, type }, at) => ({
      name,
      type,
      sources: sources.get((pinned?.[at] ?? name).toLowerCase()),
    })),
    findings: sparkSettingFindings(view.parameters),
  };
}
