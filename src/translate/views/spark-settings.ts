import { type Finding, finding } from "../../catalog/finding.js";
import { someOf } from "../../catalog/prose.js";
import type { Parameters } from "../../catalog/source.js";

const PREFIX = "view.sqlConfig.";
const ZONE = "spark.sql.session.timeZone";
const UTC = /^((Etc\/)?(UTC|GMT)|Z|[+-]00:00)$/;
/** Those that decide what an expression gives. Most others only tune the engine, or bear on writes. */
const SEMANTIC =
  /^spark\.sql\.(ansi\.|parser\.|decimalOperations\.|caseSensitive|mapKeyDedupPolicy|timestampType|legacy\.(?!.*(InWrite|Table|Location)))/;

/** Spark runs a view under the settings of the session that made it. No statement can give them to the mirrored one. */
export function sparkSettingFindings(parameters: Parameters): Finding[] {
  const lost = [...parameters].flatMap(([key, value]) => {
    const name = key.startsWith(PREFIX) ? key.slice(PREFIX.length) : "";
    return (name === ZONE ? !UTC.test(value) : SEMANTIC.test(name)) ? `${name}=${value}` : [];
  });
  if (lost.length === 0) return [];
  return [finding("view-settings", `Spark runs it with ${someOf(lost.sort(), 5)}, and Databricks may not.`)];
}
