import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const UNGLUE = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const USAGE = fileURLToPath(new URL("usage.cjs", import.meta.url));

/** As in the image. It is Node 20's default. */
export const NODE_OPTIONS = "--max-semi-space-size=16";

export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The peak of the resident set. */
  readonly megabytes: number;
}

export interface Place {
  readonly cwd: string;
  readonly env?: Readonly<Record<string, string>>;
  /** A file for what it prints, which is otherwise dropped. */
  readonly stdout?: string;
}

/** Runs Node from start to exit. Of our environment it gets only PATH, so it can find no real credentials. */
export async function runNode(args: readonly string[], { cwd, env, stdout = devNull }: Place): Promise<Cost> {
  const out = openSync(stdout, "w");
  const started = performance.now();
  const child = spawn(process.execPath, ["--require", USAGE, ...args], {
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd, AWS_EC2_METADATA_DISABLED: "true", NODE_OPTIONS, ...env },
    stdio: ["ignore", out, "pipe", "pipe"],
    timeout: 1_800_000,
  });
  const [[code], stderr, usage] = await Promise.all([
    once(child, "close"),
    text(child.stderr as Readable),
    text(child.stdio[3] as Readable),
  ]);
  const seconds = (performance.now() - started) / 1000;
  closeSync(out);
  if (code !== 0) throw new Error(`${args.join(" ")} ended with ${code}:\n${stderr.slice(-2000)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
}
