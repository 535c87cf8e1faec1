import fc from "fast-check";
import type { Snapshot } from "../../src/catalog/source.js";
import { toSnapshot } from "../../src/glue/snapshot.js";
import { deltaTable, gluePartition, glueTable, type Shape } from "../acceptance/tables.js";
import type { Entry, TagAssignment } from "../servers/glue-estate.js";

const FORMATS = ["parquet", "orc", "avro", "lazy", "openx", "delta"] as const;
const TYPES = ["int", "bigint", "string", "struct<a:int>", "struct<a:bigint,b:string>", "array<date>"];
const KEYS = [[], ["day"], ["day", "region"], ["dt"]];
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
  /** The folder of each partition, by its value for every key. */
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

const EDITS = {
  appendColumn: (table, n, name) => table.columns.push({ name, type: pick(TYPES, n) }),
  insertColumn: (table, n, name) => table.columns.unshift({ name, type: pick(TYPES, n) }),
  dropColumn: (table, n) => table.columns.splice(n % (table.columns.length || 1), 1),
  reorder: (table) => table.columns.reverse(),
  renameColumn: inColumn((column, _, name) => Object.assign(column, { name })),
  retype: inColumn((column, n) => Object.assign(column, { type: pick(TYPES, n) })),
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
  relocate: (table, _, folder) => Object.assign(table, { folder }),
  rename: (table, _, name) => Object.assign(table, { name }),
} satisfies Record<string, Edit>;

export interface GlueEdit {
  readonly edit: keyof typeof EDITS | "create" | "drop";
  readonly table: number;
  readonly n: number;
}

export const glueEdits: fc.Arbitrary<GlueEdit> = fc.record({
  edit: fc.constantFrom(...(Object.keys(EDITS) as GlueEdit["edit"][]), "create", "drop"),
  table: fc.nat(3),
  n: fc.nat(23),
});

/** What a pass fails to read whole. */
export type Gap = "tables" | "partitions" | "tags";

/** A Glue database that changes at random. No name or folder is used twice. */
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
    else if (table) {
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
      return [
        table,
        ...listed.map(([day, folder]) => gluePartition(table, Array(model.keys.length).fill(day), folder)),
      ];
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
    folder: name,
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
