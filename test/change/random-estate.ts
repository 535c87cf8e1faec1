import fc from "fast-check";
import type { Snapshot } from "../../src/catalog/source.js";
import { toSnapshot } from "../../src/glue/snapshot.js";
import { deltaTable, gluePartition, glueTable, type Shape } from "../acceptance/tables.js";
import type { Entry, TagAssignment } from "../servers/glue-estate.js";

const FORMATS = ["parquet", "orc", "avro", "lazy", "openx", "delta"] as const;
const TYPES = ["int", "bigint", "string", "struct<a:int>", "struct<a:bigint,b:string>", "array<date>"];
const KEYS = [[], ["day"], ["day", "region"], ["dt"], ["region", "day"]];
const WORDS = [undefined, "one", "it's two"];
const DAYS = ["2024-01-01", "2024-01-02", "a b/c"];

interface ColumnModel {
  name: string;
  type: string;
  comment?: string;
  tag?: string;
}

/** One Glue table. Its first column, `id`, never changes, so that a filter and a mask can rest on it. */
export interface TableModel {
  name: string;
  folder: string;
  format: (typeof FORMATS)[number];
  columns: ColumnModel[];
  keys: string[];
  /** The folder of each partition within the table's, by its day. */
  partitions: Map<string, string>;
  delimiter: string;
  comment?: string;
  team?: string;
  tag?: string;
  /** It has a row filter, which holds back any change to a view or to Delta. */
  guarded?: boolean;
}

type Edit = (table: TableModel, n: number, fresh: string) => unknown;

const pick = <T>(items: readonly T[], n: number): T => items[n % items.length] as T;
const inColumn =
  (edit: (column: ColumnModel, n: number, fresh: string) => unknown): Edit =>
  ({ columns }, n, fresh) =>
    columns.length > 0 && edit(pick(columns, n), n >> 2, fresh);

const refile = (table: TableModel, move: (folder: string) => string): TableModel =>
  Object.assign(table, { partitions: new Map([...table.partitions].map(([day, folder]) => [day, move(folder)])) });

const EDITS = {
  appendColumn: (table, n, name) => table.columns.push({ name, type: pick(TYPES, n) }),
  insertColumn: (table, n, name) => table.columns.unshift({ name, type: pick(TYPES, n) }),
  dropColumn: (table, n) => table.columns.splice(n % (table.columns.length || 1), 1),
  reorder: (table) => table.columns.reverse(),
  renameColumn: inColumn((column, _, name) => Object.assign(column, { name })),
  retype: inColumn((column, n) => Object.assign(column, { type: pick(TYPES, n) })),
  reuseName: ({ columns }, n) =>
    columns.some(({ name }) => name.toLowerCase() === "a") ||
    columns.push({ name: "a", type: pick(TYPES, n), comment: pick(WORDS, n), tag: pick(WORDS, n >> 2) }),
  capitalise: inColumn((column) => Object.assign(column, { name: column.name.toUpperCase() })),
  columnComment: inColumn((column, n) => Object.assign(column, { comment: pick(WORDS, n) })),
  columnTag: inColumn((column, n) => Object.assign(column, { tag: pick(WORDS, n) })),
  comment: (table, n) => Object.assign(table, { comment: pick(WORDS, n) }),
  property: (table, n) => Object.assign(table, { team: pick(WORDS, n) }),
  tag: (table, n) => Object.assign(table, { tag: pick(WORDS, n) }),
  format: (table, n) => Object.assign(table, { format: pick(FORMATS, n) }),
  delimiter: (table, n) => Object.assign(table, { delimiter: pick([",", "|"], n) }),
  keys: (table, n) => Object.assign(table, { keys: pick(KEYS, n) }),
  addPartition: (table, n) => table.partitions.set(pick(DAYS, n), `p${n % DAYS.length}`),
  movePartition: (table, n, folder) => table.partitions.set(pick(DAYS, n), folder),
  dropPartition: (table, n) => table.partitions.delete(pick(DAYS, n)),
  addMonth(table) {
    for (let day = 1; day <= 28; day++) table.partitions.set(`2023-02-${day}`, `feb${day}`);
  },
  moveAllOrBack: (table) => refile(table, (folder) => (folder.endsWith("-b") ? folder.slice(0, -2) : `${folder}-b`)),
  swapPartitions(table) {
    const folders = [...table.partitions.values()];
    refile(table, () => folders.pop() as string);
  },
  relocate: (table, _, folder) => Object.assign(table, { folder }),
  /** To a subfolder. The partitions that are in it stay where they are. */
  descend: (table) =>
    Object.assign(
      refile(table, (folder) => folder.replace(/^v\//, "")),
      { folder: `${table.folder}/v` },
    ),
  /** To the folder above. Its partitions stay where they are. */
  ascend: (table) =>
    table.folder.endsWith("/v") &&
    Object.assign(
      refile(table, (folder) => `v/${folder}`),
      { folder: table.folder.slice(0, -2) },
    ),
  rename: (table, _, name) => Object.assign(table, { name }),
} satisfies Record<string, Edit>;

/** Each takes a table and the next. */
const TRADES = {
  swapNames: (one, other) => ([one.name, other.name] = [other.name, one.name]),
  swapFolders: (one, other) => ([one.folder, other.folder] = [other.folder, one.folder]),
  takeName: (one, other, fresh) => ([one.name, other.name] = [other.name, fresh]),
  takeFolder: (one, other, fresh) => ([one.folder, other.folder] = [other.folder, fresh]),
} satisfies Record<string, (one: TableModel, other: TableModel, fresh: string) => unknown>;

export const isTrade = (edit: string): edit is keyof typeof TRADES => edit in TRADES;

export interface GlueEdit {
  readonly edit: keyof typeof EDITS | keyof typeof TRADES | "create" | "drop";
  readonly table: number;
  readonly n: number;
}

export const editsOf = (...kinds: GlueEdit["edit"][]): fc.Arbitrary<GlueEdit> =>
  fc.noBias(fc.record({ edit: fc.constantFrom(...kinds), table: fc.nat(3), n: fc.nat(23) }));

export const glueEdits = editsOf(...(Object.keys(EDITS) as GlueEdit["edit"][]), "create", "drop");

/** What a pass fails to read whole. */
export type Gap = "tables" | "partitions" | "tags";

/** A Glue database that changes at random. Only by a trade does a table get a name or folder that another had. */
export class RandomEstate {
  tables: TableModel[] = [];
  #made = 0;

  at(index: number): TableModel | undefined {
    return this.tables[index % (this.tables.length || 1)];
  }

  apply({ edit, table: index, n }: GlueEdit): void {
    const fresh = `x${this.#made++}`;
    const table = this.at(index);
    if (edit === "create") this.tables.push(newTable(fresh, n));
    else if (edit === "drop") this.tables = this.tables.filter((each) => each !== table);
    else if (isTrade(edit)) {
      const other = this.at(index + 1);
      if (table && other && table !== other) TRADES[edit](table, other, fresh);
    } else if (table) {
      const edited = structuredClone(table);
      EDITS[edit](edited, n, fresh);
      if (!table.guarded || isPlainTable(edited)) Object.assign(table, edited);
    }
  }

  snapshot(gap?: Gap): Snapshot {
    const entries = this.entries();
    const whole = <T>(items: T[]) => ({ items, whole: true });
    const listing = <T>(what: Gap, items: T[]) =>
      what === gap ? { items: items.filter((_, at) => at % 2), whole: false } : whole(items);
    const tables = this.tables.map(({ name, tag, columns }) => ({
      name,
      entry: entries.find(({ Name }) => Name === name) ?? {},
      partitions: listing(
        "partitions",
        entries.filter(({ TableName }) => TableName === name),
      ),
      tags:
        gap === "tags"
          ? undefined
          : {
              table: new Map(tag ? [["tier", tag]] : []),
              columns: new Map(
                columns.flatMap((each) => (each.tag ? [[each.name, new Map([["pii", each.tag]])] as const] : [])),
              ),
              whole: true,
            },
      findings: [],
    }));
    const database = { name: "db", entry: { Name: "db" }, tables: listing("tables", tables), findings: [] };
    return toSnapshot({ databases: whole([database]), filtered: false, findings: [] });
  }

  entries(): Entry[] {
    return this.tables.flatMap((model) => {
      const table = entryOf(model);
      const listed = model.keys.length > 0 ? [...model.partitions] : [];
      const valuesOf = (day: string) => model.keys.map((key) => (key === "region" ? "eu" : day));
      return [table, ...listed.map(([day, folder]) => gluePartition(table, valuesOf(day), folder))];
    });
  }

  tags(): TagAssignment[] {
    return this.tables.flatMap(({ name, tag, columns }) =>
      [{ key: "tier", value: tag }, ...columns.map((each) => ({ column: each.name, key: "pii", value: each.tag }))]
        .filter(({ value }) => value)
        .map((each) => ({ database: "db", table: name, ...each }) as TagAssignment),
    );
  }
}

/** Whether it is one table in Unity Catalog, and not Delta or a decoding view. */
export function isPlainTable({ format, columns }: TableModel): boolean {
  if (format === "lazy") return !columns.some(({ type }) => type.includes("<"));
  return format !== "openx" && format !== "delta";
}

function newTable(name: string, n: number): TableModel {
  return {
    name,
    folder: `${name}/v`,
    format: pick(FORMATS, n),
    columns: [{ name: "a", type: "int", comment: pick(WORDS, n >> 1), tag: pick(WORDS, n >> 2) }],
    keys: pick(KEYS, Math.floor(n / FORMATS.length)),
    partitions: new Map([["2024-01-01", "p0"]]),
    delimiter: ",",
    tag: pick(WORDS, n >> 3),
  };
}

function entryOf({ name, folder, format, columns, keys, delimiter, comment, team }: TableModel): Entry {
  const shape: Shape = {
    columns: { id: "bigint", ...Object.fromEntries(columns.map((each) => [each.name, [each.type, each.comment]])) },
    keys: Object.fromEntries(keys.map((key) => [key, "string"])),
    location: `s3://lake/${folder}`,
    serde: { "field.delim": delimiter },
    parameters: team ? { team } : {},
    comment,
  };
  return format === "delta" ? deltaTable(`db.${name}`, shape) : glueTable(`db.${name}`, { ...shape, format });
}
