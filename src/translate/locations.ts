import { type Finding, finding } from "../catalog/finding.js";
import { parentLocations, parseLocation } from "../catalog/location.js";
import type { Mappings } from "../config/mappings.js";

/** Where Databricks finds the files that Glue has at this canonical location. */
export function mapLocation(location: string, { locations }: Mappings): string {
  if (locations.size === 0) return location;
  const from = [...parentLocations(location), location].findLast((prefix) => locations.has(prefix));
  return from === undefined ? location : locations.get(from) + location.slice(from.length);
}

/** For a table that was taken back to Glue's own files. */
export function withoutLocations(mappings: Mappings): Mappings {
  return { ...mappings, locations: new Map() };
}

export function isOnS3(location: string): boolean {
  return location.startsWith("s3://");
}

/** What about the path itself keeps Azure Databricks from reading it as Athena does. */
export function locationFindings(location: string): Finding[] {
  const { authority = "", path = "" } = parseLocation(location) ?? {};
  const findings: Finding[] = [];
  if (/[*?[\]{}\\]/.test(path)) {
    findings.push(finding("location-unreadable", `Spark would take ${location} as a pattern, and read other folders.`));
  } else if (path !== "" && /(^|\/)\.{0,2}(\/|$)/.test(path)) {
    findings.push(finding("location-unreadable", `Spark would drop the empty or dotted segment in ${location}.`));
  }
  if (isOnS3(location) && authority.includes(".")) {
    findings.push(
      finding("s3-unreachable", `Azure Databricks cannot reach ${authority}: the bucket's name has a dot.`),
    );
  }
  if (isOnS3(location) && /\P{ASCII}/u.test(path)) {
    findings.push(finding("s3-unreachable", `Azure Databricks cannot reach ${location}: the path is not ASCII.`));
  }
  return findings;
}
