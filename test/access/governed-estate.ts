import fc from "fast-check";
import { athenaView, deltaTable, gluePartition, glueTable } from "../acceptance/tables.js";
import type { Entry } from "../servers/glue-estate.js";
import type { Policy, Tags } from "./lake-formation.js";

export const DATABASES = ["a", "b", "c"];
const SHAPES = ["native", "partitioned", "native", "decoded", "partitioned", "delta", "native", "unreadable"] as const;
const TYPES = { id: "bigint", region: "string", email: "string", score: "int", note: "string" };
const COLUMNS = Object.keys(TYPES);
const GROUPS = ["g0", "g1", "g2", "Ann@acme.example"];
const PREDICATES = [
  "region = 'eu'",
  `"region" <> 'it''s'`,
  "id BETWEEN 2 AND 3 OR region IS NULL",
  "NOT (region IN ('eu', 'us')) AND id > 1",
  "email LIKE 'a%'",
  "score >= 10",
  "email IS NOT NULL",
];
const RIGHTS = [["ALL"], ["INSERT"], ["INSERT", "DELETE"], ["ALTER", "INSERT", "DELETE"], ["DESCRIBE"], ["ALTER"]];

/** `id` stands for its data, which stays the same through renames and moves. */
export interface Table {
  readonly id: number;
  label: string;
  shape: (typeof SHAPES)[number];
  columns: Record<string, string>;
  folder: number;
}

/** Numbers that each edit reads in its own way, so that any of them is valid in any state and shrinks well. */
export interface Edit {
  readonly edit: keyof typeof EDITS;
  readonly on: number;
  readonly who: number;
  readonly n: number;
}

const pick = <T>(items: readonly T[], n: number): T => items[n % items.length] as T;
const subset = (n: number): string[] => COLUMNS.filter((_, at) => (((n % 31) + 1) >> at) & 1);
const role = (who: number): string => `arn:aws:iam::111122223333:role/r${who}`;
const choice = (n: number): Entry =>
  n % 2 ? { ColumnNames: subset(n >> 1) } : { ColumnWildcard: { ExcludedColumnNames: subset(n >> 1) } };
const terms = (n: number): Entry[] =>
  [
    { TagKey: "tier", TagValues: pick([["x"], ["y"], ["x", "y"]], n) },
    { TagKey: "pii", TagValues: [pick(["x", "y"], n >> 2)] },
  ].slice(0, n % 5 ? 1 : 2);

/** A Glue catalog under Lake Formation, with the team's principals.yaml. */
export class GovernedEstate implements Policy {
  tables: Table[] = [];
  readonly views = new Map<string, Entry>();
  permissions: Entry[] = [];
  cellFilters: Entry[] = [];
  tagExpressions: Entry[] = [{ Name: "saved", Expression: terms(1) }];
  readonly tags: Record<string, Tags> = { a: { tier: "x", pii: "x" }, c: { tier: "y" } };
  /** Two roles share a group, and the sixth has none. */
  readonly principals = [0, 1, 2, 3, 2].map((group, who) => ({ from: role(who), to: pick(GROUPS, group) }));
  made = 0;

  apply(edit: Edit): void {
    const table = pick(this.tables, edit.on);
    EDITS[table ? edit.edit : "create"](this, edit, table);
  }

  entryOf({ id, label, shape, columns, folder }: Table): Entry {
    const common = { columns, location: `s3://lake/d${id}/${folder}/` };
    if (shape === "delta") return deltaTable(label, common);
    if (shape === "unreadable") return glueTable(label, { ...common, columns: { ...columns, odd: "notrealtype" } });
    const keys = shape === "partitioned" ? { day: "string" } : undefined;
    return glueTable(label, { ...common, keys, format: shape === "decoded" ? "lazy" : "parquet" });
  }

  entries(): Entry[] {
    return [...this.tables.map((table) => this.entryOf(table)), ...this.views.values()];
  }

  partitionsOf(entry: Entry): Entry[] {
    return entry.PartitionKeys?.length ? [gluePartition(entry, ["mon"])] : [];
  }

  /** One of the tables and views, as a grant names it. */
  resource(on: number): Entry {
    const { DatabaseName, Name } = pick(this.entries(), on);
    return { DatabaseName, Name };
  }

  permit(who: number | string, Resource: Entry, Permissions = ["SELECT"], more: Entry = {}): void {
    const Principal = { DataLakePrincipalIdentifier: typeof who === "string" ? who : role(who) };
    this.permissions.push({ Principal, Resource, Permissions, PermissionsWithGrantOption: [], ...more });
  }

  tag(label: string, n: number): void {
    const key = pick(["tier", "pii"], n);
    const { [key]: _, ...others } = this.tags[label] ?? {};
    this.tags[label] = n % 5 === 4 ? others : { ...others, [key]: pick(["x", "y"], n >> 1) };
  }
}

const whole = (table: Entry): Entry => ({ TableWithColumns: { ...table, ColumnWildcard: {} } });
const named = (estate: GovernedEstate, n: number): string => `${pick(DATABASES, n)}.t${estate.made++}`;

const EDITS = {
  select: (estate, { on, who }) => estate.permit(who, whole(estate.resource(on))),
  columns: (estate, { on, who, n }) =>
    estate.permit(who, { TableWithColumns: { ...estate.resource(on), ...choice(n) } }),
  write: (estate, { on, who, n }) => estate.permit(who, { Table: estate.resource(on) }, pick(RIGHTS, n)),
  everyTable(estate, { on, who, n }) {
    const all = { DatabaseName: estate.resource(on).DatabaseName, Name: "ALL_TABLES" };
    if (n % 3) estate.permit(who, whole(all));
    else estate.permit(who, { Table: { ...all, TableWildcard: {} } }, pick(RIGHTS, n >> 2));
  },
  byTags(estate, { on, who, n }) {
    const expression = on % 3 ? { Expression: terms(n) } : { ExpressionName: "saved" };
    const ResourceType = n % 7 === 6 ? "DATABASE" : "TABLE";
    estate.permit(who, { LFTagPolicy: { ResourceType, ...expression } }, n % 4 === 3 ? ["ALL"] : ["SELECT"]);
  },
  filter(estate, { who, n }, { label }) {
    const [DatabaseName, TableName] = label.split(".");
    const name = { TableCatalogId: "111122223333", DatabaseName, TableName, Name: `f${n % 2}` };
    const all = { FilterExpression: "TRUE", AllRowsWildcard: {} };
    const RowFilter = n % 8 === 7 ? all : { FilterExpression: pick(PREDICATES, n) };
    estate.cellFilters = estate.cellFilters.filter((each) => each.TableName !== TableName || each.Name !== name.Name);
    estate.cellFilters.push({ ...name, RowFilter, ...(n % 3 ? choice(n >> 1) : { ColumnWildcard: {} }) });
    estate.permit(who, { DataCellsFilter: name });
  },
  oddGrant(estate, { on, who, n }) {
    const table = estate.resource(on);
    const odd = [{ PermissionsWithGrantOption: ["SELECT"] }, { Condition: { Expression: "context.iam.x == 1" } }][
      n % 3
    ];
    if (odd) estate.permit(who, whole(table), ["SELECT"], odd);
    else estate.permit("IAM_ALLOWED_PRINCIPALS", { Table: table }, ["ALL"]);
  },
  revoke: (estate, { n }) => void estate.permissions.splice(n % (estate.permissions.length || 1), 1),
  remap: (estate, { who, n }) => void Object.assign(pick(estate.principals, who), { to: pick(GROUPS, n) }),
  redefine: (estate, { n }) =>
    void Object.assign(estate, { tagExpressions: [{ Name: "saved", Expression: terms(n) }] }),
  tagDatabase: (estate, { on, n }) => estate.tag(pick(DATABASES, on), n),
  tagTable: (estate, { n }, { label }) => estate.tag(label, n),
  tagColumn: (estate, { who, n }, { label, columns }) => estate.tag(`${label}.${pick(Object.keys(columns), who)}`, n),
  create(estate, { on, n }) {
    const columns = { id: "bigint", region: "string", email: "string" };
    estate.tables.push({ id: estate.made, label: named(estate, on), shape: pick(SHAPES, n % 7), columns, folder: 0 });
  },
  view(estate, { who, n }, { label }) {
    const [name, read] = who % 3 ? ["a.v0", label] : ["c.v1", estate.views.has("a.v0") && n % 2 ? "a.v0" : label];
    const columns = n % 4 < 2 ? { id: "bigint" } : { id: "bigint", email: "varchar" };
    const query = `SELECT ${Object.keys(columns).join(", ")} FROM ${read}`;
    estate.views.set(name, athenaView(name, query, columns as Record<string, string>));
    const [DatabaseName, Name] = name.split(".");
    if (n % 5 < 3) estate.permit(who, whole({ DatabaseName, Name }));
  },
  sharedView(estate, edit, { label }) {
    const [DatabaseName, Name] = label.split(".");
    estate.permit(edit.who, whole({ DatabaseName, Name }));
    estate.apply({ ...edit, edit: "view", n: edit.n * 5 });
  },
  writer(estate, { on, who }) {
    estate.permit(who, whole(estate.resource(on)));
    estate.permit(who, { Table: estate.resource(on) }, ["ALL"]);
  },
  addColumn: (_, { n }, table) => void Object.assign(table.columns, n % 2 ? { score: "int" } : { note: "string" }),
  dropColumn(estate, { n }, table) {
    const column = pick(COLUMNS.slice(1), n);
    delete table.columns[column];
    delete estate.tags[`${table.label}.${column}`];
  },
  retype: (_, { n }, table) => void Object.assign(table.columns, { id: pick(["int", "bigint"], n) }),
  reshape: (_, { n }, table) => void Object.assign(table, { shape: pick(SHAPES, n), folder: table.folder + 1 }),
  move: (_, __, table) => void table.folder++,
  rename: (estate, { n }, table) => void Object.assign(table, { label: named(estate, n) }),
  drop: (estate, _, table) => void estate.tables.splice(estate.tables.indexOf(table), 1),
} satisfies Record<
  string,
  (estate: GovernedEstate, edit: { on: number; who: number; n: number }, table: Table) => void
>;

export function editsOf(...kinds: Edit["edit"][]): fc.Arbitrary<Edit> {
  return fc.noBias(fc.record({ edit: fc.constantFrom(...kinds), on: fc.nat(5), who: fc.nat(5), n: fc.nat(119) }));
}

export const grants = editsOf("select", "columns", "filter", "byTags", "everyTable", "write", "view", "tagColumn");
export const anyEdit = fc.oneof(
  { weight: 1, arbitrary: editsOf("revoke") },
  { weight: 2, arbitrary: grants },
  { weight: 4, arbitrary: editsOf(...(Object.keys(EDITS) as Edit["edit"][])) },
);
