import { datasetLabel } from "../../catalog/lineage.js";
import { canonicalLocation, parentLocations } from "../../catalog/location.js";
import * as known from "./audit-signatures.js";
import { argument, type Call, type Machine } from "./machine.js";
import { fixedText, itemsOf, show, type Value, type ValueOf } from "./value.js";

type Objection = string | false | undefined;

const QUERY = /^(\s|\(|--.*\n|\/\*[\s\S]*?\*\/)*(select|with)\b/i;

/** A method of anything that the tracer models. */
export function auditMethod(self: Value, name: string, call: Call, machine: Machine): void {
  if (!machine.audit || self.kind === "unknown") return;
  const what = methodObjection(self, name, call, machine);
  if (what) machine.audit.doubt(call.line, what);
}

export function auditLibraryCall(path: string, call: Call, machine: Machine): void {
  const { audit } = machine;
  if (!audit) return;
  if (/\bJob\(\)\.commit$/.test(path)) audit.commits = true;
  const [frame, rules] = [argument(call, 0, "frame"), fixedText(argument(call, 1, "ruleset"))];
  if (path.includes("EvaluateDataQuality") && frame?.kind === "frame" && rules)
    audit.checks.push({ line: call.line, rules, frame: frame.frame });
  const what = libraryObjection(path, call, machine);
  if (what) audit.doubt(call.line, what);
}

export function settingObjection(key: string, value: string): Objection {
  // A JVM's properties hold its time zone and its locale.
  const tunes = known.NEUTRAL_SETTING.test(key) && !(key.endsWith("JavaOptions") && /-D(?!log4j)/.test(value));
  const neutral = tunes || (key === "spark.sql.session.timeZone" && value === "UTC");
  return !neutral && (/^[\w.-]+$/.test(key) ? `the setting ${key}` : "a setting of Spark");
}

function methodObjection(self: Value, name: string, call: Call, machine: Machine): Objection {
  if (self.kind === "frame" && /^(show|printSchema|explain)$/.test(name)) return false;
  if (self.kind === "frame") return mismatch(name, known.FRAME_METHODS.get(name), call);
  if (self.kind === "column") return mismatch(name, { positional: Number.POSITIVE_INFINITY, named: [] }, call);
  if (self.kind !== "builder") return !known.PLAIN_METHODS.get(self.kind)?.has(name) && `a call of ${name}()`;
  if (self.role === "writer")
    return mismatch(name, known.WRITER_METHODS.get(name), call) || writerObjection(self, name, call, machine);
  if (self.role === "sink") return mismatch(name, known.SINK_METHODS.get(name), call);
  if (self.role === "reader" && name === "table") return mismatch(name, { positional: 1, named: [] }, call);
  return self.role === "reader" ? "a read that is not of a catalog table" : `a call of ${name}()`;
}

function writerObjection({ slots }: ValueOf<"builder">, name: string, call: Call, machine: Machine): Objection {
  const [first, second] = call.args;
  if (name === "format") return !known.FILE_FORMAT.test(show(first)) && "a write that is not of plain files";
  if (name === "option") return optionObjection(show(first), second, machine);
  if (name === "saveAsTable") {
    const overwrite = slots.get("partitionoverwritemode") ?? machine.recorder.session.get("overwrite");
    return /^dynamic$/i.test(show(overwrite)) && "saveAsTable() with dynamic partition overwrite";
  }
  return name !== "mode" && name !== "partitionBy" && pathObjection(argument(call, 0, "path"), machine);
}

function optionObjection(key: string, value: Value | undefined, machine: Machine): Objection {
  if (!known.WRITE_OPTION.test(key)) return /^\w+$/.test(key) ? `the write option ${key}` : "a write option";
  return key.toLowerCase() === "path" && pathObjection(value, machine);
}

/** Lineage takes a folder inside a table for the table. */
function pathObjection(path: Value | undefined, { recorder: { context } }: Machine): Objection {
  if (!path) return false;
  if (/[*?{[]/.test(show(path))) return "a write to a path with a wildcard";
  return isInsideTable(show(path), context) && "a write to one folder of a table";
}

export function isInsideTable(path: string, { locate }: Pick<Machine["recorder"]["context"], "locate">): boolean {
  const location = canonicalLocation(path);
  const parent = location && parentLocations(location).at(-1);
  return Boolean(location && parent && datasetLabel(locate(parent)) === datasetLabel(locate(location)));
}

function libraryObjection(path: string, call: Call, machine: Machine): Objection {
  const name = path
    .split(".")
    .slice(/\.apply$/.test(path) ? -2 : -1)
    .join(".");
  if (known.NEUTRAL_CALL.test(path))
    return /SparkContext/.test(name) && call.args.length + call.named.size > 0 && "a SparkConf";
  if (/\bEvaluateDataQuality$/.test(path)) return false;
  const { starred } = machine;
  if (starred.has("pyspark.sql.types") && /^\w+Type$/.test(path)) return false;
  const signature = known.LIBRARY.find(([pattern]) => pattern.test(path))?.[1];
  if (
    !signature &&
    (/^pyspark\.sql\.functions\.\w+$/.test(path) || (starred.has("pyspark.sql.functions") && isColumnCall(path, call)))
  ) {
    // The trace would not tell these from the methods of Column, to which a string is no column's name.
    if (/^(contains|startswith|endswith|r?like|substr)$/.test(name)) return `the function ${name}()`;
    if (call.args.some(({ kind }) => kind === "list")) return `a list given to ${name}()`;
    return mismatch(name, { positional: Number.POSITIVE_INFINITY, named: [] }, call);
  }
  const fault = mismatch(name, signature, call);
  if (fault) return fault;
  if (name === "sql") return !QUERY.test(show(call.args[0])) && "SQL that is not a query";
  if (name === "set" || name === "config") return settingObjection(show(call.args[0]), show(call.args[1]));
  if (name === "getSink") return pathObjection(call.named.get("path"), machine);
  if (!path.includes(".write_dynamic_frame")) return false;
  const options = path.endsWith("options")
    ? argument(call, 2, "connection_options")
    : call.named.get("additional_options");
  return [options, call.named.get("format_options")]
    .flatMap((each) => (each?.kind === "dict" ? [...each.slots] : []))
    .map(([key, value]) => optionObjection(key, value, machine))
    .find(Boolean);
}

/** After `import *`, a bare name is taken for one of Spark's functions, unless it is one of Python's that acts. */
function isColumnCall(path: string, { args }: Call): boolean {
  const acts = /^(exit|quit|open|exec|eval|input|setattr|getattr|next|iter|map|filter|sorted|set|dict|vars)$/;
  return (
    /^[a-z]\w*$/.test(path) && !acts.test(path) && (path === "broadcast" || args.every(({ kind }) => kind !== "frame"))
  );
}

function mismatch(name: string, signature: known.Signature | undefined, { args, named }: Call): Objection {
  if (!signature) return /^[\w.]+$/.test(name) ? `a call of ${name}()` : "a call of something that is not known";
  const extra = [...named].find(([key, value]) => !signature.named.includes(key) && itemsOf(value)?.length !== 0);
  if (extra) return `the argument ${/^\w+$/.test(extra[0]) ? extra[0] : "**"} of ${name}()`;
  if (args.length > signature.positional) return `more arguments to ${name}() than a model can follow`;
  const fixed = !named.open && [...args, ...named.values()].every(isFixed);
  return !fixed && `an argument of ${name}() that only a run settles, or that is a secret`;
}

function isFixed(value: Value): boolean {
  if (value.kind === "text") return fixedText(value) !== undefined;
  if (value.kind === "list" || value.kind === "dict")
    return !value.slots.open && [...value.slots.values()].every(isFixed);
  return value.kind !== "unknown" || /(Type|GlueContext)\(\)$|\.DataFrame\.\w+$/.test(value.path);
}
