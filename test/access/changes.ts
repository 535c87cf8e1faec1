import { athenaView } from "../acceptance/tables.js";
import type { GovernedEstate } from "./governed-estate.js";

export type Change = (estate: GovernedEstate) => void;

const COLUMNS = { id: "bigint", region: "string", email: "string" };

export const table =
  (label: string, shape: "native" | "decoded" = "native"): Change =>
  (estate) => {
    estate.tables.push({ id: estate.made++, label, shape, columns: { ...COLUMNS }, folder: 0 });
  };

export const view =
  (label: string, reads: string): Change =>
  (estate) =>
    estate.views.set(label, athenaView(label, `SELECT id FROM ${reads}`, { id: "bigint" }));

/** All that the first role may read. */
export const reads =
  (...labels: string[]): Change =>
  (estate) => {
    estate.permissions = [];
    for (const [DatabaseName, Name] of labels.map((label) => label.split(".")))
      estate.permit(0, { TableWithColumns: { DatabaseName, Name, ColumnWildcard: {} } });
  };

/** Of the first table. The columns are added to its own, or retype them. */
export const renamed =
  (label: string, columns: Record<string, string> = {}): Change =>
  ({ tables: [first] }) =>
    Object.assign(first ?? {}, { label, columns: { ...first?.columns, ...columns } });

export const dropFirst: Change = ({ tables }) => tables.shift();

/** The first table's data comes back to Glue. */
export const bringBack =
  (label: string): Change =>
  ({ tables }) =>
    tables.unshift({ id: 0, label, shape: "native", columns: { ...COLUMNS }, folder: 0 });
