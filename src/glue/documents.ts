import { parseAllDocuments } from "yaml";
import { Fault } from "../catalog/fault.js";
import { isDeeperThan, jsonDocuments, lineAt, MAX_DEPTH, SAVE_AGAIN, tooDeep } from "./json-documents.js";
import { isEntry, textAt } from "./raw.js";

/** YAML takes some fifty times its size in memory to parse. */
const MAX_YAML_CHARACTERS = 32 * 2 ** 20;

const MEND_THE_CALL = "Mend what the message names, and run the AWS CLI command again.";

const AWS_ERROR =
  /^(?:aws(?:\.exe)? ?: (?:\[ERROR\]: )?)?(?:An error occurred \(|Unable to locate credentials|You must specify a region|Could not connect to the endpoint|Error when retrieving token|Error loading SSO Token|The config profile \(|usage: aws|aws: error).*/m;

const WRONG_OUTPUTS: readonly (readonly [output: string, start: RegExp])[] = [
  [
    "text",
    /^\s*(TABLELIST|DATABASELIST|PARTITIONS|TABLE|DATABASE|PARTITION|PRINCIPALRESOURCEPERMISSIONS|DATACELLSFILTERS|JOBS?|CRAWLERS?|TRIGGERS?|CONNECTIONLIST)\t/,
  ],
  ["table", /^\s*-{5,}\r?\n\|\s+(Get|Search|List)\w+\s+\|/],
];

const EXPORT_START =
  /^[\s[{-]*"?(TableList|DatabaseList|Partitions|Table|Database|Partition|PrincipalResourcePermissions|DataCellsFilters|LFTagExpressions|Jobs?|Crawlers?|Triggers?|Workflows?|ConnectionList|NextToken|Name|Values)"?\s*:/;

/** For a file whose name gives no reason to think that it is an export. */
export function looksLikeExport(text: string): boolean {
  const start = text.slice(0, 200);
  return (
    /^\s*[[{][\s[{]*"/.test(start) ||
    (EXPORT_START.test(start) && !/^[\s-]*(Name|Values)/.test(start)) ||
    WRONG_OUTPUTS.some(([, pattern]) => pattern.test(text))
  );
}

/** The JSON or YAML values in a saved file. Anything that the AWS CLI should not have left there is a fault. */
export function parseDocuments(path: string, text: string): unknown[] {
  if (text.trim() === "") throw new Fault(`${path}:1: the file is empty, so the command probably failed`, SAVE_AGAIN);
  const [output] = WRONG_OUTPUTS.find(([, pattern]) => pattern.test(text)) ?? [];
  if (output) throw new Fault(`${path}:1: saved with --output ${output}, which loses the structure`, SAVE_AGAIN);
  const isJson = /^\s*[[{]/.test(text) && !/\.ya?ml$/i.test(path);
  if (!isJson) refuseErrorText(path, text);
  const documents = isJson ? parseJson(path, text) : parseYaml(path, text);
  for (const document of documents) refuseErrorReply(path, document);
  return documents;
}

function parseJson(path: string, text: string): unknown[] {
  try {
    return [...jsonDocuments(path, text)];
  } catch (fault) {
    refuseErrorText(path, text);
    throw fault;
  }
}

function refuseErrorText(path: string, text: string): void {
  const error = AWS_ERROR.exec(text);
  if (error) throw savedError(`${path}:${lineAt(text, error.index)}`, error[0]);
}

function refuseErrorReply(path: string, document: unknown): void {
  const error = isEntry(document) && isEntry(document.Error) ? document.Error : document;
  const code = textAt(error, "__type") ?? textAt(error, "Code");
  const message = textAt(error, "Message") ?? textAt(error, "message");
  if (code && message) throw savedError(`${path}:1`, `${code}: ${message}`);
}

function savedError(where: string, words: string): Fault {
  return new Fault(`${where}: the file holds an error from AWS: ${words.trim().slice(0, 300)}`, MEND_THE_CALL);
}

function parseYaml(path: string, text: string): unknown[] {
  if (text.length > MAX_YAML_CHARACTERS) {
    throw new Fault(`${path}: more than ${MAX_YAML_CHARACTERS / 2 ** 20} MB of YAML`, SAVE_AGAIN);
  }
  const deep = new RegExp(`(?:[[{] ?|- ){${MAX_DEPTH + 1}}`).exec(text);
  if (deep) throw tooDeep(`${path}:${lineAt(text, deep.index)}`);
  const values = yamlPages(text).flatMap(({ source, offset }) =>
    [...parseAllDocuments(source, { prettyErrors: false, logLevel: "error" })].map((document): unknown => {
      const [error] = document.errors;
      const where = `${path}:${lineAt(text, offset + (error?.pos[0] ?? 0))}`;
      const cause = /\.ya?ml$/i.test(path) || looksLikeExport(text) ? "broken YAML" : "neither JSON nor YAML";
      if (error) throw new Fault(`${where}: ${cause}: ${error.message}`, SAVE_AGAIN);
      try {
        return document.toJS();
      } catch {
        throw new Fault(`${where}: broken YAML: an alias is unknown, or expands too far`, SAVE_AGAIN);
      }
    }),
  );
  if (values.some((value) => isDeeperThan(MAX_DEPTH, value))) throw tooDeep(path);
  if (values.length > 0 && values.every((value) => typeof value === "string")) {
    const cause = text.includes("\t") ? "it looks like --output text" : "it is plain text";
    throw new Fault(`${path}:1: neither JSON nor YAML: ${cause}`, SAVE_AGAIN);
  }
  return values;
}

/**
 * Appended YAML pages have no `---` between them, so a page ends where a top-level key comes again. The CLI sorts
 * keys, which puts a token before `TableList` and after `DatabaseList`; the first page shows which.
 */
function yamlPages(text: string): { source: string; offset: number }[] {
  const starts = [0];
  let seen = new Set<string>();
  let tokenLeads: boolean | undefined;
  for (const { 1: key, index } of text.matchAll(
    /^(?:---|(NextToken|TableList|DatabaseList|Partitions?|Table|Database|PrincipalResourcePermissions|DataCellsFilters|LFTagExpressions):)/gm,
  )) {
    if (key) tokenLeads ??= key === "NextToken";
    const opensPage = key === "NextToken" ? tokenLeads && seen.size > 0 : [...seen].some((at) => at !== "NextToken");
    if (key && opensPage) starts.push(index);
    if (!key || opensPage) seen = new Set();
    if (key) seen.add(key);
  }
  return starts.map((offset, n) => ({ source: text.slice(offset, starts[n + 1]), offset }));
}
