import { existsSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Fault } from "../catalog/fault.js";
import type { Progress } from "../catalog/progress.js";
import type { RestTransport } from "../catalog/wire.js";
import type { Environment, Settings } from "../config/settings.js";
import { findWorkspace, type Workspace } from "../config/workspace.js";
import { LeaseHeld } from "../state/lease.js";
import { StateStore } from "../state/store.js";
import type { UnityWire } from "../unity/unity-catalog.js";
import { purviewConnection } from "./purview-connection.js";

export const REHEARSAL = "rehearsal";

/** While a cutover has this turn, the lease is left to it. */
export const CUTOVER_TURN = "cutover";

/** Where one pass writes, and what it remembers of them. */
export interface Targets {
  readonly rehearsal: boolean;
  readonly unity: UnityWire;
  /** Undefined where Purview is off. */
  readonly purview: { readonly label: string; readonly rest: RestTransport } | undefined;
  readonly state: StateStore;
  /** Throws if this process may no longer write. */
  confirmLease(): Promise<void>;
}

export interface Surroundings {
  readonly settings: Settings;
  readonly env: Environment;
  readonly progress: Progress;
  /** Where it is given, a pass writes under this lease and leaves it held. */
  readonly tenure?: Tenure;
}

/** The lease, kept from pass to pass, and the state that it guards. It renews itself until it is released. */
export interface Tenure {
  readonly state: StateStore;
  /** Throws `LeaseLost` once another process has taken over. Then release this tenure, and ask for a new one. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

/** The key under which the state store keeps this target. */
export function targetOf(settings: Settings, env: Environment): string {
  return findWorkspace(settings, env)?.origin ?? REHEARSAL;
}

export function openToWrite({ settings, env }: Pick<Surroundings, "settings" | "env">): Promise<StateStore> {
  const target = targetOf(settings, env);
  return StateStore.open(settings.state, target, { readonly: false, leaseSeconds: settings.leaseSeconds });
}

/** It takes no lease, calls no service and needs no credentials. */
export async function withStateToRead<T>(
  { settings, env }: Pick<Surroundings, "settings" | "env">,
  work: (state: StateStore, target: string) => Promise<T>,
): Promise<T> {
  const target = targetOf(settings, env);
  const state = await StateStore.open(settings.state, target, { readonly: true });
  return work(state, target).finally(() => state.close());
}

/** Throws `LeaseHeld` while another process has the lease. It calls no service. */
export async function takeTenure({ settings, env }: Pick<Surroundings, "settings" | "env">): Promise<Tenure> {
  const state = await openToWrite({ settings, env });
  try {
    if (await state.isAnyonesTurn(CUTOVER_TURN))
      throw new LeaseHeld("A cutover is under way", "Wait for it to finish.");
    const lease = await state.lease(settings.shard);
    return { state, confirm: () => lease.confirm(), release: () => lease.release().finally(() => state.close()) };
  } catch (error) {
    await state.close();
    throw error;
  }
}

export function rehearsalPath({ state, rehearsalFolder }: Settings): string {
  const path = join(rehearsalFolder, "rehearsal.db");
  if (typeof state !== "string" || join(state) !== path) return path;
  throw new Fault(
    "The state file cannot be called rehearsal.db",
    "The rehearsal keeps that name for itself. Choose another.",
  );
}

/** Opens the targets and the state for the work, and closes them after it. To write takes the lease. */
export async function withTargets<T>(
  surroundings: Surroundings,
  mode: "read" | "write",
  work: (targets: Targets) => Promise<T>,
): Promise<T> {
  const { settings, env } = surroundings;
  const workspace = findWorkspace(settings, env);
  const readonly = mode === "read";
  const cleanups: (() => Promise<void>)[] = [];
  let tenure: Tenure | undefined;
  const confirmLease = async (): Promise<void> => {
    await tenure?.confirm();
    await tenure?.state.confirmTurns();
  };
  try {
    const real = workspace && (await connect(workspace, surroundings, confirmLease));
    if (real) cleanups.push(real.unity.close);
    tenure = readonly ? undefined : (surroundings.tenure ?? (await takeTenure(surroundings)));
    if (tenure && !surroundings.tenure) cleanups.push(tenure.release);
    await confirmLease();
    let state = tenure?.state ?? (await StateStore.open(settings.state, real?.unity.label ?? REHEARSAL, { readonly }));
    if (!tenure) cleanups.push(() => state.close());

    // Deleting rehearsal.db starts a new rehearsal. It does not mean that someone dropped every table.
    if (!real && !existsSync(rehearsalPath(settings))) {
      if (readonly) state = await state.close().then(() => StateStore.open(":memory:", REHEARSAL, { readonly }));
      else await state.inTurn("start", () => startRehearsal(rehearsalPath(settings), state));
    }
    const services = real ?? (await rehearse(rehearsalPath(settings), readonly, confirmLease));
    if (!real) cleanups.push(services.unity.close);
    return await work({ ...services, rehearsal: !real, state, confirmLease });
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

async function connect(
  workspace: Workspace,
  { settings, env, progress }: Surroundings,
  confirmLease: Targets["confirmLease"],
): Promise<Pick<Targets, "unity" | "purview">> {
  const { connectWorkspace } = await import("../unity/connect.js");
  const unity = connectWorkspace(workspace, env, settings.unity.retryDelay, progress, confirmLease);
  const connection = purviewConnection(settings, env);
  if (!connection) return { unity, purview: undefined };
  const { connectPurview } = await import("../purview/transport.js");
  const rest = connectPurview({ ...connection, beforeRequest: confirmLease });
  return { unity, purview: { label: new URL(connection.endpoint).origin, rest } };
}

async function startRehearsal(path: string, state: StateStore): Promise<void> {
  // Another shard may have started it meanwhile.
  if (existsSync(path)) return;
  await state.forgetTarget();
  (await import("../rehearsal/store.js")).openRehearsalStore(path, { readonly: false }).close();
}

async function rehearse(
  path: string,
  readonly: boolean,
  confirmLease: Targets["confirmLease"],
): Promise<Pick<Targets, "unity" | "purview">> {
  const [{ openRehearsalStore }, { UnityRehearsal }, { PurviewRehearsal }] = await Promise.all([
    import("../rehearsal/store.js"),
    import("../rehearsal/unity/rehearsal.js"),
    import("../rehearsal/purview/rehearsal.js"),
  ]);
  const store = openRehearsalStore(path, { readonly });
  const [unity, purview] = [new UnityRehearsal(store), new PurviewRehearsal(store)];
  // A real call yields to the event loop, which lets signals and timers through.
  const later = <R>(call: () => R): Promise<R> => setImmediate().then(confirmLease).then(call);
  return {
    unity: {
      label: REHEARSAL,
      rest: (request) => later(() => unity.handle(request)),
      execute: (sql) => later(() => unity.execute(sql)),
      send: (sql) => later(() => void unity.execute(sql)),
      close: async () => store.close(),
    },
    purview: { label: REHEARSAL, rest: (request) => later(() => purview.handle(request)) },
  };
}
