import type { Applied } from "../catalog/applied.js";
import { parseSourceKey } from "../catalog/name.js";
import { fallsTo, type Shard } from "../catalog/shard.js";
import { isSameRecord } from "./stowed-records.js";

/** Whether another shard has written this record since it was read, in a way that a plan made from it must yield to. */
export function isOvertaken(
  key: string,
  stored: Applied | undefined,
  read: Applied | undefined,
  shard: Shard | undefined,
): boolean {
  const isOwn = (each: string): boolean => fallsTo(shard, parseSourceKey(each).database);
  if (!stored) return true;
  // A table that is renamed into another shard keeps its key until that is done, and its old shard may still be at work.
  if (!isOwn(key)) return !isSameRecord(stored, read);
  const { intent, reliedOn } = stored;
  if (reliedOn !== undefined && reliedOn !== read?.reliedOn) return true;
  return intent !== undefined && intent.key !== read?.intent?.key && !isOwn(intent.key);
}

/** Whether the object shows what it did when its record was read, and no change to it is under way. */
export function showsAsRead(stored: Applied | undefined, read: Applied | undefined): boolean {
  const shown = (record: Applied | undefined): Applied | undefined =>
    record && { places: record.places.map(({ name }) => ({ name })), fields: record.fields, reads: record.reads };
  return !stored?.intent?.creating.length && isSameRecord(shown(stored), shown(read));
}
