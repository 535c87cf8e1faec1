import type { Field } from "../../catalog/data-type.js";
import type { Node } from "../parse-tree.js";
import { literal } from "../quote.js";
import { refuse } from "../untranslatable.js";
import { Scope } from "./scope.js";
import type { SqlType } from "./sql-type.js";
import type { Value } from "./value.js";

/** A table or view that a query reads. */
export interface Table {
  /** `db.table`, as in Glue. */
  readonly label: string;
  /** Its name in Databricks SQL. */
  readonly sql: string;
  readonly columns: readonly Field[];
}

export interface Output {
  /** As the query calls it. Undefined for an expression with no alias. */
  readonly name?: string;
  /** As our SQL calls it: never missing, and never twice. */
  readonly alias: string;
  readonly type: SqlType;
  readonly sources: readonly string[];
}

/** A query in Spark SQL. */
export interface Query {
  readonly sql: string;
  readonly outputs: readonly Output[];
}

/** What holds for one whole translation. */
export interface Translator {
  /** Takes a name of one to three parts. It throws if there is no such table, or none that can be read. */
  table(path: readonly string[]): Table;
  /** The catalog and database of a name that gives none. */
  readonly home: readonly [string, string];
  /** Athena lets UNNEST give an array's rows whole, where Trino spreads them over columns. */
  readonly wholeRows: boolean;
  /** Times that are read from text must be in UTC, or the view fails. Their zone is then known wherever they go. */
  readonly utcOnly: boolean;
  /** The aliases given so far. No two relations share one, so that none can hide another. */
  readonly aliases: Set<string>;
  value(node: Node, env: Env): Value;
  query(node: Node, env: Env): Query;
}

interface Surroundings {
  readonly scope: Scope;
  readonly ctes: ReadonlyMap<string, Query>;
  readonly windows: ReadonlyMap<string, Node>;
  /** Gathers the sources of each column that is read. */
  readonly sources: Set<string>;
  /** Inside `try`: how many operations so far can fail. */
  readonly attempt: { failures: number } | undefined;
  readonly lambdas: number;
  /** Of a condition that only needs to be true or not: the predicates that it joins, and whether NOT turns each round. */
  readonly filters?: ReadonlyMap<Node, boolean>;
  readonly inOuterJoin?: boolean;
  /** Where `random()` may stand: the variables that hold its values so far. */
  readonly draws?: string[];
}

/** Where in a query an expression stands. */
export class Env {
  constructor(
    readonly translator: Translator,
    readonly here: Surroundings = {
      scope: new Scope(),
      ctes: new Map(),
      windows: new Map(),
      sources: new Set(),
      attempt: undefined,
      lambdas: 0,
    },
  ) {}

  with(changes: Partial<Surroundings>): Env {
    return new Env(this.translator, { ...this.here, ...changes });
  }

  /** With these columns in front of those already in scope. */
  over(columns: Scope["columns"]): Env {
    return this.with({ scope: new Scope(columns, this.here.scope) });
  }

  value(node: Node): Value {
    return this.translator.value(node, this);
  }

  /** An error in a subquery is beyond the reach of a `try` around it. */
  query(node: Node): Query {
    return this.translator.query(node, this.with({ attempt: undefined, windows: new Map(), inOuterJoin: false }));
  }

  alias(wanted: string): string {
    const { aliases } = this.translator;
    let alias = wanted;
    for (let n = 2; aliases.has(alias); n++) alias = `${wanted}_${n}`;
    aliases.add(alias);
    return alias;
  }

  /**
   * What to give where Athena fails: an error too, whatever the warehouse's ANSI setting, or inside `try` a NULL.
   * Spark's optimiser may evaluate an expression for rows that Athena would not, so use it only on a bad value.
   */
  failure(why: string): string {
    if (!this.here.attempt) return `raise_error(${literal(why)})`;
    this.here.attempt.failures++;
    return "NULL";
  }

  /** For SQL that gives NULL where Athena fails, and otherwise only if one of its inputs is NULL. */
  checked(sql: string, inputs: readonly Value[], why: string): string {
    const failure = this.failure(why);
    if (this.here.attempt) return sql;
    const given = inputs.filter(({ constant }) => constant === undefined).map((input) => `${input.sql} IS NOT NULL`);
    return `coalesce(${sql}, ${given.length > 0 ? `CASE WHEN ${given.join(" AND ")} THEN ${failure} END` : failure})`;
  }

  /** Inside `try`, a failure travels outward as a NULL. This refuses one that a construct would turn into a value. */
  keepingNulls<T>(construct: string, work: () => T): T {
    const before = this.here.attempt?.failures;
    const result = work();
    if (this.here.attempt?.failures !== before) {
      refuse(`try() has no faithful translation where an error could arise inside ${construct}`);
    }
    return result;
  }
}
