import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort, PASSWORD } from "./postgres.js";

/** The same URL, by way of a PgBouncer in session mode with its default settings. It lasts until the test ends. */
export async function throughPgBouncer(url: string): Promise<string> {
  const [pooled, folder] = [new URL(url), mkdtempSync(join(tmpdir(), "unglue-pgbouncer-"))];
  const port = await freePort();
  const settings = [
    `[databases]\n* = host=127.0.0.1 port=${pooled.port}`,
    `[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =`,
    "auth_type = scram-sha-256\nauth_file = users\n",
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), settings.join("\n"));
  writeFileSync(join(folder, "users"), `"app" "${PASSWORD}"\n`);
  // It refuses to run as root.
  const child = spawn("pgbouncer", [...(process.getuid?.() === 0 ? ["-u", "nobody"] : []), "pgbouncer.ini"], {
    cwd: folder,
    env: { PATH: `${process.env.PATH}${delimiter}/usr/sbin` },
    stdio: ["ignore", "ignore", "pipe"],
  });
  onTestFinished(() => {
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true });
  });
  await once(child, "spawn");
  await new Promise((resolve, reject) => {
    let log = "";
    child.stderr.on("data", (chunk) => {
      log += chunk;
      if (log.includes("process up")) resolve(undefined);
    });
    child.on("exit", () => reject(new Error(`PgBouncer ended:\n${log}`)));
  });
  pooled.port = String(port);
  return pooled.href;
}
