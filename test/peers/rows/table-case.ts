import { gluePartition, glueTable, type Shape } from "../../acceptance/tables.js";
import type { Entry } from "../../servers/glue-estate.js";
import type { Lake } from "../lake.js";

/** A Glue table with awkward files, which lie under `s3://lake/GROUP/NAME`. */
export interface TableCase extends Shape {
  /** By path: a file's content, or for a folder the query whose rows Spark writes there in the table's format. */
  readonly files: Readonly<Record<string, string | Buffer | { readonly query: string }>>;
  /** Each partition's values, and its folder if that is not key=value. */
  readonly partitions?: readonly (readonly [values: readonly string[], folder?: string])[];
  /** Changes the entry in ways that a shape cannot say. */
  readonly edit?: (table: Entry) => void;
  /**
   * `right` with no setting; `exact`: right or warned about, and right under `read: exact`; `blocked` in any case;
   * `failure`: a query fails, as it does on Trino; `registered`: right where partitions can be registered, else blocked.
   */
  readonly needs: "right" | "exact" | "blocked" | "failure" | "registered";
  /** Where Athena documents other rows than Trino gives. Say why in a comment. */
  readonly athena?: unknown[][];
}

export type TableCases = Readonly<Record<string, TableCase>>;

export function entriesOf(group: string, name: string, theCase: TableCase): { table: Entry; partitions: Entry[] } {
  const table = glueTable(`${group}.${name}`, theCase);
  theCase.edit?.(table);
  return {
    table,
    partitions: (theCase.partitions ?? []).map(([values, folder]) => gluePartition(table, values, folder)),
  };
}

export async function putFiles(lake: Lake, group: string, cases: TableCases): Promise<void> {
  for (const [name, { files, format = "parquet" }] of Object.entries(cases)) {
    for (const [path, content] of Object.entries(files)) {
      if (typeof content === "string" || Buffer.isBuffer(content)) lake.put(`${group}/${name}/${path}`, content);
      else await lake.write(`${group}/${name}/${path}`, format as "parquet", content.query);
    }
  }
}
