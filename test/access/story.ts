import fc from "fast-check";
import { expect } from "vitest";
import type { Finding } from "../../src/catalog/finding.js";
import { coversTable, EVERYTHING, type Scope } from "../../src/catalog/glob.js";
import { parseSourceKey } from "../../src/catalog/name.js";
import { type Shard, shardOf } from "../../src/catalog/shard.js";
import type { Report } from "../../src/report/report.js";
import { statementsOf } from "../acceptance/world.js";
import { FAULTS, FaultyTarget, type Injection } from "../change/faulty-target.js";
import { anyEdit, DATABASES, type Edit, editsOf, GovernedEstate, grants, type Table } from "./governed-estate.js";
import { mappingsOf, SCHEMAS, snapshotOf, type Unread } from "./reading.js";
import { dataOf, formationSights, membersOf, type Sights, subjectOf, unitySights } from "./sights.js";
import { UnityRights } from "./unity.js";

export type Change = Edit | ((estate: GovernedEstate) => void);

export interface Round {
  readonly edits: readonly Change[];
  readonly faults?: readonly Injection[];
  readonly full?: boolean;
  readonly unread?: Unread;
  readonly scope?: Scope;
  readonly shard?: Shard;
  /** For a hinted pass: whether an event comes, for each of Glue's tables and views in turn. */
  readonly events?: readonly boolean[];
  readonly next?: "nothing" | "settle" | "others-grant" | "lose-state";
  readonly n?: number;
}

export interface Story {
  readonly tables: readonly Change[];
  readonly policy: readonly Change[];
  /** Orphans are kept, and every hazard but mass-removal holds its change back. */
  readonly cautious?: boolean;
  readonly rounds: readonly Round[];
  /** What follows a last loss of the state. Grants that were revoked meanwhile stay, so only widening is judged. */
  readonly afterLoss?: readonly Round[];
}

export const injections = fc
  .record({ at: fc.nat(119), anyCall: fc.boolean(), fault: fc.constantFrom(...FAULTS) })
  .map((each) => (each.anyCall ? each : { ...each, at: each.at % 24 }));

const rounds = (edits: fc.Arbitrary<Edit>): fc.Arbitrary<Round> =>
  fc.record({
    edits: fc.array(edits, { maxLength: 6 }),
    faults: fc.array(injections, { maxLength: 3 }),
    full: fc.boolean(),
    unread: fc.constantFrom(undefined, undefined, undefined, undefined, undefined, "all", "some", "tags", "filters"),
    next: fc.constantFrom("nothing", "nothing", "nothing", "nothing", "settle", "settle", "others-grant", "lose-state"),
    n: fc.nat(59),
  });

const storiesOf = (first: fc.Arbitrary<Edit>, later: fc.Arbitrary<Edit>): fc.Arbitrary<Story> =>
  fc.record({
    tables: fc.array(editsOf("create"), { minLength: 1, maxLength: 3 }),
    policy: fc.noBias(fc.array(first, { maxLength: 10, size: "max" })),
    cautious: fc.boolean(),
    rounds: fc.array(rounds(later), { maxLength: 6 }),
  });

/** Each of the narrow kinds dwells on what the wide one seldom brings together. */
export const stories = fc.oneof(
  storiesOf(grants, anyEdit),
  storiesOf(grants, anyEdit),
  storiesOf(
    editsOf("view", "sharedView", "select"),
    editsOf("view", "view", "view", "select", "revoke", "drop", "rename", "reshape", "dropColumn"),
  ),
  storiesOf(
    editsOf("write", "writer", "sharedView"),
    editsOf("write", "writer", "sharedView", "select", "revoke", "columns", "rename"),
  ),
  storiesOf(
    editsOf("columns", "filter", "filter", "select"),
    editsOf("columns", "filter", "revoke", "addColumn", "dropColumn", "retype", "reshape", "move", "rename"),
  ),
);

/**
 * Glue and Lake Formation move on while the state is lost. Only principals.yaml tells whose grants may be ours, so it stays.
 */
export const lossStories = stories
  .filter(({ rounds }) => rounds.length > 1)
  .map((story): Story => {
    const afterLoss = story.rounds.slice(1, 5).map((round) => ({
      ...round,
      edits: round.edits.filter((each) => (each as Edit).edit !== "remap"),
    }));
    return { ...story, rounds: story.rounds.slice(0, 1), afterLoss };
  });

const globs = fc.constantFrom("a.*", "b.*", "c.*", "*.t0", "*.t1", "*.t2", "*.t*", "a.v0", "c.v1", "*.v*");
const parts = fc.oneof(
  fc.constant({}),
  globs.map((glob) => ({ scope: { include: [glob], exclude: [] } })),
  globs.map((glob) => ({ scope: { include: ["*"], exclude: [glob] } })),
  // Of three shards, one has the databases that share a schema. Of four, each has one of them.
  fc
    .tuple(fc.constantFrom(...DATABASES), fc.constantFrom(3, 4))
    .map(([database, count]) => ({ shard: shardOf(database, count) })),
);

/** Most passes have only a part of the estate, and few are followed by a whole one. */
export const narrowStories = fc
  .tuple(stories, fc.array(parts, { minLength: 6, maxLength: 6 }))
  .map(
    ([story, parts]): Story => ({ ...story, rounds: story.rounds.map((round, at) => ({ ...round, ...parts[at] })) }),
  );

const events = fc.oneof(fc.constant([true]), fc.array(fc.boolean(), { minLength: 2, maxLength: 5 }));

/** After the first, most passes are set off by events, some of which are lost. */
export const hintedStories = fc
  .tuple(
    stories.filter(({ rounds }) => rounds.length > 1),
    fc.array(fc.option(events, { nil: undefined }), { minLength: 6, maxLength: 6 }),
  )
  .map(
    ([story, events]): Story => ({
      ...story,
      rounds: story.rounds.map((round, at) => (at === 0 ? round : { ...round, events: events[at] })),
    }),
  );

const LANDMARKS = {
  mask: /\bMASK `/,
  "row filter": /\bROW FILTER `/,
  revoke: /^REVOKE SELECT/,
  modify: /^GRANT .*MODIFY/,
  "raw table": /^CREATE .*__raw`/,
  view: /^GRANT SELECT ON TABLE \S+`v\d`/,
};

/** Plays a story, and throws at the first moment at which access is wrong. */
export async function tell(story: Story, meet: (what: string) => void = () => {}): Promise<void> {
  const run = new Run(story, meet);
  const apply = (edit: Change) => (typeof edit === "function" ? edit(run.estate) : run.estate.apply(edit));
  try {
    for (const edit of [...story.tables, ...story.policy]) apply(edit);
    for (const round of story.rounds) {
      for (const edit of round.edits) apply(edit);
      await run.pass(round);
      if (round.next && round.next !== "nothing") await run.settle();
      if (round.next === "others-grant") run.grantAsOthers(round.n ?? 0);
      if (round.next === "lose-state") await run.loseState();
    }
    await run.settle();
    await run.expectNothingToDo();
    if (story.afterLoss) await run.forget();
    for (const round of story.afterLoss ?? []) {
      for (const edit of round.edits) apply(edit);
      await run.pass(round);
    }
  } catch (error) {
    if (error instanceof Error) error.message += `\n\n${run.log.join("\n")}`;
    throw error;
  } finally {
    await run.target.close();
  }
}

export class Run {
  readonly estate = new GovernedEstate();
  readonly target = new FaultyTarget();
  readonly log: string[] = [];
  /** Grants made by hand, each on a table's data or on a schema. */
  #others: { principal: string; privilege: string; on: string }[] = [];
  /** Starts of lines that those grants answer for. */
  readonly #excused: string[] = [];
  readonly #meet: (what: string) => void;
  readonly #dropped = new Set<string>();
  #settled: Table[] = [];

  constructor({ cautious }: Pick<Story, "cautious">, meet: (what: string) => void) {
    this.#meet = meet;
    const allow = this.target.policy.allow.filter((hazard) => hazard !== "unclaimed-grants");
    this.target.policy = { ...this.target.policy, allow };
    if (cautious) this.target.policy = { ...this.target.policy, deletes: "keep", allow: ["mass-removal"] };
  }

  async pass(round: Omit<Round, "edits">): Promise<Report | undefined> {
    const { faults = [], full = false, unread, scope, shard, events } = round;
    const { target } = this;
    const partial = Boolean(unread || scope);
    this.log.push(`-- pass ${JSON.stringify({ faults, full, unread, scope, shard, events })}`);
    target.mappings = mappingsOf(this.estate);
    target.scope = scope ?? EVERYTHING;
    target.shard = shard;
    const source = { snapshot: () => snapshotOf(this.estate, unread, scope) };
    if (events) {
      const all = this.estate.entries().map(({ DatabaseName, Name }) => ({ database: DatabaseName, name: Name }));
      const hints = all.filter((_, at) => events[at % events.length]);
      await this.watch(() => target.hinted(source, hints, faults), partial);
      if (target.sent.length > 0) this.#meet("hinted change");
      return undefined;
    }
    const report = await this.watch(() => target.sync(source, faults, full), partial);
    if (scope) this.#settled = this.#settled.filter((table) => !this.#hasLeft(scope, table));
    if (!partial && !shard && report && !report.summary.failed) this.#dropped.clear();
    return report;
  }

  /** Judges access after each statement of the work, which calls `edited` whenever it has changed the estate. */
  async watch<T>(work: (edited: () => void) => Promise<T>, partial = false): Promise<T> {
    let sights = this.#sights();
    // What is not read revokes nothing, so such a pass may bring back what only a drop took away.
    const allowed = new Set([...formationSights(this.estate, "any"), ...sights, ...(partial ? this.#dropped : [])]);
    const { target } = this;
    const faultsBefore = target.faultsMet;
    // Kept for later: the pass would take an error thrown at it for a failed statement.
    let widened: unknown;
    let judged = 0;
    target.sent = [];
    // A table that has left Glue may be dropped with all that hangs on it, though it comes back later.
    this.#others = this.#others.filter(
      ({ on }) => on.includes(".") || this.estate.tables.some(({ id }) => `d${id}` === on),
    );
    target.afterStatement = () => {
      const sql = target.sent[judged];
      if (sql === undefined || widened) return;
      judged++;
      this.log.push(sql.replace(/\s+/g, " "));
      for (const [what, pattern] of Object.entries(LANDMARKS)) if (pattern.test(sql)) this.#meet(what);
      try {
        if (/^DROP (TABLE|VIEW)/.test(sql)) for (const line of sights) this.#dropped.add(line);
        sights = this.#sights();
        for (const line of sights) this.#dropped.delete(line);
        expect(this.#beyond(allowed, sights), "wider after the last statement").toEqual([]);
      } catch (error) {
        widened = error;
      }
    };
    const result = await work(() => {
      for (const line of [...formationSights(this.estate, "any"), ...this.#sights()]) allowed.add(line);
    });
    if (widened) throw widened;
    if (target.faultsMet > faultsBefore) this.#meet("fault");
    return result;
  }

  async settle(): Promise<void> {
    const { objects = [], findings: ofPass = [] } = (await this.pass({})) ?? {};
    this.log.push(
      ...objects.map(({ name, status, findings }) => `-- ${name} ${status} ${findings.map((each) => each.code)}`),
    );
    expect(objects.filter(({ status }) => status === "failed").map(({ findings }) => findings)).toEqual([]);
    const [formation, unity] = [formationSights(this.estate, "listed"), this.#sights()];
    expect(this.#beyond(formationSights(this.estate, "any")), "wider after a clean pass").toEqual([]);
    for (const entry of this.estate.entries()) {
      const { status, findings = [] } = objects.find(({ name }) => name === entry.Name) ?? {};
      if (findings.some(({ code }) => code === "grant-withheld" || code === "iam-decides")) this.#meet("withheld");
      else if (status === "in-sync" || status === "applied") {
        const due = [...formation].filter((line) => line.includes(` ${subjectOf(entry)} `));
        const shutOut = this.#shutOut(entry.Name, ofPass);
        if (shutOut.length > 0) this.#meet("withheld");
        const missing = due.filter((line) => !unity.has(line) && !shutOut.some((user) => line.startsWith(`${user} `)));
        expect(missing, "missing, with nothing said to be withheld").toEqual([]);
        const { row_filter, columns = [] } = this.#relationOf(subjectOf(entry)) ?? {};
        if (due.length > 0) this.#meet("equal");
        if (row_filter || columns.some((column: object) => "mask" in column)) this.#meet("equal in part");
      }
    }
    this.#expectOthersKept();
    this.#settled = structuredClone(this.estate.tables);
    // A limited grant is judged by the types that a Delta table had before the pass.
    const applied = objects.filter(({ status }) => status === "applied").flatMap(({ findings }) => findings);
    if (applied.some(({ message }) => message.includes("is not the Delta log's"))) await this.settle();
  }

  async expectNothingToDo(): Promise<void> {
    const plan = await this.target.plan({ snapshot: () => snapshotOf(this.estate) });
    expect(statementsOf(plan.objects), "a second plan").toEqual([]);
  }

  async forget(): Promise<void> {
    this.log.push("-- the state is lost");
    await this.target.loseState();
  }

  async loseState(): Promise<void> {
    const { objects } = await this.target.plan({ snapshot: () => snapshotOf(this.estate) });
    const retyped = objects.some(
      ({ read, findings }) => read === "decoded" && findings.some(({ message }) => message.includes("narrow-type")),
    );
    // Only the state told that the tag of a dropped column was ours.
    const untagged = objects.some(({ findings }) =>
      findings.some(({ message }) => message.includes("may have hidden")),
    );
    await this.forget();
    await this.settle();
    // Unlike Unity Catalog, the rehearsal does not know the types of a view's columns. Only the state held that one back.
    if (!retyped && !untagged) expect(this.target.sent).toEqual([]);
    // Where Lake Formation gives the same, nothing tells their grant from ours any more.
    this.#others = this.#others.filter(({ principal, privilege }) => principal !== "g0" || privilege !== "SELECT");
  }

  grantAsOthers(n: number): void {
    const data = `d${this.estate.tables[n % 3]?.id}`;
    const relation = this.#relationOf(data);
    if (!relation) return;
    const principal = n % 4 ? "g0" : "outsiders";
    const schema = `main.${relation.schema_name}`;
    const [privilege, kind, name] =
      n % 5 < 3 ? ["SELECT", "TABLE", relation.full_name] : ["USE_SCHEMA", "SCHEMA", schema];
    if (this.#unity().privileges(principal, name).includes(privilege)) return;
    const sql = `GRANT ${privilege.replace("_", " ")} ON ${kind} ${name} TO ${principal}`;
    this.log.push(`-- by hand: ${sql}`);
    this.target.unity.execute(sql);
    this.#others.push({ principal, privilege, on: kind === "TABLE" ? data : name });
    if (kind === "TABLE") this.#excused.push(...membersOf(principal).map((user) => `${user.name} ${data} sees`));
  }

  /** The users whose grant on this table or view lacks only a USE that the pass says it withheld. */
  #shutOut(name: string, findings: readonly Finding[]): string[] {
    const unity = this.#unity();
    const relation = [...unity.relations.values()].find((each) => each.name === name);
    if (!relation) return [];
    const schema = `main.${relation.schema_name}`;
    const holds = (principal: string, privilege: string, on: string) =>
      unity.privileges(principal, on).includes(privilege);
    return findings
      .filter(({ code }) => code === "grant-withheld")
      .flatMap(({ message }) => [...message.matchAll(/(\S+) has \w+ on (\w+\.\w+)/g)])
      .map(([, principal = "", schema]) => ({ principal, schema }))
      .filter(({ principal }) => holds(principal, "SELECT", relation.full_name))
      .filter(
        (woken) =>
          !holds(woken.principal, "USE_CATALOG", "main") ||
          (woken.schema === schema && !holds(woken.principal, "USE_SCHEMA", schema)),
      )
      .flatMap(({ principal }) => membersOf(principal).map((user) => user.name));
  }

  /** A table that Glue renames out of a pass's scope counts as gone. */
  #hasLeft(scope: Scope, { id, label }: Table): boolean {
    const now = this.estate.tables.find((table) => table.id === id)?.label ?? label;
    return now !== label && !coversTable(scope, parseSourceKey(now));
  }

  #expectOthersKept(): void {
    // A table with both a new name and a new path is, for all that Glue shows, another table.
    const isRecognisable = ({ id, label, folder }: Table) =>
      this.#settled.some((last) => last.id === id && (last.label === label || last.folder === folder));
    const lasts = (on: string) =>
      on.includes(".") || this.estate.tables.some((table) => `d${table.id}` === on && isRecognisable(table));
    this.#others = this.#others.filter(({ on }) => lasts(on));
    if (this.#others.length > 0) this.#meet("others' grant");
    expect(
      this.#others.filter((grant) => !this.#holds(grant)),
      "others' grants that are gone",
    ).toEqual([]);
  }

  #holds({ principal, privilege, on }: { principal: string; privilege: string; on: string }): boolean {
    const unity = this.#unity();
    const holders = [...unity.relations.values()].filter(
      (each) => dataOf(unity.sourceOf(each)?.table.storage_location) === on,
    );
    const names = on.includes(".") ? [on] : holders.map(({ full_name }) => full_name);
    return names.some((name) => unity.privileges(principal, name).includes(privilege));
  }

  #relationOf(data: string) {
    const name = this.estate.tables.find(({ id }) => `d${id}` === data)?.label.split(".")[1];
    return [...this.#unity().relations.values()].find((relation) => relation.name === name);
  }

  #beyond(allowed: Sights, sights = this.#sights()): string[] {
    return [...sights].filter((line) => !allowed.has(line) && !this.#excused.some((start) => line.startsWith(start)));
  }

  #sights(): Sights {
    return unitySights(this.#unity(), this.estate);
  }

  #unity(): UnityRights {
    return new UnityRights(this.target.unity, SCHEMAS);
  }
}
