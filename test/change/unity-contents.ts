import type { UnityRehearsal } from "../../src/rehearsal/unity/rehearsal.js";
import type { Entry } from "../servers/glue-estate.js";

const API = "/api/2.1/unity-catalog";

export function get(unity: UnityRehearsal, path: string, query = {}): Entry {
  return unity.handle({ method: "GET", path: `${API}/${path}`, query }).body as Entry;
}

/** By name, as the REST API lists them. */
export function tablesIn(unity: UnityRehearsal, schema: string): Map<string, Entry> {
  const tables: Entry[] = [];
  let page: Entry = {};
  do {
    const token = page.next_page_token && { page_token: page.next_page_token };
    page = get(unity, "tables", { catalog_name: "main", schema_name: schema, ...token });
    tables.push(...(page.tables ?? []));
  } while (page.next_page_token);
  return new Map(tables.map((table) => [table.name, table]));
}

export function tagsOf(unity: UnityRehearsal, kind: "tables" | "columns", name: string): Record<string, string> {
  const { tag_assignments = [] } = get(unity, `entity-tag-assignments/${kind}/${name}/tags`);
  return Object.fromEntries(tag_assignments.map((tag: Entry) => [tag.tag_key, tag.tag_value]));
}

/** Each as `principal PRIVILEGE`. */
export function grantsOf(unity: UnityRehearsal, table: string): string[] {
  const { privilege_assignments = [] } = get(unity, `permissions/table/${table}`);
  return privilege_assignments
    .flatMap(({ principal, privileges }: Entry) => privileges.map((privilege: string) => `${principal} ${privilege}`))
    .sort();
}

/** Each partition's path, by its name. */
export function partitionsOf(unity: UnityRehearsal, table: string): Record<string, unknown> {
  const pairs = unity.execute(`SHOW PARTITIONS ${table}`).map(({ partition }) => {
    const spec = String(partition).replace(/([^/=]+)=([^/]*)\/?/g, (_, key, value) => `${key}='${unescape(value)}',`);
    const rows = unity.execute(`DESCRIBE TABLE EXTENDED ${table} PARTITION (${spec.slice(0, -1)})`);
    return [partition, rows.find((row) => row.col_name === "Location")?.data_type];
  });
  return Object.fromEntries(pairs);
}

/** All of a schema that comes from Glue, in a form that two metastores can be compared by. */
export function contentsOf(unity: UnityRehearsal, schema: string): Record<string, unknown> {
  const entries = [...tablesIn(unity, schema)].map(([name, table]) => {
    const { full_name: label, properties = {} } = table;
    const columns = (table.columns ?? []).map((column: Entry) => ({
      name: column.name,
      type: column.type_text,
      key: column.partition_index,
      comment: column.comment || undefined,
      tags: tagsOf(unity, "columns", `${label}.${column.name}`),
    }));
    // The rehearsal knows the columns of a view or a Delta table only once they are spoken of, and as they were spelt then.
    const declared = table.table_type === "EXTERNAL" && table.data_source_format !== "DELTA";
    const spokenOf = columns.filter(({ comment, tags }: Entry) => comment || Object.keys(tags).length > 0);
    const { transient_lastDdlTime: _, ...lasting } = properties;
    const { steward: __, ...tags } = tagsOf(unity, "tables", label);
    return [
      name,
      {
        format: table.data_source_format,
        location: table.storage_location,
        query: table.view_definition,
        comment: table.comment || undefined,
        properties: lasting,
        tags,
        columns: declared
          ? columns
          : Object.fromEntries(spokenOf.map(({ name, ...rest }: Entry) => [name.toLowerCase(), rest])),
        partitions: properties.partitionMetadataEnabled && partitionsOf(unity, label),
      },
    ];
  });
  return Object.fromEntries(entries);
}
