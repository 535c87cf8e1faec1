import type { Applied } from "../catalog/applied.js";
import { batches } from "../catalog/order.js";
import type { Outcome } from "../catalog/outcome.js";
import { type TextMap, textMapOf } from "../catalog/relation.js";
import { asJson, Shelf, type Stowage, stowing } from "../catalog/shelf.js";
import type { StateStore } from "../state/store.js";

const asFields: Stowage<TextMap | undefined> = {
  put: (fields, shelf) => shelf.putTexts(Object.entries(fields ?? {}).flat()),
  get(shelf, slot) {
    const texts = shelf.get(slot) as string[];
    return textMapOf(batches(texts, 2) as [string, string][]);
  },
};

const stowFields = stowing<Applied>({ fields: asFields });

/** All that was last applied, or the records that hold one of these fragments, with the fields on a shelf. */
export function readRecords({ applied }: StateStore, fragments?: readonly string[]): Promise<Map<string, Applied>> {
  const shelf = new Shelf();
  return applied.allAs((record) => (record.fields ? stowFields(record, shelf) : record), fragments);
}

const stowDetails = stowing<Outcome>({ columns: asJson(), findings: asJson(), changes: asJson() });

/** Where the wanted objects stood after their last pass, with all that grows with a table's columns on a shelf. */
export async function readOutcomes(
  { objects }: StateStore,
  isWanted: (outcome: Outcome) => boolean,
): Promise<Outcome[]> {
  const shelf = new Shelf();
  const all = await objects.allAs((outcome) => (isWanted(outcome) ? stowDetails(outcome, shelf) : undefined));
  return [...all.values()].filter((outcome) => outcome !== undefined);
}

/** Whether the two would be saved alike. */
export function isSameRecord(a: Applied | null | undefined, b: Applied | null | undefined): boolean {
  // Stowing moves the fields to the end.
  const textOf = (record: typeof a): string => JSON.stringify(record ? { fields: undefined, ...record } : null);
  return textOf(a) === textOf(b);
}
