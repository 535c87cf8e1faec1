import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export interface Exit {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Invocation {
  readonly cwd: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** Starts the built CLI. Of our environment it gets only PATH, so it can find no real credentials. */
export function startCli(
  args: readonly string[],
  { cwd, env }: Invocation,
): { child: ChildProcess; exit: Promise<Exit> } {
  const sealed = { PATH: process.env.PATH, HOME: cwd, AWS_EC2_METADATA_DISABLED: "true", ...env };
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: sealed, timeout: 280_000, killSignal: "SIGKILL" });
  // A test may close the log's pipe.
  const log = text(child.stderr).catch(() => "");
  const exit = Promise.all([once(child, "close"), text(child.stdout), log]).then(([[code], stdout, stderr]) => ({
    code,
    stdout,
    stderr,
  }));
  return { child, exit };
}

export function runCli(args: readonly string[], invocation: Invocation): Promise<Exit> {
  return startCli(args, invocation).exit;
}
