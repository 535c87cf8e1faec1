import { EVERYTHING } from "../../src/catalog/glob.js";
import { HAZARD_NAMES } from "../../src/catalog/hazard.js";
import { type SourceName, sourceKey } from "../../src/catalog/name.js";
import { silentProgress } from "../../src/catalog/progress.js";
import type { Shard } from "../../src/catalog/shard.js";
import type { Snapshot } from "../../src/catalog/source.js";
import type { Stage } from "../../src/catalog/stage.js";
import { SqlError } from "../../src/catalog/wire.js";
import { loadMappings } from "../../src/config/mappings.js";
import { settingsSchema } from "../../src/config/settings-schema.js";
import { openRehearsalStore } from "../../src/rehearsal/store.js";
import { UnityRehearsal } from "../../src/rehearsal/unity/rehearsal.js";
import type { Report } from "../../src/report/report.js";
import { StateStore } from "../../src/state/store.js";
import { cutoverPass } from "../../src/sync/cutover.js";
import { hintedPass } from "../../src/sync/hinted-pass.js";
import { keysOnRecord } from "../../src/sync/live-snapshot.js";
import { planPass, syncPass } from "../../src/sync/pass.js";
import type { Pass } from "../../src/sync/pass-context.js";
import { Interruption } from "../../src/unity/trouble.js";
import { UnityCatalog } from "../../src/unity/unity-catalog.js";
import { LAKE } from "../acceptance/world.js";

export interface Injection {
  /** Counted in half calls: an even number is before a call takes effect, and an odd one after. */
  readonly at: number;
  /** Whether REST calls and writes to the state count too, or only statements. */
  readonly anyCall: boolean;
  readonly fault: (typeof FAULTS)[number];
}

/** `stop` is the first signal, which lets the objects under way finish. */
export const FAULTS = ["death", "reset", "refusal", "stop"] as const;

interface Source {
  snapshot(): Snapshot;
}

/** Awaited before each call to the target and to the records, so that another pass can come between. */
type Pause = () => Promise<void>;

function pausing<T extends object>(object: T, pause: Pause, methods: readonly (keyof T)[]): T {
  const paused = methods.map((name) => [
    name,
    (...values: unknown[]) => pause().then(() => Reflect.apply(object[name] as () => unknown, object, values)),
  ]);
  return Object.assign(Object.create(object), Object.fromEntries(paused));
}

function onlyNamed(snapshot: Snapshot, names: readonly SourceName[]): Snapshot {
  const keys = names.map(sourceKey);
  const items = snapshot.databases.items.flatMap((database) => {
    const items = database.tables.items.filter((table) => keys.includes(sourceKey(table)));
    return items.length > 0 ? { ...database, tables: { items, whole: false } } : [];
  });
  return { ...snapshot, databases: { items, whole: false } };
}

class Death extends Error {}

function ifKilled(injections: readonly Injection[]): (error: Error) => undefined {
  return (error) => {
    if (!(error instanceof Death || (injections.length > 0 && error.name === "Fault"))) throw error;
  };
}

const SETTINGS = {
  ...settingsSchema.parse({ unity: { concurrency: 2 }, policy: { deletes: "drop", allow: HAZARD_NAMES } }),
  rehearse: true,
};
export const MAPPINGS = { ...loadMappings(undefined), locations: new Map([["s3://lake", LAKE]]) };

/** Runs whole passes in this process, so that a fault can be put at any call, thousands of times a minute. */
export class FaultyTarget {
  readonly #store = openRehearsalStore(":memory:", { readonly: false });
  readonly unity = new UnityRehearsal(this.#store);
  /** The statements of the last pass that took effect. */
  sent: string[] = [];
  faultsMet = 0;
  policy = SETTINGS.policy;
  scope = EVERYTHING;
  shard: Shard | undefined;
  mappings: Pass["mappings"] = MAPPINGS;
  afterStatement = (): void => {};
  #state = StateStore.open(":memory:", "model", { readonly: false });

  /** Undefined if the process died. */
  async sync(estate: Source, injections: readonly Injection[] = [], full = false): Promise<Report | undefined> {
    this.sent = [];
    const pass = { ...(await this.#pass(injections, full)), snapshot: estate.snapshot() };
    return syncPass(pass, await pass.targets.state.history.startRun()).catch(ifKilled(injections));
  }

  /** The pass that events about these tables set off. */
  async hinted(estate: Source, hints: readonly SourceName[], injections: readonly Injection[] = []): Promise<void> {
    this.sent = [];
    const readNamed = async (names: readonly SourceName[]) => onlyNamed(estate.snapshot(), names);
    await hintedPass(hints, await this.#pass(injections, false), readNamed).catch(ifKilled(injections));
  }

  /** A shard's pass over live Glue, beside others. It makes one call at a time, so the pauses alone decide their order. */
  async syncShard(
    estate: Source,
    shard: Shard,
    pause: Pause,
    injections: readonly Injection[] = [],
    full = false,
  ): Promise<Report | undefined> {
    const { settings, targets, ...rest } = await this.#pass(injections, full);
    const applied = pausing(targets.state.applied, pause, ["allAs", "some", "get", "write", "amend"]);
    const inTurn: StateStore["inTurn"] = async (what, work, signal) => {
      while (await targets.state.isAnyonesTurn(what)) await pause();
      return targets.state.inTurn(what, work, signal);
    };
    const state: StateStore = Object.assign(pausing(targets.state, pause, ["isAnyonesTurn"]), { applied, inTurn });
    const wire = pausing(targets.unity, pause, ["rest", "execute", "send"]);
    const unity = { ...settings.unity, concurrency: 1 };
    const knownBefore = await keysOnRecord({ ...targets, state });
    await pause();
    const pass: Pass = {
      ...rest,
      knownBefore,
      snapshot: estate.snapshot(),
      mappings: this.mappings,
      settings: { ...settings, unity, shard },
      targets: { ...targets, state, unity: wire },
      unity: new UnityCatalog(wire, unity),
    };
    return syncPass(pass, await state.history.startRun()).catch(ifKilled(injections));
  }

  async cutover(
    estate: Source,
    glob: string,
    to: Stage,
    injections: readonly Injection[] = [],
  ): Promise<Report | undefined> {
    this.sent = [];
    const pass = { ...(await this.#pass(injections, false)), snapshot: estate.snapshot() };
    return cutoverPass({ glob, to, preview: false }, pass).catch(ifKilled(injections));
  }

  async plan(estate: Source): Promise<Report> {
    this.sent = [];
    return planPass({ ...(await this.#pass([], true)), snapshot: estate.snapshot() });
  }

  async loseState(): Promise<void> {
    await (await this.#state).close();
    this.#state = StateStore.open(":memory:", "model", { readonly: false });
  }

  async close(): Promise<void> {
    await (await this.#state).close();
    this.#store.close();
  }

  async #pass(injections: readonly Injection[], full: boolean): Promise<Omit<Pass, "snapshot">> {
    const ticks = { any: 0, statements: 0 };
    const stop = new AbortController();
    let dead = false;
    const tick = (kind: "rest" | "sql" | "state", before: boolean): void => {
      const due = injections.find(({ at, anyCall }) =>
        anyCall ? at === ticks.any : kind === "sql" && at === ticks.statements,
      );
      ticks.any++;
      if (kind === "sql") ticks.statements++;
      this.faultsMet += Number(Boolean(due) && !dead);
      dead ||= due?.fault === "death";
      if (dead) throw new Death();
      if (due?.fault === "stop") stop.abort();
      if (!due || due.fault === "stop" || kind === "state") return;
      throw due.fault === "refusal" && before
        ? new SqlError("[PERMISSION_DENIED] No.")
        : new Interruption("ECONNRESET");
    };
    const call = async <T>(kind: "rest" | "sql" | "state", work: () => T): Promise<T> => {
      tick(kind, true);
      const result = work();
      tick(kind, false);
      return result;
    };
    const execute = (sql: string) => {
      const rows = this.unity.execute(sql);
      if (!/^(SHOW|DESCRIBE)/.test(sql)) this.sent.push(sql);
      this.afterStatement();
      return rows;
    };
    const wire: Pass["targets"]["unity"] = {
      label: "model",
      rest: (request) => call("rest", () => this.unity.handle(request)),
      execute: (sql) => call("sql", () => execute(sql)),
      send: (sql) => call("sql", () => void execute(sql)),
      close: async () => {},
    };
    const unity = { ...SETTINGS.unity, retryDelay: 0 };
    const confirmLease = () => call("state", () => {});
    return {
      full,
      retry: true,
      signal: stop.signal,
      settings: { ...SETTINGS, unity, policy: this.policy, scope: this.scope, shard: this.shard },
      mappings: this.mappings,
      targets: { rehearsal: true, unity: wire, purview: undefined, state: await this.#state, confirmLease },
      unity: new UnityCatalog(wire, unity),
      progress: silentProgress,
    };
  }
}
