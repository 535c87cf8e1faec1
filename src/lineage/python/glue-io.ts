import { jdbcAt, optionsOf, placesAt, tableAt } from "./datasets.js";
import { argument, byName, type Call, callWith, type Handler, type Machine } from "./machine.js";
import { frameOf, frameValue, opaque } from "./recorder.js";
import { type BuilderMethod, builder, setting } from "./spark-io.js";
import { dict, fixedText, fixedTexts, NONE, show, text, UNKNOWN, type Value } from "./value.js";

export function writeFromOptions(call: Call, { recorder }: Machine): Value {
  const options = optionsOf(argument(call, 2, "connection_options"));
  const places = placesAt(argument(call, 1, "connection_type"), options, recorder.context);
  const frame = argument(call, 0, "frame", "frame_or_dfc");
  const details = { mode: "append", partitionBy: fixedTexts([options("partitionKeys")]) } as const;
  recorder.write(places, frameOf(frame, call.line), call.line, details);
  return frame ?? UNKNOWN;
}

function catalogIdOf(call: Call): Value | undefined {
  return argument(call, 6, "catalog_id", "catalogId") ?? optionsOf(call.named.get("additional_options"))("catalogId");
}

function connector(role: "source" | "sink"): Handler {
  return (call) =>
    builder(role, { ...Object.fromEntries(call.named), type: argument(call, 0, "connection_type") ?? UNKNOWN });
}

/** The methods of GlueContext. Each `a_b.from_c` is also spelt `a_b_from_c`, and stands here as `a.c`. */
const GLUE_CONTEXT = byName<Handler>({
  "create.catalog": (call, { recorder }) => {
    const table = tableAt(
      argument(call, 0, "database", "name_space"),
      argument(call, 1, "table_name", "tableName"),
      recorder.context,
      catalogIdOf(call),
    );
    const predicate = argument(call, 4, "push_down_predicate");
    const frame = recorder.read([table], call.line, {
      predicate: fixedText(predicate) || undefined,
      ...(fixedText(argument(call, 3, "transformation_ctx")) && { tracked: true }),
    });
    if (!predicate || fixedText(predicate) !== undefined) return frameValue(frame);
    return frameValue({ kind: "filter", input: frame, condition: { kind: "unknown" }, line: call.line });
  },
  "create.options": (call, { recorder }) => {
    const options = optionsOf(call.named, argument(call, 1, "connection_options"));
    const places = placesAt(argument(call, 0, "connection_type"), options, recorder.context);
    return frameValue(recorder.read(places, call.line, { format: fixedText(argument(call, 2, "format")) }));
  },
  "create.rdd": (call) => frameValue(frameOf(argument(call, 0, "data"), call.line)),
  "write.options write_from_options": writeFromOptions,
  "write.catalog": (call, { recorder }) => {
    const table = tableAt(
      argument(call, 1, "database", "name_space"),
      argument(call, 2, "table_name"),
      recorder.context,
      catalogIdOf(call),
    );
    const partitionBy = fixedTexts([optionsOf(call.named.get("additional_options"))("partitionKeys")]);
    recorder.write([table], frameOf(argument(call, 0, "frame"), call.line), call.line, { mode: "append", partitionBy });
    return argument(call, 0, "frame") ?? UNKNOWN;
  },
  "write.jdbc_conf write_from_jdbc_conf": (call, { recorder }) => {
    const table = jdbcAt(optionsOf(argument(call, 2, "connection_options")), argument(call, 1, "catalog_connection"));
    const frame = argument(call, 0, "frame", "frame_or_dfc");
    recorder.write([table], frameOf(frame, call.line), call.line, { mode: "append" });
    return frame ?? UNKNOWN;
  },
  purge_table: (call, { recorder }) => {
    const id = argument(call, 4, "catalog_id");
    const table = tableAt(argument(call, 0, "database"), argument(call, 1, "table_name"), recorder.context, id);
    recorder.write([table], opaque("purge", [], call.line), call.line);
    return NONE;
  },
  getSource: connector("source"),
  getSink: connector("sink"),
  // The connection's name stands in for its server, which the script does not hold.
  extract_jdbc_conf: (call) => {
    const url = text(`jdbc:connection://${show(argument(call, 0, "connection_name"))}`);
    return dict(
      ["url", "fullUrl"].map((key) => [key, url]),
      true,
    );
  },
  forEachBatch: (call, machine) => {
    const batch = frameValue(frameOf(argument(call, 0, "frame"), call.line));
    return machine.invoke(argument(call, 1, "batch_function"), callWith([batch, UNKNOWN], call.line));
  },
});

export function glueContextMethod(path: string): Handler | undefined {
  const [, verb, from] = /\b(create|write)_(?:sample_)?(?:dynamic|data)_frame[._]from_(\w+)$/.exec(path) ?? [];
  return GLUE_CONTEXT.get(verb ? `${verb}.${from}` : path.slice(path.lastIndexOf(".") + 1));
}

export const SOURCE_METHODS = byName<BuilderMethod>({
  "getFrame getSampleFrame": ({ slots }, { line }, { recorder }) =>
    frameValue(
      recorder.read(placesAt(slots.get("type"), optionsOf(slots, slots.get("options")), recorder.context), line),
    ),
});

export const SINK_METHODS = byName<BuilderMethod>({
  setFormat: setting("format"),
  setCatalogInfo: (self, call, { heap }) => {
    heap.set(self.slots, "catalogDatabase", argument(call, 0, "catalogDatabase"));
    heap.set(self.slots, "catalogTableName", argument(call, 1, "catalogTableName"));
    const catalogId = argument(call, 2, "catalogId");
    if (catalogId) heap.set(self.slots, "catalogId", catalogId);
    return self;
  },
  "writeFrame write writeDataFrame": ({ slots }, call, { recorder }) => {
    const options = optionsOf(slots, slots.get("options"), slots.get("connection_options"));
    const table = tableAt(
      options("catalogDatabase"),
      options("catalogTableName"),
      recorder.context,
      options("catalogId"),
    );
    const places = typeof table === "string" ? placesAt(options("type"), options, recorder.context) : [table];
    const frame = argument(call, 0, "dynamic_frame", "dynamic_frame_or_dfc", "data_frame");
    const details = { mode: "append", partitionBy: fixedTexts([options("partitionKeys")]) } as const;
    recorder.write(places, frameOf(frame, call.line), call.line, details);
    return frame ?? UNKNOWN;
  },
});
