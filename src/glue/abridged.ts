import { onDemand } from "../catalog/on-demand.js";
import { type Shelf, stowing, type Ticket } from "../catalog/shelf.js";
import { type Entry, isEntry, type RawTable } from "./raw.js";
import { redact } from "./redact.js";
import { asTableEntry } from "./stowed-entry.js";

/** What stands for a saved table's entry while the files are sorted into listings. The entry itself is on a shelf. */
class Abridged {
  readonly [member: string]: unknown;
  /** Hidden from whatever walks an entry's members. */
  readonly #ticket: Ticket;

  constructor(
    readonly Name: unknown,
    readonly DatabaseName: unknown,
    readonly CatalogId: unknown,
    ticket: Ticket,
  ) {
    this.#ticket = ticket;
  }

  get ticket(): Ticket {
    return this.#ticket;
  }
}

/** For an item of a `TableList`, which in the reply to a tag search is no table. It takes the secrets out first. */
export function abridged(item: unknown, shelf: Shelf): unknown {
  if (!isEntry(item) || !item.StorageDescriptor || item.Table) return item;
  redact(item);
  return new Abridged(item.Name, item.DatabaseName, item.CatalogId, asTableEntry.put(item, shelf));
}

export function unabridged(entry: Entry): Entry {
  return entry instanceof Abridged ? entryAt(entry.ticket) : entry;
}

const entryAt = ({ shelf, slot }: Ticket): Entry => asTableEntry.get(shelf, slot);
const withShelvedEntry = onDemand({ entry: entryAt });

export function withEntry(table: Omit<RawTable, "entry">, entry: Entry): RawTable {
  return entry instanceof Abridged ? withShelvedEntry(table, entry.ticket) : { ...table, entry };
}

export const stowEntry = stowing<RawTable>({ entry: asTableEntry });
