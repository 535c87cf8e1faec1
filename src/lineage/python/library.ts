import { auditLibraryCall } from "./audit-calls.js";
import { BUILTINS, POOL_METHODS } from "./builtins.js";
import { columnFunction } from "./columns.js";
import { itemAt, update } from "./containers.js";
import { optionsOf, pathsAt, tableReply } from "./datasets.js";
import { frameMethod, framesIn } from "./frames.js";
import { glueContextMethod } from "./glue-io.js";
import { argument, byName, type Call, type Handler, type Machine } from "./machine.js";
import { frameOf, frameValue, opaque } from "./recorder.js";
import { configure, createView, readNamed, replaceView, runSql, splitName } from "./session.js";
import { builder } from "./spark-io.js";
import { detectEntities, TRANSFORMS } from "./transforms.js";
import { external, itemsOf, list, NONE, Slots, show, text, UNKNOWN, type Value } from "./value.js";
import { WRANGLER } from "./wrangler.js";

export const SPARK = /spark|glue_?(context|ctx)|sql_?(context|ctx)|hive_?context/i;

/** Calls of other clients that move data, which only a run could follow. */
const CLIENT_CALLS =
  /\.(get_object|put_object|copy_object|(up|down)load_file(obj)?|start_query_execution|(batch_)?execute_statement|put_item|batch_writer|put_records?|put_record_batch|\w*Producer\(\)\.(send|produce)|cursor\(\)\.execute(many)?|(Object|Bucket)\(\)\.(put|get|copy|copy_from))$/;

/** Methods that only a frame has, so that whatever has them is one. */
const FRAME_ONLY = /^(create\w*TempView|registerTempTable|writeTo|toDF|withColumn(Renamed)?|unionByName|selectExpr)$/;

const SESSION = byName<Handler>({
  sql: (call, machine) => {
    // Spark fills in `{name}` from the other arguments.
    const query = show(argument(call, 0, "sqlQuery")).replace(/\{(\w+)\}/g, (whole, name: string) => {
      const value = call.named.get(name);
      if (value?.kind !== "frame") return value ? show(UNKNOWN) : whole;
      createView(text(`_${name}`), value.frame, machine);
      return `_${name}`;
    });
    return frameValue(runSql(text(query), call.line, machine));
  },
  table: (call, machine) => frameValue(readNamed(splitName(argument(call, 0, "tableName")), call.line, machine)),
  "createDataFrame parallelize": (call) => {
    const data = argument(call, 0, "data");
    return frameValue(
      opaque("createDataFrame", data?.kind === "list" && itemsOf(data) ? [] : [frameOf(data, call.line)], call.line),
    );
  },
  "range emptyRDD": ({ line }) => frameValue(opaque("range", [], line)),
  "textFile wholeTextFiles": ({ args, line }, { recorder }) =>
    frameValue(opaque("rdd", [recorder.read(pathsAt([args[0]], recorder.context), line)], line), true),
  setCurrentDatabase: (call, { heap, recorder }) => {
    heap.set(recorder.session, "database", argument(call, 0, "dbName") ?? UNKNOWN);
    return NONE;
  },
  "dropTempView dropTempTable": (call, machine) => {
    replaceView(show(argument(call, 0, "viewName", "tableName")), undefined, machine);
    return NONE;
  },
  registerDataFrameAsTable: ({ args, line }, machine) => {
    createView(args[1], frameOf(args[0], line), machine);
    return NONE;
  },
});

/** By the last name, or the last two. */
const FUNCTIONS = byName<Handler>({
  "fromDF DynamicFrame": (call) => frameValue(frameOf(argument(call, 0, "dataframe"), call.line)),
  DecimalType: (call) =>
    text(
      `decimal(${show(argument(call, 0, "precision") ?? text("10"))},${show(argument(call, 1, "scale") ?? text("0"))})`,
    ),
  DynamicFrameCollection: (call) => argument(call, 0, "dynamic_frames") ?? UNKNOWN,
  "SelectFromCollection.apply": (call) => {
    const collection = argument(call, 0, "dfc") ?? UNKNOWN;
    const key = argument(call, 1, "key") ?? UNKNOWN;
    if (collection.kind !== "frame") return itemAt(collection, key);
    // Two of a data quality step's results are the rows that it checked.
    const { frame } = collection;
    const [checked] = frame.kind === "opaque" && frame.operation === "process_rows" ? frame.inputs : [];
    if (checked && show(key) === "originalData") return frameValue(checked);
    const rows =
      checked && show(key) === "rowLevelOutcomes"
        ? [
            {
              kind: "select",
              input: checked,
              items: [{ kind: "column", name: "*" }, { kind: "unknown" }],
              line: call.line,
            } as const,
          ]
        : [];
    return frameValue(opaque("SelectFromCollection", [...rows, frame], call.line, rows.length > 0));
  },
  "DeltaTable.forPath": (call) => builder("delta", { path: argument(call, 1, "path") ?? UNKNOWN }),
  "DeltaTable.forName": (call) => builder("delta", { name: argument(call, 1, "tableOrViewName") ?? UNKNOWN }),
  "pandas.concat pandas.merge pandas.DataFrame": (call) => {
    const inputs = framesIn(call);
    return frameValue(opaque("pandas", inputs.length > 0 ? inputs : [frameOf(UNKNOWN, call.line)], call.line), true);
  },
  add_ingestion_time_columns: (call) =>
    frameValue(opaque("ingestion time", [frameOf(argument(call, 0, "frame"), call.line)], call.line, true)),
});

/** `Transform.apply(frame, …)`. Glue's own are all made from the frames that they are given. */
function transform(name: string, call: Call, machine: Machine): Value {
  const input = frameOf(argument(call, 0, "frame", "frame1", "dfc", "data_frame"), call.line);
  const step = TRANSFORMS.get(name)?.(input, { ...call, args: call.args.slice(1) }, machine, name);
  const inputs = framesIn(call);
  return frameValue(
    step ? { ...step, line: call.line, dynamic: true } : opaque(name, inputs.length > 0 ? inputs : [input], call.line),
  );
}

function isGlue(path: string, { starred }: Machine): boolean {
  if (/^(awsglue|gs_)/.test(path)) return true;
  return /^[A-Z]\w+(\(\))?\.\w+$/.test(path) && [...starred].some((module) => module.startsWith("awsglue"));
}

/** A call of something that the script does not define. `receiver` is how the script spells the method's owner. */
export function callLibrary(path: string, call: Call, machine: Machine, receiver = ""): Value {
  const [name = "", owner = ""] = path.split(".").reverse();
  auditLibraryCall(path, call, machine);
  const handler =
    BUILTINS.get(path) ??
    glueContextMethod(path) ??
    FUNCTIONS.get(name) ??
    FUNCTIONS.get(`${owner}.${name}`) ??
    WRANGLER.find(([pattern]) => pattern.test(path))?.[1] ??
    (/Pool|Executor/.test(owner) ? POOL_METHODS.get(name) : undefined);
  if (handler) return handler(call, machine);
  if (name === "get_table" && path.startsWith("boto3.")) return tableReply(optionsOf(call.named));
  if (name === "result" && owner.startsWith("future#")) return machine.futures[Number(owner.slice(7))] ?? UNKNOWN;
  if (/^(config|set|setAll)$/.test(name)) {
    const single = list([argument(call, 0, "key") ?? UNKNOWN, argument(call, 1, "value") ?? UNKNOWN]);
    const settings = new Slots();
    update(
      settings,
      call.named.get("map") ?? (name === "setAll" ? call.args[0] : list([single])) ?? UNKNOWN,
      machine.heap,
    );
    for (const [key, value] of settings) configure(key, show(value), machine);
  }
  const starred = machine.starred.has("pyspark.sql.functions") && /^[a-z]\w*(\(\))?$/.test(path);
  if (path.startsWith("pyspark.sql.functions.") || (starred && (name === "broadcast" || framesIn(call).length === 0))) {
    if (/udf$/.test(name)) return external("pyspark.sql.functions.udf()");
    if (!/^(exit|quit|open)$/.test(name)) return columnFunction(name.replace("()", ""), call);
  }
  const session = SPARK.test(path) || SPARK.test(receiver) || receiver === "sc" ? SESSION.get(name) : undefined;
  if (session) return session(call, machine);
  if (owner === "EntityDetector()") {
    const frame = detectEntities(name, call, machine);
    return name === "detect" ? frameValue(frame) : UNKNOWN;
  }
  const [first, ...args] = call.args;
  if (owner === "DataFrame" && first?.kind === "frame") return frameMethod(first, name, { ...call, args }, machine);
  if (/^(apply|process_rows)$/.test(name) && isGlue(path, machine))
    return transform(name === "apply" ? owner : name, call, machine);
  const given = framesIn(call).length > 0;
  if (FRAME_ONLY.test(name) || (given && /^(join|union|unionAll)$/.test(name))) {
    return frameMethod(frameValue(frameOf(UNKNOWN, call.line)), name, call, machine);
  }
  if (given && isGlue(path, machine)) return frameValue(opaque(name, framesIn(call), call.line));
  if (CLIENT_CALLS.test(path)) machine.recorder.unresolved(call.line, `a client's call of ${name}`);
  else if (/^(exec|eval)$/.test(path)) machine.recorder.unresolved(call.line, "code that is built at run time");
  else if (given && !/log|^(info|debug|warn|warning|error)$/i.test(name)) {
    machine.recorder.unresolved(call.line, "a frame that is handed to code outside the script");
    machine.recorder.views.open = true;
  }
  // What is not known may have filled a list or a dict that it was given.
  if (!/^(pyspark|awsglue|json|logging|boto3)\b/.test(path)) {
    for (const value of call.args)
      if (value.kind === "list" || value.kind === "dict") value.slots.open ||= value.slots.size === 0;
  }
  return external(`${path}()`);
}
