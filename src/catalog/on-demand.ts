type Readers<Seed, Members> = { readonly [Name in keyof Members]: (seed: Seed) => Members[Name] };

/**
 * Gives a function that adds members to an object, each worked out from a seed whenever it is read. To its readers the
 * object is plain data, and spreading it or writing it as JSON reads them all. So an estate can be one list of objects
 * while only their names are in memory. Two readings give equal values, and the same one unless another object's came between.
 */
export function onDemand<Seed, Members>(
  readers: Readers<Seed, Members> & Record<string, (seed: Seed) => unknown>,
): <Kept extends object>(kept: Kept, seed: Seed) => Kept & Members {
  // With a symbol of its own, each kind of object keeps a compact layout in V8, even where two have the same names.
  const SEED = Symbol("seed");
  const accessors = Object.entries<(seed: Seed) => unknown>(readers).map(([name, reader]) => {
    const read = latest(reader);
    // All objects share these functions, which therefore cost them no memory.
    function get(this: { [SEED]: Seed }): unknown {
      return read(this[SEED]);
    }
    return { name, descriptor: { get, enumerable: true } };
  });
  return <Kept extends object>(kept: Kept, seed: Seed) => {
    Object.defineProperty(kept, SEED, { value: seed });
    for (const { name, descriptor } of accessors) Object.defineProperty(kept, name, descriptor);
    return kept as Kept & Members;
  };
}

/** Likewise, for members that are made together. `make` must give the same names for every seed. */
export function allOnDemand<Seed, Members extends object>(
  make: (seed: Seed) => Members,
): <Kept extends object>(kept: Kept, seed: Seed) => Kept & Members {
  const made = latest(make);
  const readersLike = (sample: Members): Readers<Seed, Members> => {
    const names = Object.keys(sample) as (keyof Members)[];
    return Object.fromEntries(names.map((name) => [name, (seed: Seed) => made(seed)[name]])) as Readers<Seed, Members>;
  };
  let add: ReturnType<typeof onDemand<Seed, Members>> | undefined;
  return (kept, seed) => {
    add ??= onDemand(readersLike(made(seed)));
    return add(kept, seed);
  };
}

/** As `{ ...object, ...changes }`, but what is on demand stays so. */
export function amended<T extends object>(object: T, changes: Partial<T>): T {
  const copy: Record<PropertyKey, unknown> = {};
  for (const key of Reflect.ownKeys(object)) {
    const member = Object.getOwnPropertyDescriptor(Object.hasOwn(changes, key) ? changes : object, key) ?? {};
    if (member.writable) copy[key] = member.value;
    else Object.defineProperty(copy, key, member);
  }
  return Object.assign(copy, changes) as T;
}

/** Remembers only the last answer, so that the others die young and cost the collector nothing. */
function latest<Seed, Value>(work: (seed: Seed) => Value): (seed: Seed) => Value {
  let last: { seed: Seed; value: Value } | undefined;
  return (seed) => {
    if (!last || last.seed !== seed) last = { seed, value: work(seed) };
    return last.value;
  };
}
