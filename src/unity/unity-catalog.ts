import PQueue from "p-queue";
import type { Caller, Current, Found, FoundSchema, Inspection } from "../catalog/current.js";
import { Fault, messageOf } from "../catalog/fault.js";
import { type SchemaName, schemaLabel, type UnityName, unityLabel } from "../catalog/name.js";
import { amended } from "../catalog/on-demand.js";
import { groupBy, sortedBy } from "../catalog/order.js";
import type { Progress } from "../catalog/progress.js";
import type { Column, Grant, Relation, TextMap } from "../catalog/relation.js";
import { Shelf } from "../catalog/shelf.js";
import { stowedRelation } from "../catalog/stowed-relations.js";
import type { RestTransport, SqlRow } from "../catalog/wire.js";
import { withRetries } from "./back-off.js";
import { listPartitions, withLocations } from "./partitions.js";
import { apiPath, ifAbsent, UnityRest } from "./rest.js";
import { foundOf, type TableInfo } from "./table-info.js";
import { troubleOf } from "./trouble.js";

/** A workspace, or its rehearsal. */
export interface UnityWire {
  /** Names the target, in messages and in the state store. */
  readonly label: string;
  readonly rest: RestTransport;
  /** It may hand rows to `take` as they come, and then gives back only the rest. */
  execute(sql: string, take?: (rows: SqlRow[]) => void, signal?: AbortSignal): Promise<SqlRow[]>;
  /** For a statement whose rows nobody reads. */
  send(sql: string): Promise<void>;
  close(): Promise<void>;
}

export interface UnityOptions {
  readonly concurrency: number;
  readonly retryDelay: number;
}

/** Zero asks for pages of the server's own size. Left out, it asks for everything in one reply, which can time out. */
const PAGED = { max_results: "0" };

/** Reads Unity Catalog by REST, which needs no warehouse, and writes to it by SQL. */
export class UnityCatalog {
  private readonly rest: UnityRest;
  private readonly shelf = new Shelf();

  constructor(
    private readonly wire: UnityWire,
    private readonly options: UnityOptions,
  ) {
    this.rest = new UnityRest(wire.rest, options.retryDelay);
  }

  /** Lists these schemas. With `widely`, every other schema of their catalogs too. */
  async list(wanted: readonly SchemaName[], widely: boolean, progress: Progress): Promise<Current> {
    const caller = await this.caller();
    const current = {
      caller,
      catalogs: new Set<string>(),
      schemas: new Map<string, FoundSchema>(),
      unreadable: new Map<string, string>(),
    };
    const orUnreadable =
      (label: string) =>
      (error: unknown): undefined => {
        if (!troubleOf(error)) throw error;
        current.unreadable.set(label, messageOf(error));
      };
    const queue = new PQueue({ concurrency: this.options.concurrency });
    await queue.addAll(
      [...groupBy(wanted, ({ catalog }) => catalog).keys()].map((catalog) => async () => {
        const schemas = await this.schemasOf(catalog).catch(ifAbsent).catch(orUnreadable(catalog));
        if (schemas) current.catalogs.add(catalog);
        for (const schema of schemas ?? []) current.schemas.set(schemaLabel(schema), schema);
      }),
    );
    const labels = new Set(wanted.map(schemaLabel));
    const toList = [...current.schemas].filter(
      ([label, { schema }]) => labels.has(label) || (widely && schema !== "information_schema"),
    );
    progress.begin("Reading Unity Catalog", toList.length);
    const tables = await queue.addAll(
      toList.map(([label, schema]) => async () => {
        const found = await this.tablesOf(schema).catch(orUnreadable(label));
        progress.advance();
        return found ?? [];
      }),
    );
    return { ...current, found: sortedBy(tables.flat(), ({ name }) => unityLabel(name)) };
  }

  async find(name: UnityName): Promise<Found | undefined> {
    const info = await this.rest.get<TableInfo>(apiPath("tables", unityLabel(name))).catch(ifAbsent);
    return info && foundOf(info);
  }

  /** Adds what the listing leaves out. */
  async inspect(relation: Relation, { columnTags, grants, partitions }: Inspection): Promise<Relation> {
    const label = unityLabel(relation.name);
    const columns: Column[] = [];
    for (const column of relation.columns) {
      const matters = columnTags === "all" || columnTags.has(column.name.toLowerCase());
      columns.push(matters ? { ...column, tags: await this.tags("columns", `${label}.${column.name}`) } : column);
    }
    const tags = await this.tags("tables", label);
    const inspected = stowedRelation(
      { ...relation, columns, tags, grants: grants ? await this.grants("table", label) : [] },
      this.shelf,
    );
    if (inspected.kind === "view" || !inspected.partitions || inspected.partitionKeys.length === 0) return inspected;
    const listed = await withRetries(
      () => listPartitions(inspected, (sql, take) => this.wire.execute(sql, take)),
      this.options.retryDelay,
    );
    return amended(inspected, {
      partitions: await withLocations(inspected, listed, partitions, (sql) => this.repeat(sql)),
    });
  }

  async tags(kind: "schemas" | "tables" | "columns", fullName: string): Promise<TextMap> {
    const path = apiPath("entity-tag-assignments", kind, fullName, "tags");
    const tags = await this.rest.list<{ tag_key: string; tag_value?: string }>(path, "tag_assignments");
    return Object.fromEntries(tags.map(({ tag_key, tag_value = "" }) => [tag_key, tag_value]));
  }

  async metastoreId(): Promise<string> {
    return (await this.rest.get<{ metastore_id: string }>(apiPath("current-metastore-assignment"))).metastore_id;
  }

  /** Sends a statement once. After an `Interruption`, only reading can tell whether it ran. */
  send(sql: string): Promise<void> {
    return this.wire.send(sql);
  }

  /** For a statement that is safe to send twice. */
  repeat(sql: string): Promise<SqlRow[]> {
    return withRetries(() => this.wire.execute(sql), this.options.retryDelay);
  }

  /** The first call of a pass, so this is where a wrong host shows. */
  async caller(): Promise<Caller> {
    try {
      const me = await this.rest.get<{ userName: string; groups?: { display: string }[] }>(
        "/api/2.0/preview/scim/v2/Me",
      );
      return { name: me.userName, groups: me.groups?.map(({ display }) => display) ?? [] };
    } catch (error) {
      if (!troubleOf(error)) throw error;
      throw new Fault(
        `Cannot reach the workspace ${this.wire.label}: ${messageOf(error)}`,
        "Check unity.host or DATABRICKS_HOST, and HTTPS_PROXY if you need one.",
      );
    }
  }

  private async tablesOf({ catalog, schema }: SchemaName): Promise<Found[]> {
    const query = { catalog_name: catalog, schema_name: schema, ...PAGED };
    const found: Found[] = [];
    for await (const page of this.rest.pages<TableInfo>(apiPath("tables"), "tables", query)) {
      for (const each of page.map(foundOf))
        found.push(each.relation ? { ...each, relation: stowedRelation(each.relation, this.shelf) } : each);
    }
    return found;
  }

  private async schemasOf(catalog: string): Promise<FoundSchema[]> {
    type SchemaInfo = { name: string; comment?: string; properties?: TextMap };
    const infos = await this.rest.list<SchemaInfo>(apiPath("schemas"), "schemas", { catalog_name: catalog, ...PAGED });
    return infos.map(({ name, comment, properties = {} }) => ({
      catalog,
      schema: name,
      comment: comment || undefined,
      properties,
    }));
  }

  async grants(kind: "catalog" | "schema" | "table", fullName: string): Promise<Grant[]> {
    type Assignment = { principal?: string; privileges?: string[] };
    const assignments = await this.rest.list<Assignment>(
      apiPath("permissions", kind, fullName),
      "privilege_assignments",
      PAGED,
    );
    // A deleted principal's grants stay listed with no name. They let nobody in, and no statement could give them again.
    const grants = assignments.flatMap(({ principal, privileges = [] }) =>
      principal ? privileges.map((privilege) => ({ principal, privilege })) : [],
    );
    return sortedBy(grants, (grant) => JSON.stringify(grant));
  }
}
