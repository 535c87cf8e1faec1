import { pino } from "pino";
import { loadSettings } from "../config/settings.js";
import { runDaemon } from "../daemon/daemon.js";
import type { Flags } from "./flags.js";
import { keepHeapTight } from "./heap.js";
import { stopSignal } from "./stop-signal.js";

export async function daemon(flags: Flags): Promise<void> {
  keepHeapTight();
  const format = {
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  const log = pino(format, process.stderr);
  const signal = stopSignal(() => log.info("stopping once the tables under way are done"));
  await runDaemon({
    settings: loadSettings(flags, process.env),
    env: process.env,
    log,
    signal,
    alwaysFull: flags.full === true,
  });
}
