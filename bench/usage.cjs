// Loaded into a measured process, to tell its parent what it used.
const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

function usage() {
  const { maxRSS, ...rest } = process.resourceUsage();
  // On Linux, maxRSS starts at the size of the parent, which holds the stand-ins.
  const own = existsSync(STATUS) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, "utf8"))?.[1];
  return { ...rest, maxRSS: own ? Number(own) : maxRSS };
}

if (require("node:worker_threads").isMainThread) process.on("exit", () => writeSync(3, JSON.stringify(usage())));
