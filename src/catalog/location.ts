/** A storage path, split up. Nothing in it is percent-decoded: to Hadoop, `%20` is three characters. */
export interface Location {
  readonly scheme: "s3" | "abfss" | "gs";
  /** The bucket, or `container@account.dfs.core.windows.net`. */
  readonly authority: string;
  /** With no slash at either end. Empty at the root. */
  readonly path: string;
}

const SCHEMES: ReadonlyMap<string, Location["scheme"]> = new Map([
  ["s3", "s3"],
  ["s3a", "s3"],
  ["s3n", "s3"],
  ["abfs", "abfss"],
  ["abfss", "abfss"],
  ["wasb", "abfss"],
  ["wasbs", "abfss"],
  ["gs", "gs"],
]);

/** Undefined for what Unity Catalog cannot hold: a bare path, `dbfs:`, `hdfs:`, a stream's name. */
export function parseLocation(url: string): Location | undefined {
  const [, written = "", rest = ""] = /^([a-z0-9]+):\/\/(.+)$/is.exec(url) ?? [];
  const scheme = SCHEMES.get(written.toLowerCase());
  if (!scheme) return undefined;
  // Old Hadoop jobs wrote s3n://key:secret@bucket, and a secret key can hold a slash.
  const place = scheme === "s3" ? rest.replace(/^[^/@:]+:[^@]*@/, "") : rest;
  const slash = place.indexOf("/");
  const host = slash < 0 ? place : place.slice(0, slash);
  const authority = scheme === "abfss" ? host.toLowerCase().replace(".blob.core.", ".dfs.core.") : host;
  if (!authority || (scheme === "abfss" && !authority.includes("@"))) return undefined;
  let end = place.length;
  while (place[end - 1] === "/") end--;
  return { scheme, authority, path: place.slice(host.length + 1, end) };
}

function formatLocation({ scheme, authority, path }: Location): string {
  return `${scheme}://${authority}${path && `/${path}`}`;
}

/** One spelling for each place. The functions below take locations in this form. */
export function canonicalLocation(url: string): string | undefined {
  const location = parseLocation(url);
  return location && formatLocation(location);
}

/** Whether `inner` is `outer` or lies below it, on whole path segments. */
export function containsLocation(outer: string, inner: string): boolean {
  return inner === outer || inner.startsWith(`${outer}/`);
}

/** Every folder above the location, from the bucket down. */
export function parentLocations(location: string): string[] {
  const parents: string[] = [];
  for (let end = location.indexOf("/", location.indexOf("//") + 2); end >= 0; end = location.indexOf("/", end + 1))
    parents.push(location.slice(0, end));
  return parents;
}

/** A server may hand a path back as a URI, with its spaces and percent signs escaped. */
export function isSpellingOf(shown: string, location: string): boolean {
  return shown === location || decodeUri(shown) === location;
}

export function decodeUri(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
