import { breathe } from "../catalog/breathe.js";

/**
 * Works through the items, a few at a time. After an error no new item is begun, and those under way are waited for:
 * one of them may be between a DROP and its CREATE.
 */
export async function inParallel<T, R>(
  items: readonly T[],
  concurrency: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const errors: unknown[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [at, item] of queue) {
      if (errors.length > 0) return;
      results[at] = await work(item);
      await breathe();
    }
  };
  await Promise.all(Array.from({ length: concurrency }, () => worker().catch((error: unknown) => errors.push(error))));
  if (errors.length > 0) throw errors[0];
  return results;
}
