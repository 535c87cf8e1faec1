import { type Dataset, datasetLabel } from "../../catalog/lineage.js";
import type { Frame, JobTrace, SensitiveStep, TraceContext, Unresolved, Write } from "../flow.js";
import { ColumnTracer, upstream } from "../flow-columns.js";
import type { Place } from "./datasets.js";
import { HOLE, Slots, type Value, type ValueOf } from "./value.js";

/** A hole, as it is put to the SQL parser. */
export const SQL_HOLE = "unglue_not_fixed";

export interface WriteDetails extends Pick<Write, "mode" | "partitionBy"> {
  readonly byPosition?: boolean;
}

export function opaque(operation: string, inputs: readonly Frame[], line: number, keepsColumns = false): Frame {
  return { kind: "opaque", inputs, operation, keepsColumns, line };
}

export function frameValue(frame: Frame, foreign = false): ValueOf<"frame"> {
  return { kind: "frame", frame, foreign };
}

/** A value that the script uses as a frame. */
export function frameOf(value: Value | undefined, line: number): Frame {
  if (value?.kind === "frame") return value.frame;
  const collection = value?.kind === "dict" ? [...value.slots.values()] : [];
  const inputs = collection.flatMap((member) => (member.kind === "frame" ? [member.frame] : []));
  return opaque(inputs.length > 0 ? "collection" : "untraced", inputs, line);
}

/** Gathers what a script does to the world outside it. */
export class Recorder {
  readonly columns: ColumnTracer;
  /** By name in lower case. Open once a view may exist that is not among them. */
  readonly views = new Slots();
  /** Holds the current `database` and `catalog`, and a key `foreign NAME` for each catalog that is not Glue's. */
  readonly session = new Slots();
  readonly sensitive: SensitiveStep[] = [];
  private readonly reads = new Map<string, Dataset>();
  private readonly writes: Write[] = [];
  private readonly gaps = new Map<string, Unresolved>();

  constructor(
    readonly context: TraceContext,
    private readonly spend: (steps: number) => void,
  ) {
    this.columns = new ColumnTracer((dataset) => context.columnsOf(dataset));
  }

  unresolved(line: number, what: string): void {
    this.gaps.set(`${line} ${what}`, { line, what });
  }

  /** Two unknown servers may differ, so such a name joins neither two jobs nor one job's read and write. */
  private settle(place: Place, role: "source" | "target"): Dataset | string {
    if (typeof place === "string" || place.kind !== "unhosted") return place;
    const job = encodeURIComponent(this.context.job);
    return { kind: "external", url: `${place.scheme}://job:${job}/${role}/${place.name}` };
  }

  read(
    places: readonly Place[],
    line: number,
    details: { format?: string; predicate?: string; tracked?: true } = {},
  ): Frame {
    const inputs = places.map((place): Frame => {
      const dataset = this.settle(place, "source");
      if (typeof dataset !== "string") {
        this.reads.set(datasetLabel(dataset), dataset);
        return { kind: "read", dataset, ...details, line };
      }
      this.unresolved(line, `a read of ${dataset}`);
      return opaque("unresolved read", [], line);
    });
    return inputs.length === 1 && inputs[0] ? inputs[0] : { kind: "union", inputs, byName: true, line };
  }

  /** The rows that this job has written to a place, or else those that it finds there. */
  rowsAt(place: Place, line: number): Frame {
    const dataset = this.settle(place, "target");
    const label = typeof dataset === "string" ? undefined : datasetLabel(dataset);
    const frames = this.writes.flatMap((write) => (datasetLabel(write.dataset) === label && write.frame) || []);
    return frames.length > 0 ? opaque("rename", frames, line, true) : this.read([place], line);
  }

  write(places: readonly Place[], frame: Frame, line: number, { byPosition, ...details }: WriteDetails = {}): void {
    const steps = upstream(frame);
    this.spend(steps.length);
    for (const place of places) {
      const dataset = this.settle(place, "target");
      if (typeof dataset === "string") {
        this.unresolved(line, `a write to ${dataset}`);
        continue;
      }
      if (steps.some((step) => step.kind === "opaque" && step.operation === "untraced")) {
        this.unresolved(line, "a write of rows whose origin is not traced");
      }
      const sources = steps.flatMap((step) => (step.kind === "read" ? [step.dataset] : []));
      const inputs = [...new Map(sources.map((source) => [datasetLabel(source), source])).values()];
      const columns = this.columns
        .pairs(frame, dataset, byPosition)
        .filter(({ from, to }) => ![HOLE, SQL_HOLE].some((hole) => from.column.includes(hole) || to.includes(hole)));
      this.spend(columns.length / 10);
      this.writes.push({ dataset, inputs, columns, line, ...details, frame });
    }
  }

  finish(): JobTrace {
    const identity = ({ dataset, inputs, columns, line }: Write): string =>
      JSON.stringify([dataset, inputs, columns, line]);
    return {
      reads: [...this.reads.values()],
      // Two turns of a loop can have one lineage and different rows.
      writes: this.context.audited
        ? this.writes
        : [...new Map(this.writes.map((write) => [identity(write), write])).values()],
      unresolved: [...this.gaps.values()].sort((left, right) => left.line - right.line),
      sensitive: this.sensitive,
    };
  }
}
