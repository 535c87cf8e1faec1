import { type SourceName, sourceLabel } from "./name.js";

/** Something that is read or written. */
export type Dataset =
  | ({ readonly kind: "table" } & SourceName)
  /** Canonical, and in no table's path. */
  | { readonly kind: "path"; readonly location: string }
  /** Such as `jdbc://CONNECTION/TABLE` or `dynamodb://TABLE`. It never holds a credential. */
  | { readonly kind: "external"; readonly url: string };

export interface DatasetColumn {
  readonly dataset: Dataset;
  readonly column: string;
}

/** One step of lineage: every input feeds every output. A job with unrelated outputs has a link for each. */
export interface Link {
  readonly kind: "job" | "crawler" | "view";
  /** Of the job or crawler, or the view's `db.view`. */
  readonly name: string;
  readonly inputs: readonly Dataset[];
  readonly outputs: readonly Dataset[];
  readonly columns: readonly { readonly from: DatasetColumn; readonly to: DatasetColumn }[];
  /** Its job was traced only in part, so it may have more inputs. */
  readonly partial?: boolean;
}

export interface Lineage {
  readonly links: readonly Link[];
  /** The kinds that were read whole, so that a link which is missing is really gone. */
  readonly whole: readonly Link["kind"][];
  /** Each `kind:name` that is there but could not be read whole, and so keeps the links that it has. */
  readonly unread: readonly string[];
}

/** As the report writes it. */
export function datasetLabel(dataset: Dataset): string {
  if (dataset.kind === "table") return sourceLabel(dataset);
  return dataset.kind === "path" ? `${dataset.location}/` : dataset.url;
}
