import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import type { UnityRehearsal } from "../../src/rehearsal/unity/rehearsal.js";
import { LAKE } from "../acceptance/world.js";
import type { Entry } from "../servers/glue-estate.js";
import { type GlueEdit, isPlainTable, isTrade, type RandomEstate, type TableModel } from "./random-estate.js";
import { contentsOf, grantsOf, tablesIn, tagsOf } from "./unity-contents.js";

/** Tables that unglue did not make, in the schema that it fills. */
export function addForeignTables(unity: UnityRehearsal): void {
  unity.execute("CREATE CATALOG IF NOT EXISTS main");
  unity.execute("CREATE SCHEMA main.db");
  unity.execute("CREATE TABLE main.db.managed (id int)");
  unity.execute(`CREATE TABLE main.db.theirs (id int) USING PARQUET LOCATION '${LAKE}/theirs'`);
  unity.execute(`CREATE TABLE main.db.their_delta USING DELTA LOCATION '${LAKE}/their_delta'`);
}

const MOVES: Record<string, string[]> = { rename: ["name"], relocate: ["path"], ascend: ["path"], descend: ["path"] };

/** What people do in Unity Catalog meanwhile, and the check that none of it is lost. */
export class PeoplesWork {
  readonly #grants = new Map<TableModel, string[]>();
  readonly #moved = new Map<TableModel, Set<string>>();
  readonly #forfeit = new Set<string>();
  readonly #foreign: unknown;
  #granted = 0;

  constructor(
    private readonly unity: UnityRehearsal,
    private readonly estate: RandomEstate,
  ) {
    addForeignTables(unity);
    this.#foreign = this.#foreignTables();
  }

  grantAndTag(table: TableModel | undefined): void {
    const found = table && tablesIn(this.unity, "db").get(table.name);
    if (!table || !found || this.#moved.get(table)?.size === 2) return;
    const group = `group${this.#granted++}`;
    this.unity.execute(`GRANT SELECT ON TABLE ${found.full_name} TO ${group}`);
    this.unity.execute(`ALTER TABLE ${found.full_name} SET TAGS ('steward' = 'finance')`);
    this.#grants.set(table, [...(this.#grants.get(table) ?? []), `${group} SELECT`]);
  }

  /** Edits what unglue manages, on the table or on its raw table. Gives whether that changed anything. */
  meddle(table: TableModel | undefined, n: number): boolean {
    const found = tablesIn(this.unity, "db");
    const relations = table ? [table.name, `${table.name}__raw`].flatMap((name) => found.get(name) ?? []) : [];
    const edits = relations.flatMap((relation) => this.#editsOf(relation));
    if (edits.length === 0) return false;
    const before = contentsOf(this.unity, "db");
    this.unity.execute(edits[n % edits.length]);
    return !isDeepStrictEqual(before, contentsOf(this.unity, "db"));
  }

  #editsOf({ full_name: name, columns = [], properties = {}, storage_location: path }: Entry): string[] {
    const keys = columns.filter(({ partition_index }: Entry) => partition_index !== undefined);
    const on = (day: string) => keys.map(({ name }: Entry) => `${name} = '${name === "region" ? "eu" : day}'`).join();
    const partitions = [
      `DROP IF EXISTS PARTITION (${on("2024-01-01")})`,
      `ADD IF NOT EXISTS PARTITION (${on("1999-01-01")}) LOCATION '${path}/theirs'`,
    ];
    const tagged = columns.filter((column: Entry) => tagsOf(this.unity, "columns", `${name}.${column.name}`).pii);
    return [
      ...(properties.partitionMetadataEnabled ? partitions : []),
      ...(tagsOf(this.unity, "tables", name).tier ? ["UNSET TAGS ('tier')", "SET TAGS ('tier' = 'theirs')"] : []),
      ...tagged.map((column: Entry) => `ALTER COLUMN \`${column.name}\` UNSET TAGS ('pii')`),
    ].map((edit) => `ALTER TABLE ${name} ${edit}`);
  }

  /** Only for a table that is in sync. */
  guard(table: TableModel | undefined): void {
    if (!table || !isPlainTable(table)) return;
    this.unity.execute(`ALTER TABLE main.db.${table.name} SET ROW FILTER main.db.own_rows ON (id)`);
    this.unity.execute(`ALTER TABLE main.db.${table.name} ALTER COLUMN id SET MASK main.db.hide`);
    table.guarded = true;
  }

  /** With a new name and a new path at once, or with another's, nothing shows that it is the same table. */
  edit(edit: GlueEdit): void {
    const table = this.estate.at(edit.table);
    const kinds = isTrade(edit.edit) ? ["name", "path"] : (MOVES[edit.edit] ?? []);
    const tables = [table, isTrade(edit.edit) && this.estate.at(edit.table + 1)].flatMap((each) => each || []);
    const moves = tables.map((each) => [each, new Set([...(this.#moved.get(each) ?? []), ...kinds])] as const);
    if (moves.some(([{ guarded }, { size }]) => guarded && size === 2)) return;
    for (const [each, all] of moves) {
      this.#moved.set(each, all);
      if (all.size === 2) this.#forget(each);
    }
    this.estate.apply(edit);
  }

  #forget(table: TableModel): void {
    for (const grant of this.#grants.get(table) ?? []) this.#forfeit.add(grant);
    this.#grants.delete(table);
  }

  /** Must hold after every single statement. */
  expectGuarded(): void {
    const found = tablesIn(this.unity, "db");
    for (const { name } of this.estate.tables.filter(({ guarded }) => guarded)) {
      const table = found.get(name);
      if (table) expect([table.row_filter, table.columns[0].mask], name).not.toContain(undefined);
    }
  }

  /** Must hold after a pass without faults. */
  expectKept(): void {
    this.#moved.clear();
    expect(this.#foreignTables()).toEqual(this.#foreign);
    for (const table of this.estate.tables.filter((each) => this.#grants.has(each))) {
      const grants = grantsOf(this.unity, `main.db.${table.name}`).filter((each) => !this.#forfeit.has(each));
      expect(grants).toEqual(this.#grants.get(table)?.toSorted());
      expect(tagsOf(this.unity, "tables", `main.db.${table.name}`).steward).toBe("finance");
    }
  }

  #foreignTables(): unknown {
    const found = tablesIn(this.unity, "db");
    return ["managed", "theirs", "their_delta"].map((name) => found.get(name));
  }
}
