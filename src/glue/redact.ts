import { isEntry } from "./raw.js";

export const REDACTED = "REDACTED";

/** These keys hold the name of a column, which can be any word. */
const COLUMN_KEY = /^(mapping\.|projection\.|ion\.|spark\.sql\.statistics\.|delta\.constraints\.)|\.column\./i;
const SECRET_ENDING =
  /(pass(word|wd|phrase)|pwd|secret|token|credentials?|jaas.config|user.info|(secret|access|account|api|private|keystore).?key)$/i;
/** Hadoop puts the storage account's host after these. */
const AZURE_SECRET = /fs\.azure\.(account\.key|sas|account\.oauth2\.client\.secret)\./i;
const FLAG = /^(true|false|yes|no|)$/i;

const CONNECTION_KEY = /ur[il]$|connection.?(string|options|properties)$/i;
const URL_START = /^\s*(jdbc:|[a-z][a-z0-9+.-]*:\/\/)/i;
const STORAGE_START = /^\s*(s3[an]?|abfss?|wasbs?|gs|hdfs|dbfs|file):/i;
/** A secret key can hold a slash. */
const S3_KEYS = /^(\s*s3[an]?:\/\/)[^/@:]+:[^@]*@/i;
const SAS_SIGNATURE = /([?&]sig=)[^&]+/i;
/** In each, the first group stays and the rest is the secret. */
const CONNECTION_SECRETS = [
  /(:\/\/[^/@:;?\s]*:)(?!\d+[/;?,])[^\s]*?(?=@[^@/;?]*(?:[/;?]|$))/g,
  /(^jdbc:oracle:\w+:[^/@]+\/).*(?=@)/gi,
  /((?:password|passwd|pwd|secret|token|(?:secret|access|account|api|private)_?key|[?&]sig)\s*=\s*)(?:\{(?:[^}]|\}\})*\}|"[^"]*"|'[^']*'|[^;&]+)/gi,
  /("(?:password|pwd|secret|token)"\s*:\s*")(?:[^"\\]|\\.)*/gi,
];

/** Removes the secrets from the parameters and locations of freshly parsed entries. In place, since they can be huge. */
export function redact(value: unknown): void {
  if (Array.isArray(value)) value.forEach(redact);
  if (!isEntry(value)) return;
  const members: Record<string, unknown> = value;
  for (const name in members) {
    const member = members[name];
    if (name === "Parameters" && isEntry(member)) redactParameters(member);
    else if (name === "Location" || name === "LocationUri" || name === "AdditionalLocations")
      members[name] = redactLocation(member);
    else if (typeof member === "object") redact(member);
  }
}

function redactParameters(parameters: Record<string, unknown>): void {
  for (const key in parameters) {
    const value = parameters[key];
    const isText = typeof value === "string";
    if (value === null || (isText && FLAG.test(value)) || typeof value === "boolean") continue;
    if ((SECRET_ENDING.test(key) || AZURE_SECRET.test(key)) && !COLUMN_KEY.test(key)) parameters[key] = REDACTED;
    else if (isText && (URL_START.test(value) || CONNECTION_KEY.test(key))) parameters[key] = redactUrl(value);
  }
}

function redactLocation(location: unknown): unknown {
  if (Array.isArray(location)) return location.map(redactLocation);
  return typeof location === "string" && URL_START.test(location) ? redactUrl(location) : location;
}

/** In a storage path, `token=abc` is a partition's folder and no secret. */
export function redactUrl(url: string): string {
  if (STORAGE_START.test(url)) return url.replace(S3_KEYS, "$1").replace(SAS_SIGNATURE, `$1${REDACTED}`);
  return CONNECTION_SECRETS.reduce((text, secret) => text.replace(secret, `$1${REDACTED}`), url);
}
