import fc from "fast-check";
import { expect } from "vitest";
import { type Shard, shardLabel, shardOf } from "../../src/catalog/shard.js";
import { anyEdit, DATABASES, type Edit, editsOf, grants } from "../access/governed-estate.js";
import { mappingsOf, SCHEMAS, snapshotOf } from "../access/reading.js";
import { dataOf } from "../access/sights.js";
import { type Change, injections, Run } from "../access/story.js";
import { FaultyTarget, type Injection } from "../change/faulty-target.js";
import { contentsOf, get, grantsOf, tablesIn } from "../change/unity-contents.js";
import type { Entry } from "../servers/glue-estate.js";
import { interleave, type Stint } from "./baton.js";

/** All shards at once. */
interface Heat {
  readonly edits?: readonly Change[];
  /** With an edit, Glue changes just before the stint, so that the shards read different estates. */
  readonly stints?: readonly (Stint & { readonly edit?: Change })[];
  /** For each shard. */
  readonly faults?: readonly (readonly Injection[])[];
  /** How many passes each makes, so that a slow one can span two of another's. */
  readonly laps?: number;
  readonly full?: boolean;
  readonly settle?: boolean;
}

export interface Race {
  /** The N of `--shard I/N`. Only those with a database run: of three, a and b share one; of four, a and c; of five, none. */
  readonly count: number;
  readonly first: readonly Change[];
  readonly heats: readonly Heat[];
}

/** A table, a view over it and a view over that may each wait for the shard before, and so may revokes on the way down. */
const MAX_HEATS = 6;

/** With these, `grantAsOthers` gives outsiders each of the first three tables. A rename must carry that over. */
const BY_OUTSIDERS = [0, 16, 32];

export const shardFaults = fc.oneof(
  fc.constant([]),
  fc.array(fc.array(injections, { maxLength: 1 }), { maxLength: 3 }),
);

const racesOf = (first: fc.Arbitrary<Edit>, later: fc.Arbitrary<Edit>): fc.Arbitrary<Race> => {
  const stint = { who: fc.nat(5), calls: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 5, max: 24 })) };
  // All shards have the same mappings, so those change only between heats.
  const edit = fc.option(
    later.filter(({ edit }) => edit !== "remap"),
    { nil: undefined, freq: 2 },
  );
  const stints = (each: fc.Arbitrary<Stint>) => fc.array(each, { maxLength: 20, size: "max" });
  const heat = fc.record({
    edits: fc.array(later, { maxLength: 4 }),
    stints: fc.oneof(stints(fc.record(stint)), stints(fc.record({ ...stint, edit }))),
    faults: shardFaults,
    laps: fc.constantFrom(1, 2),
    full: fc.boolean(),
    settle: fc.boolean(),
  });
  return fc.noBias(
    fc.record({
      count: fc.constantFrom(3, 4, 5),
      first: fc
        .tuple(fc.array(editsOf("create"), { minLength: 2, maxLength: 3 }), fc.array(first, { maxLength: 8 }))
        .map((both) => both.flat()),
      heats: fc.array(heat, { minLength: 2, maxLength: 5 }),
    }),
  );
};

export const races = fc.oneof(
  racesOf(grants, anyEdit),
  racesOf(editsOf("view", "select"), editsOf("view", "view", "select", "revoke", "drop", "rename", "reshape")),
  racesOf(
    editsOf("select", "columns", "everyTable"),
    editsOf("rename", "rename", "select", "columns", "everyTable", "revoke", "create", "drop", "move", "addColumn"),
  ),
  racesOf(editsOf("everyTable", "select"), editsOf("rename", "rename", "select", "revoke")),
);

/** Plays a race, and throws at the first thing that goes wrong. */
export async function race({ count, first, heats }: Race): Promise<void> {
  const track = new Track(count);
  try {
    for (const edit of first) track.edit(edit);
    for (const heat of heats) {
      await track.heat(heat);
      if (heat.settle) await track.settle(heat);
    }
    await track.settle(heats[0]);
    await track.expectAsUnsharded();
  } catch (error) {
    if (error instanceof Error) error.message += `\n\n${track.run.log.join("\n")}`;
    throw error;
  } finally {
    await track.run.target.close();
  }
}

function ourGrants(unity: FaultyTarget["unity"], table: string): string[] {
  return grantsOf(unity, table).filter((grant) => !grant.startsWith("outsiders "));
}

class Track {
  readonly run: Run;
  readonly #shards: Shard[];
  readonly #source = {
    snapshot: () => {
      this.run.log.push("-- reads Glue");
      return snapshotOf(this.run.estate);
    },
  };
  /** The ids in Unity Catalog of the tables that Glue has not changed since the shards settled, by their data. */
  #untouched = new Map<string, { readonly id: string; readonly entry: string }>();

  constructor(count: number) {
    this.run = new Run({}, () => {});
    const indexes = new Set(DATABASES.map((name) => shardOf(name, count).index));
    this.#shards = [...indexes].map((index) => ({ index, count }));
  }

  edit(edit: Change): void {
    const { estate, target, log } = this.run;
    if (typeof edit === "function") edit(estate);
    else estate.apply(edit);
    target.mappings = mappingsOf(estate);
    log.push(`-- edited: ${estate.tables.map(({ id, label, folder }) => `${label} d${id}/${folder}`).join(", ")}`);
    for (const [data, { entry }] of this.#untouched) if (entry !== this.#entryOf(data)) this.#untouched.delete(data);
  }

  async heat({ edits = [], stints = [], faults = [], laps = 1, full }: Heat): Promise<void> {
    const { target, log } = this.run;
    for (const edit of edits) this.edit(edit);
    log.push(`-- heat ${JSON.stringify({ faults, laps, full })}`);
    const passes = this.#shards.map((shard, at) => async (pause: () => Promise<void>) => {
      for (let lap = 0; lap < laps; lap++) {
        const report = await target.syncShard(this.#source, shard, pause, faults[at], full);
        const outcomes = report?.objects
          .filter(({ name }) => name)
          .map(({ name, status, findings }) => `${name} ${status} ${findings.map(({ code }) => code)}`);
        log.push(`-- ends: ${outcomes?.join("; ") ?? "dead"}`);
      }
    });
    await this.run.watch((edited) =>
      interleave(passes, stints, (at, stint) => {
        if (stint?.edit) {
          this.edit(stint.edit);
          edited();
        }
        log.push(`-- shard ${shardLabel(this.#shards[at] as Shard)}`);
      }),
    );
    const ids = this.#tables().map(({ table_id }) => table_id);
    const dropped = [...this.#untouched].filter(([, { id }]) => !ids.includes(id));
    expect(dropped, "dropped, though Glue has them as they were").toEqual([]);
  }

  /** Until a heat writes nothing. Then a full one must not either, nor must an unsharded pass. */
  async settle({ stints = [] }: Heat = {}): Promise<void> {
    const { run } = this;
    const quiet = { stints: stints.map(({ who, calls }) => ({ who, calls })) };
    let heats = 0;
    do {
      expect(heats++, "heats until nothing is written").toBeLessThan(MAX_HEATS);
      await this.heat(quiet);
    } while (run.target.sent.length > 0);
    await this.heat({ ...quiet, full: true });
    expect(run.target.sent, "one more heat").toEqual([]);
    await run.settle();
    expect(run.target.sent, "left for an unsharded pass").toEqual([]);
    this.#expectUseFits();
    for (const n of BY_OUTSIDERS) run.grantAsOthers(n);
    this.#untouched = new Map(
      this.#tables().flatMap(({ table_id: id, storage_location }) => {
        const data = dataOf(storage_location) ?? "";
        const entry = this.#entryOf(data);
        return entry ? [[data, { id, entry }]] : [];
      }),
    );
  }

  /** What is blocked stands as an earlier pass left it, so only the rest can be compared with a fresh sync. */
  async expectAsUnsharded(): Promise<void> {
    const fresh = new FaultyTarget();
    fresh.mappings = this.run.target.mappings;
    try {
      const { objects = [] } = (await fresh.sync(this.#source)) ?? {};
      const blocked = objects.filter(({ status }) => status === "blocked").map(({ name }) => name);
      const seen = ({ unity }: FaultyTarget) =>
        SCHEMAS.flatMap((schema) =>
          Object.entries(contentsOf(unity, schema))
            .filter(([name]) => !blocked.includes(name.replace(/__raw$/, "")))
            .map(([name, contents]) => [name, contents, ourGrants(unity, `main.${schema}.${name}`)]),
        );
      expect(seen(this.run.target), "against a fresh, unsharded sync").toEqual(seen(fresh));
    } finally {
      await fresh.close();
    }
  }

  /** Whoever has a grant of ours has USE above it, and nobody else has. */
  #expectUseFits(): void {
    const { unity } = this.run.target;
    const due = this.#tables().flatMap(({ full_name, schema_name }) =>
      ourGrants(unity, full_name).flatMap((grant) =>
        ["main", `main.${schema_name}`].map((on) => `${grant.split(" ")[0]} ${on}`),
      ),
    );
    const held = ["catalog/main", ...SCHEMAS.map((schema) => `schema/main.${schema}`)].flatMap((path) =>
      (get(unity, `permissions/${path}`).privilege_assignments ?? []).map(
        ({ principal }: Entry) => `${principal} ${path.split("/")[1]}`,
      ),
    );
    expect(held.sort(), "who has USE").toEqual([...new Set(due)].sort());
  }

  #tables() {
    return SCHEMAS.flatMap((schema) => [...tablesIn(this.run.target.unity, schema).values()]);
  }

  #entryOf(data: string): string | undefined {
    return JSON.stringify(this.run.estate.tables.find(({ id }) => `d${id}` === data));
  }
}
