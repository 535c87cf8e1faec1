import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import type { Entry } from "../test/servers/glue-estate.js";
import { NODE_OPTIONS, type Place, UNGLUE } from "./process.js";

const VITALS = fileURLToPath(new URL("vitals.cjs", import.meta.url));

export interface Vitals {
  readonly heapUsed: number;
  readonly rss: number;
  readonly peakRss: number;
  /** The longest time for which it could answer nothing, since it was last asked. */
  readonly stallSeconds: number;
  readonly handles: number;
  readonly files: number;
}

export interface DaemonProcess {
  /** The next log entry with this message. An error on the way ends the benchmark. */
  next(msg: string): Promise<Entry>;
  vitals(): Promise<Vitals>;
  stop(): Promise<void>;
}

export function startDaemonProcess({ cwd, env }: Place): DaemonProcess {
  const child = spawn(process.execPath, ["--expose-gc", "--require", VITALS, UNGLUE, "daemon"], {
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd, AWS_EC2_METADATA_DISABLED: "true", NODE_OPTIONS, ...env },
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    timeout: 3_600_000,
  });
  const exited = once(child, "exit");
  const lines = createInterface({ input: child.stderr as Readable })[Symbol.asyncIterator]();
  return {
    async next(msg) {
      for (let line = await lines.next(); !line.done; line = await lines.next()) {
        const entry: Entry = line.value.startsWith("{") ? JSON.parse(line.value) : {};
        if (entry.level !== "info") throw new Error(`The daemon said: ${line.value}`);
        if (entry.msg === msg) return entry;
      }
      throw new Error("The daemon ended");
    },
    async vitals() {
      child.send("vitals");
      return (await once(child, "message"))[0];
    },
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
